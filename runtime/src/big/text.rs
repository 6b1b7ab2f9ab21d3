//! Exact integers to and from decimal.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::Integer::{self, Small};
use super::divide::{Divisor, divide};
use super::magnitude::trim;
use super::multiply::multiply;

/// The largest power of ten in a limb, which happens to have its top bit set.
const GROUP: u64 = 10_u64.pow(19);
const NINETEEN_DIGITS: Divisor = Divisor::new(GROUP);
/// A number with fewer limbs than this is written one group at a time.
const FEWEST_TO_SPLIT: usize = 32;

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
        let mut scratch = 0;
        let limbs = self.limbs(&mut scratch);
        let mut powers: Vec<Vec<u64>> = Vec::new();
        while limbs.len() >= FEWEST_TO_SPLIT && powers.last().is_none_or(|last| 2 * last.len() <= limbs.len())
        {
            let mut next = powers.last().map_or_else(|| vec![GROUP], |last| multiply(last, last));
            trim(&mut next);
            powers.push(next);
        }
        let mut groups = Vec::new();
        push_groups(limbs.to_vec(), &powers, &mut groups);
        trim(&mut groups);
        write!(f, "{}{}", if self.is_negative() { "-" } else { "" }, groups.pop().unwrap_or(0))?;
        groups.iter().rev().try_for_each(|group| write!(f, "{group:019}"))
    }
}

/// Appends the digits of `rest` in groups of nineteen, the least significant first. A long number is split in two by a
/// division, for which `powers[n]` is [`GROUP`] to the power of `2^n`.
fn push_groups(mut rest: Vec<u64>, powers: &[Vec<u64>], groups: &mut Vec<u64>) {
    trim(&mut rest);
    if rest.len() >= FEWEST_TO_SPLIT
        && let [smaller @ .., power] = powers
    {
        let (high, low) = divide(&rest, power);
        let end_of_low = groups.len() + (1 << smaller.len());
        push_groups(low, smaller, groups);
        groups.resize(end_of_low, 0);
        return push_groups(high, smaller, groups);
    }
    while !rest.is_empty() {
        groups.push(NINETEEN_DIGITS.divide_in_place(&mut rest));
        trim(&mut rest);
    }
}
