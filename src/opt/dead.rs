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

#[cfg(test)]
#[test]
fn removes_a_counter_that_only_feeds_itself() {
    let source = "again:\nadd $t1 $t1 1\nmul $t0 $t0 3\nbne $t0 5 again";
    insta::assert_snapshot!(super::testing::before_and_after(
        "test.ez",
        source,
        |function, _| super::flow::clean(function),
        |function, _| remove(function)
    ));
}
