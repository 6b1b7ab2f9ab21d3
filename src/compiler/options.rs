//! The options of a build.

use super::backend::{BackendError, Generator, Target};
use super::opt;

/// The choices that change how a program is compiled but, apart from the step limit, not what it does.
#[derive(Clone)]
pub struct BuildOptions {
    pub target: Target,
    pub unoptimised: bool,
    /// Implies `unoptimised`.
    pub debug_info: Option<DebugInfo>,
    pub step_limit: Option<u64>,
    /// The passes to run, which are [`opt::PIPELINE`] except in a test.
    pub passes: &'static [opt::Pass],
    /// The name of a pass to leave out, so that a benchmark can see what it gains.
    pub without: Option<String>,
    /// The most threads to use.
    pub threads: usize,
}

#[derive(Clone)]
pub struct DebugInfo {
    /// The folder that the sources' relative names start from.
    pub directory: String,
}

impl BuildOptions {
    /// An optimised build, on one thread.
    pub fn new(target: Target) -> Self {
        Self {
            target,
            unoptimised: false,
            debug_info: None,
            step_limit: None,
            passes: opt::PIPELINE,
            without: None,
            threads: 1,
        }
    }

    pub(super) fn optimises(&self) -> bool {
        !self.unoptimised && self.debug_info.is_none()
    }

    pub(super) fn runs(&self, pass: &str) -> bool {
        self.without.as_deref() != Some(pass)
    }

    pub fn generator(&self) -> Result<Generator, BackendError> {
        let mut generator =
            Generator::new(&self.target, self.optimises(), self.debug_info.is_some(), self.threads)?;
        generator.polishes &= self.runs("polish");
        Ok(generator)
    }
}
