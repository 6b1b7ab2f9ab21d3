//! Superblock formation: keeps a loop's cold paths from joining its warm ones before the iteration ends (W. Hwu and others,
//! "The superblock", 1993).
//!
//! ```text
//!                                       again:  jump top
//! top:   branch plain, usual, aside     top:    branch plain, usual, aside
//! aside: cold                           aside:  cold
//!        CALL; jump usual          =>           CALL; BODY; jump again
//! usual: BODY; jump top                 usual:  BODY; jump top
//! ```
//!
//! Exact code has a cold call beside each instruction. Where that joins the usual path again, all that the guard had shown
//! is lost, and the register allocator keeps the loop's values on the stack for the sake of the call. Afterwards the warm
//! blocks are a loop of their own, which a cold path only leaves.
//!
//! **Sound** because running a copy of a block is the same as running the block.
//!
//! **Cost:** linear, and the function grows by [`BUDGET`] at most.

use crate::ir::graph::{Graph, Loop};
use crate::ir::{Block, Function};

/// Most replays never run, and yet every build has to compile this much more of them.
const BUDGET: usize = 150;

pub fn run(function: &mut Function) {
    let mut graph = Graph::of(function);
    let depths = graph.cycle_depths();
    let mut loops = graph.loops();
    let deepest = loops.iter().map(|found| depths[found.header]).max();
    loops.retain(|found| {
        let is_cold = |&block: &Block| function.blocks[block].cold;
        Some(depths[found.header]) == deepest
            && found.innermost
            && !is_cold(&found.header)
            && found.blocks.iter().any(is_cold)
    });
    let mut budget = BUDGET;
    for mut found in loops {
        let size = found.size(function);
        if size <= budget {
            budget -= size;
            found.blocks.sort_by_key(|&block| graph.rank(block));
            isolate(function, &graph, &found);
            graph = Graph::of(function);
        }
    }
}

fn isolate(function: &mut Function, graph: &Graph, found: &Loop) {
    let again = function.blocks.next_key();
    function.add_preheader(graph, found.header, Vec::new(), found.header);
    let first = function.copy_loop(graph, found, again);
    for (index, &block) in found.blocks.iter().enumerate() {
        let copy = Block::from_u32(first.as_u32() + index as u32);
        function.blocks[copy].cold = true;
        if function.blocks[block].cold {
            for &from in graph.predecessors(block) {
                function.blocks[from].terminator.redirect(block, copy);
            }
        }
    }
}
