//! How one run of a program can end.

use std::time::Duration;

use gfsc_runtime::fault::STEP_LIMIT_STATUS;

#[derive(Clone, Copy)]
pub struct Limits {
    pub processor_time: Duration,
    pub output_bytes: usize,
}

impl Limits {
    /// Only a program that the machine has stopped or starved reaches this before its processor time is up.
    pub fn elapsed_time(self) -> Duration {
        20 * self.processor_time + Duration::from_secs(10)
    }
}

#[derive(PartialEq)]
pub enum Ending {
    Finished(Finished),
    OutOfTime,
    TooMuchOutput,
}

#[derive(PartialEq)]
pub struct Finished {
    pub status: u8,
    pub output: Vec<u8>,
    pub report: String,
}

impl Finished {
    /// An EzASM program can exit with any status, but then has no report.
    pub fn reached_step_limit(&self) -> bool {
        self.status == STEP_LIMIT_STATUS && !self.report.is_empty()
    }
}
