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
//! Indices that are a constant apart share a variable. A counter that served only for indices is then computed from a new
//! variable, so that it costs nothing until something after the loop wants it.
//!
//! **Sound** because sums and products wrap, so the new variable equals the index whatever overflows on the way. What
//! moves into the preheader is arithmetic that cannot fail.
//!
//! **Cost:** one analysis of each simple loop.

use crate::compiler::analysis::affine::{Affine, Definitions, Terms, Value};
use crate::compiler::analysis::loops::{Iteration, simple_loops};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{BinaryOp, Expr, Function, Inst, NOWHERE, Op, Var};

/// Each new variable takes one of the processor's registers.
const MOST_NEW_VARIABLES: usize = 4;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    for found in simple_loops(function, &graph) {
        reduce(&Iteration::of(function, &graph, &found), function, &graph, &found);
    }
}

/// A new induction variable, for the indices with these terms.
struct Reduced {
    var: Var,
    terms: Terms,
    step: i64,
}

fn reduce(iteration: &Iteration, function: &mut Function, graph: &Graph, found: &Loop) {
    let values = &iteration.values;
    let mut preheader = Vec::new();
    let mut reduced: Vec<Reduced> = Vec::new();
    // The values that the loop still has to compute from its own counters.
    let mut kept: Vec<Value> = iteration
        .conditions
        .iter()
        .flat_map(|condition| [condition.test.left, condition.test.right])
        .collect();
    for index in iteration.sites.iter().filter_map(|site| site.op.address()).map(|address| address.index) {
        let Some(step) = iteration.step(index).filter(|&step| step != 0) else { continue };
        let sum = Affine::of(values, index);
        // A counter plus a constant is as cheap as an index can be, however it is written.
        let is_cheap = matches!(sum.terms, [Some((_, 1)), None, ..]);
        if reduced.iter().any(|known| known.terms == sum.terms) {
            continue;
        }
        if is_cheap || reduced.len() == MOST_NEW_VARIABLES {
            kept.push(index);
            continue;
        }
        let ty = values.type_of(index);
        let var = function.temporary(ty);
        reduced.push(Reduced { var, terms: sum.terms, step });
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
        function.blocks[found.last_block()]
            .insts
            .push(Inst { op: Op::Assign(var, plus(step)), position: NOWHERE });
    }
    if reduced.is_empty() {
        return;
    }
    kept.retain(|&value| reduced.iter().all(|known| known.terms != Affine::of(values, value).terms));
    let recomputed = eliminate_counters(iteration, function, &reduced, &kept, &mut preheader);
    let recomputed = recomputed.into_iter().map(|op| Inst { op, position: NOWHERE });
    // Without the copy in the latch, code after the loop would keep a new variable's old value live beside its new one.
    function.blocks[found.last_block()].insts.extend(recomputed.clone());
    function.blocks[found.header].insts.splice(..0, recomputed);
    function.add_preheader(graph, found.header, preheader, found.header);
}

/// Code for between two iterations, which computes each counter that no `kept` value needs from a new variable.
fn eliminate_counters(
    iteration: &Iteration,
    function: &mut Function,
    reduced: &[Reduced],
    kept: &[Value],
    preheader: &mut Vec<Op>,
) -> Vec<Op> {
    let values = &iteration.values;
    let is_kept = |start: Value| {
        let mut terms = kept.iter().flat_map(|&value| Affine::of(values, value).terms).flatten();
        terms.any(|(number, _)| start.var() == Some(number))
    };
    let mut recomputed = Vec::new();
    for &counter in values.assigned.keys() {
        let ty = function.vars[counter].ty;
        if let Some(step) = values.change(counter)
            && values.start(counter).is_some_and(|start| !is_kept(start))
            && let Some(new) = reduced
                .iter()
                .find(|new| new.step.unsigned_abs() == step.unsigned_abs() && function.vars[new.var].ty == ty)
        {
            // The difference of the two never changes if they move together, and otherwise their sum does not.
            let (there, back) = if new.step == step {
                (BinaryOp::Sub, BinaryOp::Add)
            } else {
                (BinaryOp::Add, BinaryOp::Sub)
            };
            let invariant = function.temporary(ty);
            preheader.push(Op::Assign(invariant, Expr::Binary(there, counter.into(), new.var.into())));
            recomputed.push(Op::Assign(counter, Expr::Binary(back, invariant.into(), new.var.into())));
        }
    }
    recomputed
}
