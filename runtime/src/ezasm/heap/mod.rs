//! `alloc`, `malloc` and `free`. The books are kept outside the program's memory, where it cannot spoil them.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Layout;
use crate::fault::{Fault, Message};

const OUT_OF_MEMORY: Message = Message("out of memory: taking {0} byte{s} would run the heap into the stack");
const BELOW_HEAP: Message = Message("an allocation of {0} bytes would move the heap pointer below the heap");
const NEGATIVE_SIZE: Message = Message("cannot allocate a block of {0} bytes");
const BAD_FREE: Message =
    Message("cannot free address {0}: no block from malloc starts there, or it is already free");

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

/// The blocks that `malloc` has handed out, and the gaps that `free` has left.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    live: BTreeMap<u32, u32>,
    /// How many live blocks of no size are at each address. They share it with whatever comes next.
    empty: BTreeMap<u32, u32>,
    gaps: BTreeMap<u32, u32>,
    largest: SizeIndex,
}

impl Heap {
    /// A heap with no blocks.
    pub const NEW: Self = Self {
        live: BTreeMap::new(),
        empty: BTreeMap::new(),
        gaps: BTreeMap::new(),
        largest: SizeIndex(Vec::new()),
    };

    /// `malloc`: the lowest place that fits. The caller raises the heap pointer to the block's end.
    pub fn allocate(&mut self, size: i64, room: Room) -> Result<i64, Fault> {
        if size < 0 {
            return Err(NEGATIVE_SIZE.with(&[&size]));
        }
        let at_the_top = || {
            let (&start, &length) = self.gaps.last_key_value()?;
            (i64::from(start + length) == room.heap_pointer).then_some(start)
        };
        let wanted = u32::try_from(size).unwrap_or(u32::MAX);
        let start =
            self.largest.first_fit(wanted.max(1)).or_else(at_the_top).unwrap_or(room.heap_pointer as u32);
        let end = i64::from(start).saturating_add(size);
        if end > room.heap_pointer && !room.allows(end) {
            return Err(allocation_refused(size));
        }
        if size == 0 {
            let count = self.empty.entry(start).or_default();
            *count = count.saturating_add(1);
        } else {
            let gap = self.take_gap(start);
            self.add_gap(start + wanted, gap.saturating_sub(wanted));
            self.live.insert(start, wanted);
        }
        Ok(start.into())
    }

    /// `free`.
    pub fn release(&mut self, address: i64) -> Result<(), Fault> {
        let start = u32::try_from(address).unwrap_or(0);
        if let Some(count @ 1..) = self.empty.get_mut(&start) {
            *count -= 1;
            return Ok(());
        }
        let size = self.live.remove(&start).ok_or_else(|| BAD_FREE.with(&[&address]))?;
        let end = start + size + self.take_gap(start + size);
        let before = self.gaps.range(..start).next_back().filter(|&(&at, &length)| at + length == start);
        let start = before.map_or(start, |(&at, _)| at);
        self.add_gap(start, end - start);
        Ok(())
    }

    /// Removes the gap at `start` and returns its length, or zero if there is none.
    fn take_gap(&mut self, start: u32) -> u32 {
        self.gaps.remove(&start).inspect(|_| self.largest.set(start, 0)).unwrap_or(0)
    }

    fn add_gap(&mut self, start: u32, length: u32) {
        if length > 0 {
            self.gaps.insert(start, length);
            self.largest.set(start, length);
        }
    }
}

/// A tree over the hexadecimal digits of an address that knows the largest gap under each branch, so that
/// the first fit is found in eight steps however many gaps there are.
#[derive(Clone, Debug, Default)]
struct SizeIndex(Vec<Node>);

#[derive(Clone, Debug, Default)]
struct Node {
    largest: [u32; 16],
    /// Zero, which is the root, stands for no child.
    children: [u32; 16],
}

const LEVELS: usize = 8;

impl SizeIndex {
    fn set(&mut self, address: u32, mut size: u32) {
        let digit = |level: usize| (address >> (4 * (LEVELS - 1 - level))) as usize & 15;
        let nodes = &mut self.0;
        if nodes.is_empty() {
            nodes.push(Node::default());
        }
        let mut path = [0; LEVELS];
        for level in 1..LEVELS {
            let (parent, branch) = (path[level - 1], digit(level - 1));
            if nodes[parent].children[branch] == 0 {
                nodes[parent].children[branch] = nodes.len() as u32;
                nodes.push(Node::default());
            }
            path[level] = nodes[parent].children[branch] as usize;
        }
        for (level, &node) in path.iter().enumerate().rev() {
            nodes[node].largest[digit(level)] = size;
            size = nodes[node].largest.into_iter().fold(0, u32::max);
        }
    }

    fn first_fit(&self, size: u32) -> Option<u32> {
        let (mut node, mut address) = (self.0.first()?, 0);
        for _ in 0..LEVELS {
            let digit = node.largest.iter().position(|&largest| largest >= size)?;
            address = address << 4 | digit as u32;
            node = &self.0[node.children[digit] as usize];
        }
        Some(address)
    }
}
