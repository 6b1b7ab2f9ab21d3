//! Loop vectorisation: runs most of a loop's iterations several at a time, in front of the loop itself.
//!
//! ```text
//!                                         vector i32 [n] -> [done, part]
//! block1:                                 | input %1 = i step 1
//!     x = memory[i]                       | %2 = memory[%1]
//!     sum = add sum, x            =>      | reduce add %2
//!     i = add i, 1                        sum = add sum, part
//!     branch i < n, block1, out           i = add i, done
//!                                         branch i < n, block1, out
//! ```
//!
//! It handles maps, fills, integer reductions, minima and maxima, and searches, with branches in their bodies. [`body`]
//! makes straight code of the loop, [`reductions`] finds its accumulators, [`memory`] tests that groups of iterations are
//! independent, and [`kernel`] writes the result.
//!
//! **Sound** because the vector loop does only iterations in which nothing unusual happens, and leaves the variables as the
//! loop would have. It stops before any iteration that would fail a check, overflow, leave the loop early or run out of
//! fuel. Where the test follows a counter, the preheader works out when that is. Any other test is made for a whole group
//! before the group stores anything. The loop as it was does the rest, and so faults where it always did.
//!
//! **Cost:** one analysis of each simple loop, a liveness analysis after each that is vectorised, and at most [`MOST_LOOPS`] of those.

mod body;
mod kernel;
mod memory;
mod reductions;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::loops::{ConditionKind, InductionTest, Iteration};
use crate::compiler::loop_tools::preheader::Preheader;
use crate::compiler::loop_tools::{Rewrite, copy_with_countdown, rewrite_loops};
use crate::ir::BinaryOp::{Add, Sub, UnsignedDiv};
use crate::ir::graph::{Graph, Loop};
use crate::ir::liveness::Liveness;
use crate::ir::{
    Block, BlockData, Comparison, Expr, Function, NOWHERE, Op, Operand, Regions, Terminator, Test, Type, Var,
    VectorLoop,
};
use body::{Body, Lane, Node, Place};
use reductions::{Accumulator, Carried};

const MOST_LOOPS: usize = 12;
/// The most instructions in a loop that is vectorised.
const LARGEST: usize = 600;
/// With fewer iterations than this, the preheader takes longer than the vectors save.
const FEWEST_ITERATIONS: i64 = 8;
/// Most searches end soon, and a vector loop costs them a second mispredicted exit. So this many iterations come first.
const ITERATIONS_BEFORE_A_SEARCH: i64 = 24;

pub fn run(function: &mut Function, regions: &Regions) {
    let mut liveness = None;
    let mut count = 0;
    rewrite_loops(function, "vectorised", |function, graph, found| {
        if count == MOST_LOOPS {
            return Err(GaveUp("enough loops have been vectorised already"));
        }
        let variables = function.vars.len();
        let known = liveness.get_or_insert_with(|| Liveness::of(function, graph));
        if let Err(reason) = vectorise(function, regions, graph, known, found) {
            // An attempt adds no block until it is sure, but it does make temporaries.
            function.vars = function.vars.values().take(variables).cloned().collect();
            return Err(reason);
        }
        liveness = None;
        count += 1;
        Ok(Rewrite::Done)
    });
}

