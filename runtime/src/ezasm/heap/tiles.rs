//! The books as bits, with which a `malloc` or a `free` is usually a few operations on one word.
//!
//! The heap is a row of *tiles*: blocks, gaps, and stretches that `alloc` took. A bit for each byte marks the *edges*
//! between them, so a tile's neighbours are found without a search. No two gaps are adjacent.

use alloc::vec::Vec;

use super::Books;
use super::bounds::Bounds;
use super::lists::Lists;

/// The bytes that a [`Chunk`] stands for.
const CHUNK: u32 = u64::BITS;
/// The chunks take half as much memory as they stand for, so they cover only so much.
const LONGEST_SPAN: i64 = 32 << 20;

#[derive(Clone, Copy, Debug, Default)]
struct Chunk {
    edges: u64,
    /// The edges at which a block starts, and a gap.
    blocks: u64,
    gaps: u64,
    /// The edges just before the chunk's first and just after its last, if it has any.
    previous: u32,
    next: u32,
}

/// Offsets count from the first block that there ever was.
#[derive(Clone, Debug, Default)]
pub struct Tiles {
    /// The address of offset 0, once there is a block.
    origin: u32,
    /// The last edge.
    top: u32,
    chunks: Vec<Chunk>,
    /// For each chunk, at least the size of the largest gap that starts in it. Only a search in vain lowers it.
    bounds: Bounds,
    gap_count: u32,
    /// No gap starts in a chunk before this one.
    lowest: usize,
}

fn index(offset: u32) -> usize {
    (offset / CHUNK) as usize
}

fn bit(offset: u32) -> u64 {
    1 << (offset % CHUNK)
}

impl Books for Tiles {
    #[inline(always)]
    fn first_fit(&mut self, size: u32) -> Option<u32> {
        if self.gap_count == 0 {
            return None;
        }
        let start = self.fit_in(self.lowest, size).ok().or_else(|| self.search(size))?;
        Some(self.origin + start)
    }

    #[inline(always)]
    fn last_gap_ending_at(&self, end: u32) -> Option<u32> {
        if self.gap_count == 0 || end != self.origin + self.top {
            return None;
        }
        let start = self.edge_before(self.top);
        self.is_gap(start).then_some(self.origin + start)
    }

    #[inline(always)]
    fn take(&mut self, address: u32, size: u32) {
        if self.chunks.is_empty() {
            self.origin = address;
        }
        let (start, end) = (address - self.origin, address - self.origin + size);
        if index(end) >= self.chunks.len() {
            self.grow(end);
        }
        if start > self.top {
            self.join(self.top, start);
        } else if self.is_gap(start) {
            let gap_end = self.edge_after(start);
            self.forget_gap(start);
            if end < gap_end {
                self.add_gap(end, gap_end);
            } else if end > gap_end {
                self.remove_edge(gap_end);
            }
        }
        self.join(start, end);
        self.chunks[index(start)].blocks |= bit(start);
        self.top = self.top.max(end);
    }

    #[inline(always)]
    fn release(&mut self, address: u32) -> bool {
        let block = address.wrapping_sub(self.origin);
        match self.chunks.get_mut(index(block)) {
            Some(chunk) if chunk.blocks & bit(block) != 0 => chunk.blocks ^= bit(block),
            _ => return false,
        }
        let (mut start, mut end) = (block, self.edge_after(block));
        if self.is_gap(end) {
            let gap = end;
            end = self.edge_after(gap);
            self.forget_gap(gap);
            self.remove_edge(gap);
        }
        if block > 0 && self.is_gap(self.edge_before(block)) {
            start = self.edge_before(block);
            self.forget_gap(start);
            self.remove_edge(block);
        }
        self.add_gap(start, end);
        true
    }
}

impl Tiles {
    pub const NEW: Self =
        Self { origin: 0, top: 0, chunks: Vec::new(), bounds: Bounds::NEW, gap_count: 0, lowest: 0 };

