//! Fitting text into a number of columns.

use unicode_width::UnicodeWidthStr;

use crate::base::text::split_at_width;

/// With an ellipsis for what does not fit.
pub fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        text.to_owned()
    } else {
        format!("{}…", split_at_width(text, width.saturating_sub(1)).0)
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
