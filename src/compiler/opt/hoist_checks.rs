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
//! **Sound** whatever the guess. The values that pass a check form an interval, so a monotonic value that
//! passes at both ends passes all along.
//!
//! **Cost:** one analysis of each simple loop, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::loops::{InductionTest, Iteration, Site};
use crate::compiler::loop_tools::{Rewrite, rewrite_loops};
use crate::ir::BinaryOp::{self, Add, Mul, Sub, UnsignedDiv};
use crate::ir::Comparison::{BelowOrEq, Eq, Le, Ne};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Block, BlockData, Expr, Function, Op, Operand, Terminator, Test, Type};

/// With fewer checks than this, the preheader's tests cost a short loop more than a long one gains.
const FEWEST_CHECKS: usize = 2;
/// The most instructions and blocks in a loop that is copied, and in all such loops of a function.
const LARGEST: usize = 120;
const BUDGET: usize = 500;
const LONGEST_STEP: u64 = 1 << 16;

pub fn run(function: &mut Function) {
    let mut budget = BUDGET;
    rewrite_loops(function, "checked once, before it starts", |function, graph, found| {
        let blocks = || found.blocks.iter().map(|&block| &function.blocks[block]);
        let size: usize = blocks().map(BlockData::size).sum();
        let checks =
            blocks().flat_map(|data| &data.insts).filter(|inst| matches!(inst.op, Op::Check(..))).count();
        if checks < FEWEST_CHECKS {
            return Ok(Rewrite::NotNeeded);
        }
        if size > LARGEST.min(budget) {
            return Err(GaveUp("it is too large to copy"));
        }
        version(function, graph, found)?;
        budget -= size;
        Ok(Rewrite::Done)
    });
}

/// Adds a copy of the loop that lacks the checks, and the tests that choose between the two.
fn version(function: &mut Function, graph: &Graph, found: &Loop) -> Result<(), GaveUp> {
    let iteration = Iteration::of(function, graph, found);
    let counter = iteration.counter()?;
    let has_short_step = |test: InductionTest| test.step.unsigned_abs() <= LONGEST_STEP;

    let always = blocks_in_every_iteration(function, graph, found);
    let mut checks: Vec<(&Site, InductionTest)> = Vec::new();
    for site in iteration.sites.iter().filter(|site| always.contains(&site.block)) {
        if let Op::Check(test, _) = site.op
            && let Some(check) = iteration.induction_test(test)
            && has_short_step(check)
            && check.ty == counter.ty
            && !matches!(check.comparison, Eq | Ne)
        {
            checks.push((site, check));
        }
    }
    if checks.len() < FEWEST_CHECKS || !has_short_step(counter) {
        return Err(GaveUp("too few of the loop's checks follow its counter"));
    }

    let mut preheader =
        Preheader { function, iteration: &iteration, ty: counter.ty, ops: Vec::new(), tests: Vec::new() };
    let longest_step = checks.iter().map(|(_, check)| check.step.abs()).fold(1, i64::max);
    let more_iterations = preheader.more_iterations(counter, longest_step);
    for &(_, check) in &checks {
        preheader.passes_all_along(check, more_iterations);
    }
    let Preheader { ops, tests, .. } = preheader;

    let fast = function.copy_loop(graph, found, function.blocks.next_key());
    for (copy, &original) in (fast.as_u32()..).map(Block::from_u32).zip(&found.blocks) {
        for (site, _) in checks.iter().rev().filter(|(site, _)| site.block == original) {
            function.blocks[copy].insts.remove(site.index);
        }
        function.blocks[original].cold = true;
    }
    let position = function.blocks[found.header].position;
    let mut next = fast;
    for test in tests.into_iter().rev() {
        next = function.blocks.push(BlockData::new(Terminator::Branch(test, next, found.header), position));
    }
    function.add_preheader(graph, found.header, ops, next);
    Ok(())
}

/// The loop's blocks that run in every iteration, since no edge jumps over them. A check in any other block
/// is not hoisted: the first or last iteration may well skip it because it would fail.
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

/// The preheader's code: all of `ops`, and then a branch on each of `tests`.
struct Preheader<'a> {
    function: &'a mut Function,
    iteration: &'a Iteration,
    ty: Type,
    ops: Vec<Op>,
    tests: Vec<Test>,
}

impl Preheader<'_> {
    fn compute(&mut self, op: BinaryOp, left: Operand, right: impl Into<Operand>) -> Operand {
        let var = self.function.temporary(self.ty);
        self.ops.push(Op::Assign(var, Expr::Binary(op, left, right.into())));
        var.into()
    }

    /// The value in the first iteration, and the limit.
    fn at_first(&mut self, test: InductionTest) -> [Operand; 2] {
        [test.value, test.limit].map(|value| self.iteration.first_value(self.function, value, &mut self.ops))
    }

    fn after(&mut self, iterations: Operand, first: Operand, step: i64) -> Operand {
        let moved = self.compute(Mul, iterations, step);
        self.compute(Add, first, moved)
    }

    /// Computes how many iterations may follow the first, with tests that the loop ends by then, and that so
    /// many steps of `longest_step` do not overflow.
    fn more_iterations(&mut self, counter: InductionTest, longest_step: i64) -> Operand {
        let [first, limit] = self.at_first(counter);
        let stride = counter.step.abs();
        let distance =
            if counter.step > 0 { self.compute(Sub, limit, first) } else { self.compute(Sub, first, limit) };
        let goes_on_at_the_limit = counter.comparison.holds(0, 0);
        let rounded_up = self.compute(Add, distance, stride - i64::from(!goes_on_at_the_limit));
        let iterations = self.compute(UnsignedDiv, rounded_up, stride);
        let last = self.after(iterations, first, counter.step);
        self.tests.extend([
            BelowOrEq.of(iterations, self.ty.max() / longest_step),
            counter.comparison.of(last, limit).negated(),
        ]);
        iterations
    }

    /// Adds tests that the checked value does not wrap, and passes its check at whichever end is nearer the
    /// limit.
    fn passes_all_along(&mut self, check: InductionTest, more_iterations: Operand) {
        let [first, limit] = self.at_first(check);
        let last = self.after(more_iterations, first, check.step);
        let (least, greatest) = if check.step < 0 { (last, first) } else { (first, last) };
        let in_order = if check.comparison.is_unsigned() { BelowOrEq } else { Le };
        let is_upper_limit = check.comparison.holds(0, 1);
        let riskiest = if is_upper_limit { greatest } else { least };
        self.tests.extend([in_order.of(least, greatest), check.comparison.of(riskiest, limit)]);
    }
}
