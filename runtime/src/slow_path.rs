//! The ways in which an executable leaves its optimised code for good.
//!
//! Each gives the right output, so taking one without need would be invisible. An executable therefore names the
//! one that it takes, on standard error, if [`VARIABLE`] is in its environment. That is for gfsc's own tests.

/// The environment variable that asks for the note.
pub const VARIABLE: &str = "GFSC_SLOW_PATHS";

/// A GFSsembly program starts again with exact integers.
pub const REPLAY: &str = "slow path: replay\n";
/// A computed jump goes where it was not foreseen to.
pub const GENERAL_COPY: &str = "slow path: general copy\n";
/// A mini-MIPS program goes on in the runtime's interpreter.
pub const HAND_OVER: &str = "slow path: hand over\n";
