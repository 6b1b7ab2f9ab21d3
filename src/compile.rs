//! The stages of compilation, in order.

use crate::backend::{self, BackendError, SourceMap, Target};
use crate::ir::{self, Module};
use crate::lang::{Loaded, Place};
use crate::link::{self, LinkError, Linker};
use crate::opt;
use crate::partition::{self, Registers};

/// The choices that change how a program is compiled but, apart from the step limit, not what it does.
#[derive(Clone, Default)]
pub struct BuildOptions {
    pub unoptimised: bool,
    pub native_cpu: bool,
    /// Implies `unoptimised`.
    pub debug_info: bool,
    pub step_limit: Option<u64>,
    pub linker: Linker,
    /// The most threads to use.
    pub threads: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error("gfsc has a bug; please report it with this program, and try -O0 meanwhile ({0})")]
    Bug(String),
    #[error(transparent)]
    Link(#[from] LinkError),
}

impl From<BackendError> for BuildError {
    fn from(error: BackendError) -> Self {
        Self::Bug(error.to_string())
    }
}

impl BuildOptions {
    fn optimises(&self) -> bool {
        !self.unoptimised && !self.debug_info
    }

    pub fn target(&self) -> Result<Target, BuildError> {
        Ok(Target::host(self.optimises(), self.native_cpu, self.debug_info, self.threads)?)
    }
}

/// From a parsed program to the bytes of its executable.
pub fn executable(loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, BuildError> {
    Ok(link::link(&object(loaded, options)?, options.linker, options.debug_info)?)
}

pub fn object(loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, BuildError> {
    let module = module(loaded, options)?;
    let source_map = options.debug_info.then(|| source_map(loaded));
    Ok(backend::object(&module, places(loaded), &options.target()?, source_map.as_ref())?)
}

pub fn module(loaded: &Loaded, options: &BuildOptions) -> Result<Module, BuildError> {
    watched_module(loaded, options, None)
}

/// Is shown the program after each stage that changes it, with the stage's name.
pub type Watch<'a> = &'a mut dyn FnMut(&'static str, &Module);

pub fn watched_module(
    loaded: &Loaded,
    options: &BuildOptions,
    watch: Option<Watch<'_>>,
) -> Result<Module, BuildError> {
    let registers = match options {
        BuildOptions { debug_info: true, .. } => Registers::Memory,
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
        .map_err(BuildError::Bug)?;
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

fn source_map(loaded: &Loaded) -> SourceMap {
    let sources = &loaded.sources;
    let line = |position| match loaded.program.place(position)? {
        Place::Source(span) => Some((span.file as usize, sources.line_number(span))),
        Place::Decoded { .. } => None,
    };
    SourceMap {
        directory: std::env::current_dir().unwrap_or_default().to_string_lossy().into_owned(),
        files: std::iter::once(&loaded.name)
            .chain(sources.iter().skip(1).map(|source| &source.name))
            .cloned()
            .collect(),
        lines: (0..loaded.program.positions()).map(line).collect(),
    }
}
