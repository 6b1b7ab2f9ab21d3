//! Building on this machine: what to tell the compiler about it, and which linker to use.

use target_lexicon::Triple;

use super::cc::{self, Linked};
use crate::compiler::backend::{self, Target};
use crate::compiler::{self, BuildOptions, DebugInfo, Watcher, link};
use crate::lang::Loaded;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Linker {
    /// gfsc's own, which needs no other program (not for macOS)
    Builtin,
    /// The system's C compiler: $CC, or else cc
    Cc,
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(transparent)]
    Compile(#[from] compiler::Error),
    #[error(transparent)]
    Cc(#[from] cc::CcError),
}

impl BuildError {
    /// Whether gfsc is to blame, and not the machine.
    pub fn is_bug(&self) -> bool {
        matches!(
            self,
            Self::Compile(compiler::Error::Bug(_) | compiler::Error::Link(link::LinkError::Bug(_)))
        )
    }
}

/// An optimised build for any machine like this one.
pub fn default_options() -> BuildOptions {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    // The variable is for `benches/run.py` alone, and may change.
    let without = std::env::var("GFSC_WITHOUT").ok();
    BuildOptions { threads, without, ..BuildOptions::new(Target::Baseline(Triple::host())) }
}

/// Whether executables for `target` run here.
pub fn is_this_system(target: &Target) -> bool {
    backend::is_same_system(target.triple(), &Triple::host())
}

/// This processor with everything that it has, if Cranelift can tell what that is.
pub fn native_target() -> Option<Target> {
    cranelift_native::builder().ok().map(|builder| Target::Tuned(builder.into()))
}

/// For sources that are named from the current folder.
pub fn debug_info() -> DebugInfo {
    DebugInfo { directory: super::files::current_folder().to_string_lossy().into_owned() }
}

/// From a parsed program to its executable. Unless a `linker` is chosen, it is the built-in one wherever that works.
pub fn executable(
    loaded: &Loaded,
    options: &BuildOptions,
    linker: Option<Linker>,
) -> Result<Linked, BuildError> {
    let target = options.target.triple();
    let runtime = link::runtimes::find(target).map_err(compiler::Error::from)?;
    let usual = if runtime.freestanding.is_some() { Linker::Builtin } else { Linker::Cc };
    if linker.unwrap_or(usual) == Linker::Builtin {
        return Ok(Linked { executable: compiler::executable(loaded, options)?, debug_file: None });
    }
    let object = compiler::module(loaded, options, Watcher(None))
        .and_then(|module| compiler::object(&module, loaded, options))
        .map_err(compiler::Error::from)?;
    Ok(cc::link(&object, runtime, target, options.debug_info.is_some())?)
}
