//! The assignment's own check, as text.

use super::suite;
use crate::base::text::{aligned, counted, escaped, shortened};
use crate::marking::assignment::{Assignment, Case, Problem};
use crate::marking::class::Proof;
use crate::marking::judge::Status;
use crate::marking::results::Row;

/// Of one value or text in the table, in characters.
const LONGEST: usize = 60;
const MOST_UNREACHED: usize = 10;

/// `proofs` has one for each problem.
pub fn text(assignment: &Assignment, proofs: &[Proof]) -> String {
    let mut text = String::new();
    for (problem, proof) in assignment.problems.iter().zip(proofs) {
        text.extend(problem.name.iter().map(|name| format!("{name}\n")));
        text += &format!("{}{}\n", table(problem), findings(problem, proof));
    }
    let failed = proofs.iter().filter(|proof| !proof.holds()).count();
    let outcome = match failed {
        0 => "no mistake was found".to_owned(),
        _ => format!(
            "{} to be mended",
            if failed == 1 { "1 has".to_owned() } else { format!("{failed} have") }
        ),
    };
    let (problems, cases) = (counted(proofs.len(), "problem"), counted(assignment.cases().count(), "case"));
    format!("{text}{problems}, with {cases} worth {} in all: {outcome}\n", assignment.possible())
}

fn table(problem: &Problem) -> String {
    let mut rows = vec![["case", "points", "given", "expected"].map(str::to_owned).to_vec()];
    for case in &problem.cases {
        let name = if case.is_hidden { format!("{} (hidden)", case.name) } else { case.name.clone() };
        rows.push(vec![name, case.points.to_string(), given(case).join("  "), expected(case).join("  ")]);
    }
    aligned(&rows)
}

fn in_quotes(bytes: &[u8]) -> String {
    format!("\"{}\"", shortened(&escaped(&String::from_utf8_lossy(bytes)), LONGEST))
}

fn given(case: &Case) -> Vec<String> {
    let mut parts: Vec<String> =
        case.start.values.iter().map(|named| shortened(&named.to_string(), LONGEST)).collect();
    parts.extend(case.start.call.iter().map(|label| format!("call {}", shortened(label, LONGEST))));
    parts.extend((!case.input.is_empty()).then(|| format!("input {}", in_quotes(&case.input))));
    parts
}

fn expected(case: &Case) -> Vec<String> {
    let mut parts: Vec<String> =
        case.end.iter().map(|named| shortened(&named.to_string(), LONGEST)).collect();
    parts
        .extend(case.expectation.output.iter().map(|output| format!("output {}", in_quotes(output.plain()))));
    match case.expectation.status {
        Status::Exactly(status) => parts.push(format!("status {status}")),
        Status::Fault => parts.push("a fault".to_owned()),
        Status::Any | Status::Refusal => {}
    }
    parts
}

pub fn findings(problem: &Problem, proof: &Proof) -> String {
    let mut text = match &proof.solution {
        None => "there is no solution, so nothing shows that these cases can be passed\n".to_owned(),
        Some(results) if results.iter().all(|result| result.has_passed()) => {
            "the solution passes every case\n".to_owned()
        }
        Some(results) => {
            let row = Row { name: "the solution".to_owned(), results: results.clone() };
            suite::explanations([&row], true).trim_end().to_owned() + "\n"
        }
    };
    for line in proof.unreached.iter().take(MOST_UNREACHED) {
        text += &format!("no case reaches {}: {}\n", line.location, line.text);
    }
    if proof.unreached.len() > MOST_UNREACHED {
        text += &format!("nor {} more of its lines\n", proof.unreached.len() - MOST_UNREACHED);
    }
    match proof.starter_score {
        Some(_) if proof.is_solved_by_the_starter => text += "FAIL the starter already has full marks\n",
        Some(score) if score > 0.0 => {
            text += &format!("the starter already scores {score} of {}\n", problem.possible())
        }
        _ => {}
    }
    text
}
