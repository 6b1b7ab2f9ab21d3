//! What can be said of one run.

use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(into = "&str")]
pub enum Verdict {
    Pass,
    WrongOutput,
    WrongStatus,
    Rejected,
    Fault,
    StepLimit,
    Timeout,
    OutputLimit,
    /// The interpreter and the executable differ, which is a bug in gfsc.
    Mismatch,
    /// The test could not be carried out.
    Error,
}

impl From<Verdict> for &str {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => "pass",
            Verdict::WrongOutput => "wrong-output",
            Verdict::WrongStatus => "wrong-status",
            Verdict::Rejected => "rejected",
            Verdict::Fault => "fault",
            Verdict::StepLimit => "step-limit",
            Verdict::Timeout => "timeout",
            Verdict::OutputLimit => "output-limit",
            Verdict::Mismatch => "mismatch",
            Verdict::Error => "error",
        }
    }
}
