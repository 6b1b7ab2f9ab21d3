//! Re-entry from the general copy into the fast one, much like on-stack replacement in a JIT compiler.
//!
//! The fast copy is fast because of what the optimiser knows in it: that a counter is small, or where an
//! array is. An entry that brought unknown values would lose that knowledge for every run. So each re-entry
//! has guards, which test that the state is one that the fast copy could have had there by itself. Re-entries
//! are at the headers of the outermost loops, so every loop keeps a single entry.
//!
//! ```text
//! general:  branch length == 100, next, header          fast:  check length == 100 else ...
//! next:     continue TOKEN                                     jump header
//! ```
//!
//! The general copy tests the guards, and stays where it is if one fails. The fast copy checks them again,
//! and that is how its passes learn the facts.
//!
//! **Sound** whatever the guards are. They only decide which copy runs.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::compiler::analysis::nesting::{Nesting, Outermost};
use crate::compiler::range_query::{self, Fact};
use crate::compiler::split::cuts::Pieces;
use crate::ir::Comparison::{Eq, Ge, Le};
use crate::ir::{
    BinaryOp, Block, BlockData, Expr, Function, NOWHERE, Op, Regions, Terminator, Test, Var, service,
};

/// Each re-entry costs code in both copies, so only the loops with the deepest nests get one.
const MOST_REENTRIES: usize = 8;
/// A loop that has no inner loop tries to re-enter in one iteration out of this many, a power of two. If each
/// of its iterations has a mispredicted jump, re-entering at once would take longer than staying in the
/// general copy.
const ITERATIONS_BETWEEN_TRIES: i64 = 64;

pub struct Reentry {
    /// The loop's header, which has the same number in both copies.
    header: Block,
    is_innermost: bool,
    facts: Vec<Fact>,
    /// The block of the fast copy that checks the facts, and then jumps to the header.
    pub entry: Block,
}

/// Adds the re-entry blocks to `fast`, unless control never leaves it. `predicted` is the same function with
/// every likely edge written out.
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
    let mut reentries = Vec::new();
    for (found, facts) in loops.into_iter().zip(answer.facts) {
        let Some(facts) = facts else { continue };
        let mut checks = Vec::new();
        for Guard { ops, test } in guards(fast, &facts) {
            checks.extend(ops);
            checks.push(Op::Check(test, service::bug()));
        }
        let entry = fast
            .blocks
            .push(BlockData::with_ops(checks, Terminator::Jump(found.header), NOWHERE).into_cold());
        reentries.push(Reentry { header: found.header, is_innermost: found.deepest == 1, facts, entry });
    }
    reentries
}

/// Sends the general copy's edges to each header through that re-entry's guards. `iterations` is a register
/// that nothing else uses.
pub fn add_exits(general: &mut Function, reentries: &[Reentry], fast: &mut Pieces, iterations: Var) {
    let own_blocks = general.blocks.len();
    let mut detours = FxHashMap::default();
    for reentry in reentries {
        let position = general.blocks[reentry.header].position;
        let mut next = general
            .blocks
            .push(BlockData::new(Terminator::Continue(fast.open(reentry.entry).into()), position));
        let mut all = guards(general, &reentry.facts);
        if reentry.is_innermost {
            let count =
                [(BinaryOp::Add, 1), (BinaryOp::And, ITERATIONS_BETWEEN_TRIES - 1)].map(|(op, number)| {
                    Op::Assign(iterations, Expr::Binary(op, iterations.into(), number.into()))
                });
            all.insert(0, Guard { ops: count.into(), test: Eq.of(iterations, 0) });
        }
        for Guard { ops, test } in all.into_iter().rev() {
            let branch = Terminator::Branch(test, next, reentry.header);
            next = general.blocks.push(BlockData::with_ops(ops, branch, position));
        }
        detours.insert(reentry.header, next);
    }
    for data in general.blocks.values_mut().take(own_blocks) {
        data.terminator.retarget(|target| detours.get(&target).copied().unwrap_or(target));
    }
}

/// A test, and the instructions that compute its operand.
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
