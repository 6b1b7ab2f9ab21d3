//! A tracker only watches: under `--checks`, in the debugger and in a profile, a program does what it does in a plain run.

use std::path::Path;

use fastrand::Rng;
use gfsc::{Outcome, test_support};
use gfsc_runtime::fault::STEP_LIMIT_STATUS;
use serde_json::Value;

use crate::sample::Sample;

/// Enough for the debugger to keep several copies of the run, and to go back to one that is not the first.
const MOST_STEPS: u64 = 5000;
const STOPS: usize = 5;
/// The debugger keeps only the end of more output than this.
const MOST_OUTPUT: usize = 256 << 10;

/// How a run with a tracker differs from a plain one, if it does.
pub fn difference(path: &Path, sample: &Sample) -> Option<String> {
    let options = sample.options.clone().max_steps(MOST_STEPS);
    let plain = gfsc::interpret(path, &sample.source(), sample.input.as_bytes(), &options).ok()?;
    under_checks(path, sample, &plain)
        .or_else(|| in_the_debugger(path, sample, &plain))
        .or_else(|| in_a_profile(path, sample, &plain))
}

/// Each way of counting has to come to the plain run's steps, and to the trace's loads and stores.
fn in_a_profile(path: &Path, sample: &Sample, plain: &Outcome) -> Option<String> {
    let (source, input, options) =
        (sample.source(), sample.input.as_bytes(), sample.options.clone().max_steps(MOST_STEPS));
    let (outcome, json) = test_support::profiled(path, &source, input, &options).expect("it was accepted");
    let traced = test_support::traced(path, &source, input, &options).expect("it was accepted");
    let profile: Value = serde_json::from_str(&json).expect("JSON");
    let number = |value: &Value| value.as_u64().expect("a count");
    let sum = |list: &str, key: &str| {
        profile[list].as_array().expect("a list").iter().map(|item| number(&item[key])).sum()
    };
    let mix = profile["instructions"].as_object().expect("a map").values().map(number).sum();
    let steps = [
        number(&profile["steps"]),
        number(&profile["cycles"]),
        sum("lines", "count"),
        sum("routines", "own"),
        mix,
    ];
    let accesses = [&profile["loads"], &profile["stores"]].map(number);
    let agrees = (&outcome.output, outcome.status) == (&plain.output, plain.status)
        && steps == [plain.steps; 5]
        && accesses == [traced.loads, traced.stores]
        && number(&profile["cache"]["hits"]) + number(&profile["cache"]["misses"])
            == traced.loads + traced.stores
        && traced.untruth.is_none();
    (!agrees)
        .then(|| format!("plain: {plain:?}\nthe trace is wrong in {:?}\nprofile: {json}", traced.untruth))
}

fn is_endless(plain: &Outcome) -> bool {
    plain.status == STEP_LIMIT_STATUS && !plain.report.is_empty()
}

fn under_checks(path: &Path, sample: &Sample, plain: &Outcome) -> Option<String> {
    let options = sample.options.clone().max_steps(MOST_STEPS);
    let test_support::Checked { outcome, finding } =
        test_support::under_checks(path, &sample.source(), sample.input.as_bytes(), &options)
            .expect("it was accepted");
    let agrees = match &finding {
        None => {
            (&outcome.output, outcome.status, outcome.steps) == (&plain.output, plain.status, plain.steps)
        }
        Some(message) if message.contains("never ends") && !is_endless(plain) => false,
        // A run that is stopped finishes its last line, or its last character.
        Some(_) => {
            let text = String::from_utf8_lossy(&outcome.output);
            let before_the_end = text.strip_suffix(['\n', '?']).unwrap_or(&text).trim_end_matches('\u{fffd}');
            outcome.steps <= plain.steps && String::from_utf8_lossy(&plain.output).starts_with(before_the_end)
        }
    };
    (!agrees).then(|| format!("plain:        {plain:?}\nunder checks: {outcome:?}"))
}

/// Goes forward to the end, stopping a few times, and then back through the same steps.
fn in_the_debugger(path: &Path, sample: &Sample, plain: &Outcome) -> Option<String> {
    let mut rng = Rng::with_seed(plain.steps);
    let mut steps: Vec<u64> = (0..STOPS).map(|_| rng.u64(..=plain.steps)).collect();
    steps.extend([0, plain.steps.saturating_sub(1), plain.steps]);
    steps.sort_unstable();
    let there_and_back: Vec<u64> = steps.iter().chain(steps.iter().rev()).copied().collect();
    let (source, input) = (sample.source(), sample.input.as_bytes());
    let screens = test_support::in_the_debugger(path, &source, input, &sample.options, &there_and_back)
        .expect("it was accepted");
    let (forward, backward) = screens.split_at(steps.len());
    if let Some((first, again)) = forward.iter().zip(backward.iter().rev()).find(|(a, b)| a != b) {
        return Some(format!("going forward: {first:?}\ngoing back:    {again:?}"));
    }
    let last = &backward[0];
    let ends_alike = last.status == Some(plain.status)
        && (plain.output.len() > MOST_OUTPUT || last.output == String::from_utf8_lossy(&plain.output));
    let agrees = last.steps == plain.steps && (is_endless(plain) || ends_alike);
    (!agrees).then(|| format!("plain:    {plain:?}\ndebugged: {last:?}"))
}
