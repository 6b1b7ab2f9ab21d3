//! The ways in which an executable leaves its best code.
//!
//! Each slow path gives the right output, so taking one without need would be invisible. An executable
//! therefore names the slow paths that it takes, on standard error, if [`VARIABLE`] is in its environment.
//! That is for gfsc's own tests.

/// The environment variable that asks for the note.
pub const VARIABLE: &str = "GFSC_SLOW_PATHS";

/// A guard has failed, and the program starts again in code that does not speculate.
pub const REPLAY: &str = "slow path: replay\n";
/// A computed jump goes to a target that was not predicted.
pub const GENERAL_COPY: &str = "slow path: general copy\n";
/// A GFSsembly program starts again in the runtime's interpreter.
pub const INTERPRETER: &str = "slow path: interpreter\n";

macro_rules! stack_floor {
    () => {
        "gfsc_stack_floor"
    };
}
#[cfg(executable)]
pub(crate) use stack_floor;

/// The name of a word in the runtime. A routine asks for a replay if the native stack pointer is below that
/// word's value.
pub const STACK_FLOOR: &str = stack_floor!();
