//! Exact integers to and from decimal.

use alloc::vec::Vec;
use core::fmt;

use super::Integer::{self, Small};
use super::divide::Divisor;
use super::magnitude::trim;

/// The largest power of ten in a limb, which happens to have its top bit set.
const NINETEEN_DIGITS: Divisor = Divisor::new(10_u64.pow(19));

impl Integer {
    /// Reads decimal digits after an optional minus sign. Nothing else may be in `text`.
    pub fn from_decimal(text: &[u8]) -> Self {
        let (sign, digits) = text.strip_prefix(b"-").map_or((1, text), |digits| (-1, digits));
        digits.chunks(18).fold(Small(0), |value, chunk| {
            let part = chunk.iter().fold(0, |part, digit| part * 10 + i64::from(digit - b'0'));
            value.times(&Small(10_i64.pow(chunk.len() as u32))).plus(&Small(sign * part))
        })
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.limbs(&mut 0).to_vec();
        let mut groups = Vec::new();
        while !rest.is_empty() {
            groups.push(NINETEEN_DIGITS.divide_in_place(&mut rest));
            trim(&mut rest);
        }
        write!(f, "{}{}", if self.is_negative() { "-" } else { "" }, groups.pop().unwrap_or(0))?;
        groups.iter().rev().try_for_each(|group| write!(f, "{group:019}"))
    }
}
