//! Strength reduction of indices: gives an index that follows a loop's counter an induction variable of its own.
//!
//! ```text
//!                                         p = 5000 - 4 * (i * n + j)
//! block1:                             block1:
//!     a = mul i, n                        x = memory[p]
//!     a = add a, j                        j = add j, 1
//!     a = shift_left a, 2        =>       p = add p, -4
//!     a = sub 5000, a
//!     x = memory[a]
//!     j = add j, 1
//! ```
//!
//! Indices that are a constant apart share a variable.
//!
//! **Sound** because sums and products wrap, so the new variable equals the index whatever overflows on the way. What
//! moves into the preheader is arithmetic that cannot fail.
//!
//! **Cost:** one analysis of each simple loop.

use crate::compiler::analysis::affine::{Affine, Definitions, Value};
use crate::compiler::analysis::loops::{Iteration, simple_loops};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{BinaryOp, Expr, Function, Inst, Op};

/// Each new variable takes one of the processor's registers.
const MOST_NEW_VARIABLES: usize = 4;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    for found in simple_loops(function, &graph) {
        reduce(&Iteration::of(function, &graph, &found), function, &graph, &found);
    }
}

/// Whether an iteration spends more than one operation on `value`.
fn is_costly(iteration: &Iteration, value: Value) -> bool {
    let values = &iteration.values;
    let is_recomputed = |value| values.definition(value).is_some() && !iteration.is_invariant(value);
    matches!(values.definition(value), Some(Expr::Binary(_, left, right)) if is_recomputed(left) || is_recomputed(right))
}

fn reduce(iteration: &Iteration, function: &mut Function, graph: &Graph, found: &Loop) {
    let values = &iteration.values;
    let position = function.blocks[found.header].position;
    let mut preheader = Vec::new();
    let mut reduced = Vec::new();
    for index in iteration.sites.iter().filter_map(|site| site.op.address()).map(|address| address.index) {
        let Some(step) = iteration.step(index).filter(|&step| step != 0) else { continue };
        let sum = Affine::of(values, index);
        // A counter plus a constant is as cheap as an index can be, however it is written.
        let is_cheap = !is_costly(iteration, index) || matches!(sum.terms, [Some((_, 1)), None, ..]);
        if is_cheap || reduced.contains(&sum.terms) || reduced.len() == MOST_NEW_VARIABLES {
            continue;
        }
        reduced.push(sum.terms);
        let ty = values.type_of(index);
        let var = function.temporary(ty);
        let first = iteration.first_value(function, index, &mut preheader);
        preheader.push(Op::Assign(var, Expr::Copy(first)));
        let plus = |constant: i64| Expr::Binary(BinaryOp::Add, var.into(), ty.wrap(constant).into());
        for site in &iteration.sites {
            if let Op::Assign(_, expr @ Expr::Binary(..)) =
                &mut function.blocks[site.block].insts[site.index].op
                && let Some(other) = site.result.map(|result| Affine::of(values, result))
                && other.terms == sum.terms
            {
                *expr = plus(other.constant.wrapping_sub(sum.constant));
            }
        }
        function.blocks[found.last_block()].insts.push(Inst { op: Op::Assign(var, plus(step)), position });
    }
    if !preheader.is_empty() {
        function.add_preheader(graph, found.header, preheader, found.header);
    }
}
