//! The way from the general copy back into the fast one.
//!
//! The fast copy is fast because of what is known in it: that a counter is small, or where an array is. An entry that
//! brought unknown values would spoil that for every run. So each way back has *guards*, which test that the state is
//! one that the fast copy could have had there by itself. They are at the heads of the outermost loops, which keeps
//! every loop a loop with one entry.
//!
//! ```text
//! general:  branch length == 100, next, header          fast:  check length == 100 else ...
//! next:     continue TOKEN                                     jump header
//! ```
//!
//! The general copy tests the guards, and stays where it is if one fails. The fast copy checks them again, and that is
//! how its passes learn of them.
//!
//! **Sound** whatever the guards are. They only decide which copy runs.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::compiler::analysis::nesting::{Nesting, Outermost};
use crate::compiler::range_query::{self, Fact};
use crate::compiler::split::cuts::Pieces;
use crate::ir::Comparison::{Eq, Ge, Le};
use crate::ir::*;

/// Each costs code in both copies, so only the most deeply nested loops get one.
const MOST_REENTRIES: usize = 8;
/// A loop with none inside it tries in one round out of this many, a power of two. If each of its rounds has an
/// unforeseen jump, going back at once would take longer than staying.
const ITERATIONS_BETWEEN_TRIES: i64 = 64;

pub struct Reentry {
    /// It has the same number in both copies.
    header: Block,
    is_innermost: bool,
    facts: Vec<Fact>,
    /// The fast copy's checks.
    pub entry: Block,
}

/// Adds the entries to `fast`, unless it never leaves. `predicted` is the same function with no edge missing.
pub fn add_entries(
    fast: &mut Function,
    predicted: Function,
    nesting: &Nesting,
    regions: &Regions,
) -> Vec<Reentry> {
    let mut loops: Vec<&Outermost> = nesting.outermost.iter().collect();
    loops.sort_by_key(|found| Reverse(found.deepest));
    loops.truncate(MOST_REENTRIES);
    if loops.is_empty() {
        return Vec::new();
    }
    let headers: Vec<Block> = loops.iter().map(|found| found.header).collect();
    let answer =
        range_query::facts_at(predicted, regions, &headers, crate::compiler::split::cuts::is_one_piece(fast));
    if !answer.may_continue {
        return Vec::new();
    }
    let mut ways = Vec::new();
    for (found, facts) in loops.into_iter().zip(answer.facts) {
        let (Some(facts), position) = (facts, fast.blocks[found.header].position) else { continue };
        let mut insts = Vec::new();
        for Guard { ops, test } in guards(fast, &facts) {
            insts.extend(
                ops.into_iter().chain([Op::Check(test, service::bug())]).map(|op| Inst { op, position }),
            );
        }
        let entry = fast.blocks.push(BlockData {
            insts,
            terminator: Terminator::Jump(found.header),
            position,
            cold: true,
        });
        ways.push(Reentry { header: found.header, is_innermost: found.deepest == 1, facts, entry });
    }
    ways
}

/// Sends the general copy's edges to each header through its guards. `rounds` is a register that nothing else uses.
pub fn add_exits(general: &mut Function, ways: &[Reentry], fast: &mut Pieces, rounds: Var) {
    let (own_blocks, mut detours) = (general.blocks.len(), FxHashMap::default());
    for way in ways {
        let position = general.blocks[way.header].position;
        let mut next =
            general.blocks.push(BlockData::new(Terminator::Continue(fast.open(way.entry).into()), position));
        let mut all = guards(general, &way.facts);
        if way.is_innermost {
            let count = [(BinaryOp::Add, 1), (BinaryOp::And, ITERATIONS_BETWEEN_TRIES - 1)]
                .map(|(op, number)| Op::Assign(rounds, Expr::Binary(op, rounds.into(), number.into())));
            all.insert(0, Guard { ops: count.into(), test: Eq.of(rounds, 0) });
        }
        for Guard { ops, test } in all.into_iter().rev() {
            let insts = ops.into_iter().map(|op| Inst { op, position }).collect();
            next = general.blocks.push(BlockData {
                insts,
                ..BlockData::new(Terminator::Branch(test, next, way.header), position)
            });
        }
        detours.insert(way.header, next);
    }
    for data in general.blocks.values_mut().take(own_blocks) {
        data.terminator.retarget(|target| detours.get(&target).copied().unwrap_or(target));
    }
}

/// A test, and what has to come before it.
struct Guard {
    ops: Vec<Op>,
    test: Test,
}

fn guards(function: &mut Function, facts: &[Fact]) -> Vec<Guard> {
    let mut guards = Vec::new();
    for &Fact { value, ty, low, high } in facts {
        let var = function.temporary(ty);
        let tests = match (low == high, low > ty.min(), high < ty.max()) {
            (true, ..) => [Some(Eq.of(var, low)), None],
            (false, has_low, has_high) => {
                [has_low.then(|| Ge.of(var, low)), has_high.then(|| Le.of(var, high))]
            }
        };
        guards.extend(
            tests.into_iter().flatten().map(|test| Guard { ops: vec![Op::Assign(var, value)], test }),
        );
    }
    guards
}
