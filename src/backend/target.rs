//! The machine to compile for, and Cranelift's settings.

use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, BinaryFormat, Triple};

use super::BackendError;
use crate::ir::Function;

pub struct Target {
    /// For the fast copy of a program.
    hot: OwnedTargetIsa,
    /// Without Cranelift's optimiser.
    pub(super) plain: OwnedTargetIsa,
    pub(super) optimises: bool,
    /// How many functions may be compiled at once.
    pub(super) threads: usize,
}

impl Target {
    /// This machine's architecture: its baseline, or with `native` everything that this processor has.
    pub fn host(
        optimise: bool,
        native: bool,
        debug_info: bool,
        threads: usize,
    ) -> Result<Self, BackendError> {
        Ok(Self {
            hot: build(optimise, native, debug_info)?,
            plain: build(false, native, debug_info)?,
            optimises: optimise,
            threads,
        })
    }

    pub(super) fn for_function(&self, function: &Function) -> &dyn TargetIsa {
        if function.hot { &*self.hot } else { &*self.plain }
    }
}

fn build(optimise: bool, native: bool, unwinds: bool) -> Result<OwnedTargetIsa, BackendError> {
    let triple = Triple::host();
    // On x86-64 our own symbols are reached relative to the instruction even without `is_pic`, which
    // would send every address through a table.
    let is_pic = triple.architecture != Architecture::X86_64 || triple.binary_format != BinaryFormat::Elf;
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if optimise { "speed" } else { "none" }),
        ("is_pic", &is_pic.to_string()),
        ("enable_verifier", &cfg!(debug_assertions).to_string()),
        ("unwind_info", &unwinds.to_string()),
        ("enable_probestack", "false"),
    ] {
        flags.set(name, value).map_err(BackendError::from)?;
    }
    let builder = if native {
        cranelift_native::builder().map_err(BackendError::from)?
    } else {
        isa::lookup(triple).map_err(BackendError::from)?
    };
    builder.finish(settings::Flags::new(flags)).map_err(BackendError::from)
}
