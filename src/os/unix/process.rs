//! This process.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

/// Sets the process up, and gives `main` its arguments.
pub fn start(main: fn(Vec<OsString>) -> ExitCode) -> ExitCode {
    super::child::keep_statuses();
    main(std::env::args_os().collect())
}

/// The processor time that the calling thread has had.
pub fn thread_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}
