//! Explains a line whose instruction is fine, but has something before it or after it.

use super::reader::touch;
use super::{Finding, Suspect};
use crate::base::diagnostic::Diagnostic;
use crate::lang::common::syntax::Token;
use crate::lang::common::syntax::number::Integer;

/// A line's number, a bullet or a prompt that came with a line when it was copied.
pub(super) fn stray_start(suspect: &Suspect<'_>) -> Option<Finding> {
    let is_ours = |word: &Token<'_>| suspect.is_own(word) || (suspect.book.is_register)(&word.text);
    let (stray, rest) =
        suspect.code.split_at(suspect.code.iter().position(is_ours).filter(|&index| index > 0)?);
    let is_number = Integer::decimal(stray[0].text.trim_end_matches('.')).is_some();
    let is_mark =
        |word: &Token<'_>| !word.text.contains(char::is_alphanumeric) && !word.is("[") && !word.is("=");
    let is_apart = !touch(&stray[stray.len() - 1], &rest[0]) || stray[0].is("`") || stray[0].is(">");
    if !is_apart
        || !stray[usize::from(is_number)..].iter().all(is_mark)
        || !(suspect.is_own(&rest[0]) || rest.len() > 2)
    {
        return None;
    }
    let what = if is_number { "line numbers are" } else { "this is" };
    let code = suspect.typed(rest);
    let error = Diagnostic::error(
        stray[0].span.to(stray[stray.len() - 1].span),
        format!("{what} not part of a program"),
    );
    Some(Finding::Error(error.help(format!("leave only `{}`", code.trim_end_matches('`')))))
}

/// Another language's comment, a colon, or more words than the instruction takes.
pub(super) fn stray_end(suspect: &Suspect<'_>) -> Option<Finding> {
    let mnemonic = suspect.line.mnemonic();
    // A misspelt instruction is the greater mistake.
    if mnemonic.is_name() && !suspect.is_own(mnemonic) {
        return None;
    }
    comment(suspect).or_else(|| colon(suspect)).or_else(|| surplus(suspect)).map(Finding::Error)
}

fn comment(suspect: &Suspect<'_>) -> Option<Diagnostic> {
    let (mark, text) = suspect.comment.split_first()?;
    let (title, own_marks, code) =
        (suspect.book.title, suspect.book.syntax.comments, suspect.typed(suspect.code));
    if own_marks.contains(&&*mark.text) {
        return None;
    }
    let (message, help) = match text {
        [] if mark.is(";") && !code.is_empty() => {
            (format!("a line of {title} does not end with `;`"), format!("write `{code}`"))
        }
        [next, _, ..] if mark.is(";") && !code.is_empty() && suspect.is_own(next) => {
            (format!("`;` does not part instructions in {title}"), "put each on a line of its own".to_owned())
        }
        _ => {
            let text = suspect.typed(text);
            let line =
                format!("{code} {} {}", own_marks[0], text.trim_end_matches("*/").trim_end_matches("-->"));
            let help = format!("a comment starts with `{}`: `{}`", own_marks[0], line.trim());
            (format!("{} does not start a comment in {title}", mark.quoted()), help)
        }
    };
    Some(Diagnostic::error(mark.span, message).help(help))
}

fn colon(suspect: &Suspect<'_>) -> Option<Diagnostic> {
    let index = suspect.code.iter().position(|word| word.is(":")).filter(|&index| index > 0)?;
    let (before, colon, after) = (&suspect.code[..index], &suspect.code[index], &suspect.code[index + 1..]);
    let line = format!("{} {}", suspect.typed(before), suspect.typed(after));
    let error = Diagnostic::error(colon.span, "a colon has no place in an instruction");
    Some(error.help(format!("write `{}`", line.trim_end())))
}

fn surplus(suspect: &Suspect<'_>) -> Option<Diagnostic> {
    let line = suspect.line;
    let forms: Vec<_> = suspect.forms_of(line.mnemonic()).collect();
    let longest = forms.iter().map(|form| form.split(' ').count()).max()?;
    let (code, surplus) = line.words().split_at_checked(longest)?;
    let is_prose = |word: &&Token<'_>| !(suspect.book.is_register)(&word.text);
    let first =
        surplus.first().filter(|first| first.is_name() || first.text.starts_with('(')).filter(is_prose)?;
    let help = if suspect.is_own(first) && surplus.len() <= 4 {
        "put each instruction on a line of its own".to_owned()
    } else if surplus.len() > 1
        && forms.iter().all(|form| !form.ends_with("...") && !form.ends_with("CONDITION"))
    {
        let mark = suspect.book.syntax.comments[0];
        format!(
            "if it is a comment, start it with `{mark}`: `{} {mark} {}`",
            suspect.typed(code),
            suspect.typed(surplus)
        )
    } else {
        return None;
    };
    Some(
        Diagnostic::error(first.span.to(line.span()), "there is more on this line than one instruction")
            .help(help),
    )
}

/// ARM's `add r0, r1, #LIMIT`. The comma shows that an operand was to follow.
pub(super) fn operand_in_a_comment(suspect: &Suspect<'_>) -> Option<Finding> {
    // No instruction has more than three operands.
    let ([_, .., last], [mark, name, rest @ ..]) = (suspect.code, suspect.comment) else { return None };
    if suspect.code.len() + rest.len() > 3 {
        return None;
    }
    let gap = &suspect.source.text[last.span.end as usize..mark.span.start as usize];
    let is_operand = gap.contains(',') && mark.is("#") && touch(mark, name) && name.is_name();
    (is_operand && suspect.book.syntax.comments.contains(&"#")).then(|| {
        Finding::Help(format!(
            "`#` before a name starts a comment, so {} is not read; leave out the `#`",
            name.quoted()
        ))
    })
}
