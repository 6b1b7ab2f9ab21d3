//! Full unrolling: writes out every iteration of a short loop whose trip count is a constant.
//!
//! ```text
//!     bit = 4                                       bit = 4
//! block1:                                           BODY
//!     BODY                                =>        bit = 2
//!     bit = div bit, 2                              BODY
//!     branch bit > 0, block1, block2                bit = 1
//!                                                   BODY
//! ```
//!
//! The count comes from folding the loop's constants one iteration after another, so any recurrence will do, and not only
//! a counter. Value numbering then folds the same constants in the copies, which removes their tests and the loop. The loop
//! around this one may become an innermost loop, which the other passes can work on.
//!
//! **Sound** whatever the count, because every copy keeps its tests, and the last copy goes on to the loop as it was.
//!
//! **Cost:** [`MOST_ITERATIONS`] walks over each simple loop, and the function grows by [`BUDGET`] at most.

use rustc_hash::FxHashMap;

use super::tidy;
use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::symbolic::Symbolic;
use crate::compiler::loop_tools::{Rewrite, body_size, chain_copies, rewrite_loops};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Expr, Function, Op, Operand, Regions, Terminator, Test, Type, Var};

const MOST_ITERATIONS: usize = 32;
/// The most instructions that one loop may become, and that all the loops of a function may.
const LARGEST: usize = 256;
const BUDGET: usize = 600;
/// How many levels of a nest are written out.
const DEEPEST: usize = 2;

pub fn run(function: &mut Function, regions: &Regions) {
    let is_routine = function.is_routine();
    let mut budget = BUDGET;
    for _ in 0..DEEPEST {
        let depths = Graph::of(function).cycle_depths();
        let has_unrolled = rewrite_loops(function, "written out in full", |function, graph, found| {
            // A short loop that runs only once takes no time that matters.
            if depths[found.header] < 2 && !is_routine {
                return Ok(Rewrite::NotNeeded);
            }
            let Some(Unrolled { iterations, size }) = fold_iterations(function, graph, found) else {
                return Ok(Rewrite::NotNeeded);
            };
            body_size(function, graph, found)?;
            if size > LARGEST.min(budget) {
                return Err(GaveUp("the copies would be too large"));
            }
            // Even copies that fold to nothing take time to fold.
            budget = budget.saturating_sub(size + iterations);
            let first = chain_copies(function, graph, found, iterations, found.header);
            function.add_preheader(graph, found.header, Vec::new(), first);
            Ok(Rewrite::Done)
        });
        if !has_unrolled {
            break;
        }
        tidy::run(function, regions);
    }
}

struct Unrolled {
    /// How many iterations start.
    iterations: usize,
    /// The instructions in all of them that do not fold to constants.
    size: usize,
}

/// Follows the constants through the loop, until they decide that it ends. `None` if they do not, or not soon.
fn fold_iterations(function: &Function, graph: &Graph, found: &Loop) -> Option<Unrolled> {
    let [entry] = graph.entries(found.header).collect::<Vec<_>>()[..] else { return None };
    let before = Symbolic::after(&function.vars, &function.blocks[entry]);
    let mut constants = FxHashMap::<Var, i64>::default();
    for &var in before.assigned.keys() {
        constants.extend(before.constant(var).map(|value| (var, function.vars[var].ty.wrap(value))));
    }
    let mut size = 0;
    for iterations in 1..=MOST_ITERATIONS {
        let mut has_decided_a_test = false;
        for data in found.blocks.iter().map(|&block| &function.blocks[block]) {
            for inst in data.insts.iter().filter(|inst| !inst.op.is_fuel_charge()) {
                match inst.op {
                    Op::Assign(var, expr)
                        if !data.cold
                            && let Some(value) = fold(expr, function.vars[var].ty, &constants) =>
                    {
                        _ = constants.insert(var, value)
                    }
                    ref op => {
                        size += usize::from(!matches!(op, Op::Assign(_, Expr::Copy(_))));
                        for var in op.results() {
                            constants.remove(var);
                        }
                    }
                }
            }
            if let Terminator::Branch(test, yes, no) = data.terminator {
                match fold(Expr::Test(test), Type::I64, &constants) {
                    Some(holds) if !found.contains(graph, if holds == 1 { yes } else { no }) => {
                        return Some(Unrolled { iterations, size });
                    }
                    Some(_) => has_decided_a_test = true,
                    None => size += 1,
                }
            }
        }
        if !has_decided_a_test {
            break;
        }
    }
    None
}

/// The value of `expr`, if it follows from `constants`.
fn fold(expr: Expr, ty: Type, constants: &FxHashMap<Var, i64>) -> Option<i64> {
    let value = |operand| match operand {
        Operand::Var(var) => constants.get(&var).copied(),
        Operand::Const(value) => Some(value),
    };
    let holds = |test: Test| Some(test.comparison.holds(value(test.left)?, value(test.right)?));
    match expr {
        Expr::Copy(operand) => value(operand),
        Expr::Binary(op, left, right) => op.evaluate(ty, value(left)?, value(right)?),
        Expr::Test(test) => holds(test).map(i64::from),
        Expr::Select(test, yes, no) => value(if holds(test)? { yes } else { no }),
        Expr::Convert(..) | Expr::Load(_) => None,
    }
}
