//! Joins a program's object file with the runtime.

mod builtin;
mod elf;
mod unwind;

use std::io;

use crate::text::reason;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Linker {
    /// gfsc's own, which needs no other program (x86-64 Linux only)
    Builtin,
    /// The system's C compiler: $CC, or else cc
    Cc,
}

impl Default for Linker {
    fn default() -> Self {
        if gfsc_runtime::host::FREESTANDING_OBJECT.is_some() { Self::Builtin } else { Self::Cc }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error(
        "cannot run the linker `{0}`: {reason}\n\
         Install a C compiler (`apt install gcc`, `dnf install gcc`, or `xcode-select --install` on macOS), \
         or name one in $CC.",
        reason = reason(.1)
    )]
    Missing(String, io::Error),
    #[error("the linker `{0}` failed:\n{1}")]
    Failed(String, String),
    #[error("cannot use a temporary folder for linking: {}", reason(.0))]
    Scratch(#[from] io::Error),
    #[error("the built-in linker works on x86-64 Linux only; use --linker cc")]
    Unsupported,
    #[error("the built-in linker failed, which is a bug in gfsc ({0}); try --linker cc")]
    Builtin(Box<dyn std::error::Error + Send + Sync>),
}

/// The bytes of the executable.
pub fn link(program: &[u8], linker: Linker, debug_info: bool) -> Result<Vec<u8>, LinkError> {
    match linker {
        Linker::Builtin => {
            let runtime = gfsc_runtime::host::FREESTANDING_OBJECT.ok_or(LinkError::Unsupported)?;
            builtin::link([program, runtime], debug_info).map_err(LinkError::Builtin)
        }
        Linker::Cc => crate::os::cc::link(program, gfsc_runtime::host::HOSTED_OBJECT, debug_info),
    }
}
