//! Recognises what comes along when a program is copied from a chat window, a slide or a web page.
//!
//! It is only asked about a file that has been refused, and its one error then stands for all the others.

use super::syntax::starts_any_comment;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};

/// A line without the space around it.
struct Trimmed<'a> {
    text: &'a str,
    start: usize,
}

/// `has_error` says whether the line with this number was refused.
pub fn explain(source: &Source, has_error: impl Fn(usize) -> bool) -> Option<Diagnostic> {
    let trimmed = |number: usize| {
        let (start, line) = source.line(number);
        Trimmed { text: line.trim(), start: start + line.len() - line.trim_start().len() }
    };
    let refused = || (1..=source.line_count()).filter(|&number| has_error(number)).map(trimmed);
    refused()
        .find_map(|line| fence(&line))
        .or_else(|| line_numbers(refused()))
        .or_else(|| refused().find_map(|line| block_comment(&line)))
}

impl Trimmed<'_> {
    fn span(&self, length: usize) -> Span {
        Span { file: 0, start: self.start as u32, end: (self.start + length) as u32 }
    }

    /// The number that it starts with, and how long that is. `0x1f` is none.
    fn number(&self) -> Option<(u64, usize)> {
        let rest = self.text.trim_start_matches(|first: char| first.is_ascii_digit());
        let digits = &self.text[..self.text.len() - rest.len()];
        Some((digits.parse().ok().filter(|_| !rest.starts_with(['x', 'X']))?, digits.len()))
    }
}

fn fence(line: &Trimmed<'_>) -> Option<Diagnostic> {
    (line.text.starts_with("```") || line.text.starts_with("~~~")).then(|| {
        Diagnostic::error(
            line.span(line.text.len()),
            "this is a Markdown fence, which is not part of a program",
        )
        .help("keep only the lines between the two fences")
    })
}

/// Three or more lines, or all of them, start with numbers that mostly count up.
fn line_numbers<'a>(refused: impl Iterator<Item = Trimmed<'a>>) -> Option<Diagnostic> {
    let code: Vec<Trimmed<'_>> =
        refused.filter(|line| !line.text.is_empty() && !line.text.starts_with(starts_any_comment)).collect();
    let numbers: Vec<u64> = code.iter().filter_map(|line| Some(line.number()?.0)).collect();
    let steps =
        numbers.windows(2).filter(|pair| matches!(pair[1].checked_sub(pair[0]), Some(1..=10))).count();
    let fewest_steps = if code.len() == 2 { 1 } else { 2 };
    if steps < fewest_steps || 4 * steps < 3 * (numbers.len() - 1) {
        return None;
    }
    let span = code.iter().find_map(|line| Some(line.span(line.number()?.1)))?;
    let help = format!("remove the number from the start of each line; {} have one", numbers.len());
    Some(Diagnostic::error(span, "line numbers are not part of a program").help(help))
}

fn block_comment(line: &Trimmed<'_>) -> Option<Diagnostic> {
    let marks = [("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''")];
    let (opening, _) = marks.into_iter().find(|(opening, closing)| {
        line.text.strip_prefix(opening).is_some_and(|rest| !rest.contains(closing))
    })?;
    let error = Diagnostic::error(line.span(opening.len()), "a comment cannot go on over several lines");
    Some(error.help("start each of its lines with this language's mark: `--` in GFSsembly, `;` in TinyCpu, and otherwise `#`"))
}
