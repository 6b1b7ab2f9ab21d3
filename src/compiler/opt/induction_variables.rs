//! Gives an index that follows a loop's counter a variable of its own, which a round only has to add to.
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
//! This is strength reduction. Indices that are a constant apart share a variable.
//!
//! **Sound** because sums and products wrap, so the new variable equals the index whatever overflows on the way. What
//! moves in front of the loop is arithmetic that cannot fail.
//!
//! **Cost:** the variables that a loop assigns, for each of its blocks.

use crate::compiler::analysis::linear::{Definitions, Linear, Value};
use crate::compiler::analysis::round::{Round, simple_loops};
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

/// Each takes one of the processor's registers.
const MOST_NEW_VARIABLES: usize = 4;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    for found in simple_loops(function, &graph) {
        reduce(&Round::of(function, &graph, &found), function, &graph, &found);
    }
}

/// Whether a round spends more than one operation on `value`.
fn is_costly(round: &Round, value: Value) -> bool {
    let is_computed = |value| round.definition(value).is_some() && !round.is_invariant(value);
    matches!(round.definition(value), Some(Expr::Binary(_, left, right)) if is_computed(left) || is_computed(right))
}

fn reduce(round: &Round, function: &mut Function, graph: &Graph, found: &Loop) {
    let (position, latch) = (function.blocks[found.header].position, found.blocks[found.blocks.len() - 1]);
    let (mut before, mut reduced) = (Vec::new(), Vec::new());
    for index in round.sites.iter().filter_map(|site| site.op.address()).map(|address| address.index) {
        let (sum, ty) = (Linear::of(round, index), round.type_of(index));
        let Some(step) = round.step(index).filter(|&step| step != 0) else { continue };
        // A counter plus a constant is as cheap as an index can be, however it is written.
        let is_cheap = !is_costly(round, index) || matches!(sum.terms, [Some((_, 1)), None, ..]);
        if is_cheap || reduced.contains(&sum.terms) || reduced.len() == MOST_NEW_VARIABLES {
            continue;
        }
        reduced.push(sum.terms);
        let (var, first) = (function.temporary(ty), round.first_value(function, index, &mut before));
        before.push(Op::Assign(var, Expr::Copy(first)));
        let plus = |constant: i64| Expr::Binary(BinaryOp::Add, var.into(), ty.wrap(constant).into());
        for site in &round.sites {
            if let Some(other) = site.result.map(|result| Linear::of(round, result))
                && let Op::Assign(_, expr) = &mut function.blocks[site.block].insts[site.index].op
                && other.terms == sum.terms
            {
                *expr = plus(other.constant.wrapping_sub(sum.constant));
            }
        }
        function.blocks[latch].insts.push(Inst { op: Op::Assign(var, plus(step)), position });
    }
    if !before.is_empty() {
        let insts = before.into_iter().map(|op| Inst { op, position }).collect();
        function.enter_through(
            graph,
            found.header,
            BlockData { insts, ..BlockData::new(Terminator::Jump(found.header), position) },
        );
    }
}
