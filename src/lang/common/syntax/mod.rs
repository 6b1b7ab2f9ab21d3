//! What every parser needs: words and comments, labels, numbers, operand counts and suggestions.

mod labels;
mod lexer;
mod literal;
pub mod number;
mod spelling;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use labels::Labels;
pub use lexer::{Line, Statement, Syntax, Token, options_in, starts_any_comment};
pub use spelling::{is_slip, nearest};

use super::table::{Form, Row, accepts, forms, mnemonic_of};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Refusal};
use crate::base::limits;
use crate::base::source::{Files, Source, Sources, Span};
use crate::base::text::{counted, quoted};
use crate::lang::Settings;

/// The state that lasts while a program and its imports are parsed.
pub struct Context<'a> {
    pub settings: &'a Settings,
    pub files: &'a dyn Files,
    pub sources: Sources,
    /// For a refusal: the language's name, once that is known.
    pub language: Option<&'static str>,
    pub diagnostics: Diagnostics,
    /// Where each error is, for telling which language a file is in. A run on one line is noted once.
    pub error_lines: Vec<(u32, usize)>,
    /// The names, in lower case, whose definitions were refused, and where. Their uses are no further mistakes.
    pub failed_definitions: FxHashMap<String, Span>,
    pub source_bytes: usize,
    /// Whether the text is the code of a hint, which gets no advice of its own.
    pub is_of_a_suggestion: bool,
    instructions: usize,
    labels: usize,
}

impl<'a> Context<'a> {
    /// `source_bytes` is the size of the main file before it was decoded.
    pub fn new(main: Arc<Source>, source_bytes: usize, settings: &'a Settings, files: &'a dyn Files) -> Self {
        let mut sources = Sources::default();
        sources.add(main);
        Self {
            settings,
            files,
            sources,
            language: None,
            diagnostics: Diagnostics::default(),
            error_lines: Vec::new(),
            failed_definitions: FxHashMap::default(),
            source_bytes,
            is_of_a_suggestion: false,
            instructions: 0,
            labels: 0,
        }
    }

    pub fn into_refusal(self) -> Refusal {
        Refusal { sources: self.sources, diagnostics: self.diagnostics, language: self.language }
    }

    /// A refusal with this one error, whatever else has been said.
    pub fn refusal_for(self, error: Diagnostic) -> Refusal {
        Refusal { sources: self.sources, language: self.language, ..error.into() }
    }

    pub fn source(&self, file: usize) -> Arc<Source> {
        Arc::clone(&self.sources[file])
    }

    /// Adds the file at `path` to the sources. `span` is where the program names it.
    pub fn read_source(&mut self, path: &Path, span: Option<Span>) -> Option<Arc<Source>> {
        let file = self.files.read(path).map_or_else(|problem| self.fail(span, problem), Some)?;
        self.source_bytes += file.bytes.len();
        if self.source_bytes > limits::SOURCE_BYTES {
            return self.fail(span, limits::TOO_MUCH_SOURCE);
        }
        let source = Arc::new(file.decode().or_else(|| self.fail(span, file.not_text()))?);
        self.sources.add(Arc::clone(&source));
        Some(source)
    }

