//! The stages of compilation, in order.

mod analysis;
pub mod backend;
pub mod calls;
pub mod emit;
pub mod jumps;
pub mod link;
pub mod opt;
mod range_query;
pub mod split;

use crate::ir::{Lowered, Module, View, verify};
use crate::lang::{Loaded, Program, Style};
use crate::machine::Place;
use backend::{BackendError, Generator, SourceMap, Target};

/// Windows loads no image of more than 0x7700_0000 bytes, and the code needs some of them. A replay has a memory of its
/// own, so the very largest machines have to do without one.
const MOST_DATA_ON_WINDOWS: u64 = 0x7000_0000;

/// The choices that change how a program is compiled but, apart from the step limit, not what it does.
#[derive(Clone)]
pub struct BuildOptions {
    pub target: Target,
    pub unoptimised: bool,
    /// Implies `unoptimised`.
    pub debug_info: Option<DebugInfo>,
    pub step_limit: Option<u64>,
    /// [`opt::PIPELINE`], except in a test.
    pub passes: &'static [opt::Pass],
    /// The most threads to use.
    pub threads: usize,
}

#[derive(Clone)]
pub struct DebugInfo {
    /// The folder that the names of the sources start from.
    pub directory: String,
}

#[derive(Debug, thiserror::Error)]
#[error("gfsc has a bug; please report it with this program, and try -O0 meanwhile ({0})")]
pub struct Bug(String);

impl From<BackendError> for Bug {
    fn from(error: BackendError) -> Self {
        Self(error.to_string())
    }
}

impl BuildOptions {
    /// An optimised build, on one thread.
    pub fn new(target: Target) -> Self {
        Self {
            target,
            unoptimised: false,
            debug_info: None,
            step_limit: None,
            passes: opt::PIPELINE,
            threads: 1,
        }
    }

    fn optimises(&self) -> bool {
        !self.unoptimised && self.debug_info.is_none()
    }

    pub fn generator(&self) -> Result<Generator, Bug> {
        Ok(Generator::new(&self.target, self.optimises(), self.debug_info.is_some(), self.threads)?)
    }
}

