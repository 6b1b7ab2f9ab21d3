//! Compares what a program did with what its case expects.

mod compare;
mod difference;
mod ending;
mod numbers;
pub mod saved;
mod state;
mod verdict;

use gfsc_runtime::fault::FAULT_STATUS;

pub use compare::Compare;
pub use ending::{Cause, Ending, Finished, Limits};
pub use numbers::TOLERANCE;
pub use state::state;
pub use verdict::Verdict;

use crate::base::diagnostic::Refusal;
use crate::base::text::shortened;
use crate::lang::Language;
use saved::Saved;

/// The most lines of one message, and the most characters in each.
const MOST_LINES: usize = 16;
const LONGEST_LINE: usize = 200;

pub struct Expectation {
    /// `None` if any output will do.
    pub output: Option<Saved>,
    pub compare: Compare,
    /// The relative error that a float may have, where numbers are compared.
    pub tolerance: f64,
    pub status: Status,
}

/// How a program should end.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// However it comes by that status.
    Exactly(u8),
    Fault,
    /// In any way but a fault or a limit.
    Any,
    /// It should not even start.
    Refusal,
}

impl Status {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "fault" => Some(Self::Fault),
            "any" => Some(Self::Any),
            "reject" => Some(Self::Refusal),
            _ => word.parse().ok().map(Self::Exactly),
        }
    }

    pub fn allows_a_fault(self) -> bool {
        matches!(self, Self::Fault | Self::Exactly(FAULT_STATUS))
    }
}

impl Expectation {
    /// `limits`, with room for the expected output however long that is.
    pub fn widened(&self, limits: Limits) -> Limits {
        let longest = self.output.iter().flat_map(Saved::readings).map(<[u8]>::len).max().unwrap_or(0);
        let room = if self.compare == Compare::Exact { longest } else { 2 * longest };
        Limits { output_bytes: limits.output_bytes.max(room), ..limits }
    }
}

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Judgement {
    pub verdict: Verdict,
    /// Printable lines that explain a failure.
    pub detail: String,
    /// `None` if the program did not run, or was stopped by the time or by its output.
    pub steps: Option<u64>,
}

impl Judgement {
    pub fn new(verdict: Verdict, detail: &str) -> Self {
        Self { verdict, detail: if detail.is_empty() { String::new() } else { excerpt(detail) }, steps: None }
    }
}

/// For a program that did not compile.
pub fn refusal(expectation: &Expectation, refusal: &Refusal) -> Judgement {
    match expectation.status {
        Status::Refusal => Judgement::new(Verdict::Pass, ""),
        _ => Judgement::new(Verdict::Rejected, &refusal.render(false)),
    }
}

/// For a program that did, if that is already wrong.
pub fn acceptance(expectation: &Expectation) -> Option<Judgement> {
    let detail = "the program should have been refused, but it compiles";
    (expectation.status == Status::Refusal).then(|| Judgement::new(Verdict::WrongStatus, detail))
}

pub fn run(expectation: &Expectation, ending: &Ending, limits: Limits, language: &Language) -> Judgement {
    Judgement { steps: ending.steps(), ..verdict_on(expectation, ending, limits, language) }
}

fn verdict_on(expectation: &Expectation, ending: &Ending, limits: Limits, language: &Language) -> Judgement {
    let stopped = |verdict, cause: &str, output: &[u8]| Judgement {
        verdict,
        steps: None,
        detail: excerpt(cause) + &difference::so_far(output),
    };
    let actual = match ending {
        Ending::Finished(finished) => finished,
        Ending::OutOfTime(output) => {
            return stopped(
                Verdict::Timeout,
                &format!("still running after {:?}", limits.processor_time),
                output,
            );
        }
        Ending::TooMuchOutput(output) => {
            return stopped(
                Verdict::OutputLimit,
                &format!("wrote more than {} bytes", limits.output_bytes),
                output,
            );
        }
    };
    let is_right = match expectation.status {
        Status::Exactly(status) => actual.status == status,
        Status::Fault => actual.cause == Cause::Fault,
        Status::Any => actual.cause == Cause::Exit,
        Status::Refusal => false,
    };
    match actual.cause {
        Cause::Fault if !is_right => return stopped(Verdict::Fault, &actual.report, &actual.output),
        Cause::StepLimit if !is_right => return stopped(Verdict::StepLimit, &actual.report, &actual.output),
        Cause::Exit | Cause::Fault | Cause::StepLimit => {}
    }
    let is_accepted =
        |expected: &[u8]| expectation.compare.accepts(expected, &actual.output, expectation.tolerance);
    if let Some(expected) = expectation.output.as_ref().filter(|saved| !saved.readings().any(is_accepted)) {
        let report = if actual.report.is_empty() { String::new() } else { excerpt(&actual.report) };
        let detail = difference::explained(
            expected.plain(),
            &actual.output,
            expectation.compare,
            expectation.tolerance,
        ) + &report;
        return Judgement { verdict: Verdict::WrongOutput, detail, steps: None };
    }
    match expectation.status {
        _ if is_right => Judgement::new(Verdict::Pass, ""),
        Status::Exactly(status) => {
            let mut detail = format!("the status was {} instead of {status}", actual.status);
            if let Some(register) = language.status_register {
                detail += &format!(
                    "\nin {}, the status is the low byte of {register} when the program ends",
                    language.title
                );
            }
            Judgement::new(Verdict::WrongStatus, &detail)
        }
        _ => Judgement::new(
            Verdict::WrongStatus,
            &format!("it should have faulted, but it ended with status {}", actual.status),
        ),
    }
}

/// For an executable that did not end as the reference interpreter did. `build` says which one it was.
pub fn mismatch(reference: &Ending, build: &str, actual: &Ending) -> Judgement {
    let has_steps = [reference, actual].iter().all(|ending| ending.steps().is_some());
    let summary = |ending: &Ending| match ending {
        Ending::Finished(Finished { status, output, report, steps, .. }) => {
            let steps =
                steps.filter(|_| has_steps).map(|steps| format!("{steps} steps\n")).unwrap_or_default();
            [format!("status {status}\n{steps}{report}").as_bytes(), output].concat()
        }
        Ending::OutOfTime(_) => b"out of time\n".to_vec(),
        Ending::TooMuchOutput(_) => b"too much output\n".to_vec(),
    };
    let detail = difference::of(["interpreted", build], &summary(reference), &summary(actual));
    Judgement { verdict: Verdict::Mismatch, detail, steps: None }
}

fn excerpt(text: &str) -> String {
    let mut lines = text.trim_end_matches('\n').split('\n');
    let shown: String =
        lines.by_ref().take(MOST_LINES).map(|line| shortened(line, LONGEST_LINE) + "\n").collect();
    shown + if lines.next().is_some() { "...\n" } else { "" }
}
