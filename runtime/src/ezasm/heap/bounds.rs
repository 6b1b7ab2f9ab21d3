//! A segment tree of maxima, which finds the first of many numbers that is large enough.

use alloc::vec;
use alloc::vec::Vec;

/// A binary tree in an array: the root is at 1, the numbers are the second half, and each node is the larger of its
/// two children.
#[derive(Clone, Debug, Default)]
pub struct Bounds(Vec<u32>);

impl Bounds {
    pub const NEW: Self = Self(Vec::new());

    /// Adds zeros until there are `count` numbers, which must be a power of two.
    pub fn grow(&mut self, count: usize) {
        let old = core::mem::replace(&mut self.0, vec![0; 2 * count]);
        for (index, &number) in old[old.len() / 2..].iter().enumerate() {
            self.raise(index, number);
        }
    }

    /// Makes the number at `index` at least `number`.
    #[inline]
    pub fn raise(&mut self, index: usize, number: u32) {
        let mut node = self.0.len() / 2 + index;
        while node > 0 && self.0[node] < number {
            self.0[node] = number;
            node /= 2;
        }
    }

    pub fn set(&mut self, index: usize, mut number: u32) {
        let mut node = self.0.len() / 2 + index;
        while node > 0 && self.0[node] != number {
            self.0[node] = number;
            number = number.max(self.0[node ^ 1]);
            node /= 2;
        }
    }

    /// The index of the first number that is at least `least`.
    pub fn first(&self, least: u32) -> Option<usize> {
        let mut node = 1;
        let count = self.0.len() / 2;
        if *self.0.get(node)? < least {
            return None;
        }
        while node < count {
            node = 2 * node + usize::from(self.0[2 * node] < least);
        }
        Some(node - count)
    }
}
