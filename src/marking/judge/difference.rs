//! Shows how two outputs differ, in a few short lines that always include the first difference.

use similar::{Algorithm, DiffTag};

use super::compare::{Compare, words};
use super::numbers;
use crate::base::text::{counted, is_invisible, printable, quoted};

/// Of a run of lines that only one side has, this many are shown.
const LINES_OF_A_SIDE: usize = 4;
/// No further difference is begun after this many lines.
const ENOUGH_LINES: usize = 10;
const CONTEXT: usize = 2;
/// A diff can take time quadratic in the lines that differ.
const COMPARED_LINES: usize = 1000;
/// The bytes of a line that are shown, and how many of those lie before its first difference.
const WIDTH: usize = 120;
const LEAD: usize = 40;

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn common_length(first: &[u8], second: &[u8]) -> usize {
    first.iter().zip(second).take_while(|(a, b)| a == b).count()
}

/// A sentence about the kind of difference, if the lines alone might not show it, and then the lines.
pub fn explained(expected: &[u8], actual: &[u8], compare: Compare, tolerance: f64) -> String {
    let (old, new) = (compare.tidied(expected), compare.tidied(actual));
    let summary = match compare {
        Compare::Numbers => numbers::difference(expected, actual, tolerance).unwrap_or_default(),
        Compare::Contains => "the expected words are not in the output, together and in order\n".to_owned(),
        _ if words(expected).eq(words(actual)) => white_space(&old, &new),
        Compare::Words => first_wrong_word(expected, actual),
        Compare::Exact | Compare::Lines => String::new(),
    };
    summary + &of(["expected", "actual"], &old, &new)
}

fn white_space(expected: &[u8], actual: &[u8]) -> String {
    let at = common_length(expected, actual);
    let [wanted, found] = [expected, actual].map(|text| match text.get(at) {
        Some(b' ') => "a space",
        Some(b'\t') => "a tab",
        Some(b'\n') => "a newline",
        Some(b'\r') => "a carriage return",
        Some(b'\x0c') => "a form feed",
        Some(_) => "the next word",
        None => "the end of the output",
    });
    let line = 1 + expected[..at].iter().filter(|&&byte| byte == b'\n').count();
    let lenient =
        if Compare::Lines.tidied(expected) == Compare::Lines.tidied(actual) { "lines" } else { "words" };
    format!(
        "only white space differs: line {line} has {found} in place of {wanted}; comparing by `{lenient}` would pass it\n"
    )
}

fn first_wrong_word(expected: &[u8], actual: &[u8]) -> String {
    let same = words(expected).zip(words(actual)).take_while(|(a, b)| a == b).count();
    let [wanted, found] = [expected, actual].map(|text| {
        words(text)
            .nth(same)
            .map_or("the end of the output".to_owned(), |word| quoted(&String::from_utf8_lossy(word)))
    });
    format!("word {} is {found} in place of {wanted}\n", same + 1)
}

/// Much as a unified diff, but with as many lines of the second as of the first.
pub fn of(names: [&str; 2], first: &[u8], second: &[u8]) -> String {
    let skipped = lines(first).zip(lines(second)).take_while(|(a, b)| a == b).count().saturating_sub(CONTEXT);
    let [old, new] =
        [first, second].map(|text| lines(text).skip(skipped).take(COMPARED_LINES).collect::<Vec<_>>());
    let is_whole = old.len() < COMPARED_LINES && new.len() < COMPARED_LINES;
    let mut rows = vec![format!("--- {}", names[0]), format!("+++ {}", names[1])];
    for group in similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT)
    {
        for (number, operation) in group.iter().enumerate() {
            let (tag, old_range, new_range) = operation.as_tag_tuple();
            if rows.len() >= ENOUGH_LINES && (number == 0 || tag != DiffTag::Equal) {
                return rows.join("\n") + "\n...\n";
            }
            if number == 0 {
                rows.push(format!("@@ line {} @@", skipped + new_range.start + 1));
            }
            let (removed, added) = (&old[old_range], &new[new_range]);
            if tag == DiffTag::Equal {
                rows.extend(removed.iter().map(|line| format!(" {}", visible(line, 0))));
            } else {
                side(&mut rows, '-', removed, added, is_whole);
                side(&mut rows, '+', added, removed, is_whole);
            }
        }
    }
    rows.join("\n") + "\n"
}

/// Adds `own` lines, each from near where it first differs from its counterpart among the `others`.
fn side(rows: &mut Vec<String>, sign: char, own: &[&[u8]], others: &[&[u8]], is_whole: bool) {
    for (index, line) in own.iter().take(LINES_OF_A_SIDE).enumerate() {
        let at = others.get(index).map_or(0, |other| common_length(line, other));
        let start = if at > WIDTH - LEAD { at - LEAD } else { 0 };
        let column = if start > 0 { format!("(from byte {}) ", start + 1) } else { String::new() };
        rows.push(format!("{sign}{column}{}", visible(line, start)));
        if !line.ends_with(b"\n") {
            rows.push("\\ no newline at the end".to_owned());
        }
    }
    match own.len().saturating_sub(LINES_OF_A_SIDE) {
        0 => {}
        more if is_whole => rows.push(format!("{sign}... and {}", counted(more, "more line"))),
        _ => rows.push(format!("{sign}... and more")),
    }
}

/// Part of a line, with a picture or an escape for whatever would look like a space or like nothing.
fn visible(line: &[u8], start: usize) -> String {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let is_start = |&at: &usize| line.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
    let [start, end] =
        [start, start + WIDTH].map(|at| (at..at + 4).find(is_start).unwrap_or(at).min(line.len()));
    let mut text = String::new();
    for chunk in line[start..end].utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\t' => text.push('␉'),
                _ if is_invisible(character) => text.extend(character.escape_unicode()),
                '\u{80}'.. if character.is_whitespace() => text.extend(character.escape_unicode()),
                _ => text.push(character),
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    let trimmed = text.trim_end_matches(' ');
    printable(&if end < line.len() {
        format!("{text}...")
    } else {
        format!("{trimmed}{}", "␠".repeat(text.len() - trimmed.len()))
    })
}

/// The start and the end of what a program had written when it was stopped.
pub fn so_far(output: &[u8]) -> String {
    let count = lines(output).count();
    let mut text = if count == 0 { "it had printed nothing\n" } else { "the output so far:\n" }.to_owned();
    for (index, line) in lines(output).enumerate() {
        if index < LINES_OF_A_SIDE - 1 || index + LINES_OF_A_SIDE >= count {
            text += &format!("| {}\n", visible(line, 0));
        } else if index == LINES_OF_A_SIDE - 1 {
            text += &format!("... {} ...\n", counted(count + 1 - 2 * LINES_OF_A_SIDE, "line"));
        }
    }
    text
}
