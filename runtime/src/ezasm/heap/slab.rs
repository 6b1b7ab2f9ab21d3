//! A slab: a run of blocks of one size at the top of the heap, with one bit for each.
//!
//! The nodes of a list, a tree or a hash table all have one size. While a program asks for nothing else, every gap is a
//! whole number of *slots*, so the first fit is the lowest free slot and no gaps need merging (J. Bonwick, "The slab
//! allocator", 1994).

use alloc::vec::Vec;

use super::{Metadata, Room};

const BITS: usize = u64::BITS as usize;
/// This bounds a search of [`Slab::summary`].
const MOST_SLOTS: u32 = 1 << 20;

/// No gap below the slab may fit a slot, or end where the slab starts.
#[derive(Clone, Debug, Default)]
pub struct Slab {
    pub start: u32,
    pub end: u32,
    /// The bytes in a slot.
    size: u32,
    /// `2^32 / size + 1`, with which a multiple of `size` is divided exactly.
    reciprocal: u64,
    slots: u32,
    free_slots: u32,
    /// A bit for each slot, which is set if the slot is free.
    free: Vec<u64>,
    /// A bit for each word of `free`, which is set if the word is not zero.
    summary: Vec<u64>,
    /// The words of `summary` before this one are zero.
    lowest: usize,
}

impl Slab {
    /// A slab at address 0, where no heap pointer can be. So it serves no request.
    pub const NONE: Self = Self {
        start: 0,
        end: 0,
        size: 0,
        reciprocal: 0,
        slots: 0,
        free_slots: 0,
        free: Vec::new(),
        summary: Vec::new(),
        lowest: 0,
    };

    /// Makes this a slab of one block. It keeps its vectors, since a program with mixed sizes starts one for each block.
    pub fn restart(&mut self, start: u32, size: u32) {
        self.start = start;
        self.end = start + size;
        self.size = size;
        self.reciprocal = (1 << 32) / u64::from(size) + 1;
        self.slots = 1;
        self.free_slots = 0;
        self.lowest = 0;
        for words in [&mut self.free, &mut self.summary] {
            words.clear();
            words.push(0);
        }
    }

    /// The lowest free slot, or else a new one. `None` if the request is not for this slab.
    #[inline(always)]
    pub fn allocate(&mut self, size: i64, room: Room) -> Option<u32> {
        if size != i64::from(self.size) || room.heap_pointer != i64::from(self.end) {
            return None;
        }
        if self.free_slots == 0 {
            return self.extend(room);
        }
        while self.summary[self.lowest] == 0 {
            self.lowest += 1;
        }
        let summary = &mut self.summary[self.lowest];
        let word = BITS * self.lowest + summary.trailing_zeros() as usize;
        let free = &mut self.free[word];
        let slot = (BITS * word) as u32 + free.trailing_zeros();
        // Subtracting one and masking clears the lowest bit.
        *free &= *free - 1;
        *summary &= *summary - u64::from(*free == 0);
        self.free_slots -= 1;
        Some(self.start + slot * self.size)
    }

    #[inline(never)]
    fn extend(&mut self, room: Room) -> Option<u32> {
        if self.slots == MOST_SLOTS || !room.allows(i64::from(self.end) + i64::from(self.size)) {
            return None;
        }
        if self.slots as usize == BITS * self.free.len() {
            self.free.push(0);
            self.summary.resize(self.free.len().div_ceil(BITS), 0);
        }
        self.slots += 1;
        self.end += self.size;
        Some(self.end - self.size)
    }

    /// Frees the slot at `address`, and says whether that was one of this slab's blocks.
    #[inline(always)]
    pub fn release(&mut self, address: u32) -> bool {
        if !(self.start..self.end).contains(&address) {
            return false;
        }
        let offset = u64::from(address - self.start);
        let slot = ((offset * self.reciprocal) >> 32) as usize;
        if slot as u64 * u64::from(self.size) != offset || self.is_free(slot) {
            return false;
        }
        let word = slot / BITS;
        self.free[word] |= 1 << (slot % BITS);
        self.summary[word / BITS] |= 1 << (word % BITS);
        self.lowest = self.lowest.min(word / BITS);
        self.free_slots += 1;
        true
    }

    #[inline(always)]
    fn is_free(&self, slot: usize) -> bool {
        self.free[slot / BITS] >> (slot % BITS) & 1 == 1
    }

    /// Hands the slab's blocks and gaps over to `metadata`, and leaves it at address 0.
    pub(super) fn dissolve(&mut self, metadata: &mut dyn Metadata) {
        for slot in 0..self.slots {
            metadata.take(self.start + slot * self.size, self.size);
        }
        for slot in (0..self.slots).filter(|&slot| self.is_free(slot as usize)) {
            metadata.release(self.start + slot * self.size);
        }
        self.start = 0;
        self.end = 0;
    }
}
