//! Making other people's text safe and short enough to show.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// `text` with nothing in it that a terminal would obey. Tabs become spaces.
pub fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

fn printable_character(character: char) -> char {
    match character {
        '\t' => ' ',
        // Unicode has a picture for each of the first 32 control characters.
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        // The rest of them, and the marks that reorder a line.
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}

/// The first `limit` characters of `text`, printable, with `...` for any more.
pub fn shortened(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => printable(&text[..end]) + "...",
        None => printable(text),
    }
}

/// A path made printable. What has no picture is spelt out, so that different files keep different names.
pub fn shown(path: &std::path::Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match printable_character(character) {
                ' ' | char::REPLACEMENT_CHARACTER
                    if !matches!(character, ' ' | char::REPLACEMENT_CHARACTER) =>
                {
                    text.extend(character.escape_default())
                }
                picture => text.push(picture),
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text
}

/// A word of the user's, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, 40))
}

/// `1 cell`, `2 cells`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// An error from the system, without the `(os error 2)` that Rust adds, or Windows' full stop.
pub fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    // One that gfsc made is already in its words.
    if error.get_ref().is_some() {
        return text;
    }
    text.split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_lowercase()
}

pub fn unreadable(path: &std::path::Path, error: &std::io::Error) -> String {
    format!("cannot read {}: {}", shown(path), reason(error))
}

/// `text` as one line that needs nothing but single quotes around it, in any shell.
pub fn escaped(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' => line.extend(character.escape_default()),
            // PowerShell takes curly quotes for straight ones, and drops double ones.
            '\'' | '"' | '\u{2018}'..='\u{201f}' => line.extend(character.escape_unicode()),
            _ if printable_character(character) != character => line.extend(character.escape_unicode()),
            _ => line.push(character),
        }
    }
    line
}

/// The reverse of [`escaped`].
pub fn unescaped(mut line: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((plain, escape)) = line.split_once('\\') {
        text += plain;
        let (code, rest) = match escape.strip_prefix("u{") {
            Some(rest) => rest.split_once('}')?,
            None => escape.split_at_checked(1)?,
        };
        text.push(match code {
            _ if escape.starts_with("u{") => char::from_u32(u32::from_str_radix(code, 16).ok()?)?,
            "n" => '\n',
            "r" => '\r',
            "t" => '\t',
            "\\" => '\\',
            _ => return None,
        });
        line = rest;
    }
    Some(text + line)
}

/// Rows of the same number of cells, as lines in which those form columns.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let columns = rows.first().map_or(0, Vec::len);
    let widths: Vec<usize> =
        (0..columns).map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect();
    let mut text = String::new();
    for row in rows {
        let padded =
            |(cell, width): (&String, &usize)| format!("{cell}{}", " ".repeat(width + 2 - cell.width()));
        text += row.iter().zip(&widths).map(padded).collect::<String>().trim_end();
        text.push('\n');
    }
    text
}

/// The longest start of `text` that fits, and the rest. The start is empty only if `text` is.
pub fn split_at_width(text: &str, width: usize) -> (&str, &str) {
    let mut used = 0;
    for (index, character) in text.char_indices() {
        used += character.width().unwrap_or(0);
        if used > width && index > 0 {
            return text.split_at(index);
        }
    }
    (text, "")
}

/// Rows that break between words where they can.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let (text, mut rows) = (printable(text), Vec::new());
    let mut rest = text.as_str();
    while !rest.is_empty() {
        let (row, after) = split_at_width(rest, width);
        let is_whole = after.is_empty() || after.starts_with(' ');
        let end = row.rfind(' ').filter(|&space| space > 0 && !is_whole).unwrap_or(row.len());
        rows.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    rows
}

/// With LF for each CR LF, and for each CR on its own.
pub fn with_line_feeds(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// Whether it takes no room on the screen, like the marks that come with text pasted from a web page.
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}