fn vectorise(
    function: &mut Function,
    regions: &Regions,
    graph: &Graph,
    liveness: &Liveness,
    found: &Loop,
) -> Result<(), GaveUp> {
    let scalar_cost = scalar_cost(function, found)?;
    let iteration = Iteration::of(function, graph, found);
    let live = liveness.at_entry(found.header);
    let is_counter = |&var: &Var| iteration.values.change(var).is_some_and(|step| step != 0);
    let ty = function.vars[live.iter().find(is_counter).ok_or(GaveUp("it has no counter"))?].ty;
    // Testing a vector and branching on the result takes longer than two comparisons do.
    if iteration.is_search() && ty.lanes() <= 2 {
        return Err(GaveUp("vectors would be no faster"));
    }
    let mut body = Body::of(function, graph, found, &iteration, ty)?;
    memory::check_steps(&body, regions)?;
    if body.predictable.iter().any(|&(_, test)| ends_soon(&iteration, test)) {
        return Err(GaveUp("it has too few iterations"));
    }
    let Carried { accumulators, overwritten } = Carried::of(&mut body, live)?;
    let needed = live.iter().filter(|var| !overwritten.contains(var));
    let to_go_on = restorable(&mut body, &accumulators, needed)?;
    let ending = Ending::of(&mut body, &accumulators, liveness, found);

    let mut preheader = Preheader::new(function, &iteration, ty);
    let mut limits = limits(&body, ending.as_ref(), regions, &mut preheader)?;
    if !overwritten.is_empty() {
        // One whole iteration is left to the loop itself, which gives those variables their values.
        for limit in &mut limits {
            let positive = preheader.assign(Expr::Select(Comparison::Gt.of(*limit, 0), *limit, 0.into()));
            *limit = preheader.compute(Sub, positive, 1);
        }
    }
    let before_tests = std::mem::take(&mut preheader.ops);
    let written = kernel::write(&mut body, &accumulators, &mut preheader)?;
    if 5 * kernel::cost(&written.kernel) > 4 * scalar_cost * ty.lanes() {
        return Err(GaveUp("vectors would be no faster"));
    }
    let results = add_vector_loop(&body, &accumulators, written, limits, &mut preheader);
    let vector_ops = std::mem::take(&mut preheader.ops);

    let restored = ending.as_ref().map_or(&to_go_on, |ending| &ending.restored);
    let next = restore(&body, &accumulators, restored, &results, ending.as_ref(), &mut preheader);
    let blocks = &mut preheader.function.blocks;
    let next = match next {
        Some((goes_on, exit)) => Terminator::Branch(goes_on, found.header, exit),
        None => Terminator::Jump(found.header),
    };
    let after = blocks.push(BlockData::with_ops(preheader.ops.drain(..), next, NOWHERE));
    let has_run = Terminator::Branch(Comparison::Ne.of(results[0], 0), after, found.header);
    let vector = blocks.push(BlockData::with_ops(vector_ops, has_run, NOWHERE));
    preheader.ops = before_tests;
    let mut entry = preheader.add_blocks(vector, found.header);
    let mut ops = Vec::new();
    if iteration.is_search() {
        let left = function.temporary(ty);
        ops.push(Op::Assign(left, Expr::Copy(ITERATIONS_BEFORE_A_SEARCH.into())));
        entry = copy_with_countdown(function, graph, found, left, entry);
    }
    function.add_preheader(graph, found.header, ops, entry);
    Ok(())
}

/// About how many instructions an iteration takes as it is. Its counting and its indices are left out, since other passes
/// make those nearly free.
fn scalar_cost(function: &Function, found: &Loop) -> Result<i64, GaveUp> {
    let blocks = || found.blocks.iter().map(|&block| &function.blocks[block]).filter(|data| !data.cold);
    if blocks().map(BlockData::size).sum::<usize>() > LARGEST {
        return Err(GaveUp("it is too large"));
    }
    let is_free = |op: &Op| op.is_fuel_charge() || matches!(op, Op::Assign(_, Expr::Copy(_)));
    let insts = blocks().flat_map(|data| &data.insts).filter(|inst| !is_free(&inst.op)).count();
    Ok((insts + blocks().filter(|data| matches!(data.terminator, Terminator::Branch(..))).count()) as i64)
}

/// Whether `test` is known to fail within the first few iterations.
fn ends_soon(iteration: &Iteration, test: InductionTest) -> bool {
    let (Some(first), Some(limit)) =
        (iteration.first_constant(test.value), iteration.first_constant(test.limit))
    else {
        return false;
    };
    (0..FEWEST_ITERATIONS - 1)
        .any(|later| !test.comparison.holds(test.ty.wrap(first.wrapping_add(later * test.step)), limit))
}

/// Where a variable gets its value from, after the vector loop.
#[derive(Clone, Copy)]
enum Restored {
    /// It is an invariant or an induction variable, as in the last iteration that was done.
    Scalar(Lane),
    /// It is a copy of the accumulator with this number.
    Accumulator(usize),
}

/// How to restore each of the `live` variables that the loop assigns.
fn restorable(
    body: &mut Body<'_>,
    accumulators: &[Accumulator],
    live: impl Iterator<Item = Var>,
) -> Result<BTreeMap<Var, Restored>, GaveUp> {
    let mut all = BTreeMap::new();
    for var in live.filter(|var| body.iteration.values.assigned.contains_key(var)) {
        let lane = body.read(Place::Var(var));
        let restored = match accumulators.iter().position(|accumulator| body.read(accumulator.place) == lane)
        {
            Some(number) => Restored::Accumulator(number),
            None if body.is_scalar(lane) => Restored::Scalar(lane),
            None => return Err(GaveUp("a value from its last iteration is needed")),
        };
        all.insert(var, restored);
    }
    Ok(all)
}

/// For a loop whose very last iteration the vector loop can do too: the latch's test, and where it leaves to.
struct Ending {
    latch: Block,
    goes_on: InductionTest,
    exit: Block,
    /// The variables that are live at the header or at the exit.
    restored: BTreeMap<Var, Restored>,
}

