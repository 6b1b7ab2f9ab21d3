//! A CSV file whose cells can be changed one by one.
//!
//! A CSV library would write every cell anew. Here each keeps its place in the text, so that all else stays as it was:
//! the encoding, the separator, the quotes and the ends of lines.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::source;

/// What a spreadsheet may have put between the cells.
pub const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

pub struct Text {
    characters: String,
    /// The byte-order mark, if it had one.
    mark: Vec<u8>,
    encoding: &'static Encoding,
}

pub struct Row {
    /// The line that it starts on, from 1.
    pub line: usize,
    pub cells: Vec<Cell>,
}

pub struct Cell {
    /// Without its quotes, and without the space around it.
    pub value: String,
    pub place: Range<usize>,
}

pub struct Change {
    pub place: Range<usize>,
    pub text: String,
}

impl Text {
    /// `None` if it is no text.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        source::characters(bytes)?;
        let declared = source::declared_encoding(bytes, true);
        let (mark, rest) = bytes.split_at(declared.map_or(0, |(_, length)| length));
        // Windows-1252 has a character for every byte, so it keeps any other encoding's bytes too.
        let encoding = match declared {
            Some((encoding, _)) if encoding != UTF_8 => encoding,
            _ if str::from_utf8(rest).is_ok() => UTF_8,
            _ => WINDOWS_1252,
        };
        let characters = encoding.decode_without_bom_handling(rest).0.into_owned();
        Some(Self { characters, mark: mark.to_vec(), encoding })
    }

    /// Its rows, without those that are blank. The error is the line of a quote that is never closed.
    pub fn rows(&self, separator: u8) -> Result<Vec<Row>, usize> {
        let text = &self.characters;
        let mut rows = Vec::new();
        let mut row = Row { line: 1, cells: Vec::new() };
        let mut line = 1;
        let mut at = 0;
        while at <= text.len() {
            let cell = cell_at(text, at, separator).ok_or(line)?;
            line += text[cell.place.clone()].matches('\n').count();
            at = cell.place.end;
            row.cells.push(cell);
            if text.as_bytes().get(at) != Some(&separator) {
                at += usize::from(text[at..].starts_with("\r\n"));
                line += 1;
                let ended = std::mem::replace(&mut row, Row { line, cells: Vec::new() });
                if ended.cells.iter().any(|cell| !cell.value.is_empty()) {
                    rows.push(ended);
                }
            }
            at += 1;
        }
        Ok(rows)
    }

    /// The file again, with these changes, which are in order.
    pub fn encoded_with(&self, changes: &[Change]) -> Vec<u8> {
        let mut text = String::new();
        let mut copied = 0;
        for Change { place, text: new } in changes {
            text.extend([&self.characters[copied..place.start], new]);
            copied = place.end;
        }
        text += &self.characters[copied..];
        let mut bytes = self.mark.clone();
        match self.encoding {
            encoding if encoding == UTF_16LE => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            encoding if encoding == UTF_16BE => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            encoding => bytes.extend(&*encoding.encode(&text).0),
        }
        bytes
    }

    pub fn is_quoted(&self, cell: &Cell) -> bool {
        self.characters[cell.place.clone()].starts_with('"')
    }
}

/// As RFC 4180 has it, but a space may come before the quotes. `None` if those are never closed.
fn cell_at(text: &str, start: usize, separator: u8) -> Option<Cell> {
    let mut value = String::new();
    let mut rest = &text[start..];
    if let Some(mut inside) = rest.trim_start_matches(' ').strip_prefix('"') {
        loop {
            let (part, after) = inside.split_once('"')?;
            value += part;
            let Some(more) = after.strip_prefix('"') else {
                rest = after;
                break;
            };
            value.push('"');
            inside = more;
        }
    }
    let length = rest.find([char::from(separator), '\r', '\n']).unwrap_or(rest.len());
    value += &rest[..length];
    let end = text.len() - rest.len() + length;
    Some(Cell {
        value: value.trim_matches(|end: char| end.is_whitespace() || end == '\u{feff}').to_owned(),
        place: start..end,
    })
}

impl Row {
    /// Nothing, if the row is too short.
    pub fn value(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.value)
    }

    /// The first column that has one of these values, whatever its case and its spaces.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        let letters = |text: &str| text.to_lowercase().replace([' ', '_', '\u{a0}'], "");
        self.cells.iter().position(|cell| names.iter().any(|name| letters(name) == letters(&cell.value)))
    }
}
