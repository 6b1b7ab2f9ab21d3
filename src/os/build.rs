//! Building for this machine: what to tell the compiler about it, and which linker to use.

use target_lexicon::Triple;

use super::cc;
use crate::backend::Target;
use crate::compile::{self, BuildOptions, DebugInfo};
use crate::lang::Loaded;
use crate::{link, opt};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Linker {
    /// gfsc's own, which needs no other program (x86-64 Linux only)
    Builtin,
    /// The system's C compiler: $CC, or else cc
    Cc,
}

impl Default for Linker {
    fn default() -> Self {
        if link::is_available() { Self::Builtin } else { Self::Cc }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(transparent)]
    Compile(#[from] compile::Bug),
    #[error(transparent)]
    Link(#[from] link::LinkError),
    #[error(transparent)]
    Cc(#[from] cc::CcError),
}

/// An optimised build for any machine like this one.
pub fn default_options() -> BuildOptions {
    let target = Target::Baseline(Triple::host());
    BuildOptions {
        target,
        unoptimised: false,
        debug_info: None,
        step_limit: None,
        passes: opt::PIPELINE,
        threads: std::thread::available_parallelism().map_or(1, usize::from),
    }
}

/// This processor with everything that it has, if Cranelift can tell what that is.
pub fn native_target() -> Option<Target> {
    cranelift_native::builder().ok().map(|builder| Target::Tuned(builder.into()))
}

/// For sources that are named from the current folder.
pub fn debug_info() -> DebugInfo {
    DebugInfo { directory: std::env::current_dir().unwrap_or_default().to_string_lossy().into_owned() }
}

/// From a parsed program to the bytes of its executable.
pub fn executable(loaded: &Loaded, options: &BuildOptions, linker: Linker) -> Result<Vec<u8>, BuildError> {
    let (object, debug_info) = (compile::object(loaded, options)?, options.debug_info.is_some());
    Ok(match linker {
        Linker::Builtin => link::link(&object, debug_info)?,
        Linker::Cc => cc::link(&object, debug_info)?,
    })
}
