//! Registers, cells and values as a user names them.

use num_bigint::BigInt;

use crate::base::text::quoted;
use crate::machine::shadow::Kind;
use crate::machine::{Conventions, Location, Machine, Value};

/// A longer number would take long to read, and fits in no machine.
const LONGEST_NUMBER: usize = 320_000;

/// A register in either case. EzASM's may lack its `$`, or go by its number.
pub fn register(conventions: &Conventions, text: &str) -> Option<usize> {
    let (names, bare) = (conventions.registers, text.trim_start_matches('$'));
    let by_number = || {
        let number: usize = text.strip_prefix('$')?.parse().ok()?;
        names.get(number)?.starts_with('$').then_some(number)
    };
    names.iter().position(|name| name.trim_start_matches('$').eq_ignore_ascii_case(bare)).or_else(by_number)
}

fn cell(address: Option<i64>) -> Option<Location> {
    address.filter(|address| (0..1 << 40).contains(address)).map(Location::Cell)
}

/// A register, or an address such as `8` or `memory[8]`. Fake assembly writes that as `$8`.
pub fn fixed_location(conventions: &Conventions, text: &str) -> Option<Location> {
    let address = match text.strip_prefix('$') {
        Some(slot) if conventions.registers.is_empty() => slot,
        _ => text.trim_start_matches("memory").trim_matches(['[', ']']),
    };
    register(conventions, text).map(Location::Register).or_else(|| cell(integer(address.trim())?.small()))
}

/// A name that [`fixed_location`] takes back.
pub fn name_of(conventions: &Conventions, location: Location) -> String {
    match location {
        Location::Register(number) => conventions.registers[number].to_owned(),
        Location::Cell(address) => format!("memory[{address}]"),
    }
}

/// A register or a cell as it is named. Which cell that is may change as the program runs.
#[derive(Clone, Copy)]
pub enum Reference {
    Fixed(Location),
    /// The cell at `offset` from the address in the register `base`.
    Relative {
        base: usize,
        offset: i64,
    },
}

impl Reference {
    /// What [`fixed_location`] takes, or an address that comes from a register: `4($sp)` or `memory[r1]`.
    pub fn named(conventions: &Conventions, text: &str) -> Option<Self> {
        let relative = || {
            let indexed =
                text.trim_start_matches("memory").strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
            let (offset, base) =
                indexed.map(|base| ("", base)).or_else(|| text.strip_suffix(')')?.split_once('('))?;
            let offset = if offset.is_empty() { 0 } else { integer(offset.trim())?.small()? };
            Some(Self::Relative { base: register(conventions, base.trim())?, offset })
        };
        fixed_location(conventions, text).map(Self::Fixed).or_else(relative)
    }

    /// `None` if the register holds no address.
    pub fn location(self, machine: &dyn Machine) -> Option<Location> {
        match self {
            Self::Fixed(location) => Some(location),
            Self::Relative { base, offset } => cell(machine.register(base).small()?.checked_add(offset)),
        }
    }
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

fn float(conventions: &Conventions, word: i64) -> f64 {
    match conventions.word_bits {
        // The fewest digits that tell it from other floats of its own size.
        Some(32) => f32::from_bits(word as u32).to_string().parse().unwrap_or(f64::NAN),
        _ => f64::from_bits(word as u64),
    }
}

/// In decimal, as a float if it is one.
pub fn spelt(conventions: &Conventions, value: &Value, kind: Kind) -> String {
    match value.small() {
        Some(word) if kind == Kind::Float => gfsc_runtime::ezasm::float::format(float(conventions, word)),
        _ => value.brief(),
    }
}

pub fn approximate(conventions: &Conventions, value: &Value, kind: Kind) -> Option<f64> {
    match value.small() {
        Some(word) if kind == Kind::Float => Some(float(conventions, word)),
        _ => num_traits::ToPrimitive::to_f64(&*value.exact()),
    }
}

/// The two zeros are equal, and here so are any two NaNs.
pub fn are_equal_floats(conventions: &Conventions, values: [&Value; 2], kind: Kind) -> bool {
    let [first, second] = values.map(|value| float(conventions, value.small().unwrap_or_default()));
    kind == Kind::Float && (first == second || (first.is_nan() && second.is_nan()))
}

/// Decimal, or hexadecimal after `0x`.
fn integer(text: &str) -> Option<Value> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let hexadecimal = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    let (radix, digits) = hexadecimal.map_or((10, unsigned), |digits| (16, digits));
    let is_plain = digits.len() <= LONGEST_NUMBER && digits.chars().all(|digit| digit.is_digit(radix));
    if !is_plain {
        return None;
    }
    let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix)?;
    Some(if text.starts_with('-') { -magnitude } else { magnitude }.into())
}
