//! Signals. The runtime handles them for gfsc as it does for an executable.
//!
//! A signal is put off while a temporary file exists or the terminal is not as it was, so that Ctrl-C leaves
//! nothing behind. Whatever holds a [`Deferred`] for long has to look at [`is_pending`].

use gfsc_runtime::process;
pub use gfsc_runtime::process::{Deferred, defer};

/// Only the command line calls this: a library must not.
pub fn install() {
    process::handle_signals();
}

/// The signal that has been put off.
pub fn pending() -> Option<i32> {
    process::pending_signal()
}

pub fn is_pending() -> bool {
    pending().is_some()
}
