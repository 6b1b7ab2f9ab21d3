//! Optimisations on the IR: those that Cranelift lacks, and that checked code on small machines needs most.
//!
//! Start at [`PIPELINE`], which lists the passes and says why they come in that order. Each pass's file opens with
//! an example, the reason that it is sound, and its cost. `tests/ir/` has more examples of each, and
//! `gfsc FILE --emit passes` shows them at work on any program.
//!
//! No pass changes what a program writes or how it faults. `partition` has already bounded the size of a function.
//!
//! A *join* is a block with several ways in. A *root* is a join or the entry, and the blocks below it, up to the next
//! roots, are its *tree*. A loop is entered at its *header*, and a *latch* goes back there for another *round*.
//!
//! Two files are not passes but serve several: [`range`] and [`tree`].

mod bulk;
mod carry;
mod cells;
mod conditions;
mod dead;
mod flow;
mod guards;
mod layout;
mod narrow;
mod range;
mod select;
mod simplify;
mod strength;
mod thread;
mod tree;
mod unroll;

use std::ops::RangeInclusive;

use crate::ir::{Block, Function, Module, Regions, Terminator};
use crate::parallel;
use range::{Analysis, Event, Stored};

/// What a pass may use besides its function.
pub struct Context<'a> {
    regions: &'a Regions,
    /// What the latest range analysis found to be stored in memory.
    stored: Stored,
}

#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub run: fn(&mut Function, &mut Context<'_>),
}

const FLOW: Pass = Pass { name: "flow", run: |function, _| flow::clean(function) };
const SIMPLIFY: Pass =
    Pass { name: "simplify", run: |function, context| simplify::number_values(function, context.regions) };
const DEAD: Pass = Pass { name: "dead", run: |function, _| dead::remove(function) };
const CONDITIONS: Pass = Pass { name: "conditions", run: |function, _| conditions::split(function) };
const CELLS: Pass = Pass {
    name: "cells",
    run: |function, context| cells::promote(function, context.regions, &mut context.stored),
};
const NARROW: Pass = Pass {
    name: "narrow",
    run: |function, context| narrow::by_ranges(function, context.regions, &mut context.stored),
};
const STRENGTH: Pass = Pass {
    name: "strength",
    run: |function, context| strength::reduce(function, context.regions, &mut context.stored),
};
const SELECT: Pass = Pass { name: "select", run: |function, _| select::replace_short_branches(function) };
const THREAD: Pass = Pass { name: "thread", run: |function, _| thread::copy_tests_into_jumps(function) };
const BULK: Pass =
    Pass { name: "bulk", run: |function, context| bulk::loops_to_calls(function, context.regions) };
const CARRY: Pass =
    Pass { name: "carry", run: |function, context| carry::cells_between_rounds(function, context.regions) };
const UNROLL: Pass = Pass { name: "unroll", run: |function, _| unroll::small_loops(function) };
const QUOTIENTS: Pass =
    Pass { name: "quotients", run: |function, context| simplify::share_quotients(function, context.regions) };
const GUARDS: Pass = Pass { name: "guards", run: |function, _| guards::move_to_cold_paths(function) };
const LAYOUT: Pass = Pass { name: "layout", run: |function, _| layout::arrange(function) };

