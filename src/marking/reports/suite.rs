//! The results as text or JSON.

use serde_json::json;

use crate::base::text::aligned;
use crate::marking::judge::Verdict;
use crate::marking::suite::{Graded, Mark, Results, Skipped};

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
    let table = if with_table { table(results) + "\n" } else { String::new() };
    format!(
        "{}{table}{} passed, {} failed\n",
        explanations(results, with_table),
        passes(results),
        failures(results)
    )
}

/// A paragraph for each failure. The same one on several cases, such as a syntax error, is explained once.
pub fn explanations(results: &[Graded], names_cases: bool) -> String {
    let mut text = String::new();
    for graded in results {
        let groups = graded.marks.chunk_by(|a, b| (a.verdict, &a.detail) == (b.verdict, &b.detail));
        for group in groups.filter(|group| group[0].verdict != Verdict::Pass) {
            let names: Vec<&str> = group.iter().map(|mark| &*mark.case).collect();
            let cases = if names_cases { format!(" on {}", names.join(", ")) } else { String::new() };
            text += &format!("FAIL {}{cases}: {}\n", graded.program, <&str>::from(group[0].verdict));
            text.extend(group[0].detail.lines().map(|line| format!("    {line}\n")));
            text.push('\n');
        }
    }
    text
}

fn table(results: &[Graded]) -> String {
    let cases = results.first().into_iter().flat_map(|graded| &graded.marks).map(|mark| &*mark.case);
    let mut rows = vec![["program"].into_iter().chain(cases).chain(["score"]).map(str::to_owned).collect()];
    for graded in results {
        let score = format!("{}/{}", passes(std::slice::from_ref(graded)), graded.marks.len());
        let verdicts = graded.marks.iter().map(|mark| mark.verdict.into());
        rows.push(
            [&*graded.program].into_iter().chain(verdicts).chain([&*score]).map(str::to_owned).collect(),
        );
    }
    aligned(&rows)
}

pub fn skipped(skipped: &[Skipped]) -> String {
    skipped.iter().map(|Skipped { path, reason }| format!("skipped {path}: {reason}\n")).collect()
}

pub fn json(Results { graded, skipped }: &Results) -> String {
    let record = |(program, Mark { case, verdict, detail, .. }): (&str, &Mark)| json!({ "program": program, "case": case, "verdict": verdict, "detail": detail });
    let records: Vec<_> = marks(graded).map(record).collect();
    let report = json!({ "passed": passes(graded), "failed": failures(graded), "results": records, "skipped": skipped });
    format!("{report:#}\n")
}
