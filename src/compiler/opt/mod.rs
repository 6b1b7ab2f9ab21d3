//! The passes: optimisations that Cranelift lacks, and that checked code for small machines needs most.
//!
//! Start at [`PIPELINE`], which lists the passes and says why they come in that order. Each pass's file opens
//! with an example, the reason that the pass is sound, and its cost. `tests/ir/` has more examples of each,
//! and `gfsc FILE --emit passes` shows them at work on any program. The analyses that they share are in
//! [`super::analysis`].
//!
//! No pass changes what a program writes or how it faults. [`super::split`] has already bounded the size of
//! each function.

mod argument_ranges;
mod block_layout;
pub mod check_elimination;
pub mod dead_code;
mod derive_parameters;
pub mod equalities;
mod hoist_checks;
mod if_convert;
mod induction_variables;
mod isolate_cold_paths;
mod jump_threading;
mod lower_fuel;
mod merge_checks;
mod nan_elision;
mod promote_cells;
mod recursive_inlining;
mod separate_cells;
pub mod simplify_cfg;
mod sink_conditions;
pub mod split_conditions;
mod store_forwarding;
mod strength_reduction;
mod tail_recursion;
pub mod tidy;
mod unroll;
mod unroll_fully;
pub mod value_numbering;
mod vectorise;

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
    /// A pass that runs on each function by itself, except those of the general copy.
    Each(fn(&mut Function, &mut Context<'_>)),
    Whole(fn(&mut Module)),
}

pub const fn pass(name: &'static str, run: fn(&mut Function, &mut Context<'_>)) -> Pass {
    Pass { name, work: Work::Each(run) }
}

const SIMPLIFY_CFG: Pass = pass("simplify_cfg", |function, _| simplify_cfg::run(function));
const VALUE_NUMBERING: Pass =
    pass("value_numbering", |function, context| value_numbering::run(function, context.regions));
const DEAD_CODE: Pass = pass("dead_code", |function, _| dead_code::run(function));
const SPLIT_CONDITIONS: Pass = pass("split_conditions", |function, _| split_conditions::run(function));
const DERIVE_PARAMETERS: Pass = Pass { name: "derive_parameters", work: Work::Whole(derive_parameters::run) };
const TAIL_RECURSION: Pass = Pass { name: "tail_recursion", work: Work::Whole(tail_recursion::run) };
const RECURSIVE_INLINING: Pass =
    Pass { name: "recursive_inlining", work: Work::Whole(recursive_inlining::run) };
const ARGUMENT_RANGES: Pass = Pass { name: "argument_ranges", work: Work::Whole(argument_ranges::run) };
const PROMOTE_CELLS: Pass = pass("promote_cells", |function, context| {
    _ = promote_cells::run(function, context.regions, context.stored)
});
const PROMOTE_MORE_CELLS: Pass = pass("promote_cells", follow_frame_pointers);
const SEPARATE_CELLS: Pass = pass("separate_cells", |function, context| {
    separate_cells::run(function, context.regions, context.stored)
});
const NAN_ELISION: Pass = pass("nan_elision", |function, _| nan_elision::run(function));
const CHECK_ELIMINATION: Pass = pass("check_elimination", |function, context| {
    check_elimination::run(function, context.regions, context.stored)
});
const STRENGTH_REDUCTION: Pass = pass("strength_reduction", |function, context| {
    strength_reduction::run(function, context.regions, context.stored)
});
const IF_CONVERT: Pass = pass("if_convert", |function, _| if_convert::run(function));
const ISOLATE_COLD_PATHS: Pass = pass("isolate_cold_paths", |function, _| isolate_cold_paths::run(function));
const JUMP_THREADING: Pass = pass("jump_threading", |function, _| jump_threading::run(function));
const HOIST_CHECKS: Pass = pass("hoist_checks", |function, _| hoist_checks::run(function));
const INDUCTION_VARIABLES: Pass =
    pass("induction_variables", |function, _| induction_variables::run(function));
const STORE_FORWARDING: Pass =
    pass("store_forwarding", |function, context| store_forwarding::run(function, context.regions));
