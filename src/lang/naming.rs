//! Registers, cells and values as a user names them.

use num_bigint::BigInt;

use super::{Machine, Value};
use crate::checks::{Conventions, Kind, Location};
use crate::text::quoted;

/// A longer number would take long to read, and fits in no machine.
const LONGEST_NUMBER: usize = 320_000;

/// A register in either case. EzASM's may lack its `$`.
pub fn register(conventions: &Conventions, text: &str) -> Option<usize> {
    let bare = text.trim_start_matches('$');
    conventions.registers.iter().position(|name| name.trim_start_matches('$').eq_ignore_ascii_case(bare))
}

/// A register, an address such as `8` or `[8]`, or one worked out from a register such as `4($sp)`.
pub fn location(conventions: &Conventions, machine: &dyn Machine, text: &str) -> Result<Location, String> {
    let text = text.trim();
    if let Some(number) = register(conventions, text) {
        return Ok(Location::Register(number));
    }
    let small = |text: &str| integer(text.trim())?.small();
    let bare = text.trim_start_matches("memory").trim_matches(['[', ']']);
    let address = match bare.strip_suffix(')').and_then(|rest| rest.split_once('(')) {
        Some((offset, base)) => register(conventions, base.trim())
            .and_then(|number| machine.register(number).small())
            .zip(if offset.is_empty() { Some(0) } else { small(offset) })
            .and_then(|(base, offset)| base.checked_add(offset)),
        // Fake assembly writes a slot with a dollar.
        None => small(bare.trim_start_matches('$')),
    };
    let address = address.filter(|address| (0..1 << 40).contains(address));
    address.map(Location::Cell).ok_or_else(|| format!("{} is no register or address", quoted(text)))
}

/// An integer, a character in single quotes, or a float if the language has them.
pub fn value(conventions: &Conventions, text: &str) -> Result<(Value, Kind), String> {
    let text = text.trim();
    if let Some(value) = integer(text) {
        return Ok((value, if text.contains(['x', 'X']) { Kind::Anything } else { Kind::Integer }));
    }
    if let ['\'', character, '\''] = text.chars().take(4).collect::<Vec<_>>()[..] {
        return Ok((i64::from(u32::from(character)).into(), Kind::Character));
    }
    let float = text.parse::<f64>().ok().filter(|_| conventions.conversions.is_some());
    let float = float.ok_or_else(|| format!("{} is not a number that this machine has", quoted(text)))?;
    let word = if conventions.word_bits == Some(32) {
        (float as f32).to_bits().into()
    } else {
        float.to_bits() as i64
    };
    Ok((word.into(), Kind::Float))
}

/// Decimal, or hexadecimal after `0x`.
fn integer(text: &str) -> Option<Value> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let hexadecimal = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    let (radix, digits) = hexadecimal.map_or((10, unsigned), |digits| (16, digits));
    let is_plain = digits.len() <= LONGEST_NUMBER && digits.chars().all(|digit| digit.is_digit(radix));
    let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| is_plain)?;
    Some(if text.starts_with('-') { -magnitude } else { magnitude }.into())
}
