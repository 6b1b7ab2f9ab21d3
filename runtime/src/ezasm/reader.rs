//! The input as UTF-16 units, which is how literals are stored too.
//!
//! It is taken to be UTF-8. A byte that is not valid there is Windows-1252, as an older editor would have saved it.

use crate::fault::Fault;
use crate::io::Input;
use crate::numbers::{BYTE_ORDER_MARK, UTF_16};

/// The characters of Windows-1252 from 0x80 to 0x9f. Every other byte is its own code.
const WINDOWS_1252: [u16; 32] = [
    0x20ac, 0x81, 0x201a, 0x192, 0x201e, 0x2026, 0x2020, 0x2021, 0x2c6, 0x2030, 0x160, 0x2039, 0x152, 0x8d,
    0x17d, 0x8f, 0x90, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014, 0x2dc, 0x2122, 0x161, 0x203a,
    0x153, 0x9d, 0x17e, 0x178,
];

/// The state that one read leaves for the next. Every read goes through this.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reader {
    has_started: bool,
    /// Bytes that were taken to look ahead, with the next to be read last.
    held: [u8; 4],
    held_count: usize,
    /// The second unit of a pair whose first has been read. Zero if there is none.
    low_half: u16,
    /// Whether the latest read was `readc`.
    took_character: bool,
}

/// The input during one read.
pub struct Text<'a> {
    reader: &'a mut Reader,
    input: &'a mut dyn Input,
    /// Whether the read before this one was `readc`.
    pub follows_character: bool,
}

impl Reader {
    /// A reader at the start of the input.
    pub const NEW: Self =
        Self { has_started: false, held: [0; 4], held_count: 0, low_half: 0, took_character: false };

    /// Calls `read` on the input, without any byte-order mark.
    #[inline]
    pub fn read<T>(
        &mut self,
        input: &mut dyn Input,
        read: impl FnOnce(&mut Text<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let is_first = !core::mem::replace(&mut self.has_started, true);
        let follows_character = core::mem::take(&mut self.took_character);
        let mut text = Text { reader: self, input, follows_character };
        if is_first {
            text.skip_mark()?;
        }
        read(&mut text)
    }
}

impl Text<'_> {
    #[cold]
    fn skip_mark(&mut self) -> Result<(), Fault> {
        if self.take_all_of(b"\xff\xfe") || self.take_all_of(b"\xfe\xff") {
            return Err(UTF_16.with(&[]));
        }
        self.take_all_of(BYTE_ORDER_MARK);
        Ok(())
    }

    /// Takes `expected` if it comes next, and otherwise nothing.
    fn take_all_of(&mut self, expected: &'static [u8]) -> bool {
        let taken = self.take_start_of(expected);
        if taken != expected {
            self.put_back(taken);
        }
        taken == expected
    }

    /// Puts back bytes that have just been taken. No read looks more than three bytes ahead, so they fit in
    /// `held`.
    fn put_back(&mut self, bytes: &[u8]) {
        for &byte in bytes.iter().rev() {
            self.reader.held[self.reader.held_count] = byte;
            self.reader.held_count += 1;
        }
    }

    /// Notes that this read is `readc`.
    pub fn note_character(&mut self) {
        self.reader.took_character = true;
    }

    /// The next unit. CR LF is one newline.
    pub fn unit(&mut self) -> Option<u16> {
        if self.reader.low_half != 0 {
            return Some(core::mem::take(&mut self.reader.low_half));
        }
        Some(match self.take_if(|_| true)? {
            b'\r' if self.take_all_of(b"\n") => b'\n'.into(),
            ascii @ ..0x80 => ascii.into(),
            first => match self.rest_of_character(first) {
                Some(character) => {
                    let mut units = [0; 2];
                    character.encode_utf16(&mut units);
                    self.reader.low_half = units[1];
                    units[0]
                }
                None => WINDOWS_1252.get(usize::from(first - 0x80)).copied().unwrap_or(first.into()),
            },
        })
    }

    /// The character whose UTF-8 starts with `first`. If there is none, no more is taken.
    fn rest_of_character(&mut self, first: u8) -> Option<char> {
        let mut bytes = [first; 4];
        let mut length = 1;
        while length < (first.leading_ones() as usize).min(4)
            && let Some(byte) = self.take_if(|byte| byte.leading_ones() == 1)
        {
            bytes[length] = byte;
            length += 1;
        }
        let character = str::from_utf8(&bytes[..length]).ok().and_then(|text| text.chars().next());
        if character.is_none() {
            self.put_back(&bytes[1..length]);
        }
        character
    }
}

/// The input as bytes, for reading numbers. Passing over a byte drops the second half of a surrogate pair, if
/// one was still to be read.
impl Input for Text<'_> {
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        match self.reader.held_count {
            0 => self.input.peek(),
            count => Some(self.reader.held[count - 1]),
        }
    }

    #[inline]
    fn advance(&mut self) {
        self.reader.low_half = 0;
        match self.reader.held_count {
            0 => self.input.advance(),
            _ => self.reader.held_count -= 1,
        }
    }

    fn at_hand(&self) -> &[u8] {
        if self.reader.held_count == 0 { self.input.at_hand() } else { &[] }
    }

    fn skip(&mut self, count: usize) {
        self.reader.low_half = 0;
        self.input.skip(count);
    }
}