const UNROLL: Pass = pass("unroll", |function, _| unroll::run(function));
const UNROLL_FULLY: Pass =
    pass("unroll_fully", |function, context| unroll_fully::run(function, context.regions));
const VECTORISE: Pass = pass("vectorise", |function, context| vectorise::run(function, context.regions));
const LOWER_FUEL: Pass = pass("lower_fuel", |function, _| lower_fuel::run(function));
const SHARE_ADDRESSES: Pass =
    pass("share_addresses", |function, context| value_numbering::share_addresses(function, context.regions));
const MERGE_CHECKS: Pass = pass("merge_checks", |function, _| merge_checks::run(function));
const SINK_CONDITIONS: Pass = pass("sink_conditions", |function, _| sink_conditions::run(function));
const BLOCK_LAYOUT: Pass = pass("block_layout", |function, _| block_layout::run(function));
/// This pass runs while calls are made native, and so is not in the pipeline.
pub const EQUALITIES: Pass = pass("equalities", |function, _| equalities::run(function));

/// The passes, in order.
///
/// Most of them make a plain, wasteful change and leave the tidying to three others: `value_numbering` sees through the
/// copies, `dead_code` removes what that leaves unused, and `simplify_cfg` joins up the blocks.
#[rustfmt::skip]
pub const PIPELINE: &[Pass] = &[
    // Lowering gives each instruction its own block. Once those are merged and tidied, a comparison is fused
    // with its branch, and only then can a branch tell the range analysis anything.
    SIMPLIFY_CFG, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // For the same reason, `a and b` has to become two branches before any ranges are wanted.
    SPLIT_CONDITIONS, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // A routine's first guards are now in its entry block.
    DERIVE_PARAMETERS,
    // Every pass below gains from knowing the ranges of a routine's arguments.
    ARGUMENT_RANGES,
    // With few registers, programs keep their counters in memory. The passes below understand only variables.
    PROMOTE_CELLS, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // The main use of ranges: most checks go here. It needs the code in its plainest form.
    CHECK_ELIMINATION, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // The guards on the stack's height, which came after every call, have just gone.
    TAIL_RECURSION,
    // A recursion is now as small as it will get, and has as few calls.
    RECURSIVE_INLINING,
    // Whatever ranges can prove about indices is known by now, so only the rest is guessed.
    SEPARATE_CELLS,
    // Check elimination has made constants of some pointers, such as one to a frame, and so fixed the
    // addresses of more cells.
    PROMOTE_MORE_CELLS,
    // The checks and divisions that are left get cheaper forms, which the analysis can no longer see through.
    STRENGTH_REDUCTION, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // Arms are now as short as they will get, and a division by a constant is no longer a division.
    IF_CONVERT, SIMPLIFY_CFG,
    // A body that had a branch may now be straight. This comes before the other passes on loops, since it makes outer loops innermost.
    UNROLL_FULLY,
    // Before inversion, which would carry the value that a search has loaded into the next iteration.
    VECTORISE,
    // After `if_convert`, since a loop that had a branch in its body may now have a single latch, and can be
    // inverted.
    JUMP_THREADING, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // Cells have been moved out of memory, where a NaN has to be canonical, and a loop's exit now follows its sum.
    NAN_ELISION,
    // Only a loop that tests at the bottom has a trip count that the loop analysis can find.
    HOIST_CHECKS, DEAD_CODE,
    // These need a loop that tests at the bottom, has lost its checks, and has not been unrolled.
    STORE_FORWARDING, INDUCTION_VARIABLES, DEAD_CODE, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // A second look at the ranges removes the tests that the new preheaders need not make.
    UNROLL, CHECK_ELIMINATION, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    // The paths between joins are now as long as they will get, and fuel is consumed once on each.
    LOWER_FUEL,
    // The rest is for the processor, and hides what other passes look for. `share_addresses` drops indices, and is the last
    // `value_numbering` too. `sink_conditions` splits the straight loops that `unroll` wanted.
    SHARE_ADDRESSES, MERGE_CHECKS, SINK_CONDITIONS, SIMPLIFY_CFG,
    // Last, since any other pass may exchange a branch's successors.
    BLOCK_LAYOUT,
];

