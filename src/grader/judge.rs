//! Compares what a program did with what its case expects.

use std::time::Duration;
use std::{fs, io};

use gfsc_runtime::fault::{FAULT_STATUS, STEP_LIMIT_STATUS};

use super::cases::Expectation;
use super::{Ending, Finished, Limits, Rules, Verdict};
use crate::diagnostic::Diagnostics;
use crate::lang::Loaded;
use crate::os::clock::Stopwatch;
use crate::os::executable::Executable;
use crate::os::limited;
use crate::run::{Run, Streams};
use crate::text::shortened;

/// The most lines of detail for one failure, and the most characters in each.
const MOST_LINES: usize = 16;
const LONGEST_LINE: usize = 160;

/// A verdict and its explanation.
type Judgement = (Verdict, String);

pub fn refusal(expectation: &Expectation, diagnostics: &Diagnostics) -> Judgement {
    if expectation.status.is_none() {
        (Verdict::Pass, String::new())
    } else {
        (Verdict::Rejected, excerpt(&diagnostics.render(false)))
    }
}

pub fn run(
    loaded: &Loaded,
    executable: &Executable,
    expectation: &Expectation,
    rules: &Rules,
) -> io::Result<Judgement> {
    let Some(status) = expectation.status else {
        return Ok((
            Verdict::WrongStatus,
            "the program should have been refused, but it compiles\n".to_owned(),
        ));
    };
    let max_output = rules.max_output.max(expectation.output.len());
    let limits = Limits { processor_time: rules.timeout, output_bytes: max_output };
    let actual = match limited::run(executable, expectation.input.as_deref(), limits)? {
        Ending::Finished(finished) => finished,
        Ending::OutOfTime => {
            return Ok((Verdict::Timeout, format!("still running after {:?}\n", rules.timeout)));
        }
        Ending::TooMuchOutput => {
            return Ok((Verdict::OutputLimit, format!("wrote more than {max_output} bytes\n")));
        }
    };
    if rules.differential {
        match interpret(loaded, expectation, rules)? {
            None => {
                return Ok((
                    Verdict::Timeout,
                    format!("the interpreter was still running after {:?}\n", rules.timeout),
                ));
            }
            Some(reference) if reference != actual => {
                let summary = |run: &Finished| {
                    [format!("status {}\n{}", run.status, run.report).as_bytes(), &run.output].concat()
                };
                return Ok((
                    Verdict::Mismatch,
                    difference(["interpreted", "compiled"], &summary(&reference), &summary(&actual)),
                ));
            }
            Some(_) => {}
        }
    }
    // An EzASM program can exit with any status, so a fault or the step limit is told by its report.
    let has_report = !actual.report.is_empty();
    let outputs = || difference(["expected", "actual"], &expectation.output, &actual.output);
    Ok(match actual.status {
        FAULT_STATUS if has_report && status != FAULT_STATUS => (Verdict::Fault, excerpt(&actual.report)),
        STEP_LIMIT_STATUS if has_report && status != STEP_LIMIT_STATUS => {
            (Verdict::StepLimit, excerpt(&actual.report))
        }
        _ if actual.output != expectation.output => (Verdict::WrongOutput, outputs()),
        other if other != status => {
            (Verdict::WrongStatus, format!("the status was {other} instead of {status}\n"))
        }
        _ => (Verdict::Pass, String::new()),
    })
}

/// `None` if it runs out of time.
fn interpret(loaded: &Loaded, expectation: &Expectation, rules: &Rules) -> io::Result<Option<Finished>> {
    const STEPS_BETWEEN_LOOKS: u64 = 256;
    let input = expectation.input.as_ref().map(fs::read).transpose()?.unwrap_or_default();
    let (mut run, mut streams) =
        (Run::new(loaded, rules.build.step_limit), Streams::new(&*input, Vec::new()));
    let stopwatch = Stopwatch::start();
    while run.stop.is_none()
        && (!run.steps.taken.is_multiple_of(STEPS_BETWEEN_LOOKS) || !stopwatch.has_used(rules.timeout))
    {
        run.step(&mut streams);
    }
    Ok(run.status().map(|status| Finished { status, output: streams.output, report: run.report() }))
}

fn difference(names: [&str; 2], first: &[u8], second: &[u8]) -> String {
    // Only the first lines of the diff are shown, so a long output is compared around its first difference.
    const COMPARED: usize = 16 << 10;
    let common = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let start = if common < COMPARED { 0 } else { common - 64 };
    let [old, new] = [first, second].map(|bytes| {
        let part = &bytes[start..bytes.len().min(common + COMPARED)];
        part.utf8_chunks()
            .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
            .collect::<String>()
    });
    let diff = similar::TextDiff::configure().timeout(Duration::from_millis(200)).diff_lines(&old, &new);
    let plain = |text: &str| text.trim_start_matches('\u{feff}').replace('\r', "");
    let note = match start {
        0 if plain(&old) == plain(&new) => "they differ only in line ends or a byte-order mark\n".to_owned(),
        0 => String::new(),
        _ => format!("from byte {start} on:\n"),
    };
    excerpt(&format!("{note}{}", diff.unified_diff().context_radius(2).header(names[0], names[1])))
}

fn excerpt(text: &str) -> String {
    let mut lines = text.trim_end_matches('\n').split('\n');
    let shown: String =
        lines.by_ref().take(MOST_LINES).map(|line| shortened(line, LONGEST_LINE) + "\n").collect();
    shown + if lines.next().is_some() { "...\n" } else { "" }
}
