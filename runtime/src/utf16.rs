//! Text as Windows has it. Programs read and write UTF-8 everywhere, but its console and its arguments are UTF-16.

use alloc::vec::Vec;
use core::iter::repeat_n;

/// The most bytes that [`Encoder::encode`] takes at once.
pub const PIECE: usize = 512;
/// The most bytes of a character that can come before its last.
const UNFINISHED: usize = 3;

/// Turns UTF-8 into UTF-16 as it comes. mini-MIPS prints a character one byte at a time.
#[derive(Clone, Copy, Default)]
pub struct Encoder {
    /// The first bytes of an unfinished character, and then zeros. None of a character's first bytes is a
    /// zero itself.
    pub unfinished: [u8; UNFINISHED + 1],
}

impl Encoder {
    /// Gives `deliver` the units for up to [`PIECE`] of `bytes`, and returns how many it took.
    ///
    /// What is not UTF-8 becomes U+FFFD. It does not allocate, since it may be reporting a lack of memory.
    pub fn encode(&mut self, bytes: &[u8], deliver: impl FnOnce(&[u16])) -> usize {
        let kept = self.unfinished.iter().take_while(|&&byte| byte != 0).count();
        let taken = bytes.len().min(PIECE);
        let mut joined = [0; UNFINISHED + PIECE];
        joined[..kept].copy_from_slice(&core::mem::take(&mut self.unfinished)[..kept]);
        joined[kept..][..taken].copy_from_slice(&bytes[..taken]);

        let mut units = [0; UNFINISHED + PIECE];
        let mut count = 0;
        let mut chunks = joined[..kept + taken].utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            let rest = chunk.invalid();
            let may_go_on = chunks.peek().is_none()
                && str::from_utf8(rest).is_err_and(|error| error.error_len().is_none());
            if may_go_on {
                self.unfinished[..rest.len()].copy_from_slice(rest);
            }
            let replacement = (!may_go_on && !rest.is_empty()).then_some(char::REPLACEMENT_CHARACTER as u16);
            for unit in chunk.valid().encode_utf16().chain(replacement) {
                units[count] = unit;
                count += 1;
            }
        }
        deliver(&units[..count]);
        taken
    }
}

/// Writes what was typed as UTF-8, and returns its length. `bytes` must have room for three bytes for each
/// unit.
///
/// Enter gives one newline, as it does on other systems.
pub fn decode_typed(units: &[u16], bytes: &mut [u8]) -> usize {
    let mut length = 0;
    for character in char::decode_utf16(units.iter().copied()) {
        if character != Ok('\r') {
            length +=
                character.unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut bytes[length..]).len();
        }
    }
    length
}

/// The word after the program's name in a command line, by the rules of Microsoft's C library.
pub fn first_argument(line: &[u16]) -> Option<Vec<u16>> {
    const QUOTE: u16 = b'"' as u16;
    const BACKSLASH: u16 = b'\\' as u16;
    let is_space = |unit: u16| unit == u16::from(b' ') || unit == u16::from(b'\t');
    let mut units = line.iter().copied().peekable();
    let mut is_quoted = false;

    // In the program's name, a backslash escapes nothing.
    while let Some(unit) = units.next_if(|&unit| is_quoted || !is_space(unit)) {
        is_quoted ^= unit == QUOTE;
    }
    while units.next_if(|&unit| is_space(unit)).is_some() {}
    units.peek()?;

    let mut argument = Vec::new();
    while let Some(unit) = units.next_if(|&unit| is_quoted || !is_space(unit)) {
        match unit {
            BACKSLASH => {
                let mut count = 1;
                while units.next_if_eq(&BACKSLASH).is_some() {
                    count += 1;
                }
                // Backslashes pair up only before a quote, and there an odd backslash escapes the quote.
                let is_before_quote = units.peek() == Some(&QUOTE);
                argument.extend(repeat_n(BACKSLASH, if is_before_quote { count / 2 } else { count }));
                argument.extend(units.next_if(|_| is_before_quote && count % 2 == 1));
            }
            QUOTE if is_quoted && units.next_if_eq(&QUOTE).is_some() => argument.push(QUOTE),
            QUOTE => is_quoted = !is_quoted,
            _ => argument.push(unit),
        }
    }
    Some(argument)
}
