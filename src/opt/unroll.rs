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
//! Range analysis then removes the exit tests between them.
//!
//! **Sound** whatever the guard says, because every copy keeps its own exit test.
//!
//! **Cost:** linear, and the function grows by [`BUDGET`] at most.

use crate::ir::graph::{Graph, Loop};
use crate::ir::steps::{Origin, Relative, Steps};
use crate::ir::*;

/// The most instructions and blocks in an unrolled loop, and the most copies.
const LARGEST: usize = 48;
const MOST_COPIES: usize = 4;
/// How much one function may grow. Code that is mostly loops is not worth compiling four times.
const BUDGET: usize = 600;

pub fn small_loops(function: &mut Function) {
    let graph = Graph::of(function);
    let depths = graph.cycle_depths();
    let mut loops: Vec<Loop> = graph.loops().into_iter().filter(|found| found.innermost).collect();
    loops.sort_by_key(|found| std::cmp::Reverse(depths[found.header]));
    let mut budget = BUDGET;
    for found in loops {
        let blocks = || found.blocks.iter().map(|&block| &function.blocks[block]);
        let size: usize = blocks().map(BlockData::size).sum();
        let copies = (LARGEST / size).min(MOST_COPIES);
        let is_slow = |inst: &Inst| {
            matches!(inst.op, Op::Call(..) | Op::Fill(_) | Op::Invoke(_)) && !inst.op.is_tally()
        };
        // Copies of a branch inside the body would each see only part of its pattern, and be predicted worse.
        let is_straight = found.blocks[1..].iter().all(|&block| !graph.is_root(block))
            && graph.latches(found.header).count() == 1;
        if is_straight
            && copies >= 2
            && size * copies <= budget
            && !blocks().flat_map(|data| &data.insts).any(is_slow)
        {
            budget -= size * copies;
            match room_test(function, &found, copies) {
                Some(has_room) => unroll_counted(function, &graph, &found, copies, has_room),
                None => unroll(function, &graph, &found, copies),
            }
        }
    }
}

/// The loop goes on to a chain of copies, and the last of those back to the loop.
fn unroll(function: &mut Function, graph: &Graph, found: &Loop, copies: usize) {
    let second = (1..copies).fold(found.header, |next, _| copy_body(function, graph, found, next));
    for latch in graph.latches(found.header) {
        function.blocks[latch]
            .terminator
            .retarget(|target| if target == found.header { second } else { target });
    }
}

/// The old header becomes the guard. It chooses between the copies and a plain loop for the last rounds.
fn unroll_counted(function: &mut Function, graph: &Graph, found: &Loop, copies: usize, has_room: Test) {
    let position = function.blocks[found.header].position;
    let new_block = |function: &mut Function| {
        function.blocks.push(BlockData::new(Terminator::Jump(found.header), position))
    };
    let (rest, again) = (new_block(function), new_block(function));
    let single = copy_body(function, graph, found, rest);
    let first = (0..copies).fold(again, |next, _| copy_body(function, graph, found, next));
    function.blocks[rest].terminator = Terminator::Jump(single);
    for guard in [found.header, again] {
        function.blocks[guard] = BlockData::new(Terminator::Branch(has_room, first, single), position);
    }
}

/// Copies the loop's blocks, with the edges back to the header going to `next`. Returns the header's copy.
fn copy_body(function: &mut Function, graph: &Graph, found: &Loop, next: Block) -> Block {
    let first = function.blocks.next_key().as_u32();
    for &block in &found.blocks {
        let mut copy = function.blocks[block].clone();
        copy.terminator.retarget(|target| match found.index_of(graph, target) {
            Some(0) => next,
            Some(index) => Block::from_u32(first + index as u32),
            None => target,
        });
        function.blocks.push(copy);
    }
    Block::from_u32(first)
}

/// For a loop that ends by testing a counter against a constant, the test that it will go round after
/// `copies` more rounds. A wrong answer here costs only speed, since the copies keep their own tests.
fn room_test(function: &Function, found: &Loop, copies: usize) -> Option<Test> {
    let latch = &function.blocks[*found.blocks.last()?];
    let Terminator::Branch(Test { left: Operand::Var(tested), right: Operand::Const(limit), .. }, ..) =
        latch.terminator
    else {
        return None;
    };
    let steps = Steps::after(
        found.blocks.iter().flat_map(|&block| &function.blocks[block].insts).map(|inst| &inst.op),
    );
    let Relative { origin: Origin::Start(counter), offset: ahead } = steps.of(tested) else { return None };
    let step = steps.moved(counter).filter(|&step| step != 0)?;
    let last_start = limit.checked_sub(step.checked_mul(copies as i64 - 1)?)?.checked_sub(ahead)?;
    let comparison = if step > 0 { Comparison::Lt } else { Comparison::Gt };
    (function.vars[counter].ty.wrap(last_start) == last_start).then(|| comparison.of(counter, last_start))
}
