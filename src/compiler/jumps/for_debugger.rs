//! What `-g` adds to the general copy, so that gdb can stop at each instruction and find the registers and the calls.

use std::collections::BTreeSet;

use super::shadow_stack;
use crate::compiler::split::spill_slots::SpillSlots;
use crate::ir::{Address, Block, BlockData, Function, Inst, Lowered, Op, ShadowStack, SpilledRegister, Type};

/// What the debug information has to describe.
#[derive(Default)]
pub struct Aids {
    pub registers: Vec<SpilledRegister>,
    pub shadow_stack: Option<ShadowStack>,
}

/// `spill_slots` has a slot for every variable.
pub fn prepare(lowered: &mut Lowered, spill_slots: &SpillSlots) -> Aids {
    let mut registers = Vec::new();
    for (var, data) in &lowered.function.vars {
        if let Some(name) = data.register.clone() {
            registers.push(SpilledRegister { name, ty: data.ty, address: spill_slots.of(var, data.ty) });
        }
    }
    let marker = spill_slots.of(lowered.function.parameter(), Type::I64);
    mark_positions(marker, &mut lowered.function, &lowered.entries);
    let entries = lowered.entries.clone();
    let shadow_stack = shadow_stack::add(lowered, marker);
    put_starts_first(&mut lowered.function, &entries, shadow_stack.as_ref());
    Aids { registers, shadow_stack }
}

/// Has each instruction store its position, so that even a jump has code for a debugger to stop at.
fn mark_positions(slot: Address, function: &mut Function, entries: &[Option<Block>]) {
    for &entry in entries.iter().flatten().collect::<BTreeSet<_>>() {
        let BlockData { insts, position, .. } = &mut function.blocks[entry];
        insts.insert(0, Inst { op: Op::Store(slot, (*position as i64).into()), position: *position });
    }
}

/// gdb's `until` aborts if a function has code below its first instruction. Cranelift puts cold blocks last, so every block
/// is made cold but those that start the main program and its routines.
fn put_starts_first(function: &mut Function, entries: &[Option<Block>], shadow_stack: Option<&ShadowStack>) {
    let routines = shadow_stack.iter().flat_map(|stack| stack.routines.iter().flatten());
    let mut starts: BTreeSet<Block> = routines.filter_map(|&first| entries[first]).collect();
    starts.extend(function.blocks[function.entry].terminator.successors().chain([function.entry]));
    for (block, data) in &mut function.blocks {
        data.cold = !starts.contains(&block);
    }
}
