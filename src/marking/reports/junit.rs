//! Results as JUnit XML, with a suite for each program.

use std::time::Duration;

use crate::marking::judge::Verdict;
use crate::marking::suite::{Graded, Mark};

pub fn xml(results: &[Graded]) -> String {
    let Totals { tests, failures, errors, time } =
        Totals::of(results.iter().flat_map(|graded| &graded.marks));
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"gfsc\" tests=\"{tests}\" skipped=\"0\" \
         failures=\"{failures}\" errors=\"{errors}\" time=\"{:.3}\">\n",
        time.as_secs_f64()
    );
    for graded in results {
        let program = escaped(&graded.program);
        let Totals { tests, failures, errors, time } = Totals::of(&graded.marks);
        xml += &format!(
            "    <testsuite name=\"{program}\" tests=\"{tests}\" skipped=\"0\" errors=\"{errors}\" \
             failures=\"{failures}\" time=\"{:.3}\">\n",
            time.as_secs_f64()
        );
        for mark in &graded.marks {
            xml += &test_case(&program, mark);
        }
        xml += "    </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn test_case(program: &str, mark: &Mark) -> String {
    let start = format!(
        "        <testcase name=\"{}\" classname=\"{program}\" time=\"{:.3}\"",
        escaped(&mark.case),
        mark.time.as_secs_f64()
    );
    let tag = match mark.verdict {
        Verdict::Pass => return start + "/>\n",
        Verdict::Error => "error",
        _ => "failure",
    };
    let message = <&str>::from(mark.verdict);
    let detail = escaped(&mark.detail);
    format!("{start}>\n            <{tag} message=\"{message}\">{detail}</{tag}>\n        </testcase>\n")
}

#[derive(Default)]
struct Totals {
    tests: usize,
    failures: usize,
    errors: usize,
    time: Duration,
}

impl Totals {
    fn of<'a>(marks: impl IntoIterator<Item = &'a Mark>) -> Self {
        let mut totals = Self::default();
        for mark in marks {
            totals.tests += 1;
            totals.time += mark.time;
            match mark.verdict {
                Verdict::Pass => {}
                Verdict::Error => totals.errors += 1,
                _ => totals.failures += 1,
            }
        }
        totals
    }
}

/// XML 1.0 has no way to write most control characters, nor U+FFFE and U+FFFF, so those are left out.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let is_forbidden =
        |character| matches!(character, '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    text.replace('"', "&quot;").replace('\'', "&apos;").replace(is_forbidden, "")
}
