//! Floats as Java prints and reads them, and as words.

use alloc::format;
use alloc::string::String;

use super::Layout;
use crate::fault::Fault;
use crate::io::Input;
use crate::numbers::{END_OF_INPUT, read_word};

impl Layout {
    /// The float whose bits are `word`.
    pub fn to_float(self, word: i64) -> f64 {
        if self.word == 4 { f32::from_bits(word as u32).into() } else { f64::from_bits(word as u64) }
    }

    /// The bits of the float nearest to `value`.
    ///
    /// Every NaN gives the same bits, because processors and optimisers disagree about theirs.
    pub fn to_word(self, value: f64) -> i64 {
        match (self.word, value.is_nan()) {
            (4, true) => 0x7fc0_0000,
            (4, false) => ((value as f32).to_bits() as i32).into(),
            (_, true) => 0x7ff8 << 48,
            (_, false) => value.to_bits() as i64,
        }
    }
}

/// The text of `printf`: the fewest digits that identify `value`, with an exponent only at the extremes.
pub fn format(value: f64) -> String {
    if !value.is_finite() {
        return String::from(if value.is_nan() {
            "NaN"
        } else if value < 0.0 {
            "-Infinity"
        } else {
            "Infinity"
        });
    }
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
        let plain = format!("{value}");
        return if plain.contains('.') { plain } else { plain + ".0" };
    }
    let shortest = format!("{value:E}");
    if shortest.contains('.') { shortest } else { format!("{value:.1E}") }
}

/// `readf`.
pub fn read(input: &mut dyn Input) -> Result<f64, Fault> {
    const EXPECTED: &str = "a number";
    read_word(input, EXPECTED, parse)?.ok_or_else(|| END_OF_INPUT.with(&[&EXPECTED]))
}

fn parse(word: &str) -> Option<f64> {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let number = unsigned.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(unsigned);
    let magnitude = match (unsigned, number.as_bytes()) {
        ("NaN", _) => f64::NAN,
        ("Infinity", _) => f64::INFINITY,
        (_, [b'0', b'x' | b'X', ..]) => parse_hexadecimal(&number[2..])?,
        (_, [b'0'..=b'9' | b'.', ..]) => number.parse().ok()?,
        _ => return None,
    };
    Some(if word.starts_with('-') { -magnitude } else { magnitude })
}

/// Reads the `1.8p1` of `0x1.8p1`.
fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mut mantissa: u64 = 0;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // A digit that no longer fits matters only for breaking a tie when rounding.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    // The power of two is applied as three factors, since the whole of it may not be a float itself.
    let exponent = exponent.clamp(-1500, 1500);
    let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
    Some(mantissa as f64 * power(exponent / 3) * power(exponent / 3) * power(exponent - exponent / 3 * 2))
}

/// C's `fmod`, which the freestanding runtime has no library for.
pub fn remainder(dividend: f64, divisor: f64) -> f64 {
    if !dividend.is_finite() || divisor.is_nan() || divisor == 0.0 {
        return f64::NAN;
    }
    let (mut rest, divisor) = (dividend.abs(), divisor.abs());
    let mut multiple = divisor;
    while multiple * 2.0 <= rest {
        multiple *= 2.0;
    }
    // Each subtraction is exact, because `rest` is less than twice `multiple`.
    while rest >= divisor {
        if rest >= multiple {
            rest -= multiple;
        }
        multiple /= 2.0;
    }
    rest.copysign(dividend)
}
