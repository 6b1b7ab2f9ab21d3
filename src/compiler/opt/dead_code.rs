//! Dead code elimination: removes assignments that nothing needs.
//!
//! ```text
//! r0 = add r0, 1
//! r1 = add r1, 5                      =>   r0 = add r0, 1
//! branch r0 < 9, block1, block2            branch r0 < 9, block1, block2
//! ```
//!
//! Here `r1` is read, but only by an assignment that is itself not needed.
//!
//! **Sound** because an [`Expr`](crate::ir::Expr) has no effect and cannot fail. Checks, stores and calls
//! always stay.
//!
//! **Cost:** one liveness analysis.

use crate::ir::Function;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;

pub fn run(function: &mut Function) {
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
