//! Repeats the body of a small innermost loop, so that fewer of its branches are taken ones.
//!
//! ```text
//!                                     guard:  branch i < 96, copies, plain
//! loop:  BODY                         copies: BODY, BODY, BODY, BODY, each with its test
//!        i = add i, 1            =>           jump guard
//!        branch i < 100, loop, out    plain:  the loop as it was
//! ```
//!
//! Where the loop counts toward a constant, the copies are entered only while there is room for all of them.
//! Range analysis then removes the exit tests between them. A loop with only a few rounds gets a copy for each, and
//! range analysis removes the loop itself.
//!
//! **Sound** whatever the guard says, because every copy keeps its own exit test. The last may skip it only after a
//! stricter one.
//!
//! **Cost:** linear, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::steps::{Origin, Relative, Steps};
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

/// The most instructions and blocks in an unrolled loop, not counting moves, and the most copies.
const LARGEST: usize = 56;
const MOST_COPIES: usize = 4;
/// The same two for a loop that is written out in full.
const LARGEST_WHOLE: usize = 128;
const MOST_ROUNDS: usize = 8;
/// With no more rounds than this, those that are left over after the copies matter.
const SHORT: usize = 100;
/// How much one function may grow. Code that is mostly loops is not worth compiling four times.
const BUDGET: usize = 600;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    let depths = graph.cycle_depths();
    let mut loops: Vec<Loop> = graph
        .loops()
        .into_iter()
        .filter(|found| found.innermost && !function.blocks[found.header].cold)
        .collect();
    loops.sort_by_key(|found| std::cmp::Reverse(depths[found.header]));
    let mut budget = BUDGET;
    for found in loops {
        let blocks = || found.blocks.iter().map(|&block| &function.blocks[block]);
        let is_free = |inst: &&Inst| matches!(inst.op, Op::Assign(_, Expr::Copy(_)));
        let size = blocks().map(BlockData::size).sum::<usize>()
            - blocks().flat_map(|data| &data.insts).filter(is_free).count();
        let is_slow = |inst: &Inst| {
            matches!(inst.op, Op::Call(..) | Op::Fill(_) | Op::Invoke(_)) && !inst.op.is_fuel_charge()
        };
        if !is_straight(function, &graph, &found) || blocks().flat_map(|data| &data.insts).any(is_slow) {
            continue;
        }
        let counter = Counter::of(function, &found);
        let rounds = counter.and_then(|counter| counter.rounds(function, &graph, &found));
        let most = (LARGEST / size).min(MOST_COPIES);
        // A number that leaves no rounds over is best.
        let copies = (2..=most)
            .rev()
            .find(|copies| rounds.is_some_and(|rounds| rounds % copies == 0 && 2 * copies > most))
            .unwrap_or(most);
        if let Some(rounds) =
            rounds.filter(|&rounds| rounds <= MOST_ROUNDS && size * rounds <= LARGEST_WHOLE.min(budget))
        {
            budget -= size * rounds;
            peel(function, &graph, &found, rounds);
        } else if copies >= 2 && size * copies <= budget {
            budget -= size * copies;
            match counter.and_then(|counter| counter.room(copies)) {
                Some(room) => unroll_counted(function, &graph, &found, copies, room),
                None => unroll(function, &graph, &found, copies),
            }
        }
    }
}

/// Copies of a branch inside the body would each see only part of its pattern, and be predicted worse.
fn is_straight(function: &Function, graph: &Graph, found: &Loop) -> bool {
    let warm_edges =
        |block: Block| graph.predecessors(block).iter().filter(|&&from| !function.blocks[from].cold).count();
    found.blocks[1..].iter().all(|&block| warm_edges(block) <= 1) && graph.latches(found.header).count() == 1
}

/// Puts `rounds` copies in front of the loop.
fn peel(function: &mut Function, graph: &Graph, found: &Loop, rounds: usize) {
    let first = (0..rounds).fold(found.header, |next, _| function.copy_loop(graph, found, next));
    let position = function.blocks[found.header].position;
    function.enter_through(graph, found.header, BlockData::new(Terminator::Jump(first), position));
}

