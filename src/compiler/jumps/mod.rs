//! Compiles computed jumps, which may land on any instruction.
//!
//! Code that can be entered anywhere cannot be optimised, so such a program is compiled twice. In the *fast
//! copy* a computed jump is a switch over its likely targets. Any other target goes through a table to the
//! *general copy*, which keeps its registers in memory and can be entered at every position. At the header of
//! an outermost loop, the general copy may [re-enter](reentry) the fast one.
//!
//! [`target_prediction`], [`leaf_inlining`] and [`jump_tables`] choose the likely targets, and [`resolve`]
//! writes the switches and the table look-ups.

mod for_debugger;
pub mod jump_tables;
pub mod leaf_inlining;
mod reentry;
pub mod register_pressure;
mod resolve;
mod shadow_stack;
pub mod target_prediction;

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use self::for_debugger::Aids;
use super::split;
use super::split::cuts::Pieces;
use super::split::extract::Crossings;
use super::split::spill_slots::SpillSlots;
use crate::compiler::analysis::nesting::Nesting;
use crate::compiler::split::extract;
use crate::ir::liveness::VarSet;
use crate::ir::{
    Block, BlockData, Contents, Function, Inst, Lowered, Module, NOWHERE, Op, Region, RegionData, Regions,
    Terminator, Type, VarData, service,
};

/// Makes a module in which `lowered` is the fast copy. `general` is the same function as it was before
/// anything was inlined.
pub fn into_two_copies(lowered: Lowered, mut general: Function) -> Module {
    let mut nesting = Nesting::of(&lowered);
    // A loop in an inlined copy of a routine has no counterpart in the general copy.
    nesting.outermost.retain(|found| general.blocks.is_valid(found.header));
    let Lowered { function: mut fast, mut regions, entries, .. } = lowered;
    let [table, wide_table] = ["entries", "wide_entries"].map(|name| new_table(name, &mut regions));
    let needs = resolve::fast_copy(&mut fast, &entries, table, wide_table);
    let wide_targets: BTreeSet<Block> =
        needs.wide_targets.iter().filter_map(|&position| entries[position]).collect();
    let predicted = |fast: &Function| with_edges(fast, &needs.wide_exits, &wide_targets);
    let unguarded = predicted(&fast);
    let reentries = reentry::add_entries(&mut fast, unguarded, &nesting, &regions);
    let mut fast_pieces = Pieces::of(&fast, &nesting.depths, 0);

    let iterations = general.vars.push(VarData { ty: Type::I64, register: Some("iterations".into()) });
    resolve::general_copy(&mut general, table);
    reentry::add_exits(&mut general, &reentries, &mut fast_pieces, iterations);
    let mut general_pieces = Pieces::of(&general, &SecondaryMap::new(), fast_pieces.count());
    write_table(&mut regions[table], &entries, |entry| general_pieces.open(entry));
    if !wide_targets.is_empty() {
        write_table(&mut regions[wide_table], &entries, |entry| {
            if wide_targets.contains(&entry) { fast_pieces.open(entry) } else { general_pieces.open(entry) }
        });
    }

    let mut crossings = Crossings::default();
    if fast_pieces.count() > 1 || !wide_targets.is_empty() {
        let mut whole = predicted(&fast);
        whole.entry = add_switch(&mut whole, reentries.iter().map(|reentry| reentry.entry), fast.entry);
        fast_pieces.open_crossings(&fast);
        crossings.constants = split::constants(whole, &fast_pieces, &regions);
    }
    let spill_slots = SpillSlots::new(&general, VarSet::read_in(&general), &mut regions);
    let mut functions = extract::functions(fast, fast_pieces, &spill_slots, &crossings);
    for mut function in extract::functions(general, general_pieces, &spill_slots, &Crossings::default()) {
        let op = Op::Call(None, service::enter_general_copy());
        function.blocks[function.entry].insts.push(Inst { op, position: NOWHERE });
        functions.push(function);
    }
    Module::new(functions, regions)
}

/// Makes only the general copy. `for_debugger` keeps even the registers that nothing reads, lists their
/// spill slots, and records the open calls.
pub fn general_copy_only(mut lowered: Lowered, for_debugger: bool) -> Module {
    let function = &lowered.function;
    let observed = if for_debugger { VarSet::all(function) } else { VarSet::read_in(function) };
    let spill_slots = SpillSlots::new(function, observed, &mut lowered.regions);
    let aids = if for_debugger { for_debugger::prepare(&mut lowered, &spill_slots) } else { Aids::default() };
    let Lowered { mut function, mut regions, entries, .. } = lowered;
    let table = new_table("entries", &mut regions);
    let can_be_entered = function.has_computed_jumps();
    resolve::general_copy(&mut function, table);
    let mut pieces = Pieces::of(&function, &SecondaryMap::new(), 0);
    if can_be_entered {
        write_table(&mut regions[table], &entries, |entry| pieces.open(entry));
    }
    let functions = extract::functions(function, pieces, &spill_slots, &Crossings::default());
    Module {
        spilled_registers: aids.registers,
        shadow_stack: aids.shadow_stack,
        ..Module::new(functions, regions)
    }
}

fn new_table(name: &'static str, regions: &mut Regions) -> Region {
    regions.push(RegionData { name: name.into(), stride: 8, contents: Contents::Constant(Vec::new()) })
}

/// Fills `table` with the token of each position: the operand with which `continue` reaches it.
fn write_table(table: &mut RegionData, entries: &[Option<Block>], mut token: impl FnMut(Block) -> i64) {
    let tokens: Vec<i64> = entries.iter().map(|entry| entry.map_or(0, &mut token)).collect();
    table.contents = Contents::Constant(Type::I64.encode(&tokens));
}

/// A copy of `function`, for analysis, in which each of `exits` may also go to any of `targets`.
fn with_edges(function: &Function, exits: &[Block], targets: &BTreeSet<Block>) -> Function {
    let mut function = function.clone();
    let leave = function.blocks.push(BlockData::new(Terminator::Continue(0.into()), NOWHERE));
    let dispatch = add_switch(&mut function, targets.iter().copied(), leave);
    for &exit in exits.iter() {
        function.blocks[exit].terminator = Terminator::Jump(dispatch);
    }
    function
}

/// Adds a block that, for all that an analysis can tell, may go to any of `targets` or to `otherwise`.
fn add_switch(function: &mut Function, targets: impl Iterator<Item = Block>, otherwise: Block) -> Block {
    let unknown = function.temporary(Type::I64);
    let terminator = Terminator::Switch(unknown.into(), (0..).zip(targets).collect(), otherwise);
    function.blocks.push(BlockData::with_ops(
        [Op::Call(Some(unknown), service::opaque())],
        terminator,
        NOWHERE,
    ))
}

/// Drops the general copy if the optimiser has shown that the one fast function never leaves.
pub fn drop_unreached_general_copy(module: &mut Module) {
    if !module.functions[0].continues() {
        module.functions.truncate(1);
    }
}
