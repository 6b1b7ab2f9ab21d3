//! Tests of `gfsc.exe` and its executables as a user of Windows runs them. `.ci/run` does that under Wine.

#![cfg(windows)]
#![expect(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::print_stdout,
    reason = "tests use the system"
)]

mod console;
mod in_console;
mod in_pipes;
mod support;
