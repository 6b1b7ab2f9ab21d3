//! Errors and warnings about a program, and how they are shown.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::Serialize;

use crate::base::source::{Source, Sources, Span};
use crate::base::text::{counted, printable};

/// How many errors are shown, and how many warnings.
const SHOWN: usize = 20;
/// More are kept than shown, because they are not all found in the order of the lines.
const KEPT: usize = 5 * SHOWN;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Option<Span>,
    pub message: String,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, span: span.into(), message: message.into(), help: None }
    }

    pub fn warning(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    fn render(&self, sources: &Sources, renderer: &Renderer) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = annotate_snippets::Group::with_title(level.primary_title(&self.message));
        if let Some(span) = self.span {
            let (source, number, line, marked) = locate(sources, span);
            let (excerpt, marked) = excerpt(line, marked);
            let snippet = Snippet::source(excerpt).path(&source.name).line_start(number);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        }
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        renderer.render(&[group]) + if self.span.is_some() { "\n\n" } else { "\n" }
    }
}

/// Everything said about one program.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    pub errors: usize,
    pub warnings: usize,
}

/// How much had been said at some moment.
#[derive(Clone, Copy)]
pub struct Mark {
    kept: usize,
    errors: usize,
    warnings: usize,
}

/// A diagnostic for an editor. Lines and columns count from 1, columns in characters, and the end is exclusive.
#[derive(Serialize)]
pub struct Record {
    file: String,
    line: Option<usize>,
    column: Option<usize>,
    end_column: Option<usize>,
    severity: Severity,
    message: String,
    help: Option<String>,
}

/// Why a program was not accepted, and as much of it as was read.
#[derive(Debug, Default)]
pub struct Refusal {
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// The name of the language that it was read as, if it came to that.
    pub language: Option<&'static str>,
}

impl Refusal {
    pub fn render(&self, colour: bool) -> String {
        self.diagnostics.render(&self.sources, colour)
    }
}

/// For a diagnostic that has no place.
impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut refusal = Self::default();
        refusal.diagnostics.add(diagnostic);
        refusal
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Diagnostic::error(None, message).into()
    }
}

impl Diagnostics {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        let count =
            if diagnostic.severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        // One that has no place is about the whole program, and is never left out.
        if *count <= KEPT || diagnostic.span.is_none() {
            self.kept.push(diagnostic);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { kept: self.kept.len(), errors: self.errors, warnings: self.warnings }
    }

    pub fn has_errors_since(&self, mark: Mark) -> bool {
        self.errors > mark.errors
    }

    /// Takes back all that has been said since `mark`, for what `replace` makes of the first error in it.
    pub fn replace_since(&mut self, mark: Mark, replace: impl FnOnce(Diagnostic) -> Diagnostic) {
        let Some(first) = self.kept[mark.kept..].iter().find(|said| said.severity == Severity::Error) else {
            return;
        };
        let replacement = replace(first.clone());
        self.kept.truncate(mark.kept);
        (self.errors, self.warnings) = (mark.errors, mark.warnings);
        self.add(replacement);
    }

    /// Whether so much has been said that a new diagnostic is unlikely to be shown.
    pub fn is_crowded(&self) -> bool {
        self.errors >= KEPT || self.warnings >= KEPT
    }

    /// Up to a hundred errors and as many warnings, as they were found.
    pub fn kept(&self) -> &[Diagnostic] {
        &self.kept
    }

    pub fn hints_mut(&mut self) -> impl Iterator<Item = &mut String> {
        self.kept.iter_mut().filter_map(|diagnostic| diagnostic.help.as_mut())
    }

    pub fn shown(&self) -> Vec<&Diagnostic> {
        let mut sorted: Vec<&Diagnostic> = self.kept.iter().collect();
        sorted.sort_by_key(|diagnostic| diagnostic.span);
        let mut counts = [0; 2];
        sorted.retain(|diagnostic| {
            counts[diagnostic.severity as usize] += 1;
            counts[diagnostic.severity as usize] <= SHOWN
        });
        sorted
    }

    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut text: String =
            self.shown().into_iter().map(|diagnostic| diagnostic.render(sources, &renderer)).collect();
        for (count, noun) in [(self.warnings, "warning"), (self.errors, "error")] {
            if count > SHOWN {
                text += &format!("{} in all; the first {SHOWN} are shown\n", counted(count, noun));
            }
        }
        text
    }

    /// `file` is the name for diagnostics that have no place.
    pub fn records(&self, sources: &Sources, file: &str) -> Vec<Record> {
        let record = |diagnostic: &Diagnostic| {
            let located = diagnostic.span.map(|span| locate(sources, span));
            let column = |line: &str, offset: usize| line[..offset].chars().count() + 1;
            Record {
                file: located.as_ref().map_or(file, |(source, ..)| &source.name).to_owned(),
                line: located.as_ref().map(|&(_, number, ..)| number),
                column: located.as_ref().map(|(.., line, marked)| column(line, marked.start)),
                end_column: located.as_ref().map(|(.., line, marked)| column(line, marked.end)),
                severity: diagnostic.severity,
                message: diagnostic.message.clone(),
                help: diagnostic.help.clone(),
            }
        };
        self.shown().into_iter().map(record).collect()
    }
}

/// The source, line number and line of `span`, and its bytes within that line.
fn locate(sources: &Sources, span: Span) -> (&Source, usize, &str, std::ops::Range<usize>) {
    let (source, number) = (sources.holding(span), sources.line_number(span));
    let (start, line) = source.line(number);
    (source, number, line, span.start as usize - start..span.end as usize - start)
}

/// The part of `line` around `marked`, made printable, and where the mark is in it.
fn excerpt(line: &str, marked: std::ops::Range<usize>) -> (String, std::ops::Range<usize>) {
    const CONTEXT: usize = 60;
    let show = |part: &str| part.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    let from = line.floor_char_boundary(marked.start.saturating_sub(CONTEXT));
    let mark_end = line.floor_char_boundary(marked.end.min(marked.start + CONTEXT));
    let to = line.floor_char_boundary(marked.start + CONTEXT + 20);
    let mut text = if from > 0 { "...".to_owned() } else { String::new() } + &show(&line[from..marked.start]);
    let start = text.len();
    text += &show(&line[marked.start..mark_end]);
    let end = text.len();
    (text + &show(&line[mark_end..to]) + if to < line.len() { "..." } else { "" }, start..end)
}