/// From a parsed program to an object file, which [`link`] or `cc` then joins with the runtime.
pub fn object(loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, Bug> {
    let module = module(loaded, options)?;
    let source_map = options.debug_info.as_ref().map(|info| source_map(loaded, info));
    Ok(backend::object(&module, places(loaded), &options.generator()?, source_map.as_ref())?)
}

pub fn module(loaded: &Loaded, options: &BuildOptions) -> Result<Module, Bug> {
    stages(loaded, options, Watcher(None))
}

/// Is shown the program after each stage that changes it, with the stage's name.
pub type Watch<'a> = &'a mut dyn FnMut(&'static str, View<'_>);

/// The same, but slower: the verifier runs after every stage, and names the one that breaks a rule.
pub fn watched_module(loaded: &Loaded, options: &BuildOptions, watch: Watch<'_>) -> Result<Module, Bug> {
    stages(loaded, options, Watcher(Some(watch)))
}

fn stages(loaded: &Loaded, options: &BuildOptions, watcher: Watcher<'_>) -> Result<Module, Bug> {
    let module = Stages { program: &*loaded.program, options, watcher }.all()?;
    verify::replays(&module).map_err(Bug)?;
    Ok(module)
}

struct Stages<'a, 'w> {
    program: &'a dyn Program,
    options: &'a BuildOptions,
    watcher: Watcher<'w>,
}

impl Stages<'_, '_> {
    fn all(&mut self) -> Result<Module, Bug> {
        if !self.options.optimises() {
            return self.unoptimised();
        }
        let mut module = self.speculative()?;
        if module.may_replay() {
            let replay = self.replay()?;
            let regions = module.regions.values().chain(replay.regions.values());
            let bytes: u64 = regions.map(|region| region.size() as u64).sum();
            if self.options.target.is_windows() && bytes > MOST_DATA_ON_WINDOWS {
                return self.unoptimised();
            }
            module.replay = Some(Box::new(replay));
        }
        Ok(module)
    }

    fn lower(&self, style: Style) -> Lowered {
        self.program.lower(self.options.step_limit, style)
    }

    /// The code that a program starts in, and nearly always stays in.
    fn speculative(&mut self) -> Result<Module, Bug> {
        let lowered = self.lower(Style::Speculative);
        let calls_and_returns = lowered.function.has_computed_jumps() && lowered.function.has_only_returns();
        let module = match if calls_and_returns { self.with_routines()? } else { None } {
            Some(module) => module,
            None => {
                self.watcher.show("lower", View::Lowered(&lowered))?;
                self.with_jumps(lowered)?
            }
        };
        self.optimised(module, self.options.passes)
    }

    /// Its calls are native ones. `None` if its routines are too tangled or too large for that.
    fn with_routines(&mut self) -> Result<Option<Module>, Bug> {
        let mut lowered = self.lower(Style::NativeCalls);
        self.watcher.show("lower", View::Lowered(&lowered))?;
        if calls::inlining::run(&mut lowered).is_err() {
            return Ok(None);
        }
        self.watcher.show("inlining", View::Lowered(&lowered))?;
        let Ok(module) = calls::make_native(lowered) else { return Ok(None) };
        self.watcher.show("native_calls", View::Module(&module))?;
        Ok(Some(split::into_pieces(module)))
    }

    /// Any computed jumps stay jumps.
    fn with_jumps(&mut self, mut lowered: Lowered) -> Result<Module, Bug> {
        if !lowered.function.has_computed_jumps() {
            return Ok(split::into_pieces(Module::new(vec![lowered.function], lowered.regions)));
        }
        let original = lowered.function.clone();
        let (hints, rest) = TARGET_PREDICTION.split_at(1);
        self.predict(&mut lowered, hints)?;
        if jumps::register_pressure::is_too_high(&lowered) {
            return Ok(jumps::general_only(lowered, false));
        }
        self.predict(&mut lowered, rest)?;
        Ok(jumps::into_two_copies(lowered, original))
    }

    fn predict(&mut self, lowered: &mut Lowered, stages: &[(&'static str, Predict)]) -> Result<(), Bug> {
        for (name, stage) in stages {
            if stage(lowered) {
                self.watcher.show(name, View::Lowered(lowered))?;
            }
        }
        Ok(())
    }

    fn optimised(&mut self, mut module: Module, passes: &[opt::Pass]) -> Result<Module, Bug> {
        let watcher = &mut self.watcher;
        watcher.show("split", View::Module(&module))?;
        if watcher.0.is_some() {
            opt::optimise_watched(&mut module, passes, |pass, module| {
                watcher.show(pass, View::Module(module))
            })?;
        } else {
            opt::optimise(&mut module, passes, self.options.threads);
        }
        jumps::drop_unreached(&mut module);
        self.finished(module)
    }

    /// The code that the program starts again in, if speculative code meets what it has hoped not to.
    fn replay(&mut self) -> Result<Module, Bug> {
        let lowered = self.lower(Style::Replay);
        self.watcher.show(REPLAY, View::Lowered(&lowered))?;
        if self.program.replays_often() {
            let module = self.with_jumps(lowered)?;
            return self.optimised(module, opt::FOR_REPLAY);
        }
        self.as_it_is(jumps::general_only(lowered, false))
    }

    fn unoptimised(&mut self) -> Result<Module, Bug> {
        let (lowered, for_debugger) = (self.lower(Style::Complete), self.options.debug_info.is_some());
        self.watcher.show("lower", View::Lowered(&lowered))?;
        self.as_it_is(if for_debugger || lowered.function.has_computed_jumps() {
            jumps::general_only(lowered, for_debugger)
        } else {
            split::into_pieces(Module::new(vec![lowered.function], lowered.regions))
        })
    }

    fn as_it_is(&mut self, module: Module) -> Result<Module, Bug> {
        self.watcher.show("split", View::Module(&module))?;
        self.finished(module)
    }

    fn finished(&mut self, mut module: Module) -> Result<Module, Bug> {
        if self.options.step_limit.is_some() {
            opt::lower_remaining_fuel(&mut module);
            self.watcher.show("lower_fuel", View::Module(&module))?;
        }
        verify::program(View::Module(&module)).map_err(Bug)?;
        Ok(module)
    }
}

/// The name under which a watcher is shown the replay's lowering. The stages after that are all the replay's.
pub const REPLAY: &str = "replay";

/// A stage that says whether it changed the program.
type Predict = fn(&mut Lowered) -> bool;

/// The stages that guess where computed jumps go, so that the fast copy can have them as plain edges.
pub const TARGET_PREDICTION: [(&str, Predict); 3] = [
    ("target_prediction", jumps::target_prediction::from_hints),
    ("leaf_inlining", jumps::leaf_inlining::small_routines),
    // This runs the optimiser's range analysis, once for each round that finds new targets.
    ("jump_tables", jumps::jump_tables::add_targets),
];

struct Watcher<'a>(Option<Watch<'a>>);

impl Watcher<'_> {
    fn show(&mut self, stage: &'static str, view: View<'_>) -> Result<(), Bug> {
        if let Some(watch) = &mut self.0 {
            verify::program(view).map_err(|problem| Bug(format!("after `{stage}`: {problem}")))?;
            watch(stage, view);
        }
        Ok(())
    }
}

/// The table from which the runtime reports a fault: a location and an instruction for each position.
fn places(loaded: &Loaded) -> Vec<u8> {
    let mut table = String::new();
    for position in 0..loaded.program.positions() {
        let description = loaded.describe(loaded.program.place(position).as_ref());
        table.extend([&description.location, "\0", &description.text, "\0"]);
    }
    table.into_bytes()
}

fn source_map(loaded: &Loaded, info: &DebugInfo) -> SourceMap {
    let sources = &loaded.sources;
    let line = |position| match loaded.program.place(position)? {
        Place::Source(span) => Some((span.file as usize, sources.line_number(span))),
        Place::Decoded { .. } => None,
    };
    SourceMap {
        directory: info.directory.clone(),
        files: std::iter::once(&loaded.name)
            .chain(sources.iter().skip(1).map(|source| &source.name))
            .cloned()
            .collect(),
        lines: (0..loaded.program.positions()).map(line).collect(),
    }
}
