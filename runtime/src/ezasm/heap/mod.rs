//! `alloc`, `malloc` and `free`: a first-fit allocator, which merges adjacent gaps. Its metadata is kept
//! outside the program's memory, where the program cannot overwrite it.

mod bounds;
mod lists;
mod slab;
mod tiles;

use alloc::collections::BTreeMap;

use super::Layout;
use crate::fault::{Fault, Message};
use lists::Lists;
use slab::Slab;
use tiles::Tiles;

const OUT_OF_MEMORY: Message = Message("out of memory: taking {0} byte{s} would run the heap into the stack");
const BELOW_HEAP: Message = Message("an allocation of {0} bytes would move the heap pointer below the heap");
const NEGATIVE_SIZE: Message = Message("cannot allocate a block of {0} bytes");
const BAD_FREE: Message = Message(crate::or_try_checks!(
    "cannot free address {0}: no block from malloc starts there, or it is already free"
));

/// Where the heap may grow: from its pointer up to the stack pointer.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    /// The layout of memory.
    pub layout: Layout,
    /// The first address above the heap.
    pub heap_pointer: i64,
    /// `$sp`, which a program may have set beyond the end of memory.
    pub stack_pointer: i64,
}

impl Room {
    /// `alloc`: the heap pointer after taking `size` bytes.
    pub fn grow(self, size: i64) -> Result<i64, Fault> {
        let moved = self.heap_pointer.saturating_add(size);
        if self.allows(moved) { Ok(moved) } else { Err(allocation_refused(size)) }
    }

    fn allows(self, heap_pointer: i64) -> bool {
        (self.layout.heap()..=self.layout.end).contains(&heap_pointer) && heap_pointer < self.stack_pointer
    }
}

/// The fault for an allocation of `size` bytes that does not fit.
pub fn allocation_refused(size: i64) -> Fault {
    if size < 0 { BELOW_HEAP } else { OUT_OF_MEMORY }.with(&[&size])
}

/// The allocator's metadata: the blocks that `malloc` has handed out, and the gaps that `free` has left. No
/// block or gap here has a size of zero.
trait Metadata {
    /// The lowest gap of at least this size.
    fn first_fit(&mut self, size: u32) -> Option<u32>;
    /// The start of the highest gap, if that gap ends at `end`.
    fn last_gap_ending_at(&self, end: u32) -> Option<u32>;
    /// Adds a block, at the start of a gap or of the heap's unused top.
    fn take(&mut self, start: u32, size: u32);
    /// Makes a gap of the block at `start`, and says whether there was one.
    fn release(&mut self, start: u32) -> bool;
}

/// The state of `malloc` and `free`.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    /// The newest blocks, while they all have one size. `tiles` and `lists` know nothing of them.
    slab: Slab,
    tiles: Tiles,
    /// The lists take over for good at the first block that the tiles cannot record.
    lists: Option<Lists>,
    /// How many live blocks of size zero are at each address. They share the address with whatever block
    /// comes next.
    empty: BTreeMap<u32, u32>,
}

impl Heap {
    /// A heap with no blocks.
    pub const NEW: Self = Self { slab: Slab::NONE, tiles: Tiles::NEW, lists: None, empty: BTreeMap::new() };

    /// `malloc`: the lowest place that fits. The caller raises the heap pointer to the block's end.
    #[inline(always)]
    pub fn allocate(&mut self, size: i64, room: Room) -> Result<i64, Fault> {
        match self.slab.allocate(size, room) {
            Some(start) => Ok(start.into()),
            None => self.allocate_afresh(size, room),
        }
    }

    /// The slow path of [`Heap::allocate`]. It is not inlined, so that the quick path has no registers to
    /// save.
    #[inline(never)]
    fn allocate_afresh(&mut self, size: i64, room: Room) -> Result<i64, Fault> {
        self.dissolve_slab();
        // The block that has just been freed is often the one that is wanted.
        if let Some(start) = self.tiles.take_spare(size, room.heap_pointer) {
            return Ok(start.into());
        }
        if self.lists.is_some() || !self.tiles.can_record(size, room.heap_pointer) {
            return self.allocate_with_care(size, room);
        }
        let start = place(&mut self.tiles, size, room)?;
        // A block goes at the heap pointer only if no gap fits it, so a slab can start there.
        if i64::from(start) == room.heap_pointer && self.empty.is_empty() {
            self.slab.restart(start, size as u32);
        } else {
            self.tiles.take(start, size as u32);
        }
        Ok(start.into())
    }

    #[inline(always)]
    fn dissolve_slab(&mut self) {
        if self.slab.end != 0 {
            self.move_slab_to_metadata();
        }
    }

