//! The standard streams as an executable has them, so that gfsc treats them in the same way.

#[cfg(all(windows, not(executable)))]
pub use crate::sys::hold_window;
pub use crate::sys::{CLOSED, Descriptor, ERRORS, Errno, INPUT, OUTPUT, is_terminal, read, write_all};
