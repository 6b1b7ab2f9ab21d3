//! Finds the comment on a line, whichever language's mark it starts with.

use super::reader::touch;
use crate::lang::common::syntax::number::looks_numeric;
use crate::lang::common::syntax::{Syntax, Token};

/// Splits a line into words as any language might. It has no comments: their marks are words too.
pub const ANY_SYNTAX: Syntax = Syntax {
    symbols: &[
        "<!--", "/*", "//", "--", "++", "<<", ">>", "==", "!=", "<=", ">=", ":=", "<-", "#", ";", ":", "=",
        "<", ">", "(", ")", "[", "]", "{", "}", "+", "-", "*", "/", "%", "|", "^", "`",
    ],
    quotes: true,
    ..Syntax::PLAIN
};

/// The index of the word that starts a comment.
pub fn comment_in(words: &[Token<'_>]) -> Option<usize> {
    (0..words.len()).find(|&index| starts_comment(&words[..index], &words[index], &words[index + 1..]))
}

fn starts_comment(before: &[Token<'_>], mark: &Token<'_>, after: &[Token<'_>]) -> bool {
    let is_joined = after.first().is_some_and(|next| touch(mark, next));
    let is_in_assignment = before.iter().any(|word| word.is("="));
    match (&*mark.text, after) {
        (";" | "/*" | "<!--", _) => true,
        // ARM writes a number as `#5`.
        ("#", [next, ..]) if is_joined => before.is_empty() || !(looks_numeric(&next.text) || next.is("-")),
        // Python divides with it.
        ("//", [divisor]) if is_in_assignment => divisor.text.chars().all(char::is_alphabetic),
        ("//", [next, _]) if next.is("=") => false,
        ("--", []) => !matches!(before, [only] if touch(only, mark)),
        ("#" | "//" | "--", _) => true,
        ("%" | "@" | "!", [next, ..]) => {
            !is_joined
                && !is_in_assignment
                && (before.is_empty() || next.text.chars().all(char::is_alphabetic))
        }
        _ => false,
    }
}
