//! The machine to compile for, and Cranelift's settings.

use std::sync::Arc;

use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, BinaryFormat, OperatingSystem, Triple};

use super::BackendError;
use crate::ir::Function;

/// The systems that can be asked for by name.
pub const TARGETS: [&str; 6] = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-pc-windows-gnu",
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
];

/// Whether an executable for one target runs on the other. The toolchain and the C library make no difference
/// to gfsc's executables.
pub fn is_same_system(first: &Triple, second: &Triple) -> bool {
    (first.architecture, first.operating_system) == (second.architecture, second.operating_system)
}

/// A system and a processor. The back end is told of it, and never asks what machine it is running on.
#[derive(Clone)]
pub enum Target {
    /// Any processor of the architecture.
    Baseline(Triple),
    /// A processor with these features.
    Tuned(Arc<isa::Builder>),
}

impl Target {
    /// The target with this name, if it is one of [`TARGETS`].
    pub fn named(name: &str) -> Option<Self> {
        if !TARGETS.contains(&name) {
            return None;
        }
        name.parse().ok().map(Self::Baseline)
    }

    pub fn triple(&self) -> &Triple {
        match self {
            Self::Baseline(triple) => triple,
            Self::Tuned(builder) => builder.triple(),
        }
    }

    fn with_vectors(&self) -> Result<Self, BackendError> {
        match self {
            Self::Baseline(triple) if triple.architecture == Architecture::X86_64 => {
                let mut builder = isa::lookup(triple.clone()).map_err(BackendError::from)?;
                for feature in ["has_sse3", "has_ssse3", "has_sse41", "has_sse42"] {
                    builder.enable(feature).map_err(BackendError::from)?;
                }
                Ok(Self::Tuned(Arc::new(builder)))
            }
            _ => Ok(self.clone()),
        }
    }

    pub fn is_windows(&self) -> bool {
        self.triple().operating_system == OperatingSystem::Windows
    }
}

/// How our code calls the runtime and itself. x86-64 code is the same on every system, and the runtime adapts.
pub fn convention(isa: &dyn TargetIsa) -> CallConv {
    if isa.triple().architecture == Architecture::X86_64 {
        CallConv::SystemV
    } else {
        isa.default_call_conv()
    }
}

/// Cranelift, set up for one build.
pub struct Generator {
    /// With Cranelift's optimiser, unless the build is unoptimised.
    optimising: OwnedTargetIsa,
    /// The same for a function with vector loops, which on x86-64 may use SSE4.2. Without it there is no multiplication,
    /// minimum or blend of 32-bit lanes. Any processor since 2008 or so has it, and an older one runs the replay.
    with_vectors: OwnedTargetIsa,
    /// Without Cranelift's optimiser, for the general copy and the trampoline.
    pub(super) plain: OwnedTargetIsa,
    /// Whether to run `polish`, which knows only x86-64.
    pub polishes: bool,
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
        let (optimising, plain) = (build(target, optimises, unwinds)?, build(target, false, unwinds)?);
        let with_vectors = build(&target.with_vectors()?, optimises, unwinds)?;
        let polishes = optimises && target.triple().architecture == Architecture::X86_64;
        Ok(Self { optimising, with_vectors, plain, polishes, threads })
    }

    pub(super) fn for_function(&self, function: &Function) -> &dyn TargetIsa {
        if function.is_general_copy {
            &*self.plain
        } else if function.has_vector_loops() {
            &*self.with_vectors
        } else {
            &*self.optimising
        }
    }
}

fn build(target: &Target, optimises: bool, unwinds: bool) -> Result<OwnedTargetIsa, BackendError> {
    let builder = match target {
        Target::Baseline(triple) => &isa::lookup(triple.clone()).map_err(BackendError::from)?,
        Target::Tuned(builder) => &**builder,
    };
    // On x86-64 and AArch64, our own symbols are reached relative to the instruction even without `is_pic`,
    // which would send every address through a table.
    let triple = builder.triple();
    let is_pic = !matches!(triple.architecture, Architecture::X86_64 | Architecture::Aarch64(_))
        || triple.binary_format == BinaryFormat::Macho;
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if optimises { "speed" } else { "none" }),
        ("is_pic", &is_pic.to_string()),
        ("enable_verifier", &cfg!(debug_assertions).to_string()),
        ("unwind_info", &unwinds.to_string()),
        // Windows grows a stack one page at a time, so a larger frame has to touch each in turn.
        ("enable_probestack", &target.is_windows().to_string()),
        ("probestack_strategy", "inline"),
        // A routine may have more results than there are registers for.
        ("enable_multi_ret_implicit_sret", "true"),
    ] {
        flags.set(name, value).map_err(BackendError::from)?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(BackendError::from)
}
