//! Loop unrolling: repeats the body of a small innermost loop, so that it tests its counter less often.
//!
//! ```text
//!                                     top:    branch i < n - 3, copies, plain
//! loop:  BODY                         copies: BODY, BODY, BODY, BODY
//!        i = add i, 1            =>           branch i < n - 3, copies, rest
//!        branch i < n, loop, out      rest:   branch i < n, plain, out
//!                                     plain:  the loop as it was
//! ```
//!
//! Where the loop counts toward a limit, the copies are entered only while there is room for all of them. Any other loop
//! keeps its test in every copy, and only takes its back edge less often.
//!
//! **Sound** because the counter is monotonic: if its value in the last copy but one is short of the limit, and does not
//! wrap on the way there, then so are its values in the copies before.
//!
//! **Cost:** one analysis of each simple loop, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::loops::{InductionTest, Iteration};
use crate::compiler::loop_tools::{Rewrite, body_size, chain_copies, rewrite_loops};
use crate::ir::Comparison::{Ge, Gt, Le, Lt, Ne};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{BinaryOp, Block, BlockData, Expr, Function, Op, Operand, Terminator, Test};

/// The most instructions and blocks in an unrolled loop, not counting moves, and the most copies of its body.
const LARGEST: usize = 56;
const MOST_COPIES: usize = 4;
/// In a loop with no more iterations than this, the remainder loop takes a share of the time that matters.
const SHORT: i64 = 100;
/// How much one function may grow. Code that is mostly loops is not worth compiling four times.
const BUDGET: usize = 600;

pub fn run(function: &mut Function) {
    let mut budget = BUDGET;
    rewrite_loops(function, "unrolled", |function, graph, found| {
        let size = body_size(function, graph, found)?;
        let most = (LARGEST.min(budget) / size).min(MOST_COPIES);
        if most < 2 {
            return Err(GaveUp("the copies would be too large"));
        }
        let iteration = Iteration::of(function, graph, found);
        if iteration.trip_count().is_ok_and(|count| count < most as i64) {
            return Err(GaveUp("it has too few iterations"));
        }
        // A number of copies that leaves no iterations over is best.
        let trip_count = iteration.trip_count().ok().filter(|&count| count <= SHORT);
        let divides =
            |&copies: &usize| trip_count.is_some_and(|count| count % copies as i64 == 0 && 2 * copies > most);
        let copies = (2..=most).rev().find(divides).unwrap_or(most);
        budget -= size * copies;
        if let Some(room) = Room::for_copies(function, found, &iteration, copies) {
            unroll_with_remainder(function, graph, found, copies, room);
        } else {
            let second = chain_copies(function, graph, found, copies - 1, found.header);
            function.blocks[found.last_block()].terminator.redirect(found.header, second);
        }
        Ok(Rewrite::Done)
    });
}

/// Puts the copies in front of the loop, which is left to do the last few iterations.
fn unroll_with_remainder(function: &mut Function, graph: &Graph, found: &Loop, copies: usize, room: Room) {
    let latch_of = |header: Block| Block::from_u32(header.as_u32() + found.blocks.len() as u32 - 1);
    let last = function.copy_loop(graph, found, found.header);
    let mut first = last;
    for _ in 1..copies {
        let next = first;
        first = function.copy_loop(graph, found, next);
        function.blocks[latch_of(first)].terminator = Terminator::Jump(next);
    }
    let BlockData { ref terminator, position, .. } = function.blocks[latch_of(last)];
    let own_test = function.blocks.push(BlockData::new(terminator.clone(), position));
    function.blocks[latch_of(last)].terminator = Terminator::Branch(room.at_bottom, first, own_test);
    let mut next = first;
    for test in room.at_top.into_iter().rev() {
        next = function.blocks.push(BlockData::new(Terminator::Branch(test, next, found.header), position));
    }
    function.add_preheader(graph, found.header, room.ops, next);
}

/// Tests that the loop has enough iterations left for all of the copies.
struct Room {
    /// What the preheader has to compute for the tests.
    ops: Vec<Op>,
    /// That moving the limit does not wrap, and then that there is room at the start.
    at_top: [Test; 2],
    /// For the end of the last copy. It implies the latch's own test.
    at_bottom: Test,
}

impl Room {
    /// `None` unless the loop counts toward a limit.
    fn for_copies(
        function: &mut Function,
        found: &Loop,
        iteration: &Iteration,
        copies: usize,
    ) -> Option<Self> {
        let counter @ InductionTest { comparison, value, limit, step, ty } = iteration.counter().ok()?;
        let comparison = match comparison {
            _ if !counter.is_predictable(ty) => return None,
            Lt | Le if step > 0 => comparison,
            Gt | Ge if step < 0 => comparison,
            Ne if step > 0 => Lt,
            Ne => Gt,
            _ => return None,
        };
        let Test { left, right, .. } = found.latch_test(function)?;
        let tested = [left, right]
            .into_iter()
            .filter_map(Operand::var)
            .find(|var| iteration.values.assigned.get(var) == Some(&value))?;

        let mut ops = Vec::new();
        let first = iteration.first_value(function, value, &mut ops);
        let limit = iteration.first_value(function, limit, &mut ops);
        let mut limit_less = |steps: i64| match limit {
            Operand::Const(limit) => Operand::Const(ty.wrap(limit.wrapping_sub(steps * step))),
            Operand::Var(_) => {
                let var = function.temporary(ty);
                ops.push(Op::Assign(var, Expr::Binary(BinaryOp::Sub, limit, (steps * step).into())));
                var.into()
            }
        };
        // The tests that are skipped are those of all the copies but the last.
        let skipped = copies as i64 - 1;
        let does_not_wrap = if step > 0 {
            Ge.of(limit, ty.min() + skipped * step)
        } else {
            Le.of(limit, ty.max() + skipped * step)
        };
        let at_top = [does_not_wrap, comparison.of(first, limit_less(skipped - 1))];
        let at_bottom = comparison.of(tested, limit_less(skipped));
        Some(Self { ops, at_top, at_bottom })
    }
}
