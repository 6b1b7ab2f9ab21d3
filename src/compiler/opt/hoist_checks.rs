//! Makes a loop's checks once, before it starts, where ranges alone cannot remove them.
//!
//! ```text
//!                                          branch first <=u last <u length, block2, block1
//! block1:                              block1: cold
//!     a = add row, j                       the loop as it was
//!     check a <u length else ...  =>   block2:
//!     x = memory[a]                        the loop without its check
//!     j = add j, 1
//!     branch j < n, block1, out
//! ```
//!
//! This is loop versioning. The pass guesses how many more iterations follow the first, and branches in the
//! preheader go to the loop without checks only if:
//!
//! - the latch's test fails after that many, so there are no more;
//! - each checked value gets from the first iteration to that one without wrapping;
//! - the value passes its check in both of those iterations.
//!
//! A loop that ends on its data, or whose checks are in branches, has no such last iteration. There the preheader works out
//! how many iterations are sure to pass every check, and the copy counts those down before it goes on in the original. That
//! is range check elimination by splitting the iteration space, as HotSpot does it.
//!
//! **Sound** whatever the guess. The values that pass a check form an interval, so a monotonic value that passes at both
//! ends passes all along.
//!
//! **Cost:** one analysis of each simple loop, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::loops::{Condition, ConditionKind, InductionTest, Iteration};
use crate::compiler::loop_tools::preheader::Preheader;
use crate::compiler::loop_tools::{Rewrite, copy_with_countdown, rewrite_loops};
use crate::ir::BinaryOp::{Add, UnsignedDiv};
use crate::ir::Comparison::{BelowOrEq, Eq, Le, Ne};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Block, Expr, Function, Op, Operand, Terminator, Type};

/// With fewer checks than this, the preheader's tests cost a short loop more than a long one gains.
const FEWEST_CHECKS: usize = 2;
/// A countdown costs as much as a check.
const FEWEST_WITH_COUNTDOWN: usize = FEWEST_CHECKS + 1;
/// The most instructions and blocks in a loop that is copied, and in all such loops of a function.
const LARGEST: usize = 120;
const BUDGET: usize = 500;

pub fn run(function: &mut Function) {
    let mut budget = BUDGET;
    rewrite_loops(function, "given a copy with fewer checks", |function, graph, found| {
        let size = found.size(function);
        if size > LARGEST.min(budget) {
            return Err(GaveUp("it is too large to copy"));
        }
        let rewrite = version(function, graph, found)?;
        if rewrite == Rewrite::Done {
            budget -= size;
        }
        Ok(rewrite)
    });
}

/// A check, or a branch to a cold block, whose test follows the loop's counter.
#[derive(Clone, Copy)]
struct Check<'a> {
    condition: &'a Condition,
    test: InductionTest,
}

