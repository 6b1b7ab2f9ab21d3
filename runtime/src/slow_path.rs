//! The ways in which an executable leaves its best code.
//!
//! Each gives the right output, so taking one without need would be invisible. An executable therefore names those
//! that it takes, on standard error, if [`VARIABLE`] is in its environment. That is for gfsc's own tests.

/// The environment variable that asks for the note.
pub const VARIABLE: &str = "GFSC_SLOW_PATHS";

/// The program starts again in code that assumes less.
pub const REPLAY: &str = "slow path: replay\n";
/// A computed jump goes where it was not foreseen to.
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

/// The name of a word in the runtime. A routine asks for a replay if its stack pointer is below that.
pub const STACK_FLOOR: &str = stack_floor!();
