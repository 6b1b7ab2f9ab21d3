//! Speculates that a loop's computed indices keep clear of the cells that it uses as variables.
//!
//! ```text
//! block1:                               block1:
//!     i = memory[3]                         i = memory[3]
//!                                           %1 = sub i, 4
//!                                           branch %1 <=u 95, block2, block3
//!     check i <u 100 else ...     =>    block2:
//!     memory[i] = 0                         check i <u 100 else ...
//!                                           memory[i] = 0
//!                                       block3: cold
//!                                           the rest of the loop, as it was
//! ```
//!
//! With few registers, a program keeps its counters in memory beside its arrays. An index that comes from data might reach
//! them, for all that range analysis can tell, and `promote_cells` then has to leave them in memory. Behind the guard it
//! cannot reach them, and `check_elimination` drops the bounds check, whose place the guard has taken.
//!
//! A guard that fails does not start a replay, since programs that do reach such a cell are common enough. It goes to the
//! same point in a cold copy of the loop.
//!
//! **Sound** whatever the guess, because both ways from a guard lead to the same code.
//!
//! **Cost:** one range analysis, and the function grows by [`BUDGET`] at most.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::affine::Affine;
use crate::compiler::analysis::range::{Analysis, Event, Range, Stored};
use crate::compiler::analysis::symbolic::Symbolic;
use crate::compiler::loop_tools::position_of;
use crate::ir::graph::{Graph, Loop};
use crate::ir::{
    BinaryOp, Block, Comparison, Expr, Function, Inst, Op, Operand, Position, Region, Regions, Terminator,
    Test,
};

/// The most instructions and blocks in a loop that is copied, and in all such loops of a function.
const LARGEST: usize = 200;
const BUDGET: usize = 600;

/// An instruction: its block, and its index there.
type Site = (Block, usize);

pub fn run(function: &mut Function, regions: &Regions, stored: &Stored) {
    let graph = Graph::of(function);
    let mut loops = graph.loops();
    loops.retain(|found| {
        found.innermost
            && !function.blocks[found.header].cold
            && !fixed_cells(function, regions, found).is_empty()
    });
    if loops.is_empty() {
        return;
    }
    let depths = graph.cycle_depths();
    loops.sort_by_key(|found| std::cmp::Reverse(depths[found.header]));
    let ranges = index_ranges(function, regions, stored);
    let mut budget = BUDGET;
    for found in loops {
        let position = position_of(function, &graph, &found);
        let size = found.size(function);
        match guards(function, regions, &found, &ranges) {
            Ok(guards) if guards.is_empty() => {}
            Ok(guards) if size <= LARGEST.min(budget) => {
                budget -= size;
                for guard in &guards {
                    let Range { low, high } = guard.cells;
                    function.remark(guard.position, format!("this index is expected to stay among cells {low} to {high}, clear of the loop's fixed cells"));
                }
                add_guards(function, &graph, &found, guards);
            }
            Ok(_) => {
                function.remark(position, "this loop's fixed cells stay in memory: it is too large to copy")
            }
            Err(reason) => {
                function.remark(position, format!("this loop's fixed cells stay in memory: {reason}"))
            }
        }
    }
}

/// For each array, the cells that the loop names by a constant, each with whether the loop stores to it.
fn fixed_cells(
    function: &Function,
    regions: &Regions,
    found: &Loop,
) -> BTreeMap<Region, BTreeMap<i64, bool>> {
    let mut cells = BTreeMap::<Region, BTreeMap<i64, bool>>::new();
    for inst in found.blocks.iter().flat_map(|&block| &function.blocks[block].insts) {
        if let Some(address) = inst.op.address()
            && let Some(index) = address.fixed()
            && regions[address.region].is_array_of(address.ty)
        {
            *cells.entry(address.region).or_default().entry(index).or_default() |=
                matches!(inst.op, Op::Store(..));
        }
    }
    cells
}

/// The cells that each load or store may reach, and the values that each check may be given.
fn index_ranges(function: &Function, regions: &Regions, stored: &Stored) -> FxHashMap<Site, Range> {
    let mut ranges = FxHashMap::default();
    let mut counts = FxHashMap::<Block, usize>::default();
    Analysis::of(function, regions, stored).observe(|state, event| {
        let Event::Inst(block, Inst { op, .. }) = event else { return };
        let count = counts.entry(block).or_default();
        if let Some(address) = op.address() {
            ranges.insert((block, *count), state.indices(address));
        } else if let Op::Check(test, _) = op {
            ranges.insert((block, *count), state.range(test.left));
        }
        *count += 1;
    });
    ranges
}

/// A test, in front of `site`, that `index + offset` is among `cells`.
struct Guard {
    site: Site,
    position: Position,
    index: Operand,
    offset: i64,
    cells: Range,
}

