//! Analyses that several passes share. None of them changes the program.

pub mod affine;
pub mod loops;
pub mod nesting;
pub mod range;
pub mod symbolic;

/// An analysis has shown that no run gets to some point, so it need not go on from there.
pub struct Unreachable;

/// Why an analysis or an optimisation was abandoned. The caller falls back on code that is right, and only
/// slower.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{0}")]
pub struct GaveUp(pub &'static str);
