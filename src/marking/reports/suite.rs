//! The results of `gfsc test`, as text or JSON.

use serde_json::json;

use crate::base::text::aligned;
use crate::marking::results::{CaseResult, Row, Skipped};
use crate::tools::profile::coverage::Coverage;

pub fn failures(rows: &[Row]) -> usize {
    rows.iter().flat_map(|row| &row.results).filter(|result| !result.has_passed()).count()
}

fn passes(rows: &[Row]) -> usize {
    rows.iter().flat_map(|row| &row.results).filter(|result| result.has_passed()).count()
}

/// Each failure, then the table if the programs share their cases, then the totals.
pub fn text(rows: &[Row], with_table: bool) -> String {
    let table = if with_table { table(rows) + "\n" } else { String::new() };
    format!("{}{table}{} passed, {} failed\n", explanations(rows, with_table), passes(rows), failures(rows))
}

/// A paragraph for each failure. The same one on several cases, such as a syntax error, is explained once.
pub fn explanations<'a>(rows: impl IntoIterator<Item = &'a Row>, names_cases: bool) -> String {
    let is_alike = |first: &CaseResult, second: &CaseResult| {
        first.judgement.verdict == second.judgement.verdict
            && first.judgement.detail == second.judgement.detail
    };
    let mut text = String::new();
    for row in rows {
        for group in row.results.chunk_by(is_alike).filter(|group| !group[0].has_passed()) {
            let names: Vec<&str> = group.iter().map(|result| &*result.case).collect();
            let cases = if names_cases { format!(" on {}", names.join(", ")) } else { String::new() };
            let judgement = &group[0].judgement;
            text += &format!("FAIL {}{cases}: {}\n", row.name, <&str>::from(judgement.verdict));
            text.extend(judgement.detail.lines().map(|line| format!("    {line}\n")));
            text.push('\n');
        }
    }
    text
}

fn table(rows: &[Row]) -> String {
    let cases = rows.first().into_iter().flat_map(|row| &row.results).map(|result| &*result.case);
    let mut cells = vec![["program"].into_iter().chain(cases).chain(["score"]).map(str::to_owned).collect()];
    for row in rows {
        let score = format!("{}/{}", passes(std::slice::from_ref(row)), row.results.len());
        let verdicts = row.results.iter().map(|result| result.judgement.verdict.into());
        cells.push([&*row.name].into_iter().chain(verdicts).chain([&*score]).map(str::to_owned).collect());
    }
    aligned(&cells)
}

pub fn skipped(skipped: &[Skipped]) -> String {
    skipped.iter().map(|Skipped { path, reason }| format!("skipped {path}: {reason}\n")).collect()
}

pub fn json(rows: &[Row], skipped: &[Skipped], coverage: Option<&[Coverage]>) -> String {
    let mut records = Vec::new();
    for row in rows {
        for CaseResult { case, judgement, .. } in &row.results {
            records.push(json!({ "program": row.name, "case": case, "verdict": judgement.verdict, "detail": judgement.detail }));
        }
    }
    let mut report =
        json!({ "passed": passes(rows), "failed": failures(rows), "results": records, "skipped": skipped });
    if let Some(coverage) = coverage {
        report["coverage"] = json!(coverage);
    }
    format!("{report:#}\n")
}
