//! Chooses where to cut a large program.
//!
//! Going from piece to piece is slow, so the edges that run most often are kept whole first. Each block starts as a
//! cluster of its own, and an edge joins two clusters if they fit in one piece. A hot loop thus gathers the routines
//! that it calls, wherever they are in the source, before cold code takes up the room.

use std::cmp::Reverse;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::base::union_find::UnionFind;
use crate::ir::{Block, Function};

/// The most IR instructions and blocks in a piece: about 2,000 instructions of GFSsembly.
pub const PIECE_SIZE: usize = 6_000;

pub fn is_one_piece(function: &Function) -> bool {
    function.size() <= PIECE_SIZE
}

/// The pieces of one copy of a program, and their entries.
pub struct Pieces {
    /// The number of the first piece's function. That piece has the program's start.
    pub first: usize,
    piece_of: SecondaryMap<Block, u32>,
    /// The blocks at which each piece can be entered. A function's parameter is an index into its list.
    pub entries: Vec<Vec<Block>>,
    tokens: FxHashMap<Block, i64>,
}

impl Pieces {
    /// `depths` says how many loops are around each block.
    pub fn of(function: &Function, depths: &SecondaryMap<Block, u8>, first: usize) -> Self {
        let mut pieces = Self {
            first,
            piece_of: SecondaryMap::new(),
            entries: vec![Vec::new()],
            tokens: FxHashMap::default(),
        };
        if is_one_piece(function) {
            return pieces;
        }
        let mut clusters = Clusters::of(function, depths);
        let mut placed = FxHashMap::default();
        let mut room = PIECE_SIZE;
        for block in std::iter::once(function.entry).chain(function.blocks.keys()) {
            let leader = clusters.leader(block);
            pieces.piece_of[block] = *placed.entry(leader).or_insert_with(|| {
                if clusters.sizes[leader] > room && room < PIECE_SIZE {
                    pieces.entries.push(Vec::new());
                    room = PIECE_SIZE;
                }
                room = room.saturating_sub(clusters.sizes[leader]);
                pieces.entries.len() as u32 - 1
            });
        }
        pieces
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn holding(&self, block: Block) -> usize {
        self.piece_of[block] as usize
    }

    /// Makes `block` an entry, and returns its *token*: the operand with which
    /// [`crate::ir::Terminator::Continue`] reaches it.
    pub fn open(&mut self, block: Block) -> i64 {
        let piece = self.holding(block);
        *self.tokens.entry(block).or_insert_with(|| {
            self.entries[piece].push(block);
            ((self.first + piece) as i64) << 32 | (self.entries[piece].len() as i64 - 1)
        })
    }

    /// Makes an entry of the target of every edge between two pieces.
    pub fn open_crossings(&mut self, function: &Function) {
        for (block, data) in &function.blocks {
            for target in data.terminator.successors() {
                if self.holding(target) != self.holding(block) {
                    self.open(target);
                }
            }
        }
    }
}

struct Clusters {
    sets: UnionFind,
    /// The size of each cluster, kept at its leader.
    sizes: PrimaryMap<Block, usize>,
}

/// An edge, ordered so that the edges that should be kept whole come first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    /// An edge inside one instruction is never cut, since a temporary may live across it.
    may_be_cut: bool,
    depth: Reverse<u8>,
    distance: u32,
    from: Block,
    to: Block,
}

impl Clusters {
    fn of(function: &Function, depths: &SecondaryMap<Block, u8>) -> Self {
        let mut edges = Vec::new();
        for (from, data) in &function.blocks {
            for to in data.terminator.successors() {
                let distance = data.position.abs_diff(function.blocks[to].position) as u32;
                edges.push(Edge {
                    may_be_cut: distance > 0,
                    depth: Reverse(depths[from].min(depths[to])),
                    distance,
                    from,
                    to,
                });
            }
        }
        edges.sort_unstable();
        let sizes = function.blocks.values().map(|data| data.size()).collect();
        let mut clusters = Self { sets: UnionFind::new(function.blocks.len()), sizes };
        for edge in edges {
            let (first, second) = (clusters.leader(edge.from), clusters.leader(edge.to));
            let size = clusters.sizes[first] + clusters.sizes[second];
            if first != second && (size <= PIECE_SIZE || !edge.may_be_cut) {
                clusters.sets.join(first.index(), second.index());
                let leader = clusters.leader(first);
                clusters.sizes[leader] = size;
            }
        }
        clusters
    }

    fn leader(&mut self, block: Block) -> Block {
        Block::new(self.sets.find(block.index()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::analysis::nesting::Nesting;
    use crate::lang::Style;
    use crate::tools::run::testing::loaded;

    /// The piece of each instruction.
    fn pieces(source: &str) -> Vec<usize> {
        let lowered = loaded("a.gfs", source).program.lower(None, Style::Speculative);
        let pieces = Pieces::of(&lowered.function, &Nesting::of(&lowered).depths, 0);
        lowered.entries.iter().flatten().map(|&entry| pieces.holding(entry)).collect()
    }

    /// Each `add` is one instruction and one block.
    fn straight(count: usize) -> String {
        "add r0 1\n".repeat(count)
    }

    #[test]
    fn pieces_are_as_large_as_they_may_be() {
        assert_eq!(pieces(&straight(2990)).iter().max(), Some(&0));
        let pieces = pieces(&straight(7000));
        assert_eq!(pieces.windows(2).filter(|pair| pair[0] != pair[1]).count(), 2);
    }

    #[test]
    fn a_cut_avoids_a_loop() {
        let pieces = pieces(&format!("{}jne -200 r0 0\n{}", straight(3100), straight(100)));
        assert!(pieces[2900..=3100].iter().all(|&piece| piece == pieces[2900] && piece != pieces[100]));
    }

    #[test]
    fn a_loop_keeps_a_part_that_is_far_away() {
        let pieces = pieces(&format!("jmp 7003\njne -1 r0 0\n{}halt\nadd r0 1\njmp -7003", straight(7000)));
        assert!([1, 7003, 7004].iter().all(|&position| pieces[position] == pieces[0]));
    }
}
