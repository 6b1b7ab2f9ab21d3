//! Partial inlining: splits a recursive routine into its *head*, which deals with the base case, and a
//! routine for the rest.
//!
//! About half of the calls in a recursion over a tree end at once. A head is small, so it is inlined into
//! every caller, and those calls are never made.
//!
//! ```text
//! fib:  branch n < 2, base, rest          fib:  branch n < 2, base, call
//!                                    =>   call: enter rest, back
//!                                         back: return
//! ```
//!
//! **Sound** wherever the routine is split: a return in `rest` now comes to `back`, which returns once more.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::discovery::{Discovered, Routine, steps_from};
use crate::ir::{Block, BlockData, Function, Lowered, NOWHERE, Terminator};

/// The most instructions and blocks in a head.
const LARGEST: usize = 100;

/// The entries of the two parts of each routine that was split.
#[derive(Default)]
pub struct Parts {
    pub heads: FxHashSet<Block>,
    pub rests: FxHashSet<Block>,
}

/// Splits each recursive routine that has a head. The call from a head to its rest has no position.
pub fn split(lowered: &mut Lowered, discovered: &Discovered) -> Parts {
    let mut parts = Parts::default();
    let mut starts_position = SecondaryMap::<Block, bool>::new();
    for &entry in lowered.entries.iter().flatten() {
        starts_position[entry] = true;
    }
    let function = &mut lowered.function;
    for routine in discovered.routines.iter().filter(|routine| routine.recursion.is_some()) {
        let Some(Edge { from, to }) = end_of_head(function, routine, &starts_position) else { continue };
        let back = function.blocks.push(BlockData::new(Terminator::Return(Vec::new()), NOWHERE));
        let call =
            function.blocks.push(BlockData::new(Terminator::Enter { routine: to, then: back }, NOWHERE));
        function.blocks[from].terminator.retarget(|target| if target == to { call } else { target });
        parts.heads.insert(routine.blocks[0]);
        parts.rests.insert(to);
    }
    parts
}

#[derive(Clone, Copy)]
struct Edge {
    from: Block,
    to: Block,
}

/// The edge at which to split a routine. The search follows the one path that leads to calls, past each
/// branch whose other arm is a base case: short, and free of calls.
///
/// The edge has to lead to the start of a position, since no temporary is live there.
fn end_of_head(
    function: &Function,
    routine: &Routine,
    starts_position: &SecondaryMap<Block, bool>,
) -> Option<Edge> {
    let mut path = vec![routine.blocks[0]];
    let mut room = LARGEST;
    // `end` is the best edge so far, with the number of blocks before it.
    let mut end = None;
    let mut has_passed_base_case = false;
    while let Some(&from) = path.last()
        && let Some(left) = room.checked_sub(function.blocks[from].size())
    {
        let (to, base_case) = match function.blocks[from].terminator {
            Terminator::Jump(next) => (next, None),
            Terminator::Branch(_, yes, no) if let Some(size) = size_without_calls(function, yes, left) => {
                (no, Some(size))
            }
            Terminator::Branch(_, yes, no) if let Some(size) = size_without_calls(function, no, left) => {
                (yes, Some(size))
            }
            _ => break,
        };
        room = left - base_case.unwrap_or(0);
        has_passed_base_case |= base_case.is_some();
        if starts_position[to] && std::mem::take(&mut has_passed_base_case) {
            end = Some((Edge { from, to }, path.len()));
        }
        path.push(to);
    }
    // If the routine loops back into its head, each iteration would become a call.
    let (edge, length) = end?;
    let edges_into_head = routine.blocks.iter().flat_map(|&block| steps_from(function, block));
    (edges_into_head.filter(|target| path[..length].contains(target)).count() == length - 1).then_some(edge)
}

/// The size of all that `start` reaches, if that is at most `room` and has no call.
fn size_without_calls(function: &Function, start: Block, room: usize) -> Option<usize> {
    let mut reached = vec![start];
    let mut size = 0;
    let mut next = 0;
    while let Some(&block) = reached.get(next) {
        next += 1;
        size += function.blocks[block].size();
        if size > room || matches!(function.blocks[block].terminator, Terminator::Enter { .. }) {
            return None;
        }
        for successor in steps_from(function, block) {
            if !reached.contains(&successor) {
                reached.push(successor);
            }
        }
    }
    Some(size)
}
