//! Optimisations on the IR: those that Cranelift lacks, and that checked code on small machines needs most.
//!
//! No pass changes what a program writes or how it faults. A function's size is bounded (see `partition`),
//! and each pass is close to linear in it or has a budget.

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
mod steps;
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

const FLOW: Pass = Pass { name: "flow", run: |f, _| flow::clean(f) };
const SIMPLIFY: Pass = Pass { name: "simplify", run: |f, c| simplify::number_values(f, c.regions) };
const DEAD: Pass = Pass { name: "dead", run: |f, _| dead::remove(f) };
const CONDITIONS: Pass = Pass { name: "conditions", run: |f, _| conditions::split(f) };
const CELLS: Pass = Pass { name: "cells", run: |f, c| cells::promote(f, c.regions, &mut c.stored) };
const NARROW: Pass = Pass { name: "narrow", run: |f, c| narrow::by_ranges(f, c.regions, &mut c.stored) };
const STRENGTH: Pass = Pass { name: "strength", run: |f, c| strength::reduce(f, c.regions, &mut c.stored) };
const SELECT: Pass = Pass { name: "select", run: |f, _| select::replace_short_branches(f) };
const THREAD: Pass = Pass { name: "thread", run: |f, _| thread::copy_tests_into_jumps(f) };
const BULK: Pass = Pass { name: "bulk", run: |f, c| bulk::loops_to_calls(f, c.regions) };
const CARRY: Pass = Pass { name: "carry", run: |f, c| carry::cells_between_rounds(f, c.regions) };
const UNROLL: Pass = Pass { name: "unroll", run: |f, _| unroll::small_loops(f) };
const QUOTIENTS: Pass = Pass { name: "quotients", run: |f, c| simplify::share_quotients(f, c.regions) };
const GUARDS: Pass = Pass { name: "guards", run: |f, _| guards::move_to_cold_paths(f) };
const LAYOUT: Pass = Pass { name: "layout", run: |f, _| layout::arrange(f) };

#[rustfmt::skip]
pub const PIPELINE: &[Pass] = &[
    FLOW, SIMPLIFY, DEAD, FLOW,
    CONDITIONS, SIMPLIFY, DEAD, FLOW,
    CELLS, SIMPLIFY, DEAD, FLOW,
    NARROW, SIMPLIFY, DEAD, FLOW,
    STRENGTH, SIMPLIFY, DEAD, FLOW,
    SELECT, FLOW,
    THREAD, SIMPLIFY, DEAD, FLOW,
    BULK, CARRY, SIMPLIFY, DEAD, FLOW,
    UNROLL, NARROW, SIMPLIFY, DEAD, FLOW,
    SIMPLIFY, QUOTIENTS, GUARDS, FLOW, LAYOUT,
];

/// Runs `passes` on each function of the fast copy, several functions at a time.
pub fn optimise(module: &mut Module, passes: &[Pass], threads: usize) {
    let contexts = contexts(&module.functions, &module.regions);
    let work = module.functions.iter_mut().zip(contexts).collect();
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
    let mut contexts = contexts(&module.functions, &module.regions);
    for pass in passes {
        let mut has_changed = false;
        for (function, context) in module.functions.iter_mut().zip(&mut contexts) {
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

/// One for each function of the fast copy. Those come first.
fn contexts<'a>(functions: &[Function], regions: &'a Regions) -> Vec<Context<'a>> {
    let context = |(number, function): (usize, &Function)| {
        // A function that has only the program's start as its entry runs first, and only once.
        let runs_first =
            number == 0 && matches!(function.blocks[function.entry].terminator, Terminator::Jump(_));
        Context { regions, stored: if runs_first { Stored::zeroed() } else { Stored::unknown() } }
    };
    functions.iter().take_while(|function| function.hot).enumerate().map(context).collect()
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
