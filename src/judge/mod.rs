//! Compares what a program did with what its case expects.

mod ending;
mod verdict;

use std::path::PathBuf;

use gfsc_runtime::fault::{FAULT_STATUS, STEP_LIMIT_STATUS};

pub use ending::{Ending, Finished, Limits};
pub use verdict::Verdict;

use crate::diagnostic::Refusal;
use crate::text::shortened;

/// The most lines of detail for one failure, and the most characters in each.
const MOST_LINES: usize = 16;
const LONGEST_LINE: usize = 160;

pub struct Expectation {
    pub input: Option<PathBuf>,
    pub output: Vec<u8>,
    /// `None` if the program should be refused.
    pub status: Option<u8>,
}

pub struct Judgement {
    pub verdict: Verdict,
    /// Printable lines that explain a failure.
    pub detail: String,
}

impl Judgement {
    pub fn new(verdict: Verdict, detail: &str) -> Self {
        Self { verdict, detail: if detail.is_empty() { String::new() } else { excerpt(detail) } }
    }
}

/// For a program that did not compile.
pub fn refusal(expectation: &Expectation, refusal: &Refusal) -> Judgement {
    match expectation.status {
        None => Judgement::new(Verdict::Pass, ""),
        Some(_) => Judgement::new(Verdict::Rejected, &refusal.render(false)),
    }
}

/// For a program that did, if that is already wrong.
pub fn acceptance(expectation: &Expectation) -> Option<Judgement> {
    let detail = "the program should have been refused, but it compiles";
    expectation.status.is_none().then(|| Judgement::new(Verdict::WrongStatus, detail))
}

pub fn run(expectation: &Expectation, ending: &Ending, limits: Limits) -> Judgement {
    let actual = match ending {
        Ending::Finished(finished) => finished,
        Ending::OutOfTime => {
            return Judgement::new(
                Verdict::Timeout,
                &format!("still running after {:?}", limits.processor_time),
            );
        }
        Ending::TooMuchOutput => {
            return Judgement::new(
                Verdict::OutputLimit,
                &format!("wrote more than {} bytes", limits.output_bytes),
            );
        }
    };
    let status = expectation.status.unwrap_or_default();
    // An EzASM program can exit with any status, so a fault or the step limit is told by its report.
    let is_unexpected_stop = !actual.report.is_empty() && actual.status != status;
    match actual.status {
        FAULT_STATUS if is_unexpected_stop => Judgement::new(Verdict::Fault, &actual.report),
        STEP_LIMIT_STATUS if is_unexpected_stop => Judgement::new(Verdict::StepLimit, &actual.report),
        _ if actual.output != expectation.output => Judgement::new(
            Verdict::WrongOutput,
            &difference(["expected", "actual"], &expectation.output, &actual.output),
        ),
        other if other != status => {
            Judgement::new(Verdict::WrongStatus, &format!("the status was {other} instead of {status}"))
        }
        _ => Judgement::new(Verdict::Pass, ""),
    }
}

/// For an executable that did not end as the reference interpreter did. `build` says which one it was.
pub fn mismatch(reference: &Ending, build: &str, actual: &Ending) -> Judgement {
    let summary = |ending: &Ending| match ending {
        Ending::Finished(Finished { status, output, report }) => {
            [format!("status {status}\n{report}").as_bytes(), output].concat()
        }
        Ending::OutOfTime => b"out of time\n".to_vec(),
        Ending::TooMuchOutput => b"too much output\n".to_vec(),
    };
    Judgement::new(
        Verdict::Mismatch,
        &difference(["interpreted", build], &summary(reference), &summary(actual)),
    )
}

fn difference(names: [&str; 2], first: &[u8], second: &[u8]) -> String {
    // Only the first lines of the diff are shown, so a long output is compared around its first difference.
    const COMPARED: usize = 16 << 10;
    // A diff can take time quadratic in the lines that differ.
    const COMPARED_LINES: usize = 1000;
    let common = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let start = if common < COMPARED { 0 } else { common - 64 };
    let [old, new] = [first, second].map(|bytes| {
        let rest = &bytes[common..bytes.len().min(common + COMPARED)];
        let length: usize =
            rest.split_inclusive(|&byte| byte == b'\n').take(COMPARED_LINES).map(<[u8]>::len).sum();
        let part = &bytes[start..common + length];
        part.utf8_chunks()
            .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
            .collect::<String>()
    });
    let diff = similar::TextDiff::from_lines(&old, &new);
    let plain = |bytes: &[u8]| {
        let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        unmarked.iter().copied().filter(|&byte| byte != b'\r').collect::<Vec<u8>>()
    };
    let note = match start {
        0 if plain(first) == plain(second) => {
            "they differ only in line ends or a byte-order mark\n".to_owned()
        }
        0 => String::new(),
        _ => format!("from byte {start} on:\n"),
    };
    format!("{note}{}", diff.unified_diff().context_radius(2).header(names[0], names[1]))
}

fn excerpt(text: &str) -> String {
    let mut lines = text.trim_end_matches('\n').split('\n');
    let shown: String =
        lines.by_ref().take(MOST_LINES).map(|line| shortened(line, LONGEST_LINE) + "\n").collect();
    shown + if lines.next().is_some() { "...\n" } else { "" }
}
