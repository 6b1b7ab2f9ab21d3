//! What `gfsc test` and `gfsc grade` both find out.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::judge::{Judgement, Verdict};

/// How one program did on one case.
#[derive(Clone, Serialize, Deserialize)]
pub struct CaseResult {
    pub case: String,
    pub judgement: Judgement,
    /// Elapsed, with any compiling that this case was the first to need.
    pub time: Duration,
}

impl CaseResult {
    pub fn has_passed(&self) -> bool {
        self.judgement.verdict == Verdict::Pass
    }
}

/// Why a program was never run, if its `results` all have the same reason.
pub fn common_refusal(results: &[CaseResult]) -> Option<&str> {
    let reason = &results.first()?.judgement.detail;
    let is_refused_so = |CaseResult { judgement, .. }: &CaseResult| {
        matches!(judgement.verdict, Verdict::Rejected | Verdict::BrokeRule) && judgement.detail == *reason
    };
    results.iter().all(is_refused_so).then_some(reason)
}

/// How one program, or one student, did on each case.
#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    pub results: Vec<CaseResult>,
}

/// A file or a folder that was not used.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    pub path: String,
    pub reason: String,
}
