//! Leaves a NaN as the processor made it, wherever only other float operations will see it.
//!
//! ```text
//! %1 = float_mul a, b            %1 = float_mul a, b
//! c = canonical %1          =>   c = %1
//! %1 = float_add c, d            %1 = float_add c, d
//! c = canonical %1               c = canonical %1
//! memory[i] = c                  memory[i] = c
//! ```
//!
//! **Sound** because a float operation treats all NaNs alike. A variable's exact bits matter just where it
//! would be live if float operations read nothing.
//!
//! **Cost:** one liveness analysis.

use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{Conversion, Expr, Function, Op};

pub fn run(function: &mut Function) {
    if !function.insts().any(|inst| matches!(inst.op, Op::Assign(_, Expr::Convert(Conversion::Canonical, _))))
    {
        return;
    }
    let mut blind = function.clone();
    for inst in blind.blocks.values_mut().flat_map(|data| &mut data.insts) {
        if let Op::Assign(_, expr) = &mut inst.op
            && expr.reads_floats()
        {
            *expr = Expr::Copy(0.into());
        }
    }
    let graph = Graph::of(&blind);
    let liveness = Liveness::of(&blind, &graph);
    for &block in &graph.order {
        let mut wanted = liveness.before_terminator(&blind, block);
        for (inst, unread) in function.blocks[block].insts.iter_mut().zip(&blind.blocks[block].insts).rev() {
            let is_wanted = wanted.step_back(&unread.op);
            if let Op::Assign(var, Expr::Convert(Conversion::Canonical, value)) = inst.op
                && !is_wanted
            {
                inst.op = Op::Assign(var, Expr::Copy(value));
            }
        }
    }
}