    /// Each slot is moved once, so the `malloc` that made it pays for that.
    #[inline(never)]
    fn move_slab_to_metadata(&mut self) {
        let mut slab = core::mem::replace(&mut self.slab, Slab::NONE);
        let metadata = self.metadata_for((slab.end - slab.start).into(), slab.start.into());
        slab.dissolve(metadata);
        self.slab = slab;
    }

    /// The metadata that can record a block of `size` bytes.
    fn metadata_for(&mut self, size: i64, heap_pointer: i64) -> &mut dyn Metadata {
        if self.lists.is_none() && self.tiles.can_record(size, heap_pointer) {
            &mut self.tiles
        } else {
            self.lists.get_or_insert_with(|| core::mem::take(&mut self.tiles).into())
        }
    }

    #[cold]
    fn allocate_with_care(&mut self, size: i64, room: Room) -> Result<i64, Fault> {
        if size < 0 {
            return Err(NEGATIVE_SIZE.with(&[&size]));
        }
        let metadata = self.metadata_for(size.max(1), room.heap_pointer);
        let start = place(metadata, size, room)?;
        if size == 0 {
            let count = self.empty.entry(start).or_default();
            *count = count.saturating_add(1);
        } else {
            metadata.take(start, size as u32);
        }
        Ok(start.into())
    }

    /// `free`.
    #[inline]
    pub fn release(&mut self, address: i64) -> Result<(), Fault> {
        let start = u32::try_from(address).unwrap_or(0);
        let is_released = self.slab.release(start) || self.release_outside_slab(start);
        if is_released { Ok(()) } else { Err(BAD_FREE.with(&[&address])) }
    }

    #[inline(never)]
    fn release_outside_slab(&mut self, start: u32) -> bool {
        // The gap may fit a slot, and is lower than any.
        self.dissolve_slab();
        let is_usual = self.lists.is_none() && self.empty.is_empty();
        if is_usual { self.tiles.release(start) } else { self.release_with_care(start) }
    }

    #[cold]
    fn release_with_care(&mut self, start: u32) -> bool {
        match (self.empty.get_mut(&start), &mut self.lists) {
            (Some(1), _) => _ = self.empty.remove(&start),
            (Some(count), _) => *count -= 1,
            (None, Some(lists)) => return lists.release(start),
            (None, None) => return self.tiles.release(start),
        }
        true
    }
}

/// Where a block of `size` bytes, which is not negative, has to go.
#[inline(always)]
fn place(metadata: &mut (impl Metadata + ?Sized), size: i64, room: Room) -> Result<u32, Fault> {
    let wanted = u32::try_from(size).unwrap_or(u32::MAX);
    let top = room.heap_pointer as u32;
    let start = metadata.first_fit(wanted.max(1)).or_else(|| metadata.last_gap_ending_at(top)).unwrap_or(top);
    let end = i64::from(start).saturating_add(size);
    if end > room.heap_pointer && !room.allows(end) { Err(allocation_refused(size)) } else { Ok(start) }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use fastrand::Rng;

    use super::*;

    /// Some runs also move the heap pointer, as `alloc` does, and one in four moves it back over blocks.
    #[test]
    fn the_slab_and_the_tiles_give_the_addresses_and_faults_that_the_lists_give() {
        let mut served_by_slab = 0;
        for seed in 0..300 {
            let mut rng = Rng::with_seed(seed);
            let layout = Layout::new(4, 20_000);
            let mut room = Room { layout, heap_pointer: layout.heap(), stack_pointer: layout.end };
            let mut usual = Heap::NEW;
            let mut listed = Heap { lists: Some(Lists::default()), ..Heap::NEW };
            let largest = 1 << rng.u32(1..10);
            let mut live = Vec::new();
            let mut size = largest;
            let longest_run = [1, 10, 1000][seed as usize % 3];
            for _ in 0..3000 {
                if rng.u8(..50) == 0 {
                    let size = rng.i64(if seed % 4 == 0 { -100 } else { 0 }..100);
                    room.heap_pointer = room.grow(size).unwrap_or(room.heap_pointer);
                } else if rng.usize(..200) < live.len() {
                    let address = live.swap_remove(rng.usize(..live.len())) + i64::from(rng.u8(..30) == 0);
                    assert_eq!(usual.release(address), listed.release(address), "seed {seed}");
                } else {
                    if rng.u32(..longest_run) == 0 {
                        size = rng.i64(0..=largest);
                    }
                    served_by_slab += u32::from(usual.slab.end != 0);
                    let result = usual.allocate(size, room);
                    assert_eq!(result, listed.allocate(size, room), "seed {seed}");
                    if let Ok(start) = result {
                        live.push(start);
                        room.heap_pointer = room.heap_pointer.max(start + size);
                    }
                }
            }
            assert!(seed % 4 == 0 || usual.lists.is_none(), "seed {seed}");
        }
        assert!(served_by_slab > 5000, "{served_by_slab}");
    }
}
