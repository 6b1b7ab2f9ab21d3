//! Recursive inlining: copies a small routine into its own invocations, once its frame and its tail calls are gone.
//!
//! ```text
//!                                           %8 = n
//!     invoke routine0 [m] -> [r]            n = m
//!     r = mul r, n                   =>     a copy of the routine, which leaves its result in %9
//!                                           n = %8
//!                                           r = %9
//!                                           r = mul r, n
//! ```
//!
//! A processor predicts only the latest few dozen returns, so a deep recursion pays for a misprediction on each of the
//! others. Here one native frame does the work of several.
//!
//! **Sound** because the copy shares the routine's variables, and those that are live after the invocation are saved round it.
//!
//! **Cost:** a few passes over each recursive routine, and the program grows by [`BUDGET`] at most.

use super::{simplify_cfg, tidy};
use crate::compiler::analysis::GaveUp;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{
    Block, BlockData, Function, Inst, Invocation, Module, Op, Operand, Position, Regions, Terminator, Var,
};

/// The most instructions and blocks in a routine with its copies, and in all the copies of a program.
const LARGEST: usize = 450;
const BUDGET: usize = 2000;
/// How many calls deep the copies go.
const DEEPEST: usize = 5;
/// Each level of copies keeps its own values in registers. With more than this, a loop's spills cost more than its calls did.
const MOST_LIVE: usize = 5;

pub fn run(module: &mut Module) {
    let mut budget = BUDGET;
    for (number, routine) in module.routines.iter_mut().enumerate() {
        if !routine.insts().any(|inst| is_call_of(number, inst)) {
            continue;
        }
        // The attempt splits blocks, so one that gives up is thrown away.
        let mut copied = routine.clone();
        tidy(&mut copied, &module.regions);
        let text = match inline_into_itself(&mut copied, number, &mut budget) {
            Ok(()) => {
                tidy(&mut copied, &module.regions);
                *routine = copied;
                "this routine is copied into itself, so that it makes fewer calls".to_owned()
            }
            Err(reason) => format!("this routine is not copied into itself: {reason}"),
        };
        routine.remark(routine.first_position(), text);
    }
}

fn is_call_of(routine: usize, inst: &Inst) -> bool {
    matches!(&inst.op, Op::Invoke(invocation) if invocation.routine == routine)
}

fn tidy(routine: &mut Function, regions: &Regions) {
    simplify_cfg::run(routine);
    tidy::run(routine, regions);
}

/// An invocation of the routine by itself, which is the last instruction of `block`.
#[derive(Clone)]
struct SelfCall {
    block: Block,
    /// The variables that are live across it, which its results are not.
    live: Vec<Var>,
}

fn inline_into_itself(routine: &mut Function, number: usize, budget: &mut usize) -> Result<(), GaveUp> {
    let size = routine.size();
    let calls = end_blocks_at_self_calls(routine, number);
    if calls.is_empty() {
        return Err(GaveUp("it hardly ever calls itself"));
    }
    let graph = Graph::of(routine);
    for found in graph.loops() {
        let inside = calls.iter().filter(|call| found.contains(&graph, call.block));
        match inside.map(|call| call.live.len()).max() {
            None => return Err(GaveUp("it has a loop that makes no call")),
            Some(live) if live > MOST_LIVE => {
                return Err(GaveUp("a loop in it needs the processor's registers"));
            }
            Some(_) => {}
        }
    }
    // The copies go a whole level at a time, so that a tree of calls is copied to an even depth.
    let mut room = LARGEST.saturating_sub(size).min(*budget);
    if calls.len() * size > room {
        return Err(GaveUp("the copies would be too large"));
    }
    let original: Vec<BlockData> = routine.blocks.values().cloned().collect();
    let mut level = calls.clone();
    for _ in 0..DEEPEST {
        let growth = level.len() * size;
        if growth > room {
            break;
        }
        room -= growth;
        *budget -= growth;
        for call in std::mem::take(&mut level) {
            let first = routine.blocks.next_key();
            let copy_of = |block: Block| Block::from_u32(first.as_u32() + block.as_u32());
            for mut data in original.iter().cloned() {
                data.terminator.retarget(copy_of);
                routine.blocks.push(data);
            }
            connect(routine, &call, first);
            level.extend(calls.iter().map(|inner| SelfCall { block: copy_of(inner.block), ..inner.clone() }));
        }
    }
    Ok(())
}

fn end_blocks_at_self_calls(routine: &mut Function, number: usize) -> Vec<SelfCall> {
    let mut blocks = Vec::new();
    for mut block in Graph::of(routine).order {
        while !routine.blocks[block].cold
            && let Some(index) = routine.blocks[block].insts.iter().position(|inst| is_call_of(number, inst))
        {
            blocks.push(block);
            block = routine.split_block(block, index + 1);
        }
    }
    let liveness = Liveness::of(routine, &Graph::of(routine));
    let mut calls = Vec::new();
    for block in blocks {
        let mut live = liveness.at_exit(routine, block);
        for &result in routine.blocks[block].insts.last().map_or(&[][..], |call| call.op.results()) {
            live.remove(result);
        }
        calls.push(SelfCall { block, live: live.iter().collect() });
    }
    calls
}

/// Makes `call` a jump to the copy that is all the blocks from `first` on, and the copy's returns jumps back.
fn connect(routine: &mut Function, call: &SelfCall, first: Block) {
    let Some(Inst { op: Op::Invoke(invocation), position }) = routine.blocks[call.block].insts.pop() else {
        unreachable!("a call ends its block")
    };
    let Invocation { arguments, results, .. } = invocation;
    let live = &call.live;
    let saved: Vec<Var> = live.iter().map(|&var| routine.temporary(routine.vars[var].ty)).collect();
    let parameters = routine.parameters.iter().map(|formal| formal.var);
    let going_in = saved
        .iter()
        .zip(live)
        .map(|(&copy, &var)| (copy, var.into()))
        .chain(parameters.zip(arguments))
        .collect();
    assign_together(routine, call.block, going_in, position);
    let entry = Block::from_u32(first.as_u32() + routine.entry.as_u32());
    let going_on = std::mem::replace(&mut routine.blocks[call.block].terminator, Terminator::Jump(entry));

    for block in (first.as_u32()..routine.blocks.next_key().as_u32()).map(Block::from_u32) {
        let Terminator::Return(returned) = routine.blocks[block].terminator.clone() else { continue };
        let restored = live.iter().zip(&saved).map(|(&var, &copy)| (var, copy.into()));
        assign_together(
            routine,
            block,
            restored.chain(results.iter().copied().zip(returned)).collect(),
            position,
        );
        routine.blocks[block].terminator = going_on.clone();
    }
}

/// Ends `block` with a parallel copy.
fn assign_together(
    routine: &mut Function,
    block: Block,
    assignments: Vec<(Var, Operand)>,
    position: Position,
) {
    let ops = routine.parallel_copy(assignments);
    routine.blocks[block].insts.extend(ops.into_iter().map(|op| Inst { op, position }));
}
