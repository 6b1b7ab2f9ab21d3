//! Fitting text into a number of columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::printable;

/// The longest start of `text` that fits, and the rest. The start is empty only if `text` is.
pub fn split(text: &str, width: usize) -> (&str, &str) {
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
pub fn words(text: &str, width: usize) -> Vec<String> {
    let (text, mut rows) = (printable(text), Vec::new());
    let mut rest = text.as_str();
    while !rest.is_empty() {
        let (row, after) = split(rest, width);
        let is_whole = after.is_empty() || after.starts_with(' ');
        let end = row.rfind(' ').filter(|&space| space > 0 && !is_whole).unwrap_or(row.len());
        rows.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    rows
}

/// With an ellipsis for what does not fit.
pub fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        text.to_owned()
    } else {
        format!("{}…", split(text, width.saturating_sub(1)).0)
    }
}

/// The last `count` characters.
pub fn tail(text: &str, count: usize) -> &str {
    text.char_indices().rev().take(count).last().map_or("", |(start, _)| &text[start..])
}

/// The first of `height` rows to show, so that `focus` is near the middle.
pub fn window(focus: usize, length: usize, height: usize) -> usize {
    focus.saturating_sub(height / 2).min(length.saturating_sub(height))
}
