//! Turns a diagnostic's hint into an edit. One is offered only if the parser then has nothing to say about those lines.

use super::Edit;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::base::source::{Source, Span};
use crate::lang::common::advice::suggestions::Suggestion;
use crate::lang::common::tree::Tree;
use crate::lang::{self, Language};

pub struct Fix {
    pub title: String,
    pub edit: Edit,
    /// If it changes one word only, others on its line may still be wrong.
    is_of_one_word: bool,
}

impl Fix {
    fn new(title: String, span: Span, text: &str) -> Self {
        let edit = Edit { bytes: span.start as usize..span.end as usize, text: text.to_owned() };
        Self { title, edit, is_of_one_word: false }
    }
}

/// `check` gives the diagnostics for another text of the file.
pub fn of(
    diagnostic: &Diagnostic,
    language: &'static Language,
    source: &Source,
    check: impl Fn(String) -> Diagnostics,
) -> Option<Fix> {
    let (span, help) = (diagnostic.span?, diagnostic.help.as_deref()?);
    let fix = of_a_word(help, span, source)
        .or_else(|| of_options(help))
        .or_else(|| of_a_line(help, span, language, source))?;
    let text = fix.edit.applied_to(&source.text);
    let start = text[..fix.edit.bytes.start].rfind('\n').map_or(0, |at| at + 1);
    let end = fix.edit.bytes.start + fix.edit.text.len();
    let end = text[end..].find('\n').map_or(text.len(), |length| end + length);
    let is_left = |other: &Diagnostic| match other.span {
        None => true,
        Some(at) if at.file != 0 || !(start..=end).contains(&(at.start as usize)) => false,
        Some(at) if fix.is_of_one_word => {
            at.start as usize == fix.edit.bytes.start
                && (other.severity == Severity::Error || other.message == diagnostic.message)
        }
        Some(_) => true,
    };
    (!check(text).kept().iter().any(is_left)).then_some(fix)
}

/// The one line of code that follows one of these phrases.
fn after<'h>(help: &'h str, phrases: &[&str]) -> Option<&'h str> {
    Suggestion::after(help, phrases)?.lines.first().copied()
}

fn of_a_word(help: &str, span: Span, source: &Source) -> Option<Fix> {
    let word = after(help, &["did you mean", "dollar sign:"])?;
    // In a memory operand, the hint is about the register.
    let typed = &source.text[span.start as usize..span.end as usize];
    let span = match typed.find('(').zip(typed.rfind(')')) {
        Some((open, close)) if open < close && !word.contains('(') => {
            Span { start: span.start + open as u32 + 1, end: span.start + close as u32, ..span }
        }
        _ => span,
    };
    Some(Fix { is_of_one_word: true, ..Fix::new(format!("Change to `{word}`"), span, word) })
}

fn of_options(help: &str) -> Option<Fix> {
    let comment = after(help, &["first line:"])?;
    Some(Fix::new(format!("Add `{comment}`"), Span::default(), &format!("{comment}\n")))
}

fn of_a_line(help: &str, span: Span, language: &'static Language, source: &Source) -> Option<Fix> {
    let number = source.line_number(span.start);
    let (line, (start, typed)) = (Tree::new(language, source).line(number - 1), source.line(number));
    let (first_word, line_end) =
        (line.words.first().map_or(span, |word| word.span), (start + typed.trim_end().len()) as u32);
    if let Some(code) =
        after(help, &["leave only", &format!("a comment starts with `{}`:", language.comment_mark())])
    {
        return Some(Fix::new(format!("Write `{code}`"), Span { end: line_end, ..first_word }, code));
    }
    let suggestion = Suggestion::after(help, &["write", "comes first:"])?;
    let (is_code, lines) = (suggestion.is_of_instructions(language), suggestion.lines);
    let is_label = language.manual.label_instruction == lines.first()?.split(' ').next();
    let mut replaced = if is_code { lang::code_at(source, first_word) } else { span };
    if is_label && replaced.start != first_word.start {
        return None;
    }
    // Such a mark is the habit that the hint is about.
    let rest = source.text.get(replaced.end as usize..line_end as usize).unwrap_or_default();
    replaced.end += u32::from((is_code && rest == ";") || (is_label && rest.starts_with(':')));
    let indent = &typed[..typed.len() - typed.trim_start().len()];
    Some(Fix::new(format!("Write `{}`", lines.join("`, `")), replaced, &lines.join(&format!("\n{indent}"))))
}
