//! Arithmetic on unsigned numbers: 64-bit limbs, least significant first.

use alloc::vec::Vec;
use core::cmp::Ordering;

pub fn trim(limbs: &mut Vec<u64>) {
    while limbs.last() == Some(&0) {
        limbs.pop();
    }
}

/// Compares two numbers, which must both be trimmed.
pub fn compare(left: &[u64], right: &[u64]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()))
}

pub fn add(left: &[u64], right: &[u64]) -> Vec<u64> {
    let (long, short) = if left.len() < right.len() { (right, left) } else { (left, right) };
    let mut sum = [long, &[0]].concat();
    ripple(&mut sum, short, u64::carrying_add);
    sum
}

/// The difference. `right` must not be larger than `left`.
pub fn subtract(left: &[u64], right: &[u64]) -> Vec<u64> {
    let mut difference = left.to_vec();
    ripple(&mut difference, right, u64::borrowing_sub);
    difference
}

/// Adds or subtracts `operand` in place. A carry out of `target` is dropped.
pub fn ripple(target: &mut [u64], operand: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let (low, high) = target.split_at_mut(operand.len());
    let mut carry = false;
    for (limb, &other) in low.iter_mut().zip(operand) {
        (*limb, carry) = step(*limb, other, carry);
    }
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = step(*limb, 0, carry);
    }
}

/// `limbs` without its leading zeros.
pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}
