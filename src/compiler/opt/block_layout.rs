//! Block layout by static branch prediction: puts the likely path first. The back end lays out a branch's
//! first successor straight after it.
//!
//! ```text
//! branch r0 == 0, exit, body          =>   branch r0 != 0, body, exit
//! switch r0 [1: exit, 2: body], x     =>   a test for 2, and then one for 1
//! ```
//!
//! **Sound** because a branch's successors are exchanged only along with its test, and a switch's cases
//! exclude one another.
//!
//! **Cost:** linear, besides finding the loops.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;

use crate::ir::graph::{Graph, Loop};
use crate::ir::{Block, BlockData, Comparison, Function, Terminator};

/// A switch with no more cases than this becomes a chain of tests, the likeliest first.
const LONGEST_CHAIN: usize = 4;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    let loops = graph.loops();
    let mut innermost = SecondaryMap::<Block, Option<&Loop>>::new();
    for found in &loops {
        for &block in &found.blocks {
            innermost[block] = Some(found);
        }
    }
    let heat = heat(function, &graph);
    for &block in &graph.order {
        let BlockData { position, cold, .. } = function.blocks[block];
        // Of two blocks that are equally hot, the one that stays in this loop is the likelier.
        let likelihood = |target: Block| {
            (heat[target], innermost[block].is_some_and(|found| found.contains(&graph, target)))
        };
        match function.blocks[block].terminator.clone() {
            Terminator::Branch(test, yes, no) if likelihood(no) > likelihood(yes) => {
                function.blocks[block].terminator = Terminator::Branch(test.negated(), no, yes);
            }
            Terminator::Switch(value, mut cases, otherwise) if cases.len() <= LONGEST_CHAIN => {
                cases.sort_by_key(|&(_, target)| Reverse(likelihood(target)));
                let first = cases.into_iter().rfold(otherwise, |next, (case, target)| {
                    let test = Comparison::Eq.of(value, case);
                    let branch = if function.blocks[next].cold {
                        Terminator::Branch(test, target, next)
                    } else {
                        Terminator::Branch(test.negated(), next, target)
                    };
                    function.blocks.push(BlockData { cold, ..BlockData::new(branch, position) })
                });
                function.blocks[block].terminator = Terminator::Jump(first);
            }
            _ => {}
        }
    }
}

/// A guess at how often a block runs.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Heat {
    #[default]
    Cold,
    /// The block leads to no cycle, so the program is on its way out.
    Once,
    Often,
}

fn heat(function: &Function, graph: &Graph) -> SecondaryMap<Block, Heat> {
    let mut heat = SecondaryMap::new();
    for &block in graph.order.iter().rev() {
        let data = &function.blocks[block];
        let leads_to_cycle = data
            .terminator
            .successors()
            .any(|next| graph.is_back_edge(block, next) || heat[next] == Heat::Often);
        heat[block] = match (data.cold, leads_to_cycle) {
            (true, _) => Heat::Cold,
            (false, false) => Heat::Once,
            (false, true) => Heat::Often,
        };
    }
    heat
}
