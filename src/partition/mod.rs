//! Turns a lowered program into functions that are quick to compile and to run.
//!
//! **Computed jumps** may land anywhere, and code that can be entered anywhere cannot be optimised. So the
//! program is compiled twice. In the *fast* copy a computed jump is a switch over its likely targets. Any
//! other target goes through a table to the *general* copy, which keeps its registers in memory and can be
//! entered at every position.
//!
//! **Large programs** are cut into pieces of bounded size, a function each, so that every later stage is
//! linear in the whole. Functions pass control through a small loop, and registers through memory.

mod cuts;
mod extract;
mod inline;
mod resolve;
pub mod targets;

use std::collections::BTreeSet;

use crate::ir::liveness::VarSet;
use crate::ir::*;
use cuts::Pieces;

/// Where the registers live.
#[derive(Clone, Copy, PartialEq)]
pub enum Registers {
    /// In variables, except in the general copy.
    Variables,
    /// In variables if that needs no second copy.
    VariablesIfOneCopy,
    /// Always in memory, so that a debugger can see them.
    Memory,
}

/// What the functions of one program have in common.
struct Plan {
    pieces: Pieces,
    /// Has a slot for each variable, by its number.
    homes: Region,
    /// The variables that some instruction reads, or that a debugger may.
    observed: VarSet,
}

pub fn partition(mut lowered: Lowered, registers: Registers) -> Module {
    let has_computed_jump =
        lowered.function.blocks.values().any(|block| matches!(block.terminator, Terminator::Computed(_)));
    let has_fast_copy = registers == Registers::Variables
        || (registers == Registers::VariablesIfOneCopy && !has_computed_jump);
    let home_bytes = Contents::Zeroed(8 * lowered.function.vars.len());
    let plan = Plan {
        pieces: Pieces::of(&lowered),
        homes: lowered.regions.push(RegionData { name: "home", stride: 8, contents: home_bytes }),
        observed: if registers == Registers::Memory {
            VarSet::all(&lowered.function)
        } else {
            VarSet::read_in(&lowered.function)
        },
    };
    let table = lowered.regions.push(RegionData {
        name: "entries",
        stride: 8,
        contents: Contents::Constant(Vec::new()),
    });

    if registers == Registers::Memory {
        plan.mark_positions(&mut lowered);
    }

    let mut functions = Vec::new();
    let mut resumable = BTreeSet::new();
    let mut needs_table = has_computed_jump;
    if has_fast_copy {
        let fast = resolve::fast_copy(&lowered, table);
        (resumable, needs_table) = (fast.resumable, fast.needs_table);
        functions = plan.functions(
            fast.function,
            0,
            resumable.iter().filter_map(|&position| lowered.entries[position]),
        );
    }
    let first_general = functions.len();
    let token = |(position, entry): (Position, &Option<Block>)| {
        let first = if resumable.contains(&position) { 0 } else { first_general };
        entry.map_or(0, |entry| plan.token(first, lowered.function.blocks[entry].position))
    };
    lowered.regions[table].contents = Contents::Constant(
        lowered.entries.iter().enumerate().map(token).flat_map(i64::to_le_bytes).collect(),
    );

    let home = |(var, data): (Var, &VarData)| {
        Some(Home { name: data.name?, ty: data.ty, address: plan.home(var, data.ty) })
    };
    let homes =
        lowered.function.vars.iter().filter(|_| registers == Registers::Memory).filter_map(home).collect();
    if needs_table || !has_fast_copy {
        let entries = lowered.entries.iter().flatten().copied().filter(|_| needs_table);
        functions.extend(plan.functions(
            resolve::general_copy(lowered.function, table),
            first_general,
            entries,
        ));
    }
    for general in functions[first_general..].iter_mut().filter(|_| has_fast_copy) {
        let op = Op::Call(None, service::enter_general_copy());
        general.blocks[general.entry].insts.push(Inst { op, position: NOWHERE });
    }
    Module { functions, regions: lowered.regions, homes }
}

/// Drops the general copy if the optimiser has shown that the one fast function never leaves.
pub fn drop_unreached(module: &mut Module) {
    if !module.functions[0].continues() {
        module.functions.truncate(1);
    }
}

impl Plan {
    /// What [`Terminator::Continue`] takes to reach `position`, in the copy whose functions start at `first`.
    fn token(&self, first: usize, position: Position) -> i64 {
        ((first + self.pieces.holding(position)) as i64) << 32 | position as i64
    }

    /// Has each instruction store its position, so that even a jump has code for a debugger to stop at.
    fn mark_positions(&self, lowered: &mut Lowered) {
        let home = self.home(lowered.function.parameter, Type::I64);
        for entry in lowered.entries.iter().flatten().collect::<BTreeSet<_>>() {
            let BlockData { insts, position, .. } = &mut lowered.function.blocks[*entry];
            insts.insert(0, Inst { op: Op::Store(home, (*position as i64).into()), position: *position });
        }
    }

    fn home(&self, var: Var, ty: Type) -> Address {
        Address { region: self.homes, ty, index: i64::from(var.as_u32()).into(), offset: 0 }
    }
}
