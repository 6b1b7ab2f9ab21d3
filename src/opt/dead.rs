//! Removes assignments that nothing reads.

use crate::ir::Function;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;

pub fn remove(function: &mut Function) {
    let graph = Graph::of(function);
    let liveness = Liveness::of(function, &graph);
    for block in graph.order {
        let mut live = liveness.before_terminator(function, block);
        let insts = &mut function.blocks[block].insts;
        insts.reverse();
        insts.retain(|inst| live.step_back(&inst.op));
        insts.reverse();
    }
}