/// A guard for each access that keeps a fixed cell in memory, in order.
fn guards(
    function: &Function,
    regions: &Regions,
    found: &Loop,
    ranges: &FxHashMap<Site, Range>,
) -> Result<Vec<Guard>, GaveUp> {
    let fixed = fixed_cells(function, regions, found);
    let mut guards = Vec::new();
    for &block in found.blocks.iter().filter(|&&block| !function.blocks[block].cold) {
        let mut values = Symbolic::default();
        // The block's bounds checks so far, and the indices that have a guard already.
        let mut checks: Vec<(Affine, usize, Operand)> = Vec::new();
        let mut guarded = Vec::new();
        for (at, inst) in function.blocks[block].insts.iter().enumerate() {
            let op = values.execute(&function.vars, &inst.op);
            if let (Op::Check(test @ Test { comparison: Comparison::Below, .. }, _), Op::Check(written, _)) =
                (&op, &inst.op)
            {
                checks.push((Affine::of(&values, test.left), at, written.left));
            }
            let (Some(address), Some(written), Some(&reach)) =
                (op.address(), inst.op.address(), ranges.get(&(block, at)))
            else {
                continue;
            };
            let Some(cells) = fixed.get(&address.region) else { continue };
            let sum = Affine::of(&values, address.index).plus(address.offset);
            let is_store = matches!(op, Op::Store(..));
            let is_in_the_way =
                cells.range(reach.low..=reach.high).any(|(_, &is_stored)| is_store || is_stored);
            if written.fixed().is_some() || !is_in_the_way || guarded.contains(&sum) {
                continue;
            }
            guarded.push(sum);
            let (at, index, offset) = match checks.iter().rfind(|(checked, ..)| *checked == sum) {
                Some(&(_, at, checked)) => (at, checked, 0),
                None => (at, written.index, written.offset),
            };
            let region = &regions[address.region];
            let cells =
                likeliest_gap(cells, reach, ranges[&(block, at)], region.size() as i64 / region.stride)?;
            guards.push(Guard { site: (block, at), position: inst.position, index, offset, cells });
        }
    }
    guards.sort_by_key(|guard| guard.site);
    Ok(guards)
}

/// The stretch between `fixed` cells that an index probably keeps to. The index is in `reach` once it has been checked, and
/// in `unchecked` before. An end of `unchecked` that is inside the region is evidence, if it comes from the program itself.
fn likeliest_gap(
    fixed: &BTreeMap<i64, bool>,
    reach: Range,
    unchecked: Range,
    length: i64,
) -> Result<Range, GaveUp> {
    // A range about as long as the region is only what an earlier bounds check has left.
    let is_from_a_check =
        (length - length / 8..=length).contains(&unchecked.high.saturating_sub(unchecked.low));
    let known_ends: Vec<i64> = [unchecked.low, unchecked.high]
        .into_iter()
        .filter(|&end| !is_from_a_check && reach.contains(end))
        .collect();
    let mut gaps = Vec::new();
    let mut low = reach.low;
    for next in fixed.range(reach.low..=reach.high).map(|(&cell, _)| cell).chain([reach.high + 1]) {
        if low < next {
            gaps.push(Range { low, high: next - 1 });
        }
        low = next + 1;
    }
    if known_ends.iter().any(|end| fixed.contains_key(end)) {
        return Err(GaveUp("an index seems to reach them"));
    }
    let evidence = |gap: &Range| known_ends.iter().filter(|&&end| gap.contains(end)).count();
    gaps.into_iter()
        .max_by_key(|gap| (evidence(gap), gap.high - gap.low))
        .ok_or(GaveUp("an index can reach no other cell"))
}

fn add_guards(function: &mut Function, graph: &Graph, found: &Loop, guards: Vec<Guard>) {
    let first_copy = function.copy_loop(graph, found, function.blocks.next_key());
    for data in function.blocks.values_mut().skip(first_copy.as_u32() as usize) {
        data.cold = true;
    }
    // The last goes first, so that splitting a block moves no other guard's site.
    for Guard { site: (block, at), position, index, offset, cells } in guards.into_iter().rev() {
        let Some(copy) = found.copy_of(graph, block, first_copy) else { continue };
        let usual = function.split_block(block, at);
        let rare = function.split_block(copy, at);
        let ty = function.type_of(index);
        let distance = function.temporary(ty);
        let subtraction = Expr::Binary(BinaryOp::Sub, index, ty.wrap(cells.low - offset).into());
        let data = &mut function.blocks[block];
        data.insts.push(Inst { op: Op::Assign(distance, subtraction), position });
        data.terminator =
            Terminator::Branch(Comparison::BelowOrEq.of(distance, cells.high - cells.low), usual, rare);
        data.position = position;
    }
}
