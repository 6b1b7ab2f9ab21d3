//! Loop unrolling: repeats the body of a small innermost loop, so that it takes its back edge less often.
//!
//! ```text
//!                                     guard:  branch i < 96, copies, plain
//! loop:  BODY                         copies: BODY, BODY, BODY, BODY, each with its test
//!        i = add i, 1            =>           jump guard
//!        branch i < 100, loop, out    plain:  the loop as it was
//! ```
//!
//! Where the loop counts toward a constant, the copies are entered only while there is room for all of them.
//! Range analysis then removes the exit tests between them. A loop with only a few iterations gets a copy for
//! each, and range analysis removes the loop itself.
//!
//! **Sound** whatever the guard says, because every copy keeps its own exit test. The last copy skips its
//! exit test only when a stricter test has passed.
//!
//! **Cost:** linear, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::loops::{InductionTest, Iteration, simple_loops};
use crate::compiler::analysis::symbolic::Displaced;
use crate::ir::Comparison::{Ge, Gt, Le, Lt, Ne};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Block, BlockData, Expr, Function, Op, Operand, Terminator, Test};

/// The most instructions and blocks in an unrolled loop, not counting moves, and the most copies of its body.
const LARGEST: usize = 56;
const MOST_COPIES: usize = 4;
/// The same two limits for a loop that is unrolled in full.
const LARGEST_WHOLE: usize = 128;
const MOST_ITERATIONS: usize = 8;
/// In a loop with no more iterations than this, the remainder loop takes a share of the time that matters.
const SHORT: usize = 100;
/// How much one function may grow. Code that is mostly loops is not worth compiling four times.
const BUDGET: usize = 600;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    let mut budget = BUDGET;
    for found in simple_loops(function, &graph) {
        let Ok(size) = body_size(function, &graph, &found) else { continue };
        if size > LARGEST_WHOLE.min(budget) {
            continue;
        }
        let iteration = Iteration::of(function, &graph, &found);
        let trip_count =
            iteration.trip_count().ok().filter(|&count| count <= SHORT as i64).map(|count| count as usize);
        let most = (LARGEST / size).min(MOST_COPIES);
        // A number of copies that leaves no iterations over is best.
        let divides =
            |copies: &usize| trip_count.is_some_and(|count| count % copies == 0 && 2 * copies > most);
        let copies = (2..=most).rev().find(divides).unwrap_or(most);
        if let Some(count) = trip_count
            && count <= MOST_ITERATIONS
            && size * count <= LARGEST_WHOLE.min(budget)
        {
            budget -= size * count;
            let first = chain(function, &graph, &found, count, found.header);
            function.add_preheader(&graph, found.header, Vec::new(), first);
        } else if copies >= 2 && size * copies <= budget {
            budget -= size * copies;
            if let Some(room) = Room::for_copies(function, &found, &iteration, copies) {
                unroll_with_remainder(function, &graph, &found, copies, room);
            } else {
                let second = chain(function, &graph, &found, copies - 1, found.header);
                function.blocks[found.last_block()].terminator.redirect(found.header, second);
            }
        }
    }
}

/// The instructions and blocks of a loop that is worth unrolling, not counting moves.
fn body_size(function: &Function, graph: &Graph, found: &Loop) -> Result<usize, GaveUp> {
    let mut size = 0;
    for &block in &found.blocks {
        // Copies of a branch inside the body would each see only part of its pattern, and be predicted worse.
        let warm_edges =
            graph.predecessors(block).iter().filter(|&&from| !function.blocks[from].cold).count();
        if block != found.header && warm_edges > 1 {
            return Err(GaveUp("the body has a branch"));
        }
        size += 1;
        for inst in function.blocks[block].insts.iter().filter(|inst| !inst.op.is_fuel_charge()) {
            match inst.op {
                Op::Call(..) | Op::Fill(_) | Op::Invoke(_) => return Err(GaveUp("the body has a call")),
                Op::Assign(_, Expr::Copy(_)) => {}
                _ => size += 1,
            }
        }
    }
    Ok(size)
}

/// Adds `copies` of the body, each of which goes on to the next, and the last to `end`. Returns the first.
fn chain(function: &mut Function, graph: &Graph, found: &Loop, copies: usize, end: Block) -> Block {
    let mut next = end;
    for _ in 0..copies {
        next = function.copy_loop(graph, found, next);
    }
    next
}

/// The old header becomes a guard, which chooses between the copies and a remainder loop for the last iterations.
fn unroll_with_remainder(function: &mut Function, graph: &Graph, found: &Loop, copies: usize, room: Room) {
    let position = function.blocks[found.header].position;
    let remainder = function.copy_loop(graph, found, function.blocks.next_key());
    let last = function.copy_loop(graph, found, remainder);
    let latch = Block::from_u32(last.as_u32() + found.blocks.len() as u32 - 1);
    let first = chain(function, graph, found, copies - 1, last);
    let own_test = function.blocks.push(BlockData::new(function.blocks[latch].terminator.clone(), position));
    function.blocks[latch].terminator = Terminator::Branch(room.at_bottom, first, own_test);
    function.blocks[found.header] =
        BlockData::new(Terminator::Branch(room.at_top, first, remainder), position);
}

/// Two tests that the loop has enough iterations left for all of the copies.
struct Room {
    at_top: Test,
    /// This test implies the latch's own test.
    at_bottom: Test,
}

impl Room {
    /// `None` unless the loop counts toward a constant.
    fn for_copies(function: &Function, found: &Loop, iteration: &Iteration, copies: usize) -> Option<Self> {
        let InductionTest { comparison, value, limit, step, ty } = iteration.counter().ok()?;
        let Displaced { var, offset } = iteration.values.displaced(value)?;
        let Test { left: tested, right: Operand::Const(_), .. } = found.latch_test(function)? else {
            return None;
        };
        let comparison = match comparison {
            Lt | Le if step > 0 => comparison,
            Gt | Ge if step < 0 => comparison,
            Ne if step > 0 => Lt,
            Ne => Gt,
            _ => return None,
        };
        let fits = |value: &i64| ty.wrap(*value) == *value;
        let bottom = limit.constant()?.checked_sub(step.checked_mul(copies as i64 - 1)?).filter(fits)?;
        let top = bottom.checked_add(step)?.checked_sub(offset).filter(fits)?;
        Some(Self { at_top: comparison.of(var, top), at_bottom: comparison.of(tested, bottom) })
    }
}
