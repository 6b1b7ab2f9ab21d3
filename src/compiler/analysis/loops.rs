//! What a loop does in one iteration: its invariants, its induction variables and its trip count.
//!
//! The body is [evaluated symbolically](super::symbolic) from the top of an iteration. A value is an *invariant* if it is
//! computed only from variables that the loop never assigns. It is an *induction variable* if every iteration adds the
//! same constant to it, its *step*. This is the affine case of scalar evolution (S. Pop, A. Cohen and G.-A. Silber,
//! "Induction variable analysis with delayed abstractions", 2005).
//!
//! **Cost:** the variables that a loop assigns, for each of its blocks.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::GaveUp;
use super::affine::{Affine, Definitions, Number, Value};
use super::symbolic::{Assigned, Source, Symbolic};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Block, Comparison, Expr, Function, Op, Operand, Terminator, Test, Type, Var};

const MOST_BLOCKS: usize = 64;
/// With no longer step than this, a few steps together cannot overflow.
const LONGEST_STEP: u64 = 1 << 16;

/// The loops that [`Iteration`] can describe, the most deeply nested first: those that are innermost and not
/// cold, and whose only latch is their last block. What holds at the end of that block holds at the top of
/// the next iteration.
pub fn simple_loops(function: &Function, graph: &Graph) -> Vec<Loop> {
    let mut loops = graph.loops();
    loops.retain(|found| {
        found.innermost
            && found.blocks.len() <= MOST_BLOCKS
            && !function.blocks[found.header].cold
            && graph.latches(found.header).eq([found.last_block()])
    });
    let depths = graph.cycle_depths();
    loops.sort_by_key(|found| Reverse(depths[found.header]));
    loops
}

/// One iteration of a simple loop.
pub struct Iteration {
    /// The values of the variables at the end of the latch, in terms of those at the top of the iteration.
    pub values: Symbolic,
    pub sites: Vec<Site>,
    /// What has to hold for an iteration to keep to the loop's warm blocks, in order.
    pub conditions: Vec<Condition>,
    /// The latch's test, as the condition for another iteration. `None` if the latch does not branch.
    latch_test: Option<Test<Number>>,
    /// What the one block that enters the loop leaves in the variables. `None` if several blocks enter it.
    preheader: Option<Symbolic>,
    /// For each value number, whether the value is an invariant.
    is_invariant: Vec<bool>,
}

/// An instruction of the loop.
pub struct Site {
    pub block: Block,
    pub index: usize,
    pub op: Op<Number>,
    pub result: Option<Value>,
}

/// A test that holds in every iteration but perhaps the last.
pub struct Condition {
    pub block: Block,
    pub test: Test<Number>,
    pub kind: ConditionKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ConditionKind {
    /// The block's instruction with this index is a check.
    Check(usize),
    /// The block's branch goes on to `stays`, or else to a cold block.
    ColdBranch { stays: Block },
    /// The block's branch goes on to `stays`, or else out of the loop.
    Exit { stays: Block, leaves: Block },
}

/// A comparison of an induction variable with an invariant.
#[derive(Clone, Copy)]
pub struct InductionTest {
    pub comparison: Comparison,
    pub value: Value,
    pub limit: Value,
    /// What each iteration adds to `value`. It is zero if `value` is an invariant too.
    pub step: i64,
    pub ty: Type,
}

impl InductionTest {
    /// Whether a preheader that works in `ty` can tell for how long the test will hold.
    pub fn is_predictable(self, ty: Type) -> bool {
        self.ty == ty
            && self.step.unsigned_abs() <= LONGEST_STEP
            && (self.comparison != Comparison::Eq || self.step == 0)
    }
}

impl Iteration {
    pub fn of(function: &Function, graph: &Graph, found: &Loop) -> Self {
        let vars = &function.vars;
        let mut values = Symbolic::default();
        let mut sites = Vec::new();
        let mut conditions = Vec::new();
        let mut at_ends: Vec<Assigned> = Vec::new();
        for &block in &found.blocks {
            if block != found.header {
                let earlier =
                    graph.predecessors(block).iter().filter_map(|&from| found.index_of(graph, from));
                values.join(vars, &earlier.filter_map(|index| at_ends.get(index)).collect::<Vec<_>>());
            }
            for (index, inst) in function.blocks[block].insts.iter().enumerate() {
                let op = values.execute(vars, &inst.op);
                let result = op.results().first().map(|var| values.assigned[var]);
                if let Op::Check(test, _) = op {
                    conditions.push(Condition { block, test, kind: ConditionKind::Check(index) });
                }
                sites.push(Site { block, index, op, result });
            }
            if let Terminator::Branch(test, yes, no) = function.blocks[block].terminator {
                let test = test.map(&mut |operand| values.value(vars, operand));
                let is_usual = |next: Block| found.contains(graph, next) && !function.blocks[next].cold;
                for (test, stays, leaves) in [(test, yes, no), (test.negated(), no, yes)] {
                    if is_usual(stays) && !is_usual(leaves) {
                        let kind = if function.blocks[leaves].cold {
                            ConditionKind::ColdBranch { stays }
                        } else {
                            ConditionKind::Exit { stays, leaves }
                        };
                        conditions.push(Condition { block, test, kind });
                    }
                }
            }
            at_ends.push(values.assigned.clone());
        }
        let latch_test =
            found.latch_test(function).map(|test| test.map(&mut |operand| values.value(vars, operand)));
        let entries: Vec<Block> = graph.entries(found.header).collect();
        let preheader = match entries[..] {
            [only] => Some(Symbolic::after(vars, &function.blocks[only])),
            _ => None,
        };
        Self { is_invariant: invariants(&values), values, sites, conditions, latch_test, preheader }
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        value.var().is_none_or(|number| self.is_invariant[number.as_u32() as usize])
    }

