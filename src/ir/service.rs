//! Functions of the runtime, as the IR sees them.

use super::{Argument, Call};

/// A function in `runtime/src/exe/services`. Each language declares those that only it uses.
///
/// Every parameter is 64 bits wide, and so is the result, for a caller that wants one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Service {
    /// Its symbol, without `gfsc_`.
    pub name: &'static str,
    pub parameters: u8,
    pub returns: bool,
    /// Whether it may write to a region that it is given.
    pub writes: bool,
}

impl Service {
    /// Takes the exit status.
    pub const EXIT: Self = Self::last("exit", 1);
    /// Takes a message template, a position and two values.
    pub const FAULT: Self = Self::last("fault", 4);
    /// Takes a position and the limit.
    pub const STEP_LIMIT: Self = Self::last("step_limit", 2);
    /// Takes a target, a source, the bytes to copy and the bytes to set in all.
    pub const FILL: Self = Self::new("fill", 4);
    /// Lets a test see that the fast copy has been left.
    pub const ENTER_GENERAL_COPY: Self = Self::new("enter_general_copy", 0);
    pub const WRITE_INTEGER: Self = Self::new("write_integer", 1);
    /// Takes a Unicode scalar value.
    pub const WRITE_CHARACTER: Self = Self::new("write_character", 1);
    /// Takes a constant region and its length.
    pub const WRITE_TEXT: Self = Self::new("write_text", 2);

    pub const fn new(name: &'static str, parameters: u8) -> Self {
        Self { name, parameters, returns: true, writes: true }
    }

    /// A service that ends the process.
    pub const fn last(name: &'static str, parameters: u8) -> Self {
        Self { returns: false, ..Self::new(name, parameters) }
    }

    /// A service that only reads the regions that it is given.
    pub const fn reader(name: &'static str, parameters: u8) -> Self {
        Self { writes: false, ..Self::new(name, parameters) }
    }

    pub fn with(self, arguments: impl Into<Vec<Argument>>) -> Call {
        Call { service: self, arguments: arguments.into() }
    }
}
