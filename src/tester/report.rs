//! The results as text, JSON or JUnit XML.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::{Graded, Mark};
use crate::judge::Verdict;

fn marks(results: &[Graded]) -> impl Iterator<Item = (&str, &Mark)> {
    results.iter().flat_map(|graded| graded.marks.iter().map(|mark| (&*graded.program, mark)))
}

pub fn failures(results: &[Graded]) -> usize {
    marks(results).filter(|(_, mark)| mark.verdict != Verdict::Pass).count()
}

fn passes(results: &[Graded]) -> usize {
    marks(results).count() - failures(results)
}

/// Each failure, then the table if the programs share their cases, then the totals.
pub fn text(results: &[Graded], with_table: bool) -> String {
    let mut text = String::new();
    for graded in results {
        // The same failure on several cases, such as a syntax error, is explained once.
        for group in graded
            .marks
            .chunk_by(|a, b| (a.verdict, &a.detail) == (b.verdict, &b.detail))
            .filter(|group| group[0].verdict != Verdict::Pass)
        {
            let names: Vec<&str> = group.iter().map(|mark| &*mark.case).collect();
            let cases = if with_table { format!(" on {}", names.join(", ")) } else { String::new() };
            text += &format!("FAIL {}{cases}: {}\n", graded.program, <&str>::from(group[0].verdict));
            text.extend(group[0].detail.lines().map(|line| format!("    {line}\n")));
            text.push('\n');
        }
    }
    if with_table {
        text += &(table(results) + "\n");
    }
    text + &format!("{} passed, {} failed\n", passes(results), failures(results))
}

fn table(results: &[Graded]) -> String {
    let row = |first: &str, middle: Vec<&str>, last: String| {
        [first].into_iter().chain(middle).map(str::to_owned).chain([last]).collect::<Vec<_>>()
    };
    let cases = results.first().into_iter().flat_map(|graded| &graded.marks).map(|mark| &*mark.case);
    let mut rows = vec![row("program", cases.collect(), "score".to_owned())];
    rows.extend(results.iter().map(|graded| {
        let score = format!("{}/{}", passes(std::slice::from_ref(graded)), graded.marks.len());
        row(&graded.program, graded.marks.iter().map(|mark| mark.verdict.into()).collect(), score)
    }));
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells: String = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())))
            .collect();
        cells.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn json(results: &[Graded]) -> String {
    let record = |(program, Mark { case, verdict, detail, .. }): (&str, &Mark)| json!({ "program": program, "case": case, "verdict": verdict, "detail": detail });
    let records: Vec<_> = marks(results).map(record).collect();
    let report = json!({ "passed": passes(results), "failed": failures(results), "results": records });
    format!("{report:#}\n")
}

/// A suite for each program.
pub fn junit(results: &[Graded]) -> Result<String, quick_junit::SerializeError> {
    let mut report = Report::new("gfsc");
    for graded in results {
        let mut suite = TestSuite::new(&graded.program);
        for mark in &graded.marks {
            let mut status = match mark.verdict {
                Verdict::Pass => TestCaseStatus::success(),
                Verdict::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
                _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
            };
            status.set_message(<&str>::from(mark.verdict)).set_description(&mark.detail);
            let mut case = TestCase::new(&mark.case, status);
            case.set_classname(&graded.program).set_time(mark.time);
            suite.add_test_case(case);
        }
        suite.set_time(graded.marks.iter().map(|mark| mark.time).sum());
        report.add_test_suite(suite);
    }
    report.set_time(marks(results).map(|(_, mark)| mark.time).sum());
    report.to_string()
}
