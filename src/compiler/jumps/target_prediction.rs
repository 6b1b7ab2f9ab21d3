//! Target prediction: works out from the language's hints where each computed jump is likely to go.
//!
//! Blocks that are joined by jumps, stepping over calls, make up a *routine*. A return probably goes back to
//! one of the calls of its routine. Any other computed jump may do that too, or go to one of the landings.
//!
//! ```text
//! calls [block1: 1, block2: 2]                     both jump to block4
//! block4: computed %1 + 0 in 0..4 return []   =>   block4: computed %1 + 0 in 0..4 return [1, 2]
//! ```
//!
//! **Sound** whatever the prediction: a jump to any other target still gets there, through the general copy.
//!
//! **Cost:** nearly linear, by union-find.

use std::sync::Arc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::base::union_find::UnionFind;
use crate::ir::{Block, JumpKind, Lowered, Position, Remark, Terminator};

pub fn run(lowered: &mut Lowered) {
    let calls: FxHashMap<Block, Position> =
        lowered.hints.calls.iter().map(|call| (call.block, call.returns_to)).collect();
    let mut routines = routines(lowered, &calls);
    let mut return_sites = FxHashMap::<usize, Vec<Position>>::default();
    for call in &lowered.hints.calls {
        let callee = match lowered.function.blocks[call.block].terminator {
            Terminator::Jump(callee) => callee.index(),
            _ => anywhere(lowered),
        };
        return_sites.entry(routines.find(callee)).or_default().push(call.returns_to);
    }
    // Jumps of one kind in one routine share their list.
    let mut lists = FxHashMap::<(Option<usize>, bool), Arc<[Position]>>::default();
    for (block, data) in &mut lowered.function.blocks {
        let Terminator::Computed(jump) = &mut data.terminator else { continue };
        // A call through a register is no return.
        let routine = (!calls.contains_key(&block)).then(|| routines.find(block.index()));
        let may_land = jump.kind == JumpKind::Any;
        let list = lists.entry((routine, may_land)).or_insert_with(|| {
            let mut list =
                routine.and_then(|routine| return_sites.get(&routine)).cloned().unwrap_or_default();
            if may_land {
                list.extend(&lowered.hints.landings);
            }
            list.sort_unstable();
            list.dedup();
            list.into()
        });
        jump.likely = Arc::clone(list);
        let text = format!(
            "this jump's target is computed, and {} predicted",
            if list.is_empty() { "not" } else { "is" }
        );
        lowered.function.remarks.push(Remark { position: data.position, text });
    }
}

/// The node, after those of the blocks, that stands for whatever a computed jump or call may reach.
fn anywhere(lowered: &Lowered) -> usize {
    lowered.function.blocks.len()
}

/// A set of blocks for each routine. `calls` gives the position that each call returns to.
fn routines(lowered: &Lowered, calls: &FxHashMap<Block, Position>) -> UnionFind {
    let blocks = &lowered.function.blocks;
    let landings = &lowered.hints.landings;
    let mut routines = UnionFind::new(anywhere(lowered) + 1);
    for (block, data) in blocks {
        if let Some(back) = calls.get(&block).and_then(|&position| lowered.entries[position]) {
            routines.join(block.index(), back.index());
            continue;
        }
        for target in data.terminator.successors() {
            // Routines that share only the end of the program are still separate.
            if !matches!(blocks[target].terminator, Terminator::Stop(_)) {
                routines.join(block.index(), target.index());
            }
        }
        if matches!(&data.terminator, Terminator::Computed(jump) if jump.kind == JumpKind::Any)
            && !landings.is_empty()
        {
            routines.join(block.index(), anywhere(lowered));
        }
    }
    for entry in landings.iter().filter_map(|&position| lowered.entries[position]) {
        routines.join(entry.index(), anywhere(lowered));
    }
    routines
}
