//! Replaces computed jumps with switches and table look-ups.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::cuts::PIECE_SIZE;
use super::inline;
use super::targets::{self, Targets};
use crate::ir::*;
use crate::opt;

/// The most cases in one switch, and the most in all of them beyond two for each position.
const MOST_CASES: usize = 256;
const SPARE_CASES: usize = 4096;
/// A jump whose value has no more possibilities than this may take them all as its cases.
const NARROW: i64 = 64;
/// The rounds of range analysis that look for such jumps. A smaller program can afford more.
const FEWEST_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 32;
const ANALYSIS_BUDGET: usize = FEWEST_ROUNDS * PIECE_SIZE;

pub struct FastCopy {
    pub function: Function,
    /// Likely targets of the jumps that have too many for a switch. The table leads to the fast copy for these.
    pub resumable: BTreeSet<Position>,
    pub needs_table: bool,
}

pub fn fast_copy(lowered: &Lowered, table: Region) -> FastCopy {
    let (mut function, mut targets) = (lowered.function.clone(), targets::likely(lowered));
    let has_any_jump = jumps(&function).iter().any(|(_, jump)| jump.kind == JumpKind::Any);
    // In a program of several pieces, a routine and its caller may be in different functions.
    if function.size() <= PIECE_SIZE {
        inline::small_routines(lowered, &mut function, &mut targets);
        // New targets can bring new jumps within reach.
        let hinted = targets.clone();
        let rounds = (ANALYSIS_BUDGET / function.size()).clamp(FEWEST_ROUNDS, MOST_ROUNDS);
        for _ in 0..if has_any_jump { rounds } else { 0 } {
            let trial = resolved(lowered, function.clone(), &targets, table, false);
            if !add_targets_in_range(&function, &trial.function, &lowered.regions, &hinted, &mut targets) {
                break;
            }
        }
    }
    resolved(lowered, function, &targets, table, !has_any_jump)
}

pub fn general_copy(mut function: Function, table: Region) -> Function {
    let token = function.temporary(Type::I64);
    for (block, jump) in jumps(&function) {
        let through_table = look_up(&mut function, block, &jump, (table, token));
        function.blocks[block].terminator = Terminator::Jump(through_table);
    }
    Function { hot: false, ..function }
}

fn jumps(function: &Function) -> Vec<(Block, ComputedJump)> {
    let jump = |(block, data): (Block, &BlockData)| match &data.terminator {
        Terminator::Computed(jump) => Some((block, ComputedJump::clone(jump))),
        _ => None,
    };
    function.blocks.iter().filter_map(jump).collect()
}

/// A return is certain only if `returns_are_certain`: no other jump can have gone from one routine to another.
fn resolved(
    lowered: &Lowered,
    function: Function,
    targets: &Targets,
    table: Region,
    returns_are_certain: bool,
) -> FastCopy {
    let mut copy = FastCopy { function, resumable: BTreeSet::new(), needs_table: false };
    let token = copy.function.temporary(Type::I64);
    let mut budget = SPARE_CASES + 2 * lowered.entries.len();
    let mut made_resumable = FxHashSet::default();
    for (block, jump) in jumps(&copy.function) {
        let likely = &targets[&block];
        let fits = likely.len() <= MOST_CASES.min(budget);
        let mut cases = Vec::new();
        if fits {
            budget -= likely.len();
            let allowed = likely.iter().filter(|position| jump.allowed.contains(position));
            cases.extend(
                allowed
                    .filter_map(|&position| Some((position as i64 - jump.bias, lowered.entries[position]?))),
            );
        } else if made_resumable.insert(Rc::as_ptr(likely)) {
            copy.resumable.extend(likely.iter());
        }
        let is_complete = fits && returns_are_certain && jump.kind == JumpKind::CertainReturn;
        let otherwise = if is_complete {
            jump.outside
        } else {
            look_up(&mut copy.function, block, &jump, (table, token))
        };
        copy.needs_table |= !is_complete;
        copy.function.blocks[block].terminator = Terminator::Switch(jump.value.into(), cases, otherwise);
    }
    copy
}

/// Adds blocks that make the jump at the end of `block` through the table, and returns the first.
fn look_up(
    function: &mut Function,
    block: Block,
    jump: &ComputedJump,
    (table, token): (Region, Var),
) -> Block {
    let position = function.blocks[block].position;
    // The jump's own variable is a copy that nothing else reads, so it can become the index.
    let index = jump.value;
    let first = jump.allowed.start as i64;
    let mut add = |op: Op, terminator: Terminator| {
        function.blocks.push(BlockData {
            insts: vec![Inst { op, position }],
            terminator,
            position,
            cold: true,
        })
    };
    let entry = Address { region: table, ty: Type::I64, index: index.into(), offset: first };
    let inside = add(Op::Assign(token, Expr::Load(entry)), Terminator::Continue(token.into()));
    let is_allowed = Comparison::Below.of(index, jump.allowed.len() as i64);
    let shifted = Expr::Binary(BinaryOp::Add, jump.value.into(), (jump.bias - first).into());
    add(Op::Assign(index, shifted), Terminator::Branch(is_allowed, inside, jump.outside))
}

/// Where a jump's value has a narrow range whose ends the hints did not foresee, makes all of it likely.
fn add_targets_in_range(
    function: &Function,
    resolved: &Function,
    regions: &Regions,
    hinted: &Targets,
    targets: &mut Targets,
) -> bool {
    let mut has_added = false;
    for (block, values) in opt::switch_ranges(resolved, regions) {
        let Terminator::Computed(jump) = &function.blocks[block].terminator else { continue };
        if values.end().saturating_sub(*values.start()) >= NARROW {
            continue;
        }
        let positions = values.filter_map(|value| usize::try_from(value.checked_add(jump.bias)?).ok());
        let positions: Vec<Position> = positions.filter(|position| jump.allowed.contains(position)).collect();
        let known = &targets[&block];
        // An end that an earlier round added says nothing about what lies between the ends.
        let is_foreseen =
            positions.first().into_iter().chain(positions.last()).all(|end| hinted[&block].contains(end));
        if !is_foreseen && !positions.iter().all(|position| known.contains(position)) {
            let all: BTreeSet<Position> = known.iter().copied().chain(positions).collect();
            targets.insert(block, all.into_iter().collect());
            has_added = true;
        }
    }
    has_added
}
