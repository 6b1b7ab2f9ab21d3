//! Characters, strings and integers on the terminal. A string has one UTF-16 unit in each word.

use core::iter::{from_fn, successors};

use super::Memory;
use super::reader::Text;
use crate::fault::{Fault, Message};
use crate::io::{Output, is_space};
use crate::numbers::{self, END_OF_INPUT};

const NEGATIVE_LIMIT: Message = Message("the limit on the length to read is negative: {0}");

/// Turns UTF-16 units into UTF-8. The first half of a surrogate pair is held back until the next output shows
/// what follows it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Printer {
    high_half: Option<u16>,
}

impl Printer {
    /// A printer with nothing held back.
    pub const NEW: Self = Self { high_half: None };

    /// `printc`.
    pub fn character(&mut self, output: &mut (impl Output + ?Sized), word: i64) {
        let unit = word as u16;
        if let (Some(high), 0xdc00..=0xdfff) = (self.high_half, unit) {
            self.high_half = None;
            for pair in char::decode_utf16([high, unit]).flatten() {
                output.write_character(pair);
            }
            return;
        }
        self.settle(output);
        match unit {
            0xd800..=0xdbff => self.high_half = Some(unit),
            _ => output.write_character(char::from_u32(unit.into()).unwrap_or('?')),
        }
    }

    /// Gives up waiting for the second half of a surrogate pair. Call it before other output, and at the end.
    pub fn settle(&mut self, output: &mut (impl Output + ?Sized)) {
        if self.high_half.take().is_some() {
            output.write(b"?");
        }
    }

    /// `prints`, of at most `limit` characters.
    pub fn string(
        &mut self,
        output: &mut (impl Output + ?Sized),
        memory: &impl Memory,
        mut address: i64,
        mut limit: i64,
    ) -> Result<(), Fault> {
        loop {
            let word = memory.load(address)?;
            if word == 0 || limit <= 0 {
                return Ok(());
            }
            self.character(output, word);
            address += memory.layout().word;
            limit -= 1;
        }
    }
}

/// `readi`.
pub fn read_integer(input: &mut Text<'_>) -> Result<i64, Fault> {
    numbers::read_integer(input)?.ok_or_else(|| END_OF_INPUT.with(&[&"an integer"]))
}

/// `readc`.
pub fn read_character(input: &mut Text<'_>) -> Result<i64, Fault> {
    input.note_character();
    first_visible(input, "a character").map(i64::from)
}

/// `reads`. The limit counts the zero word at the end.
pub fn read_word(
    input: &mut Text<'_>,
    memory: &mut impl Memory,
    address: i64,
    limit: i64,
) -> Result<(), Fault> {
    check_limit(limit)?;
    let first = first_visible(input, "a word")?;
    let units = successors(Some(first), |_| input.unit().filter(|&unit| is_visible(unit)));
    store_string(units, memory, address, limit - 1)
}

/// `readln`. The limit does not count the zero word at the end.
pub fn read_line(
    input: &mut Text<'_>,
    memory: &mut impl Memory,
    address: i64,
    limit: i64,
) -> Result<(), Fault> {
    const NEWLINE: u16 = b'\n' as u16;
    check_limit(limit)?;
    let mut first = input.unit();
    // That newline is the Enter which came with the character.
    if input.follows_character && first == Some(NEWLINE) {
        first = input.unit();
    }
    let first = first.ok_or_else(|| END_OF_INPUT.with(&[&"a line"]))?;
    let units = successors(Some(first), |&unit| if unit == NEWLINE { None } else { input.unit() });
    store_string(units, memory, address, limit)
}

fn is_visible(unit: u16) -> bool {
    !u8::try_from(unit).is_ok_and(is_space)
}

fn first_visible(input: &mut Text<'_>, expected: &str) -> Result<u16, Fault> {
    from_fn(|| input.unit()).find(|&unit| is_visible(unit)).ok_or_else(|| END_OF_INPUT.with(&[&expected]))
}

fn check_limit(limit: i64) -> Result<(), Fault> {
    if limit < 0 { Err(NEGATIVE_LIMIT.with(&[&limit])) } else { Ok(()) }
}

/// Consumes all of `units`, and stores as many as there is `room` for and then a zero.
fn store_string(
    units: impl Iterator<Item = u16>,
    memory: &mut impl Memory,
    mut address: i64,
    room: i64,
) -> Result<(), Fault> {
    for (_, unit) in (0..).zip(units).filter(|&(stored, _)| stored < room) {
        memory.store(address, unit.into())?;
        address += memory.layout().word;
    }
    memory.store(address, 0)
}
