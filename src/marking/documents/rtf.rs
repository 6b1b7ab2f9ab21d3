//! Rich Text Format, which TextEdit and WordPad save unless they are told not to.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::Document;

/// The groups whose text is not the document's. Any newer kind is marked with `\*`.
const ASIDES: [&str; 13] = [
    "fonttbl",
    "colortbl",
    "stylesheet",
    "info",
    "pict",
    "object",
    "footnote",
    "listtext",
    "pntext",
    "header",
    "footer",
    "headerf",
    "footerf",
];
const DEEPEST_GROUP: usize = 1000;

pub fn is_rtf(start: &[u8]) -> bool {
    start.starts_with(b"{\\rtf")
}

/// What lasts until the end of a group.
#[derive(Clone, Copy)]
struct State {
    is_aside: bool,
    /// Whether the text is a field's instruction, such as `HYPERLINK "..."`.
    is_field: bool,
    is_deleted: bool,
    /// How many characters follow each `\u` for the sake of readers that lack Unicode.
    fallback_length: usize,
}

struct Reader<'a> {
    rest: &'a str,
    document: Document,
    state: State,
    encoding: &'static Encoding,
    fallback_left: usize,
    /// The first half of a character that takes two `\u`.
    high_surrogate: Option<u16>,
}

/// `None` if it is damaged.
pub fn read(rtf: &str) -> Option<Document> {
    let state = State { is_aside: false, is_field: false, is_deleted: false, fallback_length: 1 };
    let mut reader = Reader {
        rest: rtf,
        document: Document::default(),
        state,
        encoding: WINDOWS_1252,
        fallback_left: 0,
        high_surrogate: None,
    };
    let mut outer = Vec::new();
    while let Some(character) = reader.next() {
        match character {
            '{' if outer.len() == DEEPEST_GROUP => return None,
            '{' => outer.push(reader.state),
            '}' => {
                reader.state = outer.pop()?;
                reader.fallback_left = 0;
                if outer.is_empty() {
                    return Some(reader.document);
                }
            }
            '\\' => reader.control()?,
            '\r' | '\n' => {}
            _ => reader.write(character),
        }
    }
    None
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|next| !wanted(next)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn write(&mut self, character: char) {
        if self.fallback_left > 0 {
            self.fallback_left -= 1;
        } else if self.state.is_field {
            self.document.targets.push(character);
        } else if !self.state.is_aside && !self.state.is_deleted {
            self.document.push(character.encode_utf8(&mut [0; 4]));
        }
    }

    /// Reads what follows a backslash.
    fn control(&mut self) -> Option<()> {
        let word = self.take_while(|next| next.is_ascii_alphabetic());
        if word.is_empty() {
            return self.symbol();
        }
        let has_number = self.rest.trim_start_matches('-').starts_with(|next: char| next.is_ascii_digit());
        let mut number: Option<i32> = None;
        if has_number {
            let is_negative = !self.take_while(|next| next == '-').is_empty();
            let magnitude: i32 = self.take_while(|next| next.is_ascii_digit()).parse().unwrap_or(0);
            number = Some(if is_negative { -magnitude } else { magnitude });
        }
        self.rest = self.rest.strip_prefix(' ').unwrap_or(self.rest);
        self.word(word, number);
        Some(())
    }

    fn symbol(&mut self) -> Option<()> {
        match self.next()? {
            '*' => self.state.is_aside = true,
            '\'' => {
                let (digits, rest) = self.rest.split_at_checked(2)?;
                self.rest = rest;
                let byte = [u8::from_str_radix(digits, 16).ok()?];
                self.write(self.encoding.decode_without_bom_handling(&byte).0.chars().next()?);
            }
            '\r' | '\n' => self.write('\n'),
            '~' => self.write(' '),
            '_' => self.write('-'),
            escaped @ ('\\' | '{' | '}') => self.write(escaped),
            _ => {}
        }
        Some(())
    }

    fn word(&mut self, word: &str, number: Option<i32>) {
        match (word, number) {
            ("par" | "line" | "row" | "page" | "sect", _) => self.write('\n'),
            ("tab" | "cell", _) => self.write('\t'),
            ("endash", _) => self.write('–'),
            ("emdash", _) => self.write('—'),
            ("lquote", _) => self.write('‘'),
            ("rquote", _) => self.write('’'),
            ("ldblquote", _) => self.write('“'),
            ("rdblquote", _) => self.write('”'),
            ("fldinst", _) => self.state.is_field = true,
            ("datafield", _) => self.state.is_field = false,
            ("deleted", _) => self.state.is_deleted = number != Some(0),
            ("plain", _) => self.state.is_deleted = false,
            ("ansicpg", Some(page)) => {
                self.encoding =
                    Encoding::for_label(format!("windows-{page}").as_bytes()).unwrap_or(WINDOWS_1252);
            }
            ("uc", Some(length)) => self.state.fallback_length = length.try_into().unwrap_or(0),
            // It is a unit of UTF-16, which may be written as a signed number.
            ("u", Some(unit)) => self.unicode(unit as u16),
            ("bin", Some(length)) => {
                for _ in 0..length {
                    if self.next().is_none() {
                        break;
                    }
                }
            }
            _ => self.state.is_aside |= ASIDES.contains(&word),
        }
    }

    fn unicode(&mut self, unit: u16) {
        self.fallback_left = 0;
        match char::decode_utf16(self.high_surrogate.take().into_iter().chain([unit])).last() {
            // TextEdit writes this for a new line within a paragraph.
            Some(Ok('\u{2028}')) => self.write('\n'),
            Some(Ok(character)) => self.write(character),
            _ => self.high_surrogate = Some(unit),
        }
        self.fallback_left = self.state.fallback_length;
    }
}
