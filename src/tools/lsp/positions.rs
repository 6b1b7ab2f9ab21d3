//! From the protocol's lines and columns to bytes, and back.

use std::ops::Range;

use gen_lsp_types as lsp;
use serde_json::Value;

use crate::base::source::{Source, Span};

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|encoding| encoding.name() == name)
    }

    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    pub fn length(self, text: &str) -> usize {
        if text.is_ascii() { text.len() } else { text.chars().map(|character| self.units(character)).sum() }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn byte(self, source: &Source, position: &Value) -> Option<usize> {
        let line = position["line"].as_u64()?;
        let mut column = position["character"].as_u64()?;
        if line >= source.line_count() as u64 {
            return Some(source.text.len());
        }
        let (start, text) = source.line(line as usize + 1);
        for (at, character) in text.char_indices() {
            let Some(rest) = column.checked_sub(self.units(character) as u64) else {
                return Some(start + at);
            };
            column = rest;
        }
        Some(start + text.len())
    }

    pub fn bytes(self, source: &Source, range: &Value) -> Option<Range<usize>> {
        let (start, end) = (self.byte(source, &range["start"])?, self.byte(source, &range["end"])?);
        Some(start.min(end)..start.max(end))
    }

    pub fn position(self, source: &Source, byte: usize) -> lsp::Position {
        let line = source.line_number(byte as u32);
        let character = self.length(&source.text[source.line(line).0..byte]);
        lsp::Position::new(line as u32 - 1, character as u32)
    }

    pub fn range(self, source: &Source, bytes: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(source, bytes.start), self.position(source, bytes.end))
    }

    pub fn span(self, source: &Source, span: Span) -> lsp::Range {
        self.range(source, span.start as usize..span.end as usize)
    }
}
