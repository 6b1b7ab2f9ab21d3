//! Source files: decoding them, and pointing into them.

mod decode;

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub use decode::{characters, declared_encoding, foreign_format, saved_like};

/// In lower case, and empty if there is none.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether its own name starts with a dot.
pub fn is_hidden(path: &Path) -> bool {
    path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".")
}

/// A program's file before anything is known about it: text in some encoding, or bytecode.
pub struct SourceFile {
    pub name: String,
    /// Where its imports are looked for. Standard input has none.
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
}

impl SourceFile {
    /// For an editor's text. The mark says that it is UTF-8, and keeps any mark of the text's own in its place.
    pub fn of_text(name: String, path: Option<PathBuf>, text: &str) -> Self {
        Self { name, path, bytes: ["\u{feff}", text].concat().into_bytes() }
    }

    /// In lower case.
    pub fn extension(&self) -> String {
        extension_of(Path::new(&self.name))
    }

    /// What it is, if it is a well-known kind of file that is no program.
    pub fn foreign_format(&self) -> Option<&'static str> {
        decode::foreign_format(&self.bytes)
    }

    /// Its text, unless it is binary. A name that suggests bytecode has to be outweighed by a sure encoding.
    pub fn decode(&self) -> Option<Source> {
        let text = decode::text(&self.bytes, self.extension() != "bin")?;
        Some(Source::new(self.name.clone(), self.path.clone(), text))
    }

    /// Whether it would be text but for a zero byte or two, as a failed save can leave.
    pub fn is_spoilt_text(&self) -> bool {
        self.extension() != "bin" && decode::stray_zero(&self.bytes).is_some()
    }

    /// The message for a file that should have been text.
    pub fn not_text(&self) -> String {
        if let Some(line) = decode::stray_zero(&self.bytes) {
            return format!("{}:{line}: there is a zero byte in the text; type this line again", self.name);
        }
        format!(
            "{} is {}, not a program in plain text",
            self.name,
            self.foreign_format().unwrap_or("binary data")
        )
    }
}

/// Where imports come from. The core never opens a file itself.
pub trait Files {
    /// The one name that a file or folder has however it is reached, if it exists.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;

    fn is_file(&self, path: &Path) -> bool;

    /// The error is a message.
    fn read(&self, path: &Path) -> Result<SourceFile, String>;
}

/// Without `.` and `..`, except for any `..` that leads out of a relative path.
pub fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => _ = tidy.pop(),
            Component::ParentDir if tidy.has_root() => {}
            _ => tidy.push(part),
        }
    }
    tidy
}

/// For a program that may import nothing.
pub struct NoFiles;

impl Files for NoFiles {
    fn canonical(&self, _: &Path) -> Option<PathBuf> {
        None
    }

    fn is_file(&self, _: &Path) -> bool {
        false
    }

    fn read(&self, _: &Path) -> Result<SourceFile, String> {
        Err("there are no files".to_owned())
    }
}

/// Decoded text, in which every line ends with LF.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
    line_starts: Vec<u32>,
}

impl Source {
    pub fn new(name: String, path: Option<PathBuf>, text: String) -> Self {
        let breaks = text.bytes().zip(1..).filter(|&(byte, _)| byte == b'\n').map(|(_, after)| after);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self { name, path, text, line_starts }
    }

    /// The number, from 1, of the line that holds the byte at `offset`.
    pub fn line_number(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len() - usize::from(self.text.ends_with('\n'))
    }

    /// The offset and text of the line with this number.
    pub fn line(&self, number: usize) -> (usize, &str) {
        let start = self.line_starts[number - 1] as usize;
        let end = self.line_starts.get(number).map_or(self.text.len(), |&next| next as usize - 1);
        (start, &self.text[start..end])
    }
}

/// A program's sources by number: the main file, and then its imports. A binary has none.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<Source>>);

impl Sources {
    pub fn add(&mut self, source: Arc<Source>) {
        self.0.push(source);
    }

    /// The one that `span` is in.
    pub fn holding(&self, span: Span) -> &Source {
        &self.0[span.file as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.holding(span).text[span.start as usize..span.end as usize]
    }

    /// The number, from 1, of the line that `span` is on.
    pub fn line_number(&self, span: Span) -> usize {
        self.holding(span).line_number(span.start)
    }

    /// `prog.gfs:7`.
    pub fn location(&self, span: Span) -> String {
        format!("{}:{}", self.holding(span).name, self.line_number(span))
    }
}

impl std::ops::Deref for Sources {
    type Target = [Arc<Source>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// Some bytes on one line of one of a program's sources.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

#[cfg(test)]
#[test]
fn a_step_up_cancels_only_a_name() {
    for (path, tidy) in [("x/./../a", "a"), ("../../a", "../../a"), ("x/../../a", "../a"), ("/../a", "/a")] {
        assert_eq!(tidied(Path::new(path)), Path::new(tidy), "{path}");
    }
}
