//! Puts the likely path first. The back end lays out a branch's first successor straight after it.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;

use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

/// A switch with no more cases than this becomes a chain of tests, the likeliest first.
const LONGEST_CHAIN: usize = 4;

pub fn arrange(function: &mut Function) {
    let graph = Graph::of(function);
    let loops = graph.loops();
    let mut innermost = SecondaryMap::<Block, Option<&Loop>>::new();
    loops.iter().for_each(|found| found.blocks.iter().for_each(|&block| innermost[block] = Some(found)));
    let heat = heat(function, &graph);
    for &block in &graph.order {
        let BlockData { position, cold, .. } = function.blocks[block];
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

/// A guess at how often each block runs: 0 if it is cold, 1 if it leads to no cycle, and otherwise 2.
fn heat(function: &Function, graph: &Graph) -> SecondaryMap<Block, usize> {
    let mut heat = SecondaryMap::new();
    for &block in graph.order.iter().rev() {
        let data = &function.blocks[block];
        let leads_to_cycle =
            data.terminator.successors().any(|next| graph.closes_cycle(block, next) || heat[next] > 1);
        heat[block] = if data.cold { 0 } else { 1 + usize::from(leads_to_cycle) };
    }
    heat
}
