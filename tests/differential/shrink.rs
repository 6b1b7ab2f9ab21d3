//! Cuts a failing program down to a few lines that still fail.

use std::time::{Duration, Instant};

use crate::sample::Sample;

/// A wrong program can take seconds to stop, and some answer is better than a late one.
const PATIENCE: Duration = Duration::from_secs(120);

/// Takes away ever shorter stretches of the program, and keeps each change after which it `still_fails`.
pub fn shrink(mut sample: Sample, mut still_fails: impl FnMut(&Sample) -> bool) -> Sample {
    let started = Instant::now();
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        let mut length = sample.parts() / 2;
        while length > 0 {
            let mut start = 0;
            while start + length <= sample.parts() && started.elapsed() < PATIENCE {
                let smaller = sample.without(start..start + length);
                if still_fails(&smaller) {
                    (sample, has_shrunk) = (smaller, true);
                } else {
                    // What has to go together, such as a `push` and its `pop`, is short and can start anywhere.
                    start += if length > 4 { length } else { 1 };
                }
            }
            length = if length > 4 { length / 2 } else { length - 1 };
        }
    }
    sample
}

#[test]
fn only_what_the_failure_needs_is_left() {
    let lines: Vec<String> = (0..200).map(|number| format!("log {number}")).collect();
    let sample = Sample::new("gfs", format!("jmp end\n{}\nend:\nlog 7", lines.join("\n")));
    let skips_123 = |sample: &Sample| {
        let source = sample.source();
        let outcome = gfsc::interpret("a.gfs", &source, b"", &sample.options);
        String::from_utf8_lossy(&source).contains("log 123")
            && outcome.is_ok_and(|outcome| outcome.output == b"7\n")
    };
    assert_eq!(shrink(sample, skips_123).source(), b"jmp 2\nlog 123\nlog 7\n");
}
