//! The allocator's metadata as sorted lists. They can record anything, even blocks that overlap, but every
//! change is a search.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Metadata;

/// Both maps lead from an address to a length.
#[derive(Clone, Debug, Default)]
pub struct Lists {
    live: BTreeMap<u32, u32>,
    gaps: BTreeMap<u32, u32>,
    largest: SizeIndex,
}

impl Metadata for Lists {
    fn first_fit(&mut self, size: u32) -> Option<u32> {
        self.largest.first_fit(size)
    }

    fn last_gap_ending_at(&self, end: u32) -> Option<u32> {
        let (&start, &length) = self.gaps.last_key_value()?;
        (start + length == end).then_some(start)
    }

    fn take(&mut self, start: u32, size: u32) {
        let gap = self.take_gap(start);
        self.add_gap(start + size, gap.saturating_sub(size));
        self.live.insert(start, size);
    }

    fn release(&mut self, start: u32) -> bool {
        let Some(size) = self.live.remove(&start) else { return false };
        let end = start + size + self.take_gap(start + size);
        let before = self.gaps.range(..start).next_back().filter(|&(&at, &length)| at + length == start);
        let start = before.map_or(start, |(&at, _)| at);
        self.add_gap(start, end - start);
        true
    }
}

impl Lists {
    pub fn add_block(&mut self, start: u32, length: u32) {
        self.live.insert(start, length);
    }

    /// Removes the gap at `start` and returns its length, or zero if there is none.
    fn take_gap(&mut self, start: u32) -> u32 {
        self.gaps.remove(&start).inspect(|_| self.largest.set(start, 0)).unwrap_or(0)
    }

    pub fn add_gap(&mut self, start: u32, length: u32) {
        if length > 0 {
            self.gaps.insert(start, length);
            self.largest.set(start, length);
        }
    }
}

/// A radix tree over the hexadecimal digits of an address. It knows the largest gap under each branch, so the
/// first fit is found in eight steps however many gaps there are.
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
            let parent = path[level - 1];
            let branch = digit(level - 1);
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
        let mut node = self.0.first()?;
        let mut address = 0;
        for _ in 0..LEVELS {
            let digit = node.largest.iter().position(|&largest| largest >= size)?;
            address = address << 4 | digit as u32;
            node = &self.0[node.children[digit] as usize];
        }
        Some(address)
    }
}
