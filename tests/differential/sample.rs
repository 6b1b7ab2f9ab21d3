//! A program to compare, in a form from which parts can be taken away.

use std::collections::HashMap;

use gfsc::Options;

/// Enough for most generated programs to end by themselves.
const MOST_STEPS: u64 = 200_000;

#[derive(Clone)]
pub struct Sample {
    pub language: &'static str,
    pub code: Code,
    pub input: String,
    pub options: Options,
    /// A file that it imports as `library.ez`.
    pub library: String,
    /// Whether it keeps to plain calls and tables and never touches its own code, so that the compiler should
    /// foresee wherever it goes.
    pub is_foreseeable: bool,
    /// A run that is longer than this counts as endless.
    pub most_steps: u64,
}

#[derive(Clone)]
pub enum Code {
    /// GFSsembly is written with labels too, which become offsets at the end.
    Lines(Vec<String>),
    /// Bytecode, a word or an instruction at a time.
    Bytes(Vec<Vec<u8>>),
}

impl Sample {
    pub fn new(language: &'static str, text: impl AsRef<str>) -> Self {
        Self::of(language, Code::Lines(text.as_ref().lines().map(str::to_owned).collect()))
    }

    pub fn bytecode(language: &'static str, bytes: &[u8], unit: usize) -> Self {
        Self::of(language, Code::Bytes(bytes.chunks(unit).map(<[u8]>::to_vec).collect()))
    }

    fn of(language: &'static str, code: Code) -> Self {
        let options = Options::default().language(language);
        Self {
            language,
            code,
            input: String::new(),
            options,
            library: String::new(),
            is_foreseeable: false,
            most_steps: MOST_STEPS,
        }
    }

    pub fn is_gfs(&self) -> bool {
        self.language.starts_with("gfs")
    }

    pub fn file_name(&self) -> &'static str {
        if matches!(self.code, Code::Bytes(_)) { "random.bin" } else { "random.txt" }
    }

    pub fn source(&self) -> Vec<u8> {
        match &self.code {
            Code::Lines(lines) if self.is_gfs() => without_labels(lines).into(),
            Code::Lines(lines) => lines.join("\n").into(),
            Code::Bytes(parts) => parts.concat(),
        }
    }

    pub fn parts(&self) -> usize {
        match &self.code {
            Code::Lines(lines) => lines.len(),
            Code::Bytes(parts) => parts.len(),
        }
    }

    pub fn without(&self, parts: std::ops::Range<usize>) -> Self {
        let mut smaller = self.clone();
        match &mut smaller.code {
            Code::Lines(lines) => _ = lines.drain(parts),
            Code::Bytes(bytes) => _ = bytes.drain(parts),
        }
        smaller
    }
}

impl std::fmt::Display for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.code {
            Code::Lines(_) => writeln!(f, "{}", String::from_utf8_lossy(&self.source()))?,
            Code::Bytes(_) => writeln!(f, "{:02x?}", self.source())?,
        }
        if !self.library.is_empty() {
            writeln!(f, "-- library.ez\n{}", self.library)?;
        }
        write!(f, "-- input {:?}", self.input)
    }
}

/// A jump's label becomes an offset, and `^label` a position. One that is not defined stays, to be refused.
fn without_labels(lines: &[String]) -> String {
    let (mut positions, mut code) = (HashMap::new(), Vec::new());
    for line in lines {
        match line.strip_suffix(':') {
            Some(label) => _ = positions.insert(label, code.len() as i64),
            None => code.push(line),
        }
    }
    let resolve_line = |(at, line): (i64, &String)| {
        let word = |word: &str| match (positions.get(word.trim_start_matches('^')), word.starts_with('^')) {
            (Some(target), false) => (target - at).to_string(),
            (Some(target), true) => target.to_string(),
            (None, _) => word.to_owned(),
        };
        line.split(' ').map(word).collect::<Vec<_>>().join(" ") + "\n"
    };
    (0..).zip(code).map(resolve_line).collect()
}
