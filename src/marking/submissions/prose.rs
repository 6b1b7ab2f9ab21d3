//! Tells the lines round a program in a document, such as a name and a date, from the program's own.
//!
//! To pass over a mistyped instruction would be to mark a program that the student did not write. So a line that could
//! be one is never prose.

use crate::lang::common::syntax::{is_slip, nearest, starts_any_comment};
use crate::lang::{LANGUAGES, Language};

const MOST_LINES: usize = 40;
/// These come before a number in a heading, and are an instruction or a letter away from one.
const WORDS_OF_HEADINGS: [&str; 16] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "sept", "oct", "nov", "lab", "hw", "set",
    "part",
];

/// A line above the program or below it.
#[derive(Clone, Copy)]
pub struct Line {
    /// From 0.
    pub index: usize,
    /// Whether it could be a label or data. `main:` is part of a program, and `Answer:` may not be.
    pub may_be_code: bool,
}

pub struct Surroundings {
    pub above: Vec<Line>,
    pub below: Vec<Line>,
}

/// The lines before the first that looks like code and after the last, without blanks and comments.
pub fn surroundings(text: &str, language: Option<&'static Language>) -> Surroundings {
    let languages = language.map_or(LANGUAGES.to_vec(), |language| vec![language]);
    let entries = languages.iter().flat_map(|language| (language.instructions)());
    let mnemonics: Vec<&str> = entries.flat_map(|entry| entry.spellings().collect::<Vec<_>>()).collect();
    let mut lines: Vec<(usize, &str)> = text.lines().map(str::trim).enumerate().collect();
    lines.retain(|(_, line)| {
        let is_comment = |language: &&Language| line.starts_with(language.comment_mark());
        !line.is_empty() && !languages.iter().all(is_comment) && !line.contains("gfsc:")
    });
    let above = up_to_code(lines.iter().copied(), &mnemonics, text);
    let mut below = up_to_code(lines.iter().copied().rev(), &mnemonics, text);
    below.reverse();
    Surroundings { above, below }
}

/// There are none if no line near their start looks like code.
fn up_to_code<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    mnemonics: &[&str],
    text: &str,
) -> Vec<Line> {
    let mut prose = Vec::new();
    for (index, line) in lines.take(MOST_LINES + 1) {
        let code = line.split(['#', ';']).next().unwrap_or_default();
        let code = code.split("--").next().unwrap_or_default();
        let words: Vec<&str> = code.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
        let has_label = words.first().is_some_and(|word| word.ends_with(':'));
        let after_label = &words[usize::from(has_label)..];
        if !line.starts_with(starts_any_comment) && is_like_code(after_label, mnemonics, text) {
            return prose;
        }
        let is_number =
            |word: &&str| word.trim_start_matches('-').starts_with("0x") || word.parse::<i64>().is_ok();
        prose.push(Line { index, may_be_code: after_label.iter().all(is_number) });
    }
    Vec::new()
}

fn is_like_code(words: &[&str], mnemonics: &[&str], text: &str) -> bool {
    let Some((first, operands)) = words.split_first() else { return false };
    let first = first.to_lowercase();
    let is_instruction = mnemonics.iter().any(|mnemonic| mnemonic.eq_ignore_ascii_case(&first));
    let is_near_one = is_instruction
        || nearest(&first, mnemonics.iter().copied()).is_some_and(|mnemonic| is_slip(&first, mnemonic));
    let has_register = words.iter().any(|word| is_register(word));
    let is_prose = |word: &&&str| word.starts_with(char::is_alphabetic) && !is_register(word);
    let prose_words = operands.iter().filter(is_prose).count();
    let is_date =
        first == "dec" && operands.last().is_some_and(|year| year.len() == 4 && year.starts_with("20"));
    match operands {
        _ if is_instruction && operands.iter().any(|word| is_bare_register(word)) => true,
        _ if has_register => prose_words <= 1,
        _ if is_date || (WORDS_OF_HEADINGS.contains(&&*first) && words[0] != first) => false,
        [literal, ..] if literal.starts_with(['"', '\'', '“', '‘']) => is_near_one,
        // It may be a jump and its label. A name such as `J Smith` has capitals, and is not said twice.
        [.., last] if prose_words > 0 => {
            prose_words == 1
                && is_near_one
                && (words[0] == first || text.matches(last).nth(1).is_some() && is_instruction)
        }
        [] => is_instruction || (is_near_one && words[0] == first),
        _ => is_near_one || words[0] == first && first.starts_with(char::is_alphabetic) && operands.len() > 1,
    }
}

/// `t0` or `ft0`, with its `$` forgotten.
fn is_bare_register(word: &str) -> bool {
    matches!(word.trim_start_matches('f').as_bytes(), [b's' | b't' | b'a', b'0'..=b'9'])
}

/// `$t0`, `4($sp)`, `r1` or `GP_I32_0`.
fn is_register(word: &str) -> bool {
    let is_numbered =
        word.strip_prefix(['r', 'R']).is_some_and(|number| number.len() <= 2 && number.parse::<u8>().is_ok());
    is_numbered || word.contains('$') || word.to_lowercase().starts_with("gp_")
}
