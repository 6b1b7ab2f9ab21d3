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
//! [`range`], [`linear`], [`round`] and [`tree`] are not passes but serve several. [`survey`] lends the first of them to
//! `partition`. [`equalities`] is a pass that `routines` runs, before the others.

mod arguments;
mod bounds;
mod bulk;
mod carry;
mod cells;
pub mod conditions;
pub mod dead;
pub mod equalities;
pub mod flow;
mod guards;
mod induction;
mod layout;
mod meter;
mod nans;
pub mod narrow;
mod select;
pub mod simplify;
mod strength;
mod thread;
mod unroll;

use super::analysis::range::Stored;
use crate::base::parallel;
use crate::ir::{Function, Module, Regions, Terminator};

/// What a pass may use besides its function.
pub struct Context<'a> {
    regions: &'a Regions,
    /// What the latest range analysis found to be stored in memory.
    stored: &'a mut Stored,
}

#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub work: Work,
}

#[derive(Clone, Copy)]
pub enum Work {
    /// On each function of the fast copy and each routine, by itself.
    Each(fn(&mut Function, &mut Context<'_>)),
    Whole(fn(&mut Module)),
}

pub const fn pass(name: &'static str, run: fn(&mut Function, &mut Context<'_>)) -> Pass {
    Pass { name, work: Work::Each(run) }
}

const FLOW: Pass = pass("flow", |function, _| flow::clean(function));
const SIMPLIFY: Pass =
    pass("simplify", |function, context| simplify::number_values(function, context.regions));
const DEAD: Pass = pass("dead", |function, _| dead::remove(function));
const CONDITIONS: Pass = pass("conditions", |function, _| conditions::split(function));
const ARGUMENTS: Pass = Pass { name: "arguments", work: Work::Whole(arguments::narrow_parameters) };
const CELLS: Pass =
    pass("cells", |function, context| _ = cells::promote(function, context.regions, context.stored));
const MORE_CELLS: Pass = pass("cells", follow_frame_pointers);
const NANS: Pass = pass("nans", |function, _| nans::leave_unseen_ones(function));
const NARROW: Pass =
    pass("narrow", |function, context| narrow::by_ranges(function, context.regions, context.stored));
const STRENGTH: Pass =
    pass("strength", |function, context| strength::reduce(function, context.regions, context.stored));
const SELECT: Pass = pass("select", |function, _| select::replace_short_branches(function));
const THREAD: Pass = pass("thread", |function, _| thread::copy_tests_into_jumps(function));
const BOUNDS: Pass = pass("bounds", |function, _| bounds::check_before_loops(function));
const INDUCTION: Pass = pass("induction", |function, _| induction::reduce_indices(function));
const BULK: Pass = pass("bulk", |function, context| bulk::loops_to_calls(function, context.regions));
const CARRY: Pass = pass("carry", |function, context| carry::cells_between_rounds(function, context.regions));
const UNROLL: Pass = pass("unroll", |function, _| unroll::small_loops(function));
const METER: Pass = pass("meter", |function, _| meter::count_by_paths(function));
const QUOTIENTS: Pass =
    pass("quotients", |function, context| simplify::share_quotients(function, context.regions));
const ADDRESSES: Pass =
    pass("addresses", |function, context| simplify::share_addresses(function, context.regions));
const GUARDS: Pass = pass("guards", |function, _| guards::move_to_cold_paths(function));
const LAYOUT: Pass = pass("layout", |function, _| layout::arrange(function));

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
    // Everything below is the better for knowing what a routine is given.
    ARGUMENTS,
    // With few registers, programs keep their counters in memory. The passes below understand only variables.
    CELLS, SIMPLIFY, DEAD, FLOW,
    // Whatever is stored has to be canonical, so this comes once most has been moved out of memory.
    NANS,
    // The main use of ranges: most checks go here. It needs the code in its plainest form.
    NARROW, SIMPLIFY, DEAD, FLOW,
    // That has made constants of some pointers, such as one to a frame, and so fixed the addresses of more cells.
    MORE_CELLS,
    // The checks and divisions that are left get cheaper forms, which the analysis can no longer see through.
    STRENGTH, SIMPLIFY, DEAD, FLOW,
    // Arms are now as short as they will get, and a division by a constant is no longer a division.
    SELECT, FLOW,
    // After `select`, since a loop that had a choice in it may now have a single way round to invert.
    THREAD, SIMPLIFY, DEAD, FLOW,
    // Only a loop that tests at the bottom says how many rounds it has.
    BOUNDS, DEAD,
    // These need a loop that tests at the bottom, has lost its checks, and has not been unrolled. `carry` can follow
    // the simple indices that `induction` leaves.
    INDUCTION, DEAD, BULK, CARRY, SIMPLIFY, DEAD, FLOW,
    // Unrolling keeps every exit test. A second look at the ranges removes those between the copies.
    UNROLL, NARROW, SIMPLIFY, DEAD, FLOW,
    // The paths between joins are now as long as they will get, and steps are counted once on each.
    METER,
    // The rest is for the processor, and hides what other passes look for. `addresses` drops indices, and is the last
    // `simplify` too. `quotients` takes remainders apart, and `guards` splits the straight loops that `unroll` wanted.
    ADDRESSES, QUOTIENTS, GUARDS, FLOW,
    // Last, since any other pass may swap a branch round.
    LAYOUT,
];

