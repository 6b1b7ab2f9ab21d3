//! Works out where each computed jump is likely to go.
//!
//! Blocks that are joined by jumps, stepping over calls, make up a routine. A return probably goes back to
//! one of the calls of its routine.

use std::rc::Rc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::ir::{Block, JumpKind, Lowered, Position, Terminator};

/// The likely targets, in order, for each block that ends in a computed jump. Equal lists are shared.
pub type Targets = FxHashMap<Block, Rc<[Position]>>;

pub fn likely(lowered: &Lowered) -> Targets {
    let (blocks, hints) = (&lowered.function.blocks, &lowered.hints);
    let calls: FxHashMap<Block, Position> = hints.calls.iter().copied().collect();
    // One more node stands for whatever a computed jump or call may reach.
    let anywhere = blocks.len();
    let mut routines = Sets((0..=anywhere).collect());
    for (block, data) in blocks {
        let returns_to = calls.get(&block).and_then(|&position| lowered.entries[position]);
        // Routines that share only the end of the program are still separate.
        let goes_on = |&target: &Block| {
            returns_to.is_none() && !matches!(blocks[target].terminator, Terminator::Stop(_))
        };
        for target in data.terminator.successors().filter(goes_on).chain(returns_to) {
            routines.join(block.index(), target.index());
        }
        if let Terminator::Computed(jump) = &data.terminator
            && jump.kind == JumpKind::Any
            && returns_to.is_none()
            && !hints.landings.is_empty()
        {
            routines.join(block.index(), anywhere);
        }
    }
    for entry in hints.landings.iter().filter_map(|&position| lowered.entries[position]) {
        routines.join(entry.index(), anywhere);
    }

    let mut return_sites = FxHashMap::<usize, Vec<Position>>::default();
    for &(block, position) in &hints.calls {
        let callee =
            if let Terminator::Jump(callee) = blocks[block].terminator { callee.index() } else { anywhere };
        return_sites.entry(routines.find(callee)).or_default().push(position);
    }
    let mut lists = FxHashMap::<(Option<usize>, bool), Rc<[Position]>>::default();
    let mut targets = Targets::default();
    for (block, data) in blocks {
        let Terminator::Computed(jump) = &data.terminator else { continue };
        let routine = (!calls.contains_key(&block)).then(|| routines.find(block.index()));
        let list = lists.entry((routine, jump.kind == JumpKind::Any)).or_insert_with(|| {
            let mut list =
                routine.and_then(|routine| return_sites.get(&routine)).cloned().unwrap_or_default();
            if jump.kind == JumpKind::Any {
                list.extend(&hints.landings);
            }
            list.sort_unstable();
            list.dedup();
            list.into()
        });
        targets.insert(block, Rc::clone(list));
    }
    targets
}

/// Disjoint sets: each node's parent.
struct Sets(Vec<usize>);

impl Sets {
    fn find(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first.max(second)] = first.min(second);
    }
}
