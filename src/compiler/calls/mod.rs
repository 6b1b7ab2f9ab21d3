//! Turns a program's own calls into native ones.
//!
//! In these languages a call is a jump that leaves a return address behind, and a return is a computed jump
//! to whatever address it finds. Nearly every program returns to where it was called from, so the compiler
//! speculates that this one does. With [`Style::NativeCalls`](crate::lang::Style), a language lowers each
//! call to `enter` and each return to `return` (see `src/lang/ezasm/lower.rs`). The return address is still
//! pushed and popped, and a guard after each call asks for a replay if the address that `return` used is not
//! that of this call.
//!
//! 1. [`inlining`] gives each routine its own blocks, and copies small routines into their callers.
//! 2. [`make_native`] makes a function of each routine that is left, and an [`Op::Invoke`] of each `enter`.
//! 3. [`stack_promotion`] keeps the words of a stack in variables.
//! 4. [`effects`] summarises what each routine does to the registers, such as restoring one that it saved.
//! 5. [`signatures`] passes in what a routine reads, and passes out what it changes.
//!
//! The summary of a well-behaved routine says that it returns to the address that it was given.
//! [`effects::guard`] makes each routine check its own summary, and [`opt::equalities`] then deletes every
//! guard that it can prove, the one after the call included. Both run inside [`signatures::add`]. The routine
//! thus loses its pushes, its pops and its return address, and a recursive one keeps only a guard on its
//! depth. The back end turns each invocation into a `call` instruction.

mod discovery;
mod effects;
pub mod inlining;
mod partial_inlining;
mod signatures;
mod stack_promotion;

use rustc_hash::FxHashMap;

use crate::compiler::analysis::GaveUp;
use crate::compiler::opt;
use crate::ir::{
    Block, BlockData, Function, Inst, Invocation, Lowered, Module, NOWHERE, Op, Terminator, call_graph,
    service,
};
use discovery::Discovered;
use stack_promotion::Slots;

/// Makes a module of a program that [`inlining`] has been through.
pub fn make_native(lowered: Lowered) -> Result<Module, GaveUp> {
    let Lowered { function: whole, regions, .. } = lowered;
    let bodies = bodies(&whole)?;
    let with_promoted_stacks =
        Slots::promote(bodies.clone(), &regions).and_then(|(bodies, slots)| connect(bodies, &slots));
    let mut routines = match with_promoted_stacks {
        Ok(routines) => routines,
        Err(reason) => {
            let mut routines = connect(bodies, &Slots::default())?;
            // A program whose calls were all inlined has only its main function, and no frames to remark on.
            if let [.., _, main] = &mut routines[..] {
                main.remark(NOWHERE, format!("the routines keep their frames in memory: {reason}"));
            }
            routines
        }
    };
    let main = routines.split_off(routines.len() - 1);
    for routine in &mut routines {
        routine.remark(routine.first_position(), "this routine is a native function");
    }
    Ok(Module { routines, ..Module::new(main, regions) })
}

/// A function for each routine, and last for the main program. Discovery numbers the main program 0, so its
/// routine `n` is body `n - 1` here. The functions still share their variables: no invocation has arguments
/// or results, and each invocation is the last instruction of its block.
fn bodies(whole: &Function) -> Result<Vec<Function>, GaveUp> {
    let discovered = Discovered::of(whole)?;
    let mut bodies = Vec::new();
    for (number, routine) in discovered.routines.iter().enumerate() {
        let is_main = number == Discovered::MAIN;
        let parameters = if is_main { whole.parameters.clone() } else { Vec::new() };
        let mut body = Function {
            vars: whole.vars.clone(),
            blocks: Default::default(),
            parameters,
            results: Vec::new(),
            remarks: if is_main { whole.remarks.clone() } else { Vec::new() },
            ..*whole
        };
        let numbers: FxHashMap<Block, Block> =
            routine.blocks.iter().copied().zip((0..).map(Block::from_u32)).collect();
        for &block in &routine.blocks {
            let mut data = whole.blocks[block].clone();
            match data.terminator {
                Terminator::Enter { routine, then } => {
                    let invocation = Invocation::new(discovered.number(routine) - 1, Vec::new(), Vec::new());
                    data.insts.push(Inst { op: Op::Invoke(invocation), position: data.position });
                    data.terminator = Terminator::Jump(then);
                }
                Terminator::Return(_) if is_main => data.terminator = Terminator::Stop(service::replay()),
                _ => {}
            }
            data.terminator.retarget(|target| numbers[&target]);
            body.blocks.push(data);
        }
        body.entry = Block::from_u32(0);
        // A loop may start at a routine's first block, and no edge may lead to a function's entry.
        if !is_main {
            body.entry = body.blocks.push(BlockData::new(Terminator::Jump(body.entry), NOWHERE));
        }
        bodies.push(body);
    }
    bodies.rotate_left(1);
    Ok(bodies)
}

/// Gives every function its parameters and results.
fn connect(mut bodies: Vec<Function>, slots: &Slots) -> Result<Vec<Function>, GaveUp> {
    // The routines' blocks are merged, which makes the analyses quicker. The main program keeps a block for
    // each instruction, since it may yet be cut into pieces.
    for routine in bodies.iter_mut().rev().skip(1) {
        opt::simplify_cfg::run(routine);
    }
    let components = call_graph::components(&bodies.iter().map(call_graph::callees).collect::<Vec<_>>());
    let effects = effects::of(&bodies, &components, slots)?;
    signatures::add(&mut bodies, &components, &effects, slots)?;
    // The values that were computed only for removed guards would count toward the size of the main program's
    // pieces.
    for body in &mut bodies {
        opt::dead_code::run(body);
    }
    Ok(bodies)
}
