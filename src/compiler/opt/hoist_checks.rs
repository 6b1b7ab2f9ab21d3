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
//! This is loop versioning. It guesses how many more rounds follow the first, and *guards* test that:
//!
//! - the loop's own test fails after that many, so there are no more;
//! - each checked value gets from the first round to that one without wrapping;
//! - it passes its check at both ends.
//!
//! **Sound** whatever the guess. A value that moves one way, in a check that one interval passes, passes all along.
//!
//! **Cost:** as for `induction_variables`, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::linear::{Definitions, Number, Value};
use crate::compiler::analysis::round::{Round, Site, simple_loops};
use crate::ir::BinaryOp::{Add, Mul, Sub, UnsignedDiv};
use crate::ir::Comparison::*;
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

/// With fewer checks than this, the guards cost a short loop more than a long one gains.
const FEWEST_CHECKS: usize = 2;
const LARGEST: usize = 120;
const BUDGET: usize = 500;
const LONGEST_STEP: u64 = 1 << 16;

pub fn run(function: &mut Function) {
    let (mut graph, mut budget) = (Graph::of(function), BUDGET);
    let (mut loops, depths) = (simple_loops(function, &graph), graph.cycle_depths());
    loops.sort_by_key(|found| std::cmp::Reverse(depths[found.header]));
    for mut found in loops {
        found.blocks.sort_by_key(|&block| graph.rank(block));
        let blocks = || found.blocks.iter().map(|&block| &function.blocks[block]);
        let size: usize = blocks().map(BlockData::size).sum();
        let checks =
            blocks().flat_map(|data| &data.insts).filter(|inst| matches!(inst.op, Op::Check(..))).count();
        if checks >= FEWEST_CHECKS
            && size <= LARGEST.min(budget)
            && version(function, &graph, &found).is_some()
        {
            budget -= size;
            // The copy may have brought another loop a new way in.
            graph = Graph::of(function);
        }
    }
}

/// A test of a value that a round adds `step` to, against one that stays the same.
#[derive(Clone, Copy)]
struct Moving {
    comparison: Comparison,
    value: Value,
    limit: Value,
    step: i64,
    ty: Type,
}

impl Moving {
    fn of(round: &Round, test: Test<Number>) -> Option<Self> {
        let Test { comparison, left, right } =
            if round.is_invariant(test.right) { test } else { test.mirrored() };
        let step = round.step(left).filter(|step| step.unsigned_abs() <= LONGEST_STEP)?;
        (left.var().is_some() && round.is_invariant(right)).then(|| Self {
            comparison,
            value: left,
            limit: right,
            step,
            ty: round.type_of(left),
        })
    }
}

fn version(function: &mut Function, graph: &Graph, found: &Loop) -> Option<()> {
    let round = Round::of(function, graph, found);
    let Terminator::Branch(test, yes, _) = function.blocks[*found.blocks.last()?].terminator else {
        return None;
    };
    let goes_on = if yes == found.header { test } else { test.negated() };
    let counter = Moving::of(&round, goes_on.map(&mut |operand| round.at_end(operand)))
        .filter(|counter| counter.step != 0)?;

    let always = blocks_in_every_round(function, graph, found);
    let mut checks: Vec<(&Site, Moving)> = Vec::new();
    for site in round.sites.iter().filter(|site| always.contains(&site.block)) {
        if let Op::Check(test, _) = site.op
            && let Some(check) = Moving::of(&round, test)
            && check.ty == counter.ty
            && !matches!(check.comparison, Eq | Ne)
        {
            checks.push((site, check));
        }
    }
    if checks.len() < FEWEST_CHECKS {
        return None;
    }

    let mut guards = Guards { function, round: &round, ty: counter.ty, ops: Vec::new(), tests: Vec::new() };
    let longest_step = checks.iter().map(|(_, check)| check.step.abs()).fold(1, i64::max);
    let more_rounds = guards.more_rounds(counter, longest_step);
    checks.iter().for_each(|&(_, check)| guards.passes_all_along(check, more_rounds));
    let Guards { ops, tests, .. } = guards;

    let fast = function.copy_loop(graph, found, function.blocks.next_key());
    for (site, _) in checks.iter().rev() {
        let copy = Block::from_u32(fast.as_u32() + found.index_of(graph, site.block)? as u32);
        function.blocks[copy].insts.remove(site.index);
    }
    found.blocks.iter().for_each(|&block| function.blocks[block].cold = true);
    let position = function.blocks[found.header].position;
    let first_guard = tests.into_iter().rfold(fast, |next, test| {
        function.blocks.push(BlockData::new(Terminator::Branch(test, next, found.header), position))
    });
    let insts = ops.into_iter().map(|op| Inst { op, position }).collect();
    function.enter_through(
        graph,
        found.header,
        BlockData { insts, ..BlockData::new(Terminator::Jump(first_guard), position) },
    );
    Some(())
}