/// The loop goes on to a chain of copies, and the last of those back to the loop.
fn unroll(function: &mut Function, graph: &Graph, found: &Loop, copies: usize) {
    let second = (1..copies).fold(found.header, |next, _| function.copy_loop(graph, found, next));
    for latch in graph.latches(found.header) {
        function.blocks[latch]
            .terminator
            .retarget(|target| if target == found.header { second } else { target });
    }
}

/// The old header becomes the guard. It chooses between the copies and a plain loop for the last rounds.
fn unroll_counted(function: &mut Function, graph: &Graph, found: &Loop, copies: usize, room: Room) {
    let position = function.blocks[found.header].position;
    let rest = function.blocks.push(BlockData::new(Terminator::Jump(found.header), position));
    let single = function.copy_loop(graph, found, rest);
    function.blocks[rest].terminator = Terminator::Jump(single);

    let last = function.copy_loop(graph, found, single);
    let latch = Block::from_u32(last.as_u32() + found.blocks.len() as u32 - 1);
    let first = (1..copies).fold(last, |next, _| function.copy_loop(graph, found, next));
    let own_test = function.blocks.push(BlockData::new(function.blocks[latch].terminator.clone(), position));
    function.blocks[latch].terminator = Terminator::Branch(room.at_bottom, first, own_test);
    function.blocks[found.header] = BlockData::new(Terminator::Branch(room.at_top, first, single), position);
}

/// The variable that a loop ends by testing against a constant. A wrong idea of it costs only speed, since the copies
/// keep their own tests.
#[derive(Clone, Copy)]
struct Counter {
    var: Var,
    ty: Type,
    step: i64,
    /// The loop goes round if this holds between `var + ahead`, as it was at the top, and `limit`.
    comparison: Comparison,
    ahead: i64,
    limit: i64,
    /// What the test really reads.
    tested: Operand,
}

/// Two tests that the loop has enough rounds left for all of the copies.
struct Room {
    at_top: Test,
    /// Holds only where the loop's own test does.
    at_bottom: Test,
}

impl Counter {
    fn of(function: &Function, found: &Loop) -> Option<Self> {
        let Terminator::Branch(test, yes, _) = function.blocks[*found.blocks.last()?].terminator else {
            return None;
        };
        let Test { comparison, left, right } = if yes == found.header { test } else { test.negated() };
        let steps = Steps::after(
            found.blocks.iter().flat_map(|&block| &function.blocks[block].insts).map(|inst| &inst.op),
        );
        let Relative { origin: Origin::Start(var), offset: ahead } = steps.of(left) else { return None };
        let step = steps.moved(var).filter(|&step| step != 0)?;
        Some(Self {
            var,
            ty: function.vars[var].ty,
            step,
            comparison,
            ahead,
            limit: right.constant()?,
            tested: left,
        })
    }

    fn room(self, copies: usize) -> Option<Room> {
        use Comparison::{Ge, Gt, Le, Lt, Ne};
        let comparison = match self.comparison {
            Lt | Le if self.step > 0 => self.comparison,
            Gt | Ge if self.step < 0 => self.comparison,
            Ne => {
                if self.step > 0 {
                    Lt
                } else {
                    Gt
                }
            }
            _ => return None,
        };
        let fits = |value: &i64| self.ty.wrap(*value) == *value;
        let bottom = self.limit.checked_sub(self.step.checked_mul(copies as i64 - 1)?).filter(fits)?;
        let top = bottom.checked_add(self.step)?.checked_sub(self.ahead).filter(fits)?;
        Some(Room { at_top: comparison.of(self.var, top), at_bottom: comparison.of(self.tested, bottom) })
    }

    /// How many rounds the loop has, if the one block before it says so and it is short.
    fn rounds(self, function: &Function, graph: &Graph, found: &Loop) -> Option<usize> {
        let start = Steps::before(function, graph, found.header)?.of(self.var);
        let first = (start.origin == Origin::Zero).then(|| start.offset.wrapping_add(self.ahead))?;
        let tested =
            |round: usize| self.ty.wrap(first.wrapping_add(self.step.wrapping_mul(round as i64 - 1)));
        (1..=SHORT).find(|&round| !self.comparison.holds(tested(round), self.limit))
    }
}
