//! What can be said of one run.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Pass,
    WrongOutput,
    WrongStatus,
    /// A register or a cell did not end as it should.
    WrongState,
    Rejected,
    BrokeRule,
    NoProgram,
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
            Verdict::WrongState => "wrong-state",
            Verdict::BrokeRule => "broke-rule",
            Verdict::NoProgram => "no-program",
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
