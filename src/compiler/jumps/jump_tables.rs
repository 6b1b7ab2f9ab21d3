//! Finds the jumps into tables: where a jump's value has a narrow range, all of that range becomes likely.
//!
//! ```text
//! %1 = and r0, 3                         %1 = and r0, 3
//! computed %1 + 5 in 0..20 any []   =>   computed %1 + 5 in 0..20 any [5, 6, 7, 8]
//! ```
//!
//! **Sound** whatever targets are added, since likely targets are only guesses.
//!
//! **Cost:** one range analysis for each iteration. New targets bring new code within reach, and perhaps new
//! jumps, so the stage iterates until nothing is added or its budget is spent.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::resolve;
use crate::compiler::range_query::switch_ranges;
use crate::compiler::split::cuts;
use crate::ir::{Block, ComputedJump, Lowered, Position, Terminator};

/// A jump whose value has no more possibilities than this may take them all as its targets.
const NARROW: i64 = 64;
/// The limits on iterations. A smaller program can afford more of them.
const FEWEST_ITERATIONS: usize = 4;
const MOST_ITERATIONS: usize = 32;
const BUDGET: usize = FEWEST_ITERATIONS * cuts::PIECE_SIZE;

/// Says whether any target was added.
pub fn run(lowered: &mut Lowered) -> bool {
    let function = &lowered.function;
    if function.has_only_returns() || !cuts::is_one_piece(function) {
        return false;
    }
    let hinted: FxHashMap<Block, Arc<[Position]>> =
        function.computed_jumps().map(|(block, jump)| (block, Arc::clone(&jump.likely))).collect();
    for iteration in 0..(BUDGET / function.size()).clamp(FEWEST_ITERATIONS, MOST_ITERATIONS) {
        let mut has_added = false;
        for (block, values) in switch_ranges(&resolve::with_predicted_edges(lowered), &lowered.regions) {
            if let Terminator::Computed(jump) = &mut lowered.function.blocks[block].terminator {
                has_added |= add_range(jump, values, &hinted[&block]);
            }
        }
        if !has_added {
            return iteration > 0;
        }
    }
    true
}

fn add_range(jump: &mut ComputedJump, values: RangeInclusive<i64>, hinted: &[Position]) -> bool {
    if values.end().saturating_sub(*values.start()) >= NARROW {
        return false;
    }
    let positions = values.filter_map(|value| usize::try_from(value.checked_add(jump.bias)?).ok());
    let positions: Vec<Position> = positions.filter(|position| jump.allowed.contains(position)).collect();
    // A return has a narrow range too if its callers are close together, but then the hints have both ends of
    // the range.
    let is_return = positions.first().into_iter().chain(positions.last()).all(|end| hinted.contains(end));
    if is_return || positions.iter().all(|position| jump.likely.contains(position)) {
        return false;
    }
    let all: BTreeSet<Position> = jump.likely.iter().copied().chain(positions).collect();
    jump.likely = all.into_iter().collect();
    true
}
