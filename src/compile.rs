//! The stages of compilation, in order.

use crate::backend::{self, BackendError, Generator, SourceMap, Target};
use crate::ir::{self, Module};
use crate::lang::{Loaded, Place};
use crate::opt;
use crate::partition::{self, Registers};

/// The choices that change how a program is compiled but, apart from the step limit, not what it does.
#[derive(Clone)]
pub struct BuildOptions {
    pub target: Target,
    pub unoptimised: bool,
    /// Implies `unoptimised`.
    pub debug_info: Option<DebugInfo>,
    pub step_limit: Option<u64>,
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
    fn optimises(&self) -> bool {
        !self.unoptimised && self.debug_info.is_none()
    }

    pub fn generator(&self) -> Result<Generator, Bug> {
        Ok(Generator::new(&self.target, self.optimises(), self.debug_info.is_some(), self.threads)?)
    }
}

/// From a parsed program to an object file, which [`crate::link`] or `cc` then joins with the runtime.
pub fn object(loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, Bug> {
    let module = module(loaded, options)?;
    let source_map = options.debug_info.as_ref().map(|info| source_map(loaded, info));
    Ok(backend::object(&module, places(loaded), &options.generator()?, source_map.as_ref())?)
}

pub fn module(loaded: &Loaded, options: &BuildOptions) -> Result<Module, Bug> {
    watched_module(loaded, options, None)
}

/// Is shown the program after each stage that changes it, with the stage's name.
pub type Watch<'a> = &'a mut dyn FnMut(&'static str, &Module);

pub fn watched_module(
    loaded: &Loaded,
    options: &BuildOptions,
    watch: Option<Watch<'_>>,
) -> Result<Module, Bug> {
    let registers = match options {
        BuildOptions { debug_info: Some(_), .. } => Registers::Memory,
        BuildOptions { unoptimised: true, .. } => Registers::VariablesIfOneCopy,
        _ => Registers::Variables,
    };
    let lowered = loaded.program.lower(options.step_limit);
    let mut module = partition::partition(lowered, registers);
    if options.optimises() {
        match watch {
            Some(watch) => opt::optimise_watched(&mut module, watch),
            None => opt::optimise(&mut module, options.threads),
        }
        partition::drop_unreached(&mut module);
    }
    module
        .functions
        .iter()
        .try_for_each(|function| ir::verify::function(function, &module.regions))
        .map_err(Bug)?;
    Ok(module)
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
