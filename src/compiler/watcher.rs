//! Lets `--emit passes` and the tests see a program between the stages.

use super::errors::Bug;
use crate::ir::{View, verify};

/// A callback that is shown the program after each stage that changes it, with the stage's name.
pub type Watch<'a> = &'a mut dyn FnMut(&'static str, View<'_>);

/// A build that is watched is slower: the verifier runs after every stage, and names the one that breaks a rule.
pub struct Watcher<'a>(pub Option<Watch<'a>>);

impl Watcher<'_> {
    pub(super) fn show<'v>(&mut self, stage: &'static str, program: impl Into<View<'v>>) -> Result<(), Bug> {
        if let Some(watch) = &mut self.0 {
            let view = program.into();
            verify::program(view).map_err(|problem| Bug(format!("after `{stage}`: {problem}")))?;
            watch(stage, view);
        }
        Ok(())
    }
}
