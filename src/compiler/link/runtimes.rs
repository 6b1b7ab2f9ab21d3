//! Finding the runtime for a target, among those that gfsc was built with.

use gfsc_runtime::host::{RUNTIMES, Runtime};
use target_lexicon::Triple;

use crate::compiler::backend::{self, TARGETS};

#[derive(Debug, thiserror::Error)]
#[error("this gfsc has no runtime for {0}\n{advice}", advice = advice(.0))]
pub struct NoRuntime(String);

fn advice(target: &str) -> String {
    if !TARGETS.contains(&target) {
        return "Programs can still be interpreted, or compiled for another system with --target.".to_owned();
    }
    format!(
        "To add it, run `rustup target add {target}`, and then install gfsc again with the variable\n\
         GFSC_TARGETS={target} in the environment. `--emit asm` and `--emit obj` need no runtime."
    )
}

/// The runtime for `target`. One that was compiled for another toolchain of the same system does as well,
/// since it uses none of that toolchain's libraries.
pub fn find(target: &Triple) -> Result<&'static Runtime, NoRuntime> {
    let mut fallback = None;
    for runtime in RUNTIMES.iter().filter(|runtime| runtime.hosted.or(runtime.freestanding).is_some()) {
        match runtime.target.parse::<Triple>() {
            Ok(own) if own == *target => return Ok(runtime),
            Ok(own) if backend::is_same_system(&own, target) => fallback = fallback.or(Some(runtime)),
            _ => {}
        }
    }
    fallback.ok_or_else(|| NoRuntime(target.to_string()))
}