/// A cell may hold a saved pointer to a frame. Once it is a variable, `narrow` can fix the addresses of that frame's cells.
fn follow_frame_pointers(function: &mut Function, Context { regions, stored }: &mut Context<'_>) {
    const DEEPEST: usize = 3;
    for _ in 0..DEEPEST {
        if !cells::promote(function, regions, stored) {
            break;
        }
        narrow::by_ranges(function, regions, stored);
        simplify::number_values(function, regions);
        dead::remove(function);
        flow::clean(function);
    }
}

/// The one pass that code which is not optimised needs too, if it has a step limit.
pub fn meter_the_rest(module: &mut Module) {
    module.functions.iter_mut().chain(&mut module.routines).for_each(meter::count_by_paths);
}

/// The passes for a replay. Most builds pay for it and most runs never use it, so it gets only those that gain most.
#[rustfmt::skip]
pub const FOR_REPLAY: &[Pass] = &[
    FLOW, SIMPLIFY, DEAD,
    NARROW, FLOW, SIMPLIFY, DEAD,
    CELLS, SIMPLIFY, DEAD,
    STRENGTH, SIMPLIFY, DEAD, FLOW,
    SELECT, FLOW, METER, LAYOUT,
];

/// Runs `passes` on the fast copy and the routines, several functions at a time.
pub fn optimise(module: &mut Module, passes: &[Pass], threads: usize) {
    let threads =
        parallel::worthwhile(threads, module.bodies().filter(|function| function.hot).map(Function::size));
    let mut stored = stored_at_first(module);
    let is_each = |pass: &Pass| matches!(pass.work, Work::Each(_));
    for together in passes.chunk_by(|first, second| is_each(first) && is_each(second)) {
        run(module, together, &mut stored, threads);
    }
}

/// Runs `passes` one at a time, and shows `watch` the whole program after each that changes it.
pub fn optimise_watched<E>(
    module: &mut Module,
    passes: &[Pass],
    mut watch: impl FnMut(&'static str, &Module) -> Result<(), E>,
) -> Result<(), E> {
    let code = |module: &Module| {
        let fast = module.bodies().filter(|function| function.hot);
        fast.map(|function| (function.parameters.clone(), function.blocks.clone())).collect::<Vec<_>>()
    };
    let (mut stored, mut before) = (stored_at_first(module), code(module));
    for pass in passes {
        run(module, &[*pass], &mut stored, 1);
        if std::mem::replace(&mut before, code(module)) != before {
            watch(pass.name, module)?;
        }
    }
    Ok(())
}

/// Takes one pass on the whole module, or several on each function. `stored` is for each of [`Module::bodies`].
fn run(module: &mut Module, passes: &[Pass], stored: &mut [Stored], threads: usize) {
    if let [Pass { work: Work::Whole(run), .. }] = passes {
        return run(module);
    }
    let Module { functions, routines, regions, .. } = module;
    let work =
        functions.iter_mut().chain(routines).zip(stored).filter(|(function, _)| function.hot).collect();
    parallel::map(work, threads, |(function, stored)| {
        let mut context = Context { regions, stored };
        for pass in passes {
            if let Work::Each(run) = pass.work {
                run(function, &mut context);
            }
        }
    });
}

fn stored_at_first(module: &Module) -> Vec<Stored> {
    let mut stored: Vec<Stored> = module.bodies().map(|_| Stored::unknown()).collect();
    // A function that has only the program's start as its entry runs first, and only once.
    let first = &module.functions[0];
    if let Terminator::Jump(_) = first.blocks[first.entry].terminator {
        stored[0] = Stored::zeroed();
    }
    stored
}

/// Joins up a function's blocks, for a stage that keeps much for each.
pub fn tidy(function: &mut Function) {
    flow::clean(function);
}
