//! The compiler, from a parsed program to its executable.
//!
//! [`executable`] has the three large steps, [`module`] chooses the versions of the program that the
//! executable holds, and [`stages`] lists all that is done to each version's IR. `docs/architecture.md`
//! follows a program through them.
//!
//! An optimised executable has up to two versions. The *speculative* one takes the usual case for granted,
//! and has a cheap *guard* on each assumption. A guard that fails calls `replay()`. That is deoptimisation by
//! re-execution: the runtime (`runtime/src/exe/replay.rs`) starts the program again in the second version,
//! the *replay*, which assumes nothing. The input is fed to it again and the output that was already written
//! is dropped, so no state has to be handed over.
//!
//! A version with computed jumps is made of two *copies*, a fast one and a general one (see [`jumps`]). A
//! large copy is cut into *pieces*, a function each (see [`split`]).

mod analysis;
pub mod backend;
pub mod calls;
pub mod emit;
mod errors;
pub mod jumps;
pub mod link;
mod loop_tools;
pub mod opt;
mod options;
mod places;
mod range_query;
pub mod split;
mod watcher;

pub use errors::{Bug, Error};
pub use options::{BuildOptions, DebugInfo};
pub use watcher::Watcher;

use crate::ir::{Lowered, Module, NOWHERE, View, verify};
use crate::lang::{Loaded, Style};
use analysis::GaveUp;

/// Windows loads no image of more than 0x7700_0000 bytes, and the code needs some of them. A replay has
/// memory of its own, so a program with the very largest memory is compiled as at `-O0`, without
/// speculation or gfsc's passes, and needs no replay.
const MOST_DATA_ON_WINDOWS: u64 = 0x7000_0000;

/// The name under which a watcher is shown the replay's lowering. The stages after that are all the replay's.
pub const REPLAY: &str = "replay";

/// The bytes of the executable for a parsed program.
pub fn executable(loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, Error> {
    let runtime = link::runtimes::find(options.target.triple())?;
    let module = module(loaded, options, Watcher(None))?;
    let object = object(&module, loaded, options)?;
    Ok(link::link(&object, runtime, options.debug_info.is_some())?)
}

/// The finished IR: the speculative version of the program, and the replay that takes over if one of its guards fails.
pub fn module(loaded: &Loaded, options: &BuildOptions, mut watcher: Watcher<'_>) -> Result<Module, Bug> {
    let lower = |style| loaded.program.lower(options.step_limit, style);
    let mut version = |lowered, style, passes| stages(lowered, style, passes, options, &mut watcher);

    let mut module = if options.optimises() {
        let mut lowered = lower(Style::Speculative);
        // If the only computed jumps are returns, the program is lowered again with native calls.
        if lowered.function.has_computed_jumps() && lowered.function.has_only_returns() {
            match version(lower(Style::NativeCalls), Style::NativeCalls, options.passes) {
                Err(Unfinished::GaveUp(reason)) => {
                    lowered.function.remark(NOWHERE, format!("calls and returns stay jumps: {reason}"));
                    version(lowered, Style::Speculative, options.passes)?
                }
                result => result?,
            }
        } else {
            version(lowered, Style::Speculative, options.passes)?
        }
    } else {
        version(lower(Style::Complete), Style::Complete, &[])?
    };
    // The replay is left out if the passes have removed every guard.
    if options.optimises() && module.may_replay() {
        let passes = if loaded.program.replays_often() { opt::FOR_REPLAY } else { &[] };
        module.replay = Some(Box::new(version(lower(Style::Replay), Style::Replay, passes)?));
        if options.target.is_windows() && module.data_size() > MOST_DATA_ON_WINDOWS {
            module = version(lower(Style::Complete), Style::Complete, &[])?;
        }
    }
    verify::replays(&module).map_err(Bug)?;
    Ok(module)
}

/// Takes one version of the program from its lowering to IR that is ready for Cranelift.
fn stages(
    mut lowered: Lowered,
    style: Style,
    passes: &[opt::Pass],
    options: &BuildOptions,
    watcher: &mut Watcher<'_>,
) -> Result<Module, Unfinished> {
    watcher.show(if style == Style::Replay { REPLAY } else { "lower" }, &lowered)?;
    let for_debugger = options.debug_info.is_some();
    let has_computed_jumps = lowered.function.has_computed_jumps();

    let mut module = if style == Style::NativeCalls {
        // Each routine is inlined, or becomes a native function.
        calls::inlining::run(&mut lowered)?;
        watcher.show("inlining", &lowered)?;
        let module = calls::make_native(lowered)?;
        watcher.show("native_calls", &module)?;
        split::into_pieces(module)
    } else if passes.is_empty() && (has_computed_jumps || for_debugger || style == Style::Replay) {
        // The general copy alone is the quickest to compile, and can be entered and examined anywhere.
        jumps::general_copy_only(lowered, for_debugger)
    } else if has_computed_jumps {
        // A fast copy has each jump's likely targets as plain edges, and a general copy takes any other
        // target.
        let original = lowered.function.clone();
        jumps::target_prediction::run(&mut lowered);
        watcher.show("target_prediction", &lowered)?;
        if jumps::register_pressure::is_too_high(&lowered) {
            lowered
                .function
                .remark(NOWHERE, "nothing is optimised: too many registers are live across computed jumps");
            jumps::general_copy_only(lowered, false)
        } else {
            if options.runs("leaf_inlining") && jumps::leaf_inlining::run(&mut lowered) {
                watcher.show("leaf_inlining", &lowered)?;
            }
            if options.runs("jump_tables") && jumps::jump_tables::run(&mut lowered) {
                watcher.show("jump_tables", &lowered)?;
            }
            jumps::into_two_copies(lowered, original)
        }
    } else {
        split::into_pieces(Module::new(vec![lowered.function], lowered.regions))
    };
    watcher.show("split", &module)?;

    if !passes.is_empty() {
        let passes: Vec<opt::Pass> = passes.iter().copied().filter(|pass| options.runs(pass.name)).collect();
        if watcher.0.is_some() {
            opt::run_watched(&mut module, &passes, |pass, module| watcher.show(pass, module))?;
        } else {
            opt::run(&mut module, &passes, options.threads);
        }
        jumps::drop_unreached_general_copy(&mut module);
    }
    if options.step_limit.is_some() && opt::lower_remaining_fuel(&mut module) {
        watcher.show("lower_fuel", &module)?;
    }
    verify::program(View::Module(&module)).map_err(Bug)?;
    Ok(module)
}

/// The object file, through Cranelift. The built-in linker or `cc` joins it with the runtime.
pub fn object(module: &Module, loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, Bug> {
    let source_map = options.debug_info.as_ref().map(|info| places::source_map(loaded, info));
    Ok(backend::object(module, places::table(loaded), &options.generator()?, source_map.as_ref())?)
}

/// Why a version was not finished. The compiler can give up only on the version with native calls, and then
/// uses computed jumps for its returns.
#[derive(Debug, thiserror::Error)]
enum Unfinished {
    #[error(transparent)]
    GaveUp(#[from] GaveUp),
    #[error(transparent)]
    Bug(#[from] Bug),
}

impl From<Unfinished> for Bug {
    fn from(reason: Unfinished) -> Self {
        match reason {
            Unfinished::GaveUp(GaveUp(reason)) => Bug(reason.to_owned()),
            Unfinished::Bug(bug) => bug,
        }
    }
}
