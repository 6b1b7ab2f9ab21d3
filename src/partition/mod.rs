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
pub mod inline;
mod plan;
mod resolve;
pub mod tables;
pub mod targets;

use std::collections::BTreeSet;

use crate::ir::liveness::VarSet;
use crate::ir::*;
use plan::Plan;

/// Makes `lowered` the fast copy. If it has computed jumps, `original` is its function as it was before anything
/// was inlined, and becomes the general copy.
pub fn with_fast_copy(lowered: Lowered, original: Option<Function>) -> Module {
    let Lowered { function: mut fast, mut regions, entries, .. } = lowered;
    let whole = original.as_ref().unwrap_or(&fast);
    let plan = Plan::new(whole, &entries, VarSet::read_in(whole), &mut regions);
    let needs = resolve::fast_copy(&mut fast, &entries, plan.table);
    let resumed = needs.resumable.iter().filter_map(|&position| entries[position]);
    let mut functions = extract::functions(&plan, fast, 0, resumed);

    if let Some(mut general) = original.filter(|_| needs.table) {
        let first = functions.len();
        let copy_for = |position| if needs.resumable.contains(&position) { 0 } else { first };
        plan.write_table(&general, &entries, copy_for, &mut regions);
        resolve::general_copy(&mut general, plan.table);
        for mut function in extract::functions(&plan, general, first, entries.iter().flatten().copied()) {
            let op = Op::Call(None, service::enter_general_copy());
            function.blocks[function.entry].insts.push(Inst { op, position: NOWHERE });
            functions.push(function);
        }
    }
    Module::new(functions, regions)
}

/// Makes only the general copy. `for_debugger` keeps even the registers that nothing reads, and lists their homes.
pub fn general_only(lowered: Lowered, for_debugger: bool) -> Module {
    let Lowered { mut function, mut regions, entries, .. } = lowered;
    let observed = if for_debugger { VarSet::all(&function) } else { VarSet::read_in(&function) };
    let plan = Plan::new(&function, &entries, observed, &mut regions);
    let mut homes = Vec::new();
    if for_debugger {
        mark_positions(&plan, &mut function, &entries);
        for (var, data) in &function.vars {
            homes.extend(data.name.clone().map(|name| Home {
                name,
                ty: data.ty,
                address: plan.home(var, data.ty),
            }));
        }
    }
    let can_be_entered = function.has_computed_jumps();
    plan.write_table(&function, &entries, |_| 0, &mut regions);
    resolve::general_copy(&mut function, plan.table);
    let entered = entries.iter().flatten().copied().filter(|_| can_be_entered);
    Module { homes, ..Module::new(extract::functions(&plan, function, 0, entered), regions) }
}

/// Has each instruction store its position, so that even a jump has code for a debugger to stop at.
fn mark_positions(plan: &Plan, function: &mut Function, entries: &[Option<Block>]) {
    let home = plan.home(function.parameter(), Type::I64);
    for &entry in entries.iter().flatten().collect::<BTreeSet<_>>() {
        let BlockData { insts, position, .. } = &mut function.blocks[entry];
        insts.insert(0, Inst { op: Op::Store(home, (*position as i64).into()), position: *position });
    }
}

/// Drops the general copy if the optimiser has shown that the one fast function never leaves.
pub fn drop_unreached(module: &mut Module) {
    if !module.functions[0].continues() {
        module.functions.truncate(1);
    }
}
