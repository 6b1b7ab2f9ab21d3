//! Chooses where to cut a large program.

use crate::ir::{Lowered, NOWHERE, Position};

/// The most IR instructions and blocks in a piece: about 2,000 instructions of GFSsembly.
pub const PIECE_SIZE: usize = 6_000;

/// The first position of each piece but the first.
pub struct Pieces(Vec<Position>);

impl Pieces {
    /// Going from piece to piece is slow, so each cut is made where the fewest backward jumps cross it.
    pub fn of(lowered: &Lowered) -> Self {
        let blocks = &lowered.function.blocks;
        let mut sizes = vec![0; lowered.entries.len()];
        let mut crossing_changes = vec![0_i64; sizes.len() + 1];
        for block in blocks.values().filter(|block| block.position != NOWHERE) {
            sizes[block.position] += block.insts.len() + 1;
            for target in block
                .terminator
                .successors()
                .map(|target| blocks[target].position)
                .filter(|&target| target < block.position)
            {
                crossing_changes[target + 1] += 1;
                crossing_changes[block.position + 1] -= 1;
            }
        }
        let mut cuts = Vec::new();
        let (mut crossings, mut total, mut total_at_cut) = (0, 0, 0);
        // The crossings at the best place so far, its position, and the size before it.
        let mut best: Option<(i64, Position, usize)> = None;
        for (position, size) in sizes.into_iter().enumerate() {
            crossings += crossing_changes[position];
            if total - total_at_cut >= PIECE_SIZE / 2 && best.is_none_or(|(fewest, ..)| crossings <= fewest) {
                best = Some((crossings, position, total));
            }
            total += size;
            if let Some((_, cut, before)) = best.take_if(|_| total - total_at_cut > PIECE_SIZE) {
                cuts.push(cut);
                total_at_cut = before;
            }
        }
        Self(cuts)
    }

    pub fn count(&self) -> usize {
        self.0.len() + 1
    }

    pub fn holding(&self, position: Position) -> usize {
        if position == NOWHERE { 0 } else { self.0.partition_point(|&cut| cut <= position) }
    }
}