/// Adds a copy of the loop that lacks the checks, and the tests that choose between the two.
fn version(function: &mut Function, graph: &Graph, found: &Loop) -> Result<Rewrite, GaveUp> {
    let iteration = Iteration::of(function, graph, found);
    let is_check = |condition: &&Condition| {
        !matches!(condition.kind, ConditionKind::Exit { .. }) && !function.blocks[condition.block].cold
    };
    let conditions: Vec<&Condition> = iteration.conditions.iter().filter(is_check).collect();
    if conditions.len() < FEWEST_CHECKS {
        return Ok(Rewrite::NotNeeded);
    }
    let mut checks: Vec<Check<'_>> = Vec::new();
    for condition in conditions {
        if let Some(test) = iteration.induction_test(condition.test)
            && test.is_predictable(checks.first().map_or(test.ty, |first| first.test.ty))
        {
            checks.push(Check { condition, test });
        }
    }
    let always = blocks_in_every_iteration(function, graph, found);
    let mut bounded = checks.clone();
    bounded
        .retain(|check| always.contains(&check.condition.block) && !matches!(check.test.comparison, Eq | Ne));

    let ty = checks.first().map_or(Type::I64, |first| first.test.ty);
    let mut preheader = Preheader::new(function, &iteration, ty);
    let fast = if let Ok(counter) = iteration.counter()
        && counter.is_predictable(ty)
        && bounded.len() >= FEWEST_CHECKS
    {
        checks = bounded;
        let longest_step = checks.iter().map(|check| check.test.step.abs()).fold(1, i64::max);
        let more_iterations = more_iterations(&mut preheader, counter, longest_step);
        for check in &checks {
            passes_all_along(&mut preheader, check.test, more_iterations);
        }
        preheader.function.copy_loop(graph, found, preheader.function.blocks.next_key())
    } else if checks.len() >= FEWEST_WITH_COUNTDOWN {
        let mut count = Operand::Const(ty.max());
        for check in &checks {
            if let Some(passing) = preheader.iterations_passing(check.test) {
                count = preheader.least(count, passing);
            }
        }
        let left = preheader.function.temporary(ty);
        preheader.ops.push(Op::Assign(left, Expr::Copy(count)));
        copy_with_countdown(preheader.function, graph, found, left, found.header)
    } else {
        return Err(GaveUp("too few of its checks follow a counter"));
    };
    let mut entry = preheader.add_blocks(fast, found.header);
    // Many searches end in their first iteration, and should not pay for the preheader. So that iteration is peeled.
    if iteration.is_search() {
        entry = function.copy_loop(graph, found, entry);
    }
    function.add_preheader(graph, found.header, Vec::new(), entry);

    for &Check { condition, .. } in checks.iter().rev() {
        let Some(copy) = found.copy_of(graph, condition.block, fast) else { continue };
        match condition.kind {
            ConditionKind::Check(index) => _ = function.blocks[copy].insts.remove(index),
            ConditionKind::ColdBranch { stays } | ConditionKind::Exit { stays, .. } => {
                // The copy's successors are in the same order as the original's.
                let mut pairs = function.blocks[condition.block]
                    .terminator
                    .successors()
                    .zip(function.blocks[copy].terminator.successors());
                let next = pairs.find(|&(original, _)| original == stays).map(|(_, next)| next);
                drop(pairs);
                if let Some(next) = next {
                    function.blocks[copy].terminator = Terminator::Jump(next);
                }
            }
        }
    }
    for &original in &found.blocks {
        function.blocks[original].cold = true;
    }
    Ok(Rewrite::Done)
}

/// The loop's blocks that run in every iteration, since no edge jumps over them. A check in any other block may be one
/// that the first or last iteration skips because it would fail.
fn blocks_in_every_iteration(function: &Function, graph: &Graph, found: &Loop) -> Vec<Block> {
    let mut always = Vec::new();
    let mut furthest = 0;
    for (index, &block) in found.blocks.iter().enumerate() {
        if furthest <= index {
            always.push(block);
        }
        let successors = function.blocks[block].terminator.successors();
        furthest = successors.filter_map(|next| found.index_of(graph, next)).fold(furthest, usize::max);
    }
    always
}

/// Computes how many iterations may follow the first, with tests that the loop ends by then, and that so many steps of
/// `longest_step` do not overflow.
fn more_iterations(preheader: &mut Preheader<'_>, counter: InductionTest, longest_step: i64) -> Operand {
    let first = preheader.first(counter.value);
    let limit = preheader.first(counter.limit);
    let stride = counter.step.abs();
    let distance = preheader.ahead(first, limit, counter.step);
    let goes_on_at_the_limit = counter.comparison.holds(0, 0);
    let rounded_up = preheader.compute(Add, distance, stride - i64::from(!goes_on_at_the_limit));
    let iterations = preheader.compute(UnsignedDiv, rounded_up, stride);
    let last = preheader.after(iterations, first, counter.step);
    preheader.tests.push(BelowOrEq.of(iterations, preheader.ty.max() / longest_step));
    preheader.tests.push(counter.comparison.of(last, limit).negated());
    iterations
}

/// Adds tests that the checked value does not wrap, and passes its check at whichever end is nearer the limit.
fn passes_all_along(preheader: &mut Preheader<'_>, check: InductionTest, more_iterations: Operand) {
    let first = preheader.first(check.value);
    let limit = preheader.first(check.limit);
    let last = preheader.after(more_iterations, first, check.step);
    let (least, greatest) = if check.step < 0 { (last, first) } else { (first, last) };
    let in_order = if check.comparison.is_unsigned() { BelowOrEq } else { Le };
    let is_upper_limit = check.comparison.holds(0, 1);
    let riskiest = if is_upper_limit { greatest } else { least };
    preheader.tests.extend([in_order.of(least, greatest), check.comparison.of(riskiest, limit)]);
}
