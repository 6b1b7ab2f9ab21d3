//! Checks an assignment file, and turns it into an [`Assignment`].

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;

use super::file::{Table, Versioned};
use super::{Assignment, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::source::{Files, Source, SourceFile, Span};
use crate::base::text::{printable, quoted, shortened};
use crate::lang::Loaded;
use crate::marking::host::Processor;

const MOST_PROBLEMS: usize = 100;

pub type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Reader<'a> {
    source: &'a Source,
    folder: &'a Path,
    /// An empty program in each language that the problem in hand could still be for.
    pub machines: Vec<Loaded>,
    pub files: &'a dyn Files,
    pub processor: &'a dyn Processor,
    /// Those that it has read.
    pub paths: Vec<PathBuf>,
    /// How many it has read, in all of the problems.
    pub cases: usize,
}

pub fn read(
    source: &Source,
    path: &Path,
    files: &dyn Files,
    processor: &dyn Processor,
) -> Result<Assignment> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut reader = Reader {
        source,
        folder,
        machines: Vec::new(),
        files,
        processor,
        paths: vec![path.to_owned()],
        cases: 0,
    };
    let top = reader.parse()?;
    if let Some(name) = &top.name {
        return Err(reader
            .error(name.span(), "only a problem or a case has a `name`")
            .help("the whole may have a `title`"));
    }
    let (title, statement) = (top.title.as_deref().map(printable), reader.statement(&top)?);
    let problems = match top.problem.is_empty() {
        true => vec![reader.problem(&top, 0..0)?],
        false => reader.problems(&top)?,
    };
    Ok(Assignment { title, statement, problems, files: reader.paths })
}

impl Reader<'_> {
    fn problems(&mut self, top: &Table) -> Result<Vec<Problem>> {
        if let Some(case) = top.case.first() {
            let error = self.error(case.span(), "an assignment has either cases of its own or problems");
            return Err(error.help("a problem's cases start with the line `[[problem.case]]`"));
        }
        let mut problems: Vec<Problem> = Vec::new();
        for written in &top.problem {
            let table = written.get_ref();
            if let Some(place) =
                table.version.as_ref().map(Spanned::span).or(table.problem.first().map(Spanned::span))
            {
                return Err(self.error(place, "only the top level may have this"));
            }
            let Some(name) = table.name.as_ref().filter(|name| !name.get_ref().trim().is_empty()) else {
                return Err(self.error(written.span(), "this problem has no `name`"));
            };
            if problems.len() == MOST_PROBLEMS {
                return Err(self.error(written.span(), "an assignment may have up to 100 problems"));
            }
            let mut problem = self.problem(&table.clone().inheriting(top), written.span())?;
            problem.title = table.title.as_deref().map(printable);
            problem.statement = self.statement(table)?;
            if problems.iter().any(|earlier| earlier.stem().to_lowercase() == problem.stem().to_lowercase()) {
                let message =
                    format!("another problem has the name {}, or one too like it", quoted(name.get_ref()));
                return Err(self.error(name.span(), message));
            }
            problems.push(problem);
        }
        Ok(problems)
    }

    fn statement(&mut self, table: &Table) -> Result<Option<String>> {
        let Some(name) = &table.statement_file else {
            return Ok(table.statement.as_ref().map(|text| text.get_ref().clone()));
        };
        if table.statement.is_some() {
            return Err(self.error(name.span(), "the statement is both in place and in a file"));
        }
        let file = self.named_file(name)?;
        let not_text = || self.error(name.span(), file.not_text().replace("a program", "a statement"));
        Ok(Some(file.decode().ok_or_else(not_text)?.text))
    }

    /// As much of `place` as is on its first line.
    fn span(&self, place: Range<usize>) -> Span {
        let (text, boundary) = (&self.source.text, |at| self.source.text.floor_char_boundary(at));
        let start = boundary(place.start.min(text.trim_end().len()));
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        Span { file: 0, start: start as u32, end: boundary(place.end.clamp(start, end)) as u32 }
    }

    pub fn error(&self, place: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(place), message)
    }

    fn parse(&self) -> Result<Table> {
        let text = &self.source.text;
        let explained = |error: toml::de::Error| {
            let message = shortened(error.message(), 400).replacen("unknown field", "unknown key", 1);
            let error = self.error(error.span().unwrap_or_default(), message);
            let line = error.span.map_or("", |span| self.source.line(self.source.line_number(span.start)).1);
            match line.contains(['\u{2018}', '\u{201c}', '\u{201d}', '\u{a0}', '\u{2013}', '\u{2212}']) {
                true => error.help("this line has a word processor's quotes, dashes or spaces: type it again in a plain editor"),
                false if line.starts_with("```") => error.help("this is Markdown's fence around the text: remove it"),
                false if line.contains('$') => error.help("a name with `$` in it needs quotes: `\"$a0\" = 5`"),
                false => error,
            }
        };
        match toml::from_str::<Versioned>(text).map_err(explained)?.version {
            Some(version) if version.get_ref().as_integer() == Some(1) => {
                toml::from_str(text).map_err(explained)
            }
            Some(version) => {
                Err(self.error(version.span(), "unknown version").help("this gfsc reads `version = 1`"))
            }
            None => Err(self
                .error(0..0, "the assignment has no version")
                .help("make `version = 1` its first line")),
        }
    }

    /// Keeps the languages that pass `test`. If none does, that is an error at `place`.
    pub fn require(
        &mut self,
        place: Range<usize>,
        test: impl Fn(&mut Loaded) -> std::result::Result<(), String>,
    ) -> Result<()> {
        let mut problem = None;
        self.machines.retain_mut(|machine| match test(machine) {
            Ok(()) => true,
            Err(found) => {
                problem.get_or_insert(found);
                false
            }
        });
        match problem {
            Some(problem) if self.machines.is_empty() => Err(self.error(place, problem)),
            _ => Ok(()),
        }
    }

    /// A backslash separates folders too, so that an assignment from Windows works on Gradescope.
    pub fn path(&self, name: &Spanned<String>) -> PathBuf {
        self.folder.join(name.get_ref().replace('\\', "/"))
    }

    pub fn named_file(&mut self, name: &Spanned<String>) -> Result<SourceFile> {
        let path = self.path(name);
        let noted = PathBuf::from(format!("{}.txt", path.display()));
        let path = if !self.files.is_file(&path) && self.files.is_file(&noted) { noted } else { path };
        let file = self.files.read(&path).map_err(|problem| self.error(name.span(), problem))?;
        if let Some(format) = file.foreign_format() {
            return Err(self.error(name.span(), format!("{} is {format}, not plain text", file.name)));
        }
        if file.bytes.len() > limits::SOURCE_BYTES {
            return Err(self.error(name.span(), format!("{} is larger than 16 MiB, the limit", file.name)));
        }
        self.paths.push(path);
        Ok(file)
    }
}
