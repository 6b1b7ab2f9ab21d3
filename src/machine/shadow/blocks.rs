//! The blocks on the heap, for finding overruns and uses after free.
//!
//! Addresses must be the same with checks as without, so there is no gap between blocks to catch an overrun.
//! Instead a pointer's tag names its block (its provenance). That also catches a stale pointer after its
//! address has been given out again.

use std::ops::Range;

use super::tag::BlockId;
use super::{Datum, Finding, Kind, Tag, Tracker};
use crate::base::paged::Stack;
use crate::base::text::counted;
use crate::ir::Position;

/// The length of the quarantine: a freed block's record is used again only when this many more blocks have
/// been freed.
const FREED_KEPT: usize = 1 << 15;

#[derive(Clone, Copy, PartialEq)]
pub enum Allocation {
    /// A block that can be freed.
    Separate,
    /// The heap's end is moved. Programs do that to make a block, but also to make the latest block longer.
    AtTheEnd,
    /// The heap's end is moved, and the program throws the address away, so it is making the latest block
    /// longer.
    Growth,
}

#[derive(Clone, Copy, Default)]
struct Block {
    start: u32,
    end: u32,
    made_at: u32,
    /// One more than the position that freed it, or zero.
    freed_at: u32,
    /// The block that was freed next after it.
    next_freed: u32,
}

#[derive(Clone, Default)]
pub struct Blocks {
    all: Stack<Block>,
    /// The length of the queue of freed blocks, which runs from `oldest_freed` to `newest_freed`.
    freed: usize,
    oldest_freed: usize,
    newest_freed: usize,
    /// The latest block that was made by moving the heap's end.
    at_the_end: Option<BlockId>,
}

impl Blocks {
    /// Where the block that `pointer` leads into was allocated.
    pub fn origin_of(&self, pointer: Tag) -> Option<u32> {
        let Kind::Pointer(id) = pointer.kind else { return None };
        Some(self.all.get(id.index()).made_at)
    }

    fn addresses(&self, is_wanted: fn(&Block) -> bool) -> impl Iterator<Item = Range<i64>> {
        let blocks = (0..self.all.len()).map(|index| self.all.get(index));
        blocks.filter(is_wanted).map(|block| block.start.into()..block.end.into())
    }

    fn add(&mut self, block: Block) -> Option<BlockId> {
        if self.freed <= FREED_KEPT {
            return BlockId::new(self.all.len()).inspect(|_| self.all.push(block));
        }
        let index = self.oldest_freed;
        self.oldest_freed = std::mem::replace(self.all.get_mut(index), block).next_freed as usize;
        self.freed -= 1;
        BlockId::new(index)
    }

    fn free(&mut self, index: usize, at: u32) {
        self.all.get_mut(index).freed_at = at + 1;
        if self.freed == 0 {
            self.oldest_freed = index;
        } else {
            self.all.get_mut(self.newest_freed).next_freed = index as u32;
        }
        self.newest_freed = index;
        self.freed += 1;
    }
}

impl Tracker {
    /// The addresses of each block that has not been freed.
    pub fn live_blocks(&self) -> impl Iterator<Item = Range<i64>> {
        self.blocks.addresses(|block| block.freed_at == 0)
    }

    /// The addresses of each block that has been freed lately. They may since have been given out again.
    pub fn freed_blocks(&self) -> impl Iterator<Item = Range<i64>> {
        self.blocks.addresses(|block| block.freed_at != 0)
    }

    /// Notes a new block, and gives the tag of its address.
    pub fn allocate(&mut self, addresses: Range<i64>, how: Allocation) -> Tag {
        self.progress();
        // A program takes no bytes in order to learn where the heap ends, and goes on from there as it likes.
        if addresses.is_empty() {
            self.blocks.at_the_end = None;
            return self.made(Kind::Distance);
        }
        self.forget(addresses.clone());
        let block = Block {
            start: addresses.start as u32,
            end: addresses.end as u32,
            made_at: self.at,
            ..Block::default()
        };
        let grown =
            self.blocks.at_the_end.filter(|&id| self.is_growth(self.blocks.all.get(id.index()), block, how));
        if let Some(id) = grown {
            self.blocks.all.get_mut(id.index()).end = block.end;
        }
        let id = grown.or_else(|| self.blocks.add(block));
        self.blocks.at_the_end = if how == Allocation::Separate { None } else { id };
        self.made(id.map_or(Kind::Distance, Kind::Pointer))
    }

    /// Whether `new` only makes `old` longer. A program grows a list by one word at a time, or by the same
    /// instruction again and again.
    fn is_growth(&self, old: Block, new: Block, how: Allocation) -> bool {
        let is_one_word = i64::from(new.end - new.start) <= self.conventions.stride;
        how != Allocation::Separate
            && old.end == new.start
            && (how == Allocation::Growth || is_one_word || old.made_at == new.made_at)
    }

    /// Notes that the block at `address` is freed. The interpreter itself faults if no block starts there.
    pub fn free(&mut self, address: Datum) {
        self.progress();
        let Kind::Pointer(id) = address.tag.kind else { return };
        let block = self.blocks.all.get(id.index());
        if block.freed_at != 0 {
            let message = format!("this frees the block at {} a second time", block.start);
            self.find(|tracker| after_free(tracker.here(), block, message).about(address.from));
        } else if i64::from(block.start) == address.value {
            self.blocks.free(id.index(), self.at);
        }
    }

    /// Checks that the word at `address` is in the live block that `pointer` names. `verb` is what the
    /// instruction does with the word.
    #[inline(always)]
    pub fn check_access(&mut self, pointer: Tag, address: i64, verb: &str) {
        if let Kind::Pointer(id) = pointer.kind {
            let block = self.blocks.all.get(id.index());
            if block.freed_at != 0
                || address < block.start.into()
                || address > i64::from(block.end) - self.conventions.stride
            {
                self.find_bad_access(block, address, verb);
            }
        }
    }

    #[cold]
    fn find_bad_access(&mut self, block: Block, address: i64, verb: &str) {
        self.find(|tracker| {
            let size = block.end - block.start;
            let offset = address - i64::from(block.start);
            if block.freed_at != 0 {
                return after_free(tracker.here(), block, format!("this {verb} address {address}, in a block that has been freed"));
            }
            let stride = tracker.conventions.stride;
            let bytes = counted(size as usize, "byte");
            let side = if offset < 0 { "before the start" } else { "past the end" };
            let message = format!("this {verb} {side} of a block: it has {bytes}, and the offset is {offset}");
            let help = match i64::from(size) / stride {
                0 => format!("a word takes {stride} bytes, so ask for {stride} times the number of words"),
                words => format!(
                    "a word takes {stride} bytes, so the offsets go from 0 to {}: check the size and the loop's bounds",
                    (words - 1) * stride
                ),
            };
            Finding::new(tracker.here(), message, help).because(block.made_at as Position, "the block was allocated here")
        });
    }
}

fn after_free(at: Position, block: Block, message: String) -> Finding {
    Finding::new(at, message, "free a block once, after its last use; take what you need from it first")
        .because(block.freed_at as Position - 1, "it was freed here")
        .because(block.made_at as Position, "it was allocated here")
}