    /// Splits `source`, the file with this number, into statements. `None` if there are too many.
    pub fn statements<'s>(
        &mut self,
        source: &'s Source,
        file: usize,
        syntax: &Syntax,
    ) -> Option<Vec<Statement<'s>>> {
        let mut statements = Vec::new();
        for statement in syntax.statements(source, file) {
            match statement {
                Statement::Instruction(_) => self.count_instructions(1)?,
                Statement::Label(_) if self.labels == limits::LABELS => {
                    return self.fail(None, format!("{}: {}", source.name, limits::TOO_MANY_LABELS));
                }
                Statement::Label(_) => self.labels += 1,
            }
            statements.push(statement);
        }
        Some(statements)
    }

    /// Counts toward the limit on instructions. `None` once it has been passed.
    pub fn count_instructions(&mut self, count: usize) -> Option<()> {
        let was_within = self.instructions <= limits::INSTRUCTIONS;
        self.instructions += count;
        if self.instructions > limits::INSTRUCTIONS && was_within {
            return self.fail(None, format!("{}: {}", self.source(0).name, limits::TOO_MANY_INSTRUCTIONS));
        }
        was_within.then_some(())
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        if !self.is_consequence(span) {
            self.diagnostics.add(Diagnostic::warning(span, message).help(help));
        }
    }

    /// Only for a definition that has been reported as an error.
    pub fn note_failed_definition(&mut self, name: &str, span: Span) {
        self.failed_definitions.entry(name.to_lowercase()).or_insert(span);
    }

    /// Whether `span` is a use of a name whose definition, on another line, was refused.
    fn is_consequence(&self, span: Span) -> bool {
        let line = |span: Span| (span.file, self.sources.line_number(span));
        !self.failed_definitions.is_empty()
            && self
                .failed_definitions
                .get(&self.sources.text(span).to_lowercase())
                .is_some_and(|&definition| line(definition) != line(span))
    }

    pub fn warn_of_zero_divisor(&mut self, span: Span) {
        self.warn(span, "this divides by zero", "the program will fault if it gets here");
    }

    pub fn warn_of_zero_register(&mut self, span: Span, name: &str) {
        self.warn(span, format!("{name} is always 0, so this result is lost"), "put it in another register");
    }

    pub fn warn_of_jump_outside(&mut self, span: Span, help: impl Into<String>) {
        self.warn(span, "this jump leaves the program, and will fault if it is taken", help);
    }

    /// Reports an error with a hint, and gives the `None` that a parsing function then returns.
    pub fn refuse<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.note_error_line(span);
        if self.is_consequence(span) {
            return None;
        }
        let help = if self.sources.text(span).contains('\x1b') {
            "these are a terminal's colour codes; save the program as plain text".to_owned()
        } else {
            help.into()
        };
        self.diagnostics.add(Diagnostic::error(span, message).help(help));
        None
    }

    /// The same without a hint, or even a place.
    pub fn fail<T>(&mut self, span: Option<Span>, message: impl Into<String>) -> Option<T> {
        if let Some(span) = span {
            self.note_error_line(span);
        }
        self.diagnostics.add(Diagnostic::error(span, message));
        None
    }

    fn note_error_line(&mut self, span: Span) {
        let line = (span.file, self.sources.line_number(span));
        if self.error_lines.last() != Some(&line) {
            self.error_lines.push(line);
        }
    }

    /// `did you mean ...?` with the candidate nearest to `word`, or else `otherwise`.
    pub fn suggest<'c>(
        &self,
        word: &str,
        candidates: impl Iterator<Item = &'c str>,
        otherwise: &str,
    ) -> String {
        let nearest = if self.diagnostics.is_crowded() { None } else { nearest(word, candidates) };
        nearest.map_or_else(|| otherwise.to_owned(), |nearest| format!("did you mean {}?", quoted(nearest)))
    }

    /// Finds the entry of `table` that has the line's mnemonic and number of operands.
    ///
    /// `unknown` gives the hint for a mnemonic that is like none in the table.
    pub fn form<T: Copy>(
        &mut self,
        line: &Line<'_>,
        table: &[Row<T>],
        unknown: impl FnOnce() -> String,
    ) -> Option<(Form, T)> {
        let (mnemonic, operands) = (line.mnemonic(), line.operands());
        let named = || forms(table).filter(|(form, _)| mnemonic.is(mnemonic_of(form)));
        if let Some(found) = named().find(|(form, _)| accepts(form, operands.len())) {
            return Some(found);
        }
        let counts: Vec<usize> = named().map(|(form, _)| form.split(' ').count() - 1).collect();
        let Some((&most, fewer)) = counts.split_last() else {
            let fitting = forms(table).filter(|(form, _)| accepts(form, operands.len()));
            let candidates =
                fitting.map(|(form, _)| mnemonic_of(form)).filter(|name| is_slip(&mnemonic.text, name));
            let help = self.suggest(&mnemonic.text, candidates, &unknown());
            return self.refuse(mnemonic.span, format!("unknown instruction {}", mnemonic.quoted()), help);
        };
        let wanted =
            fewer.iter().map(|count| format!("{count} or ")).collect::<String>() + &counted(most, "operand");
        let span = operands.get(most).map_or(line.span(), |surplus| surplus.span.to(line.span()));
        let spellings: Vec<String> = named().map(|(form, _)| format!("`{form}`")).collect();
        let message = format!("{} takes {wanted}, but has {}", mnemonic.quoted(), operands.len());
        self.refuse(span, message, format!("write it as {}", spellings.join(" or ")))
    }

    /// Parses every operand with `parse`, which is also given its name in `form`, so that all errors are found.
    pub fn operands<'s, T>(
        &mut self,
        line: &Line<'s>,
        form: Form,
        mut parse: impl FnMut(&mut Self, &str, &Token<'s>) -> Option<T>,
    ) -> Option<Vec<T>> {
        let names = form.split(' ').skip(1).chain(std::iter::repeat(""));
        let parsed: Vec<T> =
            line.operands().iter().zip(names).filter_map(|(token, name)| parse(self, name, token)).collect();
        (parsed.len() == line.operands().len()).then_some(parsed)
    }
}

/// Whether `line` could be an attempt at one of the forms in `table`.
pub fn is_near_form<T: Copy>(line: &Line<'_>, table: &[Row<T>]) -> bool {
    let mnemonic = line.mnemonic();
    let fitting = forms(table).filter(|(form, _)| accepts(form, line.operands().len()));
    forms(table).any(|(form, _)| mnemonic.is(mnemonic_of(form)))
        || nearest(&mnemonic.text, fitting.map(|(form, _)| mnemonic_of(form))).is_some()
}
