//! The control-flow graph of the source program, in terms of its instructions.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Block, Lowered, NOWHERE, Position, Terminator};

/// A computed jump with more likely targets than this gets one arrow for them all.
const MOST_DRAWN: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Instruction(Position),
    /// A likely target of a computed jump.
    Likely(Position),
    /// Wherever else a computed jump may go.
    Computed,
    End,
}

/// Instructions that always run one after the other.
pub struct Node {
    /// The node's instructions. The start of the program has none.
    pub instructions: Vec<Position>,
    /// Where control goes next. An instruction among these targets is the first of its own node.
    pub targets: BTreeSet<Target>,
}

/// The nodes in the order of the source, and then the start. A position that is no instruction counts as the
/// end.
pub fn nodes(lowered: &Lowered, is_instruction: &dyn Fn(Position) -> bool) -> Vec<Node> {
    let edges = edges(lowered, is_instruction);
    let mut incoming = BTreeMap::<Target, usize>::new();
    for &target in edges.values().flatten() {
        *incoming.entry(target).or_default() += 1;
    }
    // An instruction shares its node with the one before it if that is the only way in and out.
    let only_next = |position: Position| match Vec::from_iter(edges.get(&position)?)[..] {
        [&target @ Target::Instruction(next)] if position != NOWHERE && next > position => {
            (incoming[&target] == 1 && !incoming.contains_key(&Target::Likely(next))).then_some(next)
        }
        _ => None,
    };
    let followers: BTreeSet<Position> = edges.keys().filter_map(|&position| only_next(position)).collect();

    let mut nodes = Vec::new();
    for &first in edges.keys().filter(|position| !followers.contains(position)) {
        let mut instructions: Vec<Position> =
            std::iter::successors(Some(first), |&position| only_next(position)).collect();
        let targets = edges[&instructions[instructions.len() - 1]].clone();
        instructions.retain(|&position| position != NOWHERE);
        nodes.push(Node { instructions, targets });
    }
    nodes
}

/// Where each instruction may lead, leaving out faults.
fn edges(
    lowered: &Lowered,
    is_instruction: &dyn Fn(Position) -> bool,
) -> BTreeMap<Position, BTreeSet<Target>> {
    let blocks = &lowered.function.blocks;
    let target = |block: Block, kind: fn(Position) -> Target| match blocks[block].position {
        position if is_instruction(position) => kind(position),
        _ => Target::End,
    };
    let mut edges = BTreeMap::<Position, BTreeSet<Target>>::new();
    for data in blocks.values().filter(|data| data.position == NOWHERE || is_instruction(data.position)) {
        let targets = edges.entry(data.position).or_default();
        match &data.terminator {
            _ if data.cold => {}
            Terminator::Stop(call) if call.service == crate::ir::Service::Exit => {
                _ = targets.insert(Target::End)
            }
            Terminator::Computed(jump) => {
                let few = Some(&*jump.likely).filter(|likely| likely.len() <= MOST_DRAWN).unwrap_or_default();
                let entries = few.iter().filter_map(|&position| lowered.entries[position]);
                let found: Vec<Target> = entries.map(|entry| target(entry, Target::Likely)).collect();
                targets.extend(if found.is_empty() { vec![Target::Computed] } else { found });
            }
            terminator => {
                let is_entry =
                    |&next: &Block| lowered.entries.get(blocks[next].position) == Some(&Some(next));
                targets.extend(
                    terminator.successors().filter(is_entry).map(|next| target(next, Target::Instruction)),
                );
            }
        }
    }
    edges
}
