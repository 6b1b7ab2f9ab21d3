//! Division of unsigned numbers.

use alloc::{vec, vec::Vec};

use super::magnitude::{add, compare, ripple, subtract, trim, trimmed};
use super::multiply::multiply;

/// With fewer limbs than this in the divisor or the quotient, long division is the quicker.
const FEWEST_TO_SPLIT: usize = 64;

/// A limb with its top bit set, and its reciprocal.
///
/// Dividing by it takes two multiplications (N. Möller and T. Granlund, "Improved division by invariant
/// integers", 2011). That is faster than dividing a `u128`, for which the freestanding runtime has no library
/// routine in any case.
pub struct Divisor {
    limb: u64,
    /// `(2^128 - 1) / limb - 2^64`.
    reciprocal: u64,
}

impl Divisor {
    pub const fn new(limb: u64) -> Self {
        let mut remainder = !limb as u128;
        let mut reciprocal = 0;
        let mut bit = 0;
        while bit < 64 {
            remainder = remainder << 1 | 1;
            let fits = remainder >= limb as u128;
            remainder -= if fits { limb as u128 } else { 0 };
            reciprocal = reciprocal << 1 | fits as u64;
            bit += 1;
        }
        Self { limb, reciprocal }
    }

    /// The quotient and remainder of two limbs. `high` must be below the divisor.
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(self.reciprocal) * u128::from(high)).wrapping_add(join(high, low));
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut remainder = low.wrapping_sub(quotient.wrapping_mul(self.limb));
        let too_large = remainder > estimate as u64;
        quotient = quotient.wrapping_sub(u64::from(too_large));
        remainder = remainder.wrapping_add(core::hint::select_unpredictable(too_large, self.limb, 0));
        if remainder >= self.limb {
            core::hint::cold_path();
            return (quotient + 1, remainder - self.limb);
        }
        (quotient, remainder)
    }

    /// Replaces `limbs` by the quotient and returns the remainder.
    pub fn divide_in_place(&self, limbs: &mut [u64]) -> u64 {
        let mut remainder = 0;
        for limb in limbs.iter_mut().rev() {
            (*limb, remainder) = self.divide(remainder, *limb);
        }
        remainder
    }
}

fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The quotient and remainder. `divisor` must be trimmed and not zero.
///
/// A long quotient is found half at a time, and each half from the top of the divisor alone. So most of the work is
/// multiplication (C. Burnikel and J. Ziegler, "Fast recursive division", 1998).
pub fn divide(dividend: &[u64], divisor: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let dividend = trimmed(dividend);
    let quotient_limbs = (dividend.len() + 1).saturating_sub(divisor.len());
    if quotient_limbs.min(divisor.len()) < FEWEST_TO_SPLIT {
        long_division(dividend, divisor)
    } else if divisor.len() > quotient_limbs + 1 {
        divide_by_the_top(dividend, divisor, divisor.len() - (quotient_limbs + 1))
    } else {
        let (low, high) = dividend.split_at(quotient_limbs / 2);
        let (high_quotient, rest) = divide(high, divisor);
        let (mut quotient, remainder) = divide(&[low, &rest].concat(), divisor);
        // `rest` is below the divisor, so this quotient fits in as many limbs as `low` has.
        quotient.resize(low.len(), 0);
        quotient.extend(high_quotient);
        (quotient, remainder)
    }
}

/// Guesses the quotient without the lowest `ignored` limbs of either number. What is left of the divisor is longer than the
/// quotient, so the guess is right or one too large.
fn divide_by_the_top(dividend: &[u64], divisor: &[u64], ignored: usize) -> (Vec<u64>, Vec<u64>) {
    let (mut quotient, rest) = divide(&dividend[ignored..], &divisor[ignored..]);
    trim(&mut quotient);
    let mut rest = [&dividend[..ignored], &rest].concat();
    let owed = multiply(&quotient, &divisor[..ignored]);
    if compare(trimmed(&rest), trimmed(&owed)).is_lt() {
        quotient = subtract(&quotient, &[1]);
        rest = add(&rest, divisor);
    }
    (quotient, subtract(&rest, trimmed(&owed)))
}

/// Knuth's algorithm D.
fn long_division(dividend: &[u64], divisor: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let length = divisor.len();
    if dividend.len() < length {
        return (Vec::new(), dividend.to_vec());
    }
    // Scaling both until the divisor's top bit is set keeps each guessed limb within two of the truth.
    let shift = divisor[length - 1].leading_zeros();
    let mut rest = multiply(dividend, &[1 << shift]);
    let divisor = &multiply(divisor, &[1 << shift])[..length];
    let top = Divisor::new(divisor[length - 1]);
    if length == 1 {
        let remainder = top.divide_in_place(&mut rest);
        return (rest, vec![remainder >> shift]);
    }
    let mut quotient = vec![0; rest.len() - length];
    for (at, limb) in quotient.iter_mut().enumerate().rev() {
        *limb = subtract_multiple(&mut rest[at..=at + length], divisor, &top);
    }
    let remainder = (0..length).map(|at| (join(rest[at + 1], rest[at]) >> shift) as u64).collect();
    (quotient, remainder)
}

/// Subtracts `divisor` from `window`, which is one limb longer, as many times as it goes, and returns that
/// number.
fn subtract_multiple(window: &mut [u64], divisor: &[u64], top: &Divisor) -> u64 {
    let length = divisor.len();
    let high = window[length];
    let low = window[length - 1];
    let mut guess = if high < top.limb { top.divide(high, low).0 } else { u64::MAX };
    let mut carry = 0;
    let mut borrow = false;
    for (limb, &factor) in window.iter_mut().zip(divisor) {
        let product;
        (product, carry) = factor.carrying_mul(guess, carry);
        (*limb, borrow) = limb.borrowing_sub(product, borrow);
    }
    window[length] = high.borrowing_sub(carry, borrow).0;
    // A guess that was too large leaves a negative number, whose top limb is not zero.
    while window[length] != 0 {
        guess -= 1;
        ripple(window, divisor, u64::carrying_add);
    }
    guess
}
