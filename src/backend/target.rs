//! The machine to compile for, and Cranelift's settings.

use std::sync::Arc;

use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, BinaryFormat, Triple};

use super::BackendError;
use crate::ir::Function;

/// A system and a processor. The back end is told of it, and never asks what machine it is running on.
#[derive(Clone)]
pub enum Target {
    /// Any processor of the architecture.
    Baseline(Triple),
    /// One with these features.
    Tuned(Arc<isa::Builder>),
}

/// Cranelift, set up for one build.
pub struct Generator {
    /// For the fast copy of a program.
    hot: OwnedTargetIsa,
    /// Without Cranelift's optimiser.
    pub(super) plain: OwnedTargetIsa,
    optimises: bool,
    /// How many functions may be compiled at once.
    pub(super) threads: usize,
}

impl Generator {
    pub fn new(
        target: &Target,
        optimises: bool,
        unwinds: bool,
        threads: usize,
    ) -> Result<Self, BackendError> {
        let (hot, plain) = (build(target, optimises, unwinds)?, build(target, false, unwinds)?);
        Ok(Self { hot, plain, optimises, threads })
    }

    pub(super) fn for_function(&self, function: &Function) -> &dyn TargetIsa {
        if function.hot { &*self.hot } else { &*self.plain }
    }

    pub(super) fn is_x86_64(&self) -> bool {
        self.plain.triple().architecture == Architecture::X86_64
    }

    /// `polish` knows one architecture, and one convention for calls.
    pub(super) fn polishes(&self, function: &Function) -> bool {
        function.hot
            && self.optimises
            && self.is_x86_64()
            && self.hot.default_call_conv() == CallConv::SystemV
    }
}

fn build(target: &Target, optimises: bool, unwinds: bool) -> Result<OwnedTargetIsa, BackendError> {
    let builder = match target {
        Target::Baseline(triple) => &isa::lookup(triple.clone()).map_err(BackendError::from)?,
        Target::Tuned(builder) => &**builder,
    };
    // On x86-64 our own symbols are reached relative to the instruction even without `is_pic`, which
    // would send every address through a table.
    let triple = builder.triple();
    let is_pic = triple.architecture != Architecture::X86_64 || triple.binary_format != BinaryFormat::Elf;
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if optimises { "speed" } else { "none" }),
        ("is_pic", &is_pic.to_string()),
        ("enable_verifier", &cfg!(debug_assertions).to_string()),
        ("unwind_info", &unwinds.to_string()),
        ("enable_probestack", "false"),
        // A routine may have more results than there are registers for.
        ("enable_multi_ret_implicit_sret", "true"),
    ] {
        flags.set(name, value).map_err(BackendError::from)?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(BackendError::from)
}
