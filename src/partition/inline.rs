//! Gives each call of a small routine its own copy of the paths that return without making another call.
//!
//! A return in such a copy has one likely target. The caller's loops then stay loops, what is known before
//! the call is still known after it, and the leaves of a recursion never push or pop anything.

use rustc_hash::{FxHashMap, FxHashSet};

use super::targets::Targets;
use crate::ir::{Block, Function, Lowered, Position, Terminator};

/// The most instructions and blocks in one copy, and in all of them.
const LARGEST: usize = 200;
const BUDGET: usize = 1500;

pub fn small_routines(lowered: &Lowered, function: &mut Function, targets: &mut Targets) {
    let calls: FxHashSet<Block> = lowered.hints.calls.iter().map(|&(block, _)| block).collect();
    let return_sites: FxHashSet<Position> =
        lowered.hints.calls.iter().map(|&(_, position)| position).collect();
    let mut budget = BUDGET;
    for &(call, returns_to) in &lowered.hints.calls {
        let Terminator::Jump(entry) = function.blocks[call].terminator else { continue };
        let Some(blocks) = returning_paths(&lowered.function, &calls, entry) else { continue };
        let size: usize = blocks.iter().map(|&block| function.blocks[block].insts.len() + 1).sum();
        let has_other_callers = |block: &Block| targets.get(block).is_some_and(|likely| likely.len() > 1);
        if size > budget || !blocks.iter().any(has_other_callers) {
            continue;
        }
        budget -= size;
        let first = function.blocks.next_key().as_u32();
        let copies: FxHashMap<Block, Block> =
            blocks.iter().copied().zip((first..).map(Block::from_u32)).collect();
        for block in &blocks {
            let mut copy = lowered.function.blocks[*block].clone();
            copy.terminator.retarget(|target| copies.get(&target).copied().unwrap_or(target));
            let copy = function.blocks.push(copy);
            if let Some(likely) = targets.get(block) {
                let remaining = likely
                    .iter()
                    .copied()
                    .filter(|position| *position == returns_to || !return_sites.contains(position));
                targets.insert(copy, remaining.collect());
            }
        }
        function.blocks[call].terminator = Terminator::Jump(copies[&entry]);
    }
}

/// The blocks on the paths from `entry` to a computed jump that pass no call, if there are some but not many.
fn returning_paths(function: &Function, calls: &FxHashSet<Block>, entry: Block) -> Option<Vec<Block>> {
    let successors = |block: Block| function.blocks[block].terminator.successors();
    let (mut reached, mut size, mut next) = (vec![entry], 0, 0);
    while let Some(&block) = reached.get(next) {
        next += 1;
        size += function.blocks[block].insts.len() + 1;
        if size > LARGEST {
            return None;
        }
        for successor in successors(block).filter(|_| !calls.contains(&block)) {
            reached.extend(Some(successor).filter(|successor| !reached.contains(successor)));
        }
    }
    reached.retain(|block| !calls.contains(block));
    let mut kept = FxHashSet::default();
    let returns = |kept: &FxHashSet<Block>, block: Block| {
        matches!(function.blocks[block].terminator, Terminator::Computed(_))
            || successors(block).any(|next| kept.contains(&next))
    };
    while let Some(&block) = reached.iter().rfind(|&&block| !kept.contains(&block) && returns(&kept, block)) {
        kept.insert(block);
    }
    // Cold blocks come too, so that a fault in the copy does not join the original.
    reached.retain(|block| kept.contains(block) || function.blocks[*block].cold);
    kept.contains(&entry).then_some(reached)
}
