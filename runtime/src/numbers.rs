//! Reading numbers from a program's input.

use alloc::string::String;
use alloc::vec::Vec;

use crate::fault::{Fault, Message};
use crate::io::{Input, is_space};

/// A read with nothing left to read.
pub const END_OF_INPUT: Message = Message("expected {0}, but the input has ended");
const UNEXPECTED: Message = Message("expected {0}, but the input has \"{1}\"");
pub(crate) const UTF_16: Message = Message("the input is UTF-16 text; save it as UTF-8");

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// The longest number read. Without a limit, input with no white space could fill memory.
const LONGEST: usize = 4096;
/// How much of a bad word a fault shows.
const SHOWN: usize = 40;

/// Reads the next word, and the white space that ends it, and converts it. `None` is the end of input.
pub fn read_word<T>(
    input: &mut dyn Input,
    expected: &str,
    convert: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Fault> {
    let mut word = skip_to_number(input);
    finish_word(input, &mut word);
    if word.is_empty() {
        return Ok(None);
    }
    // CR LF is one line end, so that the next read sees what it would see in a file with LF alone.
    if input.take_if(is_space) == Some(b'\r') {
        input.take_if(|byte| byte == b'\n');
    }
    let value = str::from_utf8(&word).ok().filter(|text| text.len() <= LONGEST).and_then(convert);
    value.map(Some).ok_or_else(|| unexpected(expected, &word))
}

/// Reads a word that is a signed 64-bit integer. `None` is the end of input.
pub fn read_integer(input: &mut dyn Input) -> Result<Option<i64>, Fault> {
    if let Some((value, length)) = short_integer(input.at_hand()) {
        input.skip(length + 1);
        return Ok(Some(value));
    }
    read_word(input, "an integer of at most 64 bits", |word| word.parse().ok())
}

/// The number that `bytes` start with, and where it ends. `None` unless it is too short to overflow, and a
/// space or a newline follows it.
fn short_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    const MOST_DIGITS: usize = 18;
    let start = bytes.iter().position(|&byte| !is_space(byte))?;
    let is_negative = bytes[start] == b'-';
    let first = start + usize::from(is_negative);
    let mut value = 0;
    for (digits, &byte) in bytes[first..].iter().enumerate() {
        match byte {
            b'0'..=b'9' if digits < MOST_DIGITS => value = 10 * value + i64::from(byte - b'0'),
            b' ' | b'\n' if digits > 0 => {
                return Some((if is_negative { -value } else { value }, first + digits));
            }
            _ => break,
        }
    }
    None
}

/// Reads a sign and digits as C's `scanf` does: up to the first other byte, clamped to 64 bits.
pub fn scan_integer(input: &mut dyn Input) -> Result<i64, Fault> {
    const EXPECTED: &str = "an integer";
    if let Some((value, length)) = short_integer(input.at_hand()) {
        input.skip(length);
        return Ok(value);
    }
    let mut word = skip_to_number(input);
    if word.is_empty() {
        word.extend(input.take_if(|byte| matches!(byte, b'+' | b'-')));
    }
    if matches!(word[..], [] | [b'+' | b'-']) && input.peek().is_some_and(|byte| byte.is_ascii_digit()) {
        let sign = if word == b"-" { -1 } else { 1 };
        let mut value: i64 = 0;
        while let Some(digit) = input.take_if(|byte| byte.is_ascii_digit()) {
            value = value.saturating_mul(10).saturating_add(sign * i64::from(digit - b'0'));
        }
        return Ok(value);
    }
    finish_word(input, &mut word);
    Err(if word.is_empty() { END_OF_INPUT.with(&[&EXPECTED]) } else { unexpected(EXPECTED, &word) })
}

/// Passes over white space and byte-order marks. Returns any bytes that only began like a mark.
fn skip_to_number(input: &mut dyn Input) -> Vec<u8> {
    loop {
        input.skip_space();
        let taken = input.take_start_of(BYTE_ORDER_MARK);
        if taken != BYTE_ORDER_MARK {
            return taken.to_vec();
        }
    }
}

fn finish_word(input: &mut dyn Input, word: &mut Vec<u8>) {
    while word.len() <= LONGEST
        && let Some(byte) = input.take_if(|byte| !is_space(byte))
    {
        word.push(byte);
    }
}

fn unexpected(expected: &str, word: &[u8]) -> Fault {
    if matches!(word, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 1..=255, ..] | [1..=255, 0, ..]) {
        return UTF_16.with(&[]);
    }
    let text = String::from_utf8_lossy(word);
    let mut characters =
        text.chars().map(|character| if character.is_control() { '\u{fffd}' } else { character });
    let mut shown: String = characters.by_ref().take(SHOWN).collect();
    if characters.next().is_some() {
        shown.push_str("...");
    }
    UNEXPECTED.with(&[&expected, &shown])
}
