//! The allocator's metadata as bitmaps, with which a `malloc` or a `free` is usually a few operations on one
//! word.
//!
//! The heap is a row of *tiles*: blocks, gaps, and stretches that `alloc` took. A bit for each byte marks the
//! *edges* between them, so a tile's neighbours are found without a search. No two gaps are adjacent.

use alloc::vec::Vec;
use core::ops::Range;

use super::Metadata;
use super::bounds::Bounds;
use super::lists::Lists;

/// The bytes that a [`Chunk`] stands for.
const CHUNK: u32 = u64::BITS;
/// The most heap that tiles can cover. It is limited because the chunks take half as much memory as they
/// stand for.
const LONGEST_SPAN: i64 = 32 << 20;

#[derive(Clone, Copy, Debug, Default)]
struct Chunk {
    edges: u64,
    /// The edges at which a block starts, and those at which a gap starts.
    blocks: u64,
    gaps: u64,
    /// The edge just before the chunk's first edge, and the edge just after its last. They mean nothing in a
    /// chunk with no edge.
    previous: u32,
    next: u32,
}

/// The tiles of a heap. Offsets count from the first block that was ever allocated.
#[derive(Clone, Debug, Default)]
pub struct Tiles {
    /// The address of offset 0, once there is a block.
    origin: u32,
    /// The last edge.
    top: u32,
    chunks: Vec<Chunk>,
    /// For each chunk, an upper bound on the size of the gaps that start in it. Only a search that fails
    /// there lowers the bound.
    bounds: Bounds,
    gap_count: u32,
    /// No gap starts in a chunk before this one.
    lowest: usize,
    /// A bit for each chunk, which is set if a gap starts in the chunk and may stay set after the gap is
    /// gone.
    gap_hints: Vec<u64>,
    /// The block that was freed last, if it has not been made a gap yet. The next `malloc` often wants just
    /// that block.
    spare: Range<u32>,
}

fn index(offset: u32) -> usize {
    (offset / CHUNK) as usize
}

fn bit(offset: u32) -> u64 {
    1 << (offset % CHUNK)
}

impl Metadata for Tiles {
    #[inline(always)]
    fn first_fit(&mut self, size: u32) -> Option<u32> {
        self.settle();
        if self.gap_count == 0 {
            return None;
        }
        if self.chunks[self.lowest].gaps == 0 {
            self.find_lowest();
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
        let start = address - self.origin;
        let end = address - self.origin + size;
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
        let freed = block..self.edge_after(block);
        self.settle();
        self.spare = freed;
        true
    }
}

impl Tiles {
    pub const NEW: Self = Self {
        origin: 0,
        top: 0,
        chunks: Vec::new(),
        bounds: Bounds::NEW,
        gap_count: 0,
        lowest: 0,
        gap_hints: Vec::new(),
        spare: 0..0,
    };

    /// Whether a block of this size, wherever it goes, can be a tile. It cannot if a negative `alloc` has
    /// moved the heap pointer back, since it might then overlap another block.
    #[inline]
    pub fn can_record(&self, size: i64, heap_pointer: i64) -> bool {
        let span = if self.chunks.is_empty() { 0 } else { heap_pointer - i64::from(self.origin) };
        span >= self.top.into() && size > 0 && size <= LONGEST_SPAN - span
    }

    /// Takes the block that was freed last, if it is the first fit for `size` and leaves nothing over.
    #[inline(always)]
    pub fn take_spare(&mut self, size: i64, heap_pointer: i64) -> Option<u32> {
        let Range { start, end } = self.spare;
        let is_lowest = self.gap_count == 0 || index(start) < self.lowest;
        if start == end
            || i64::from(end - start) != size
            || !is_lowest
            || i64::from(self.origin + end) > heap_pointer
        {
            return None;
        }
        self.spare.end = start;
        self.chunks[index(start)].blocks |= bit(start);
        Some(self.origin + start)
    }

    #[inline(always)]
    fn settle(&mut self) {
        if !self.spare.is_empty() {
            self.make_gap_of_spare();
        }
    }

    #[inline(never)]
    fn make_gap_of_spare(&mut self) {
        let Range { mut start, mut end } = core::mem::take(&mut self.spare);
        if self.is_gap(end) {
            let gap = end;
            end = self.edge_after(gap);
            self.forget_gap(gap);
            self.remove_edge(gap);
        }
        if start > 0 && self.is_gap(self.edge_before(start)) {
            let block = start;
            start = self.edge_before(block);
            self.forget_gap(start);
            self.remove_edge(block);
        }
        self.add_gap(start, end);
    }

    /// Moves `lowest` on to the first chunk that has a gap. There must be one. `gap_hints` is quicker than
    /// the tree if that chunk is near.
    #[inline(always)]
    fn find_lowest(&mut self) {
        const NEAR: usize = 16;
        for (word, hints) in self.gap_hints.iter_mut().enumerate().skip(self.lowest / 64).take(NEAR) {
            while *hints != 0 {
                self.lowest = 64 * word + hints.trailing_zeros() as usize;
                if self.chunks[self.lowest].gaps != 0 {
                    return;
                }
                *hints &= *hints - 1;
            }
        }
        self.lowest = self.search(1).map_or(0, index);
    }

    #[cold]
    fn grow(&mut self, end: u32) {
        let count = (index(end) + 1).next_power_of_two();
        self.chunks.resize(count, Chunk::default());
        self.gap_hints.resize(count.div_ceil(64), 0);
        self.bounds.grow(count);
    }

    /// The first gap of at least `size` bytes that starts in `chunk`, or else the size of the chunk's largest
    /// gap.
    #[inline(always)]
    fn fit_in(&self, chunk: usize, size: u32) -> Result<u32, u32> {
        let mut gaps = self.chunks[chunk].gaps;
        let mut largest = 0;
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

    /// The first fit, by the tree of bounds. Each failed look into a chunk lowers a bound that was once
    /// raised, so the amortised cost is one descent of the tree.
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
        self.gap_hints[index(start) / 64] |= 1 << (index(start) % 64);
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
    fn from(mut tiles: Tiles) -> Self {
        tiles.settle();
        let mut lists = Lists::default();
        let mut start = 0;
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