/// Those that no edge jumps over. A check in another may well be one that the first or the last round would fail.
fn blocks_in_every_round(function: &Function, graph: &Graph, found: &Loop) -> Vec<Block> {
    let (mut always, mut furthest) = (Vec::new(), 0);
    for (index, &block) in found.blocks.iter().enumerate() {
        if furthest <= index {
            always.push(block);
        }
        let successors = function.blocks[block].terminator.successors();
        furthest = successors.filter_map(|next| found.index_of(graph, next)).fold(furthest, usize::max);
    }
    always
}

/// What comes before the loop: all of `ops`, and then each of `tests`.
struct Guards<'a> {
    function: &'a mut Function,
    round: &'a Round,
    ty: Type,
    ops: Vec<Op>,
    tests: Vec<Test>,
}

impl Guards<'_> {
    fn compute(&mut self, op: BinaryOp, left: Operand, right: impl Into<Operand>) -> Operand {
        let var = self.function.temporary(self.ty);
        self.ops.push(Op::Assign(var, Expr::Binary(op, left, right.into())));
        var.into()
    }

    /// The value in the first round, and the limit.
    fn at_first(&mut self, moving: Moving) -> [Operand; 2] {
        [moving.value, moving.limit].map(|value| self.round.first_value(self.function, value, &mut self.ops))
    }

    fn after(&mut self, rounds: Operand, first: Operand, step: i64) -> Operand {
        let moved = self.compute(Mul, rounds, step);
        self.compute(Add, first, moved)
    }

    /// How many rounds may follow the first. That many of the `longest_step` do not overflow.
    fn more_rounds(&mut self, counter: Moving, longest_step: i64) -> Operand {
        let ([first, limit], stride) = (self.at_first(counter), counter.step.abs());
        let distance =
            if counter.step > 0 { self.compute(Sub, limit, first) } else { self.compute(Sub, first, limit) };
        let goes_on_at_the_limit = counter.comparison.holds(0, 0);
        let rounded_up = self.compute(Add, distance, stride - i64::from(!goes_on_at_the_limit));
        let rounds = self.compute(UnsignedDiv, rounded_up, stride);
        let last = self.after(rounds, first, counter.step);
        self.tests.extend([
            BelowOrEq.of(rounds, self.ty.max() / longest_step),
            counter.comparison.of(last, limit).negated(),
        ]);
        rounds
    }

    fn passes_all_along(&mut self, check: Moving, more_rounds: Operand) {
        let [first, limit] = self.at_first(check);
        let last = self.after(more_rounds, first, check.step);
        let (least, greatest) = if check.step < 0 { (last, first) } else { (first, last) };
        let in_order = if check.comparison.is_unsigned() { BelowOrEq } else { Le };
        let is_upper_limit = check.comparison.holds(0, 1);
        let riskiest = if is_upper_limit { greatest } else { least };
        self.tests.extend([in_order.of(least, greatest), check.comparison.of(riskiest, limit)]);
    }
}
