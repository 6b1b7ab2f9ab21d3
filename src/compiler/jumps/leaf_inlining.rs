//! Leaf inlining: gives each call of a small routine its own copy of the paths that return without making
//! another call.
//!
//! A return in such a copy has one likely target. The caller's loops then stay loops, what is known before
//! the call is still known after it, and the leaves of a recursion never push or pop anything.
//!
//! ```text
//! block1: jump block4                         block1: jump block5
//! block2: jump block4                    =>   block2: jump block6
//! block4: computed ... return [1, 2]          block5: computed ... return [1]
//!                                             block6: computed ... return [2]
//! ```
//!
//! **Sound** because a copy does just what its original does. Only its likely targets differ.
//!
//! **Cost:** bounded by [`BUDGET`].

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::analysis::nesting::Nesting;
use crate::compiler::split::cuts;
use crate::ir::{Block, CallSite, Function, Lowered, Position, Terminator};

/// The most instructions and blocks in one copy, and in all of them.
const LARGEST: usize = 200;
const BUDGET: usize = 1500;

/// Says whether any routine was copied.
pub fn run(lowered: &mut Lowered) -> bool {
    let depths = Nesting::of(lowered).depths;
    let Lowered { function, hints, .. } = lowered;
    // The budget goes to the most deeply nested calls, and in a large program only to those in loops.
    let mut sites = hints.calls.clone();
    sites.sort_by_key(|site| std::cmp::Reverse(depths[site.block]));
    if !cuts::is_one_piece(function) {
        sites.retain(|site| depths[site.block] > 0);
    }
    let calls: FxHashSet<Block> = hints.calls.iter().map(|call| call.block).collect();
    let return_sites: FxHashSet<Position> = hints.calls.iter().map(|call| call.returns_to).collect();
    let mut budget = BUDGET;
    for CallSite { block: call, returns_to } in sites {
        let Terminator::Jump(entry) = function.blocks[call].terminator else { continue };
        let Some(blocks) = returning_paths(function, &calls, entry) else { continue };
        let size: usize = blocks.iter().map(|&block| function.blocks[block].size()).sum();
        let has_other_callers = |&block: &Block| matches!(&function.blocks[block].terminator, Terminator::Computed(jump) if jump.likely.len() > 1);
        if size > budget || !blocks.iter().any(has_other_callers) {
            continue;
        }
        budget -= size;
        let first = function.blocks.next_key().as_u32();
        let copies: FxHashMap<Block, Block> =
            blocks.iter().copied().zip((first..).map(Block::from_u32)).collect();
        for &block in &blocks {
            let mut copy = function.blocks[block].clone();
            copy.terminator.retarget(|target| copies.get(&target).copied().unwrap_or(target));
            if let Terminator::Computed(jump) = &mut copy.terminator {
                let is_still_likely =
                    |position: &Position| *position == returns_to || !return_sites.contains(position);
                jump.likely = jump.likely.iter().copied().filter(is_still_likely).collect();
            }
            function.blocks.push(copy);
        }
        function.blocks[call].terminator = Terminator::Jump(copies[&entry]);
    }
    budget < BUDGET
}

/// The blocks on the paths from `entry` to a computed jump that pass no call. `None` if there are no such
/// paths, or too many blocks.
fn returning_paths(function: &Function, calls: &FxHashSet<Block>, entry: Block) -> Option<Vec<Block>> {
    let successors = |block: Block| function.blocks[block].terminator.successors();
    // Forward from the entry, as far as the calls.
    let mut reached = vec![entry];
    let mut size = 0;
    let mut next = 0;
    while let Some(&block) = reached.get(next) {
        next += 1;
        size += function.blocks[block].size();
        if size > LARGEST {
            return None;
        }
        for successor in successors(block) {
            if !calls.contains(&block) && !reached.contains(&successor) {
                reached.push(successor);
            }
        }
    }
    reached.retain(|block| !calls.contains(block));
    // Then backward from the returns.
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
