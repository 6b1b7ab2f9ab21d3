//! The built-in linker, which joins a program's object file with the runtime.
//!
//! It links only those two objects. `inputs` finds the sections that `_start` can reach, `program` places
//! them, and `elf` or `pe` gives them addresses and writes the file.

mod elf;
mod image;
mod inputs;
mod pe;
mod program;
mod relocation;
pub mod runtimes;
mod unwind;

use gfsc_runtime::host::Runtime;
use object::BinaryFormat;

use inputs::{Inputs, PROGRAM};

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("the built-in linker cannot link for {0}; use --linker cc")]
    Unsupported(&'static str),
    #[error("the built-in linker failed, which is a bug in gfsc ({0}); try --linker cc")]
    Bug(Box<dyn std::error::Error + Send + Sync>),
}

/// The bytes of the executable. With `debug_info` it keeps all of the runtime, with its names and unwind tables.
pub fn link(program: &[u8], runtime: &Runtime, debug_info: bool) -> Result<Vec<u8>, LinkError> {
    let runtime = runtime.freestanding.ok_or(LinkError::Unsupported(runtime.target))?;
    let inputs = Inputs::parse(program, runtime).map_err(LinkError::Bug)?;
    match inputs.objects[PROGRAM].format() {
        BinaryFormat::Coff => pe::link(&inputs, debug_info),
        _ => elf::link(&inputs, debug_info),
    }
    .map_err(LinkError::Bug)
}
