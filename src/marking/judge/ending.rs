//! How one run of a program can end.

use std::time::Duration;

use gfsc_runtime::fault::{FAULT_MARK, FAULT_STATUS, STEP_LIMIT_MARK, STEP_LIMIT_STATUS, Stop};

#[derive(Clone, Copy)]
pub struct Limits {
    pub processor_time: Duration,
    pub output_bytes: usize,
}

impl Limits {
    /// For a run that is known to end, so that running out of time should mean a bug and not a slow machine.
    pub fn generous(self) -> Self {
        Self { processor_time: 4 * self.processor_time, ..self }
    }

    /// Only a program that the machine has stopped or starved reaches this before its processor time is up.
    pub fn elapsed_time(self) -> Duration {
        20 * self.processor_time + Duration::from_secs(10)
    }
}

/// The last two have the output so far.
pub enum Ending {
    Finished(Finished),
    OutOfTime(Vec<u8>),
    TooMuchOutput(Vec<u8>),
}

pub struct Finished {
    pub cause: Cause,
    pub status: u8,
    pub output: Vec<u8>,
    pub report: String,
    /// An executable tells them only if it has a step limit, and not after every kind of ending.
    pub steps: Option<u64>,
}

impl Ending {
    pub fn steps(&self) -> Option<u64> {
        if let Self::Finished(finished) = self { finished.steps } else { None }
    }

    pub fn is_out_of_time(&self) -> bool {
        matches!(self, Self::OutOfTime(_))
    }

    /// Whether two runs of one program ended alike, as far as each can tell.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Finished(a), Self::Finished(b)) => {
                (a.status, &a.output, &a.report) == (b.status, &b.output, &b.report)
                    && a.steps.zip(b.steps).is_none_or(|(a, b)| a == b)
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Why a program came to its end. A failure of gfsc's own is none of these, and gives no [`Ending`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    Exit,
    Fault,
    StepLimit,
}

impl Cause {
    pub fn of(stop: &Stop) -> Self {
        match stop {
            Stop::Exit(_) => Self::Exit,
            Stop::Fault(_) => Self::Fault,
            Stop::StepLimit(_) => Self::StepLimit,
        }
    }

    /// What an executable means by its status and its report. `None` if no program ends like that.
    ///
    /// An EzASM program can exit with any status, but it cannot write a report.
    pub fn recognised(status: u8, report: &str) -> Option<Self> {
        match status {
            _ if report.is_empty() => Some(Self::Exit),
            FAULT_STATUS if report.contains(FAULT_MARK) => Some(Self::Fault),
            STEP_LIMIT_STATUS if report.contains(STEP_LIMIT_MARK) => Some(Self::StepLimit),
            _ => None,
        }
    }
}
