//! Results as JUnit XML, with a suite for each program.

use std::time::Duration;

use crate::marking::judge::Verdict;
use crate::marking::results::{CaseResult, Row};

pub fn xml(rows: &[Row]) -> String {
    let Totals { tests, failures, errors, time } = Totals::of(rows.iter().flat_map(|row| &row.results));
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"gfsc\" tests=\"{tests}\" skipped=\"0\" \
         failures=\"{failures}\" errors=\"{errors}\" time=\"{:.3}\">\n",
        time.as_secs_f64()
    );
    for row in rows {
        let program = escaped(&row.name);
        let Totals { tests, failures, errors, time } = Totals::of(&row.results);
        xml += &format!(
            "    <testsuite name=\"{program}\" tests=\"{tests}\" skipped=\"0\" errors=\"{errors}\" \
             failures=\"{failures}\" time=\"{:.3}\">\n",
            time.as_secs_f64()
        );
        for result in &row.results {
            xml += &test_case(&program, result);
        }
        xml += "    </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn test_case(program: &str, result: &CaseResult) -> String {
    let start = format!(
        "        <testcase name=\"{}\" classname=\"{program}\" time=\"{:.3}\"",
        escaped(&result.case),
        result.time.as_secs_f64()
    );
    let tag = match result.judgement.verdict {
        Verdict::Pass => return start + "/>\n",
        Verdict::Error => "error",
        _ => "failure",
    };
    let message = <&str>::from(result.judgement.verdict);
    let detail = escaped(&result.judgement.detail);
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
    fn of<'a>(results: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut totals = Self::default();
        for result in results {
            totals.tests += 1;
            totals.time += result.time;
            match result.judgement.verdict {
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