/// A cell may hold a saved pointer to a frame. Once it is a variable, `check_elimination` can fix the addresses of that frame's cells.
fn follow_frame_pointers(function: &mut Function, Context { regions, stored }: &mut Context<'_>) {
    const DEEPEST: usize = 3;
    for _ in 0..DEEPEST {
        if !promote_cells::run(function, regions, stored) {
            break;
        }
        check_elimination::run(function, regions, stored);
        tidy::run(function, regions);
    }
}

/// The one pass that code which is not optimised needs too, if it has a step limit.
/// The result says whether any fuel was left to lower.
pub fn lower_remaining_fuel(module: &mut Module) -> bool {
    let has_any = module.bodies().any(lower_fuel::has_charges);
    for function in module.functions.iter_mut().chain(&mut module.routines) {
        lower_fuel::run(function);
    }
    has_any
}

/// The passes for a replay. Most builds have to compile a replay and most runs never use it, so it gets only
/// the passes that gain most.
#[rustfmt::skip]
pub const FOR_REPLAY: &[Pass] = &[
    SIMPLIFY_CFG, VALUE_NUMBERING, DEAD_CODE,
    CHECK_ELIMINATION, SIMPLIFY_CFG,
    // Only the guards that ranges cannot remove are worth a copy of their loop. Many of those then follow from one another.
    ISOLATE_COLD_PATHS, SIMPLIFY_CFG, VALUE_NUMBERING, DEAD_CODE, CHECK_ELIMINATION, SIMPLIFY_CFG,
    PROMOTE_CELLS, VALUE_NUMBERING, DEAD_CODE,
    STRENGTH_REDUCTION, VALUE_NUMBERING, DEAD_CODE, SIMPLIFY_CFG,
    IF_CONVERT, SIMPLIFY_CFG, LOWER_FUEL, BLOCK_LAYOUT,
];

/// Runs `passes` on every function outside the general copy, several functions at a time.
pub fn run(module: &mut Module, passes: &[Pass], threads: usize) {
    let threads = parallel::worthwhile(
        threads,
        module.bodies().filter(|function| !function.is_general_copy).map(Function::size),
    );
    let mut stored = stored_at_first(module);
    let is_each = |pass: &Pass| matches!(pass.work, Work::Each(_));
    for together in passes.chunk_by(|first, second| is_each(first) && is_each(second)) {
        run_together(module, together, &mut stored, threads);
    }
}

/// Runs `passes` one at a time, and shows `watch` the whole program after each that changes it.
pub fn run_watched<E>(
    module: &mut Module,
    passes: &[Pass],
    mut watch: impl FnMut(&'static str, &Module) -> Result<(), E>,
) -> Result<(), E> {
    let code = |module: &Module| {
        let fast = module.bodies().filter(|function| !function.is_general_copy);
        fast.map(|function| (function.parameters.clone(), function.blocks.clone())).collect::<Vec<_>>()
    };
    let mut stored = stored_at_first(module);
    let mut before = code(module);
    for pass in passes {
        run_together(module, &[*pass], &mut stored, 1);
        if std::mem::replace(&mut before, code(module)) != before {
            watch(pass.name, module)?;
        }
    }
    Ok(())
}

/// Runs either one pass on the whole module, or several passes on each function. `stored` has an entry for
/// each of [`Module::bodies`].
fn run_together(module: &mut Module, passes: &[Pass], stored: &mut [Stored], threads: usize) {
    if let [Pass { work: Work::Whole(run), .. }] = passes {
        return run(module);
    }
    let Module { functions, routines, regions, .. } = module;
    let work = functions
        .iter_mut()
        .chain(routines)
        .zip(stored)
        .filter(|(function, _)| !function.is_general_copy)
        .collect();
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
    // A function whose only entry is the program's start runs first, and only once, so it finds memory all
    // zeros.
    let first = &module.functions[0];
    if let Terminator::Jump(_) = first.blocks[first.entry].terminator {
        stored[0] = Stored::zeroed();
    }
    stored
}