/// The passes, in order.
///
/// Most of them make a plain, wasteful change and leave the tidying to three others: `simplify` sees through the
/// copies, `dead` removes what that leaves unused, and `flow` joins up the blocks.
#[rustfmt::skip]
pub const PIPELINE: &[Pass] = &[
    // Lowering gives each instruction its own block. Joined up and tidied, a comparison is one with its branch,
    // and only then can a branch tell the range analysis anything.
    FLOW, SIMPLIFY, DEAD, FLOW,
    // For the same reason, `a and b` has to become two branches before any ranges are wanted.
    CONDITIONS, SIMPLIFY, DEAD, FLOW,
    // With few registers, programs keep their counters in memory. The passes below understand only variables.
    CELLS, SIMPLIFY, DEAD, FLOW,
    // The main use of ranges: most checks go here. It needs the code in its plainest form.
    NARROW, SIMPLIFY, DEAD, FLOW,
    // The checks and divisions that are left get cheaper forms, which the analysis can no longer see through.
    STRENGTH, SIMPLIFY, DEAD, FLOW,
    // Arms are now as short as they will get, and a division by a constant is no longer a division.
    SELECT, FLOW,
    // After `select`, since a loop that had a choice in it may now have a single way round to invert.
    THREAD, SIMPLIFY, DEAD, FLOW,
    // Both need a loop that tests at the bottom, has lost its checks, and has not been unrolled.
    BULK, CARRY, SIMPLIFY, DEAD, FLOW,
    // Unrolling keeps every exit test. A second look at the ranges removes those between the copies.
    UNROLL, NARROW, SIMPLIFY, DEAD, FLOW,
    // That can join blocks again, and so find more to share.
    SIMPLIFY,
    // The rest is for the processor, and hides what other passes look for. `quotients` takes remainders apart,
    // and `guards` splits the straight loops that `unroll` wanted.
    QUOTIENTS, GUARDS, FLOW,
    // Last, since any other pass may swap a branch round.
    LAYOUT,
];

/// Runs `passes` on each function of the fast copy, several functions at a time.
pub fn optimise(module: &mut Module, passes: &[Pass], threads: usize) {
    let contexts = contexts(&module.functions, &module.routines, &module.regions);
    let work = fast(&mut module.functions, &mut module.routines).zip(contexts).collect();
    parallel::map(work, threads, |(function, mut context)| {
        passes.iter().for_each(|pass| (pass.run)(function, &mut context));
    });
}

/// Runs `passes` one at a time, and shows `watch` the whole program after each that changes it.
pub fn optimise_watched<E>(
    module: &mut Module,
    passes: &[Pass],
    mut watch: impl FnMut(&'static str, &Module) -> Result<(), E>,
) -> Result<(), E> {
    let mut contexts = contexts(&module.functions, &module.routines, &module.regions);
    for pass in passes {
        let mut has_changed = false;
        for (function, context) in fast(&mut module.functions, &mut module.routines).zip(&mut contexts) {
            let before = function.blocks.clone();
            (pass.run)(function, context);
            has_changed |= function.blocks != before;
        }
        if has_changed {
            watch(pass.name, module)?;
        }
    }
    Ok(())
}

/// The functions of the fast copy, and the routines.
fn fast<'a>(
    functions: &'a mut [Function],
    routines: &'a mut [Function],
) -> impl Iterator<Item = &'a mut Function> {
    functions.iter_mut().chain(routines).filter(|function| function.hot)
}

/// One for each of those.
fn contexts<'a>(functions: &[Function], routines: &[Function], regions: &'a Regions) -> Vec<Context<'a>> {
    let context = |(number, function): (usize, &Function)| {
        // A function that has only the program's start as its entry runs first, and only once.
        let runs_first =
            number == 0 && matches!(function.blocks[function.entry].terminator, Terminator::Jump(_));
        Context { regions, stored: if runs_first { Stored::zeroed() } else { Stored::unknown() } }
    };
    functions.iter().chain(routines).filter(|function| function.hot).enumerate().map(context).collect()
}

/// The values that each reachable switch may be given.
pub fn switch_ranges(function: &Function, regions: &Regions) -> Vec<(Block, RangeInclusive<i64>)> {
    let mut found = Vec::new();
    Analysis::of(function, regions, &Stored::unknown()).replay(|state, event| {
        if let Event::End(block) = event
            && let Terminator::Switch(value, ..) = function.blocks[block].terminator
        {
            let range = state.range(value);
            found.push((block, range.low..=range.high));
        }
    });
    found
}
