//! The built-in linker, which joins a program's object file with the runtime.
//!
//! It links exactly those two objects. `inputs` finds the sections that `_start` can reach, `program` places them, and
//! the format gives them addresses and writes the file.

mod elf;
mod image;
mod inputs;
mod program;
mod relocation;
mod unwind;

use inputs::Inputs;

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("the built-in linker works on x86-64 Linux only; use --linker cc")]
    Unsupported,
    #[error("the built-in linker failed, which is a bug in gfsc ({0}); try --linker cc")]
    Bug(Box<dyn std::error::Error + Send + Sync>),
}

/// Whether gfsc was built with a runtime that this linker can use.
pub fn is_available() -> bool {
    gfsc_runtime::host::RUNTIMES[0].freestanding.is_some()
}

/// The bytes of the executable.
pub fn link(program: &[u8], debug_info: bool) -> Result<Vec<u8>, LinkError> {
    let runtime = gfsc_runtime::host::RUNTIMES[0].freestanding.ok_or(LinkError::Unsupported)?;
    Inputs::parse(program, runtime).and_then(|inputs| elf::link(&inputs, debug_info)).map_err(LinkError::Bug)
}
