//! Integers of any size, for GFSsembly executables. They are tested against `num-bigint`, which an executable
//! cannot use (see `build/main.rs`).

mod divide;
mod magnitude;
mod multiply;
mod text;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// An exact integer. Whatever fits in 64 bits is `Small`, so equal values have equal forms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Integer {
    /// A value that needs no allocation.
    Small(i64),
    /// A value that does not fit in 64 bits.
    Wide(Rc<Wide>),
}

/// A sign and a magnitude outside the range of `i64`.
#[derive(Debug, PartialEq, Eq)]
pub struct Wide {
    negative: bool,
    limbs: Vec<u64>,
}

use Integer::Small;

impl Integer {
    fn new(negative: bool, mut limbs: Vec<u64>) -> Self {
        magnitude::trim(&mut limbs);
        match limbs[..] {
            [] => Small(0),
            [limb] if limb <= i64::MAX as u64 + u64::from(negative) => {
                Small(if negative { (limb as i64).wrapping_neg() } else { limb as i64 })
            }
            _ => Integer::Wide(Rc::new(Wide { negative, limbs })),
        }
    }

    /// The magnitude, least significant limb first. A small value borrows `scratch` for it.
    fn limbs<'a>(&'a self, scratch: &'a mut u64) -> &'a [u64] {
        match self {
            Small(0) => &[],
            Small(value) => {
                *scratch = value.unsigned_abs();
                core::slice::from_ref(scratch)
            }
            Integer::Wide(wide) => &wide.limbs,
        }
    }

    /// The value, if it fits in 64 bits.
    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    /// Whether the value is below zero.
    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Integer::Wide(wide) => wide.negative,
        }
    }

    /// The number of bits in the magnitude.
    pub fn bits(&self) -> u64 {
        let mut scratch = 0;
        let limbs = self.limbs(&mut scratch);
        limbs.last().map_or(0, |top| 64 * limbs.len() as u64 - u64::from(top.leading_zeros()))
    }

    /// `self + other`.
    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        self.in_64_bits(other, i64::checked_add).unwrap_or_else(|| self.wide_sum(other, other.is_negative()))
    }

    /// `self - other`.
    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        self.in_64_bits(other, i64::checked_sub).unwrap_or_else(|| self.wide_sum(other, !other.is_negative()))
    }

    /// `self * other`.
    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        self.in_64_bits(other, i64::checked_mul).unwrap_or_else(|| {
            let product = multiply::multiply(self.limbs(&mut 0), other.limbs(&mut 0));
            Self::new(self.is_negative() != other.is_negative(), product)
        })
    }

    /// The quotient, rounded toward zero, and the remainder. `None` for a zero divisor.
    #[inline]
    pub fn divided_by(&self, other: &Self) -> Option<(Self, Self)> {
        if let Small(0) = other {
            return None;
        }
        let small = self.in_64_bits(other, i64::checked_div).zip(self.in_64_bits(other, i64::checked_rem));
        small.or_else(|| {
            let (quotient, remainder) = divide::divide(self.limbs(&mut 0), other.limbs(&mut 0));
            let negative = self.is_negative();
            Some((Self::new(negative != other.is_negative(), quotient), Self::new(negative, remainder)))
        })
    }

    /// The signed order.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        if let (Small(left), Small(right)) = (self, other) {
            return left.cmp(right);
        }
        let by_size = magnitude::compare(self.limbs(&mut 0), other.limbs(&mut 0));
        let by_sign = other.is_negative().cmp(&self.is_negative());
        by_sign.then(if self.is_negative() { by_size.reverse() } else { by_size })
    }

    #[inline]
    fn in_64_bits(&self, other: &Self, operation: impl Fn(i64, i64) -> Option<i64>) -> Option<Self> {
        operation(self.small()?, other.small()?).map(Small)
    }

    /// Adds the magnitude of `other`, taken with the given sign.
    fn wide_sum(&self, other: &Self, other_negative: bool) -> Self {
        let mut scratch = (0, 0);
        let (left, right) = (self.limbs(&mut scratch.0), other.limbs(&mut scratch.1));
        if self.is_negative() == other_negative {
            Self::new(other_negative, magnitude::add(left, right))
        } else if magnitude::compare(left, right).is_lt() {
            Self::new(other_negative, magnitude::subtract(right, left))
        } else {
            Self::new(self.is_negative(), magnitude::subtract(left, right))
        }
    }
}