    /// Whether a block of this size, wherever it goes, can be a tile. It could overlap another if a negative `alloc`
    /// has moved the heap pointer back.
    #[inline]
    pub fn can_record(&self, size: i64, heap_pointer: i64) -> bool {
        let span = if self.chunks.is_empty() { 0 } else { heap_pointer - i64::from(self.origin) };
        span >= self.top.into() && size > 0 && size <= LONGEST_SPAN - span
    }

    #[cold]
    fn grow(&mut self, end: u32) {
        let count = (index(end) + 1).next_power_of_two();
        self.chunks.resize(count, Chunk::default());
        self.bounds.grow(count);
    }

    /// The first gap of at least `size` bytes that starts in a chunk, or else the size of its largest.
    #[inline(always)]
    fn fit_in(&self, chunk: usize, size: u32) -> Result<u32, u32> {
        let (mut gaps, mut largest) = (self.chunks[chunk].gaps, 0);
        while gaps != 0 {
            let start = chunk as u32 * CHUNK + gaps.trailing_zeros();
            largest = largest.max(self.edge_after(start) - start);
            if largest >= size {
                return Ok(start);
            }
            gaps &= gaps - 1;
        }
        Err(largest)
    }

    /// Each search in vain undoes a raising of a bound, so on average a search costs one way down the tree.
    #[inline(never)]
    fn search(&mut self, size: u32) -> Option<u32> {
        loop {
            let chunk = self.bounds.first(size)?;
            match self.fit_in(chunk, size) {
                Ok(start) => return Some(start),
                Err(largest) => self.bounds.set(chunk, largest),
            }
        }
    }

    #[inline(always)]
    fn is_gap(&self, edge: u32) -> bool {
        self.chunks[index(edge)].gaps & bit(edge) != 0
    }

    #[inline(always)]
    fn edge_after(&self, edge: u32) -> u32 {
        let chunk = &self.chunks[index(edge)];
        let later = chunk.edges >> (edge % CHUNK) >> 1;
        if later == 0 { chunk.next } else { edge + 1 + later.trailing_zeros() }
    }

    #[inline(always)]
    fn edge_before(&self, edge: u32) -> u32 {
        let chunk = &self.chunks[index(edge)];
        let earlier = chunk.edges & (bit(edge) - 1);
        if earlier == 0 { chunk.previous } else { edge - edge % CHUNK + earlier.ilog2() }
    }

    /// Makes a tile of a stretch that has no edge inside it.
    #[inline(always)]
    fn join(&mut self, start: u32, end: u32) {
        self.chunks[index(start)].edges |= bit(start);
        self.chunks[index(end)].edges |= bit(end);
        if index(start) != index(end) {
            self.chunks[index(start)].next = end;
            self.chunks[index(end)].previous = start;
        }
    }

    #[inline(always)]
    fn remove_edge(&mut self, edge: u32) {
        self.chunks[index(edge)].edges &= !bit(edge);
    }

    #[inline(always)]
    fn add_gap(&mut self, start: u32, end: u32) {
        self.join(start, end);
        self.chunks[index(start)].gaps |= bit(start);
        self.bounds.raise(index(start), end - start);
        self.lowest = if self.gap_count == 0 { index(start) } else { self.lowest.min(index(start)) };
        self.gap_count += 1;
    }

    #[inline(always)]
    fn forget_gap(&mut self, start: u32) {
        self.chunks[index(start)].gaps &= !bit(start);
        self.gap_count -= 1;
    }
}

impl From<Tiles> for Lists {
    fn from(tiles: Tiles) -> Self {
        let (mut lists, mut start) = (Lists::default(), 0);
        while start < tiles.top {
            let end = tiles.edge_after(start);
            if tiles.is_gap(start) {
                lists.add_gap(tiles.origin + start, end - start);
            } else if tiles.chunks[index(start)].blocks & bit(start) != 0 {
                lists.add_block(tiles.origin + start, end - start);
            }
            start = end;
        }
        lists
    }
}