    /// What each iteration adds to `value`. `None` unless it is an induction variable or an invariant.
    pub fn step(&self, value: Value) -> Option<i64> {
        let mut step = 0_i64;
        for (number, factor) in Affine::of(&self.values, value).terms.into_iter().flatten() {
            if !self.is_invariant(Operand::Var(number)) {
                let Source::Start(var) = self.values.source(number) else { return None };
                step = step.wrapping_add(self.values.change(var)?.wrapping_mul(factor));
            }
        }
        Some(self.values.type_of(value).wrap(step))
    }

    /// `None` unless one side of `test` has a step, and the other is an invariant.
    pub fn induction_test(&self, test: Test<Number>) -> Option<InductionTest> {
        let Test { comparison, left, right } =
            if self.is_invariant(test.right) { test } else { test.mirrored() };
        if left.var().is_none() || !self.is_invariant(right) {
            return None;
        }
        Some(InductionTest {
            comparison,
            value: left,
            limit: right,
            step: self.step(left)?,
            ty: self.values.type_of(left),
        })
    }

    /// Whether the loop can end on a value that it loads or computes, and so perhaps after very few iterations.
    pub fn is_search(&self) -> bool {
        self.conditions.iter().any(|condition| {
            matches!(condition.kind, ConditionKind::Exit { .. })
                && self.induction_test(condition.test).is_none()
        })
    }

    /// The latch's test, if the loop counts toward a limit. It holds whenever another iteration follows.
    pub fn counter(&self) -> Result<InductionTest, GaveUp> {
        let test = self.latch_test.ok_or(GaveUp("the loop has no test at its bottom"))?;
        let counter = self.induction_test(test).filter(|counter| counter.step != 0);
        counter.ok_or(GaveUp("the loop does not count toward a limit"))
    }

    /// What `value` is in the first iteration, if the preheader makes that a constant.
    pub fn first_constant(&self, value: Value) -> Option<i64> {
        let sum = Affine::of(&self.values, value);
        let mut total = sum.constant;
        for (number, factor) in sum.terms.into_iter().flatten() {
            let Source::Start(var) = self.values.source(number) else { return None };
            total = total.wrapping_add(self.preheader.as_ref()?.constant(var)?.wrapping_mul(factor));
        }
        Some(if value.var().is_some() { self.values.type_of(value).wrap(total) } else { total })
    }

    /// How many iterations there are, unless the loop is left earlier than at its latch.
    pub fn trip_count(&self) -> Result<i64, GaveUp> {
        let InductionTest { comparison, value, limit, step, ty } = self.counter()?;
        let (Some(first), Some(limit)) = (self.first_constant(value), self.first_constant(limit)) else {
            return Err(GaveUp("the counter's start or its limit is not a constant"));
        };
        if !comparison.holds(first, limit) {
            return Ok(1);
        }
        // The first iteration whose test fails is the one that reaches the limit, or the one after that.
        let reaching = (i128::from(limit) - i128::from(first)) / i128::from(step);
        for later in [reaching, reaching + 1] {
            if later > 0
                && let Ok(count) = i64::try_from(later + 1)
                && let Ok(last) = i64::try_from(i128::from(first) + later * i128::from(step))
                && ty.wrap(last) == last
                && (!comparison.is_unsigned() || (first < 0) == (last < 0))
                && comparison.holds(last - step, limit)
                && !comparison.holds(last, limit)
            {
                return Ok(count);
            }
        }
        Err(GaveUp("the counter wraps before the loop ends"))
    }

    /// Adds to `ops` the code that computes what `value` is in the first iteration. `value` must have a
    /// [step](Iteration::step).
    pub fn first_value(&self, function: &mut Function, value: Value, ops: &mut Vec<Op>) -> Operand {
        self.materialise(function, value, ops, &mut FxHashMap::default())
    }

    /// Writes the code for `value` to `ops`. `done` has the variable for each value that `ops` computes
    /// already.
    fn materialise(
        &self,
        function: &mut Function,
        value: Value,
        ops: &mut Vec<Op>,
        done: &mut FxHashMap<Number, Var>,
    ) -> Operand {
        let number = match value {
            Operand::Var(number) => number,
            Operand::Const(constant) => return constant.into(),
        };
        match self.values.source(number) {
            _ if let Some(&var) = done.get(&number) => var.into(),
            Source::Start(var) => var.into(),
            Source::Computed(expr) => {
                let var = function.temporary(self.values.type_of(value));
                let op =
                    Op::Assign(var, expr).map(&mut |operand| self.materialise(function, operand, ops, done));
                ops.push(op);
                done.insert(number, var);
                var.into()
            }
            Source::Unknown => unreachable!("a value that has a step has no unknown term"),
        }
    }
}

/// Whether each numbered value is the same in every iteration. `at_latch` has all that the loop assigns.
fn invariants(at_latch: &Symbolic) -> Vec<bool> {
    let mut is_invariant: Vec<bool> = Vec::new();
    for source in at_latch.sources() {
        let is_known_invariant =
            |value: Value| value.var().is_none_or(|number| is_invariant[number.as_u32() as usize]);
        is_invariant.push(match source {
            Source::Start(var) => !at_latch.assigned.contains_key(&var),
            Source::Computed(Expr::Binary(_, left, right)) => {
                is_known_invariant(left) && is_known_invariant(right)
            }
            Source::Computed(_) | Source::Unknown => false,
        });
    }
    is_invariant
}
