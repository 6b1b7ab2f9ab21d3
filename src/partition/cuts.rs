//! Chooses where to cut a large program.

use crate::ir::{Function, NOWHERE, Position};

/// The most IR instructions and blocks in a piece: about 2,000 instructions of GFSsembly.
pub const PIECE_SIZE: usize = 6_000;

pub fn is_one_piece(function: &Function) -> bool {
    function.size() <= PIECE_SIZE
}

/// The first position of each piece but the first.
pub struct Pieces(Vec<Position>);

/// A place where the program could be cut.
#[derive(Clone, Copy)]
struct Candidate {
    position: Position,
    /// How many backward jumps cross it.
    crossings: i64,
    size_before: usize,
}

impl Pieces {
    /// Going from piece to piece is slow, so each cut is made where the fewest backward jumps cross it, in the
    /// second half of the room that its piece has.
    pub fn of(function: &Function, positions: usize) -> Self {
        let mut sizes = vec![0; positions];
        // How the number of crossings changes just before each position.
        let mut changes = vec![0_i64; positions + 1];
        for block in function.blocks.values().filter(|block| block.position != NOWHERE) {
            sizes[block.position] += block.insts.len() + 1;
            for target in block.terminator.successors().map(|target| function.blocks[target].position) {
                if target < block.position {
                    changes[target + 1] += 1;
                    changes[block.position + 1] -= 1;
                }
            }
        }
        let (mut cuts, mut best) = (Vec::new(), None::<Candidate>);
        let (mut crossings, mut total, mut total_at_cut) = (0, 0, 0);
        for (position, size) in sizes.into_iter().enumerate() {
            crossings += changes[position];
            if total - total_at_cut >= PIECE_SIZE / 2 && best.is_none_or(|best| crossings <= best.crossings) {
                best = Some(Candidate { position, crossings, size_before: total });
            }
            total += size;
            if let Some(cut) = best.take_if(|_| total - total_at_cut > PIECE_SIZE) {
                cuts.push(cut.position);
                total_at_cut = cut.size_before;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::testing::loaded;

    fn cuts(source: &str) -> Vec<Position> {
        let lowered = loaded("a.gfs", source).program.lower(None, crate::lang::Style::Hopeful);
        Pieces::of(&lowered.function, lowered.entries.len()).0
    }

    /// Each `add` is one instruction and one block.
    #[test]
    fn pieces_are_as_large_as_they_may_be() {
        assert!(cuts(&"add r0 1\n".repeat(2999)).is_empty());
        assert_eq!(cuts(&"add r0 1\n".repeat(7000)), [3000, 6000]);
    }

    #[test]
    fn a_cut_avoids_a_loop() {
        let straight = |count| "add r0 1\n".repeat(count);
        assert_eq!(
            cuts(&format!("{}{}jne -200 r0 0\n{}", straight(2900), straight(200), straight(100))),
            [2900]
        );
    }
}