impl Ending {
    fn of(
        body: &mut Body<'_>,
        accumulators: &[Accumulator],
        liveness: &Liveness,
        found: &Loop,
    ) -> Option<Self> {
        let &(condition, goes_on) = body.predictable.last()?;
        let ConditionKind::Exit { stays, leaves: exit } = condition.kind else { return None };
        if stays != found.header {
            return None;
        }
        let mut restored = restorable(body, accumulators, liveness.at_entry(exit).iter()).ok()?;
        restored.extend(restorable(body, accumulators, liveness.at_entry(found.header).iter()).ok()?);
        Some(Self { latch: condition.block, goes_on, exit, restored })
    }
}

/// Writes the preheader's tests, and computes the limits on the vector loop's iterations.
fn limits(
    body: &Body<'_>,
    ending: Option<&Ending>,
    regions: &Regions,
    preheader: &mut Preheader<'_>,
) -> Result<Vec<Operand>, GaveUp> {
    // The sum of the steps has to fit in a word.
    let mut limits = vec![Operand::Const(body.ty.max() / body.fuel.map_or(1, |(_, most)| most.max(1)))];
    // The exits come first, so that a short loop is turned away by the first tests.
    let mut conditions = body.predictable.clone();
    conditions.sort_by_key(|(condition, _)| !matches!(condition.kind, ConditionKind::Exit { .. }));
    for (condition, test) in conditions {
        let Some(mut iterations) = preheader.iterations_passing(test) else { continue };
        if let ConditionKind::Exit { .. } = condition.kind {
            if ending.is_some_and(|ending| ending.latch == condition.block) {
                iterations = preheader.compute(Add, iterations, 1);
            }
            preheader.tests.push(Comparison::Ge.of(iterations, FEWEST_ITERATIONS));
        }
        limits.push(iterations);
    }
    limits.extend(memory::bounds(body, regions, preheader));
    limits.extend(memory::independence(body, preheader)?);
    Ok(limits)
}

/// Adds the vector loop to the preheader's code, with its fuel. Returns the loop's results.
fn add_vector_loop(
    body: &Body<'_>,
    accumulators: &[Accumulator],
    written: kernel::Written,
    mut limits: Vec<Operand>,
    preheader: &mut Preheader<'_>,
) -> Vec<Var> {
    let Preheader { function, ops, .. } = preheader;
    let mut results = vec![function.temporary(body.ty)];
    let mut afterwards = Vec::new();
    for accumulator in accumulators {
        let (Place::Steps, Some((fuel, most))) = (accumulator.place, body.fuel) else {
            results.push(function.temporary(body.ty));
            continue;
        };
        let [left, affordable, steps] = [(); 3].map(|()| function.temporary(Type::I64));
        ops.push(Op::Assign(left, Expr::Load(fuel.address())));
        ops.push(Op::Assign(affordable, Expr::Binary(UnsignedDiv, left.into(), most.max(1).into())));
        limits.push(affordable.into());
        results.push(steps);
        afterwards = vec![
            Op::Assign(left, Expr::Binary(Sub, left.into(), steps.into())),
            Op::Store(fuel.address(), left.into()),
        ];
    }
    let kernel::Written { kernel, arguments } = written;
    ops.push(Op::Vector(Box::new(VectorLoop {
        limits,
        arguments,
        results: results.clone(),
        kernel: Arc::new(kernel),
    })));
    ops.extend(afterwards);
    results
}

/// Writes code that leaves the variables as the last iteration that was done would have. With an `ending`, it returns that
/// iteration's test for going on, and the block to go to otherwise.
fn restore(
    body: &Body<'_>,
    accumulators: &[Accumulator],
    restored: &BTreeMap<Var, Restored>,
    results: &[Var],
    ending: Option<&Ending>,
    preheader: &mut Preheader<'_>,
) -> Option<(Test, Block)> {
    let last = preheader.compute(Sub, results[0], 1);
    let in_last = |preheader: &mut Preheader<'_>, value| {
        let first = preheader.first(value);
        preheader.after(last, first, body.iteration.step(value).unwrap_or(0))
    };
    let next = ending.map(|&Ending { goes_on, exit, .. }| {
        (goes_on.comparison.of(in_last(preheader, goes_on.value), in_last(preheader, goes_on.limit)), exit)
    });
    // Each new value is in terms of the old ones, so none is assigned until all are computed.
    let mut assignments = Vec::new();
    for (&var, &source) in restored {
        let value = match source {
            Restored::Scalar(Operand::Const(word)) => word.into(),
            Restored::Scalar(Operand::Var(id)) if let Node::Scalar(value) = body.nodes[id] => {
                in_last(preheader, value)
            }
            Restored::Accumulator(number)
                if let Accumulator { place: Place::Var(own), fold, .. } = accumulators[number] =>
            {
                preheader.assign(fold.of(own.into(), results[1 + number].into()))
            }
            _ => unreachable!("a variable is restored from a scalar, or from another variable's accumulator"),
        };
        assignments.push(Op::Assign(var, Expr::Copy(value)));
    }
    preheader.ops.extend(assignments);
    next
}
