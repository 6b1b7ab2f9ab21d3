//! Multiplication of unsigned numbers.

use alloc::{vec, vec::Vec};

use super::magnitude::{add, ripple, trimmed};

/// With fewer limbs than this in the shorter factor, long multiplication is the quicker.
const FEWEST_TO_SPLIT: usize = 32;

/// The product, in as many limbs as the factors have together.
pub fn multiply(left: &[u64], right: &[u64]) -> Vec<u64> {
    let (long, short) = if left.len() < right.len() { (right, left) } else { (left, right) };
    let mut product = vec![0; long.len() + short.len()];
    if short.len() < FEWEST_TO_SPLIT {
        long_multiplication(&mut product, long, short);
    } else if long.len() >= 2 * short.len() {
        for (number, piece) in long.chunks(short.len()).enumerate() {
            ripple(&mut product[number * short.len()..], &multiply(piece, short), u64::carrying_add);
        }
    } else {
        karatsuba(&mut product, long, short);
    }
    product
}

fn long_multiplication(product: &mut [u64], long: &[u64], short: &[u64]) {
    for (shift, &factor) in short.iter().enumerate() {
        let mut carry = 0;
        for (sum, &limb) in product[shift..].iter_mut().zip(long) {
            (*sum, carry) = limb.carrying_mul_add(factor, *sum, carry);
        }
        product[shift + long.len()] = carry;
    }
}

/// Makes do with three products of halves, since `ad + bc = (a + b)(c + d) - ac - bd` (A. Karatsuba, 1962).
fn karatsuba(product: &mut [u64], long: &[u64], short: &[u64]) {
    let half = long.len() / 2;
    let (long_low, long_high) = long.split_at(half);
    let (short_low, short_high) = short.split_at(half);
    let mut middle = multiply(trimmed(&add(long_low, long_high)), trimmed(&add(short_low, short_high)));
    for (shift, part) in [(0, multiply(long_low, short_low)), (2 * half, multiply(long_high, short_high))] {
        ripple(&mut middle, trimmed(&part), u64::borrowing_sub);
        product[shift..][..part.len()].copy_from_slice(&part);
    }
    ripple(&mut product[half..], trimmed(&middle), u64::carrying_add);
}
