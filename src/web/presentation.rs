//! An assignment as the page shows it.

use super::protocol::{self, Fact};
use crate::base::source::Files;
use crate::base::text::{counted, quoted};
use crate::lang::common::start::Named;
use crate::marking::assignment::rules::{Limit, Rules};
use crate::marking::assignment::{Assignment, Case, Problem};
use crate::marking::handout::{self, Handout};
use crate::marking::judge::{Compare, Status};

/// Of one value or text, in bytes.
const LONGEST: usize = 2000;

pub fn unit(name: &str, assignment: &Assignment, files: &dyn Files) -> protocol::Unit {
    protocol::Unit {
        name: name.to_owned(),
        file: assignment.files[0].file_name().unwrap_or_default().to_string_lossy().into_owned(),
        is_students_copy: files.read(&assignment.files[0]).is_ok_and(|file| handout::is_students_copy(&file)),
        obstacle: Handout::of(assignment, files).err(),
        has_title: assignment.title.is_some(),
        statement: assignment.statement.clone(),
        possible: assignment.possible(),
        problems: assignment.problems.iter().map(|own| problem(own, name)).collect(),
    }
}

fn problem(problem: &Problem, unit: &str) -> protocol::Problem {
    protocol::Problem {
        name: problem.key().to_owned(),
        title: problem.title.as_deref().or(problem.name.as_deref()).unwrap_or(unit).to_owned(),
        statement: problem.statement.clone(),
        has_fixed_language: problem.settings.language.is_some(),
        possible: problem.possible(),
        rules: rules(&problem.rules),
        cases: problem.cases.iter().map(case).collect(),
        further_cases: problem.further_cases,
    }
}

fn rules(rules: &Rules) -> Vec<String> {
    let mut sentences = Vec::new();
    for Limit { instruction, most } in &rules.limits {
        sentences.push(match most {
            0 => format!("Do not use {}.", quoted(instruction)),
            _ => format!("Write {} at most {}.", quoted(instruction), counted(*most, "time")),
        });
    }
    sentences.extend(rules.required.iter().map(|instruction| format!("Use {}.", quoted(instruction))));
    sentences.extend(
        rules.most_instructions.map(|most| format!("Write at most {}.", counted(most, "instruction"))),
    );
    sentences
}

fn case(case: &Case) -> protocol::Case {
    let mut given: Vec<Fact> = case.start.values.iter().map(values).collect();
    given.extend(case.start.call.iter().map(|label| fact("call", label)));
    given.extend((!case.input.is_empty()).then(|| fact("input", &String::from_utf8_lossy(&case.input))));

    let mut expected: Vec<Fact> = case.end.iter().map(values).collect();
    if let Some(output) = &case.expectation.output {
        let name = match case.expectation.compare {
            Compare::Numbers => "output with the numbers",
            Compare::Contains => "output that contains",
            Compare::Exact | Compare::Lines | Compare::Words => "output",
        };
        expected.push(fact(name, &String::from_utf8_lossy(output.plain())));
    }
    match case.expectation.status {
        Status::Exactly(status) => expected.push(fact("status", &status.to_string())),
        Status::Fault => expected.push(fact("ending", "a fault")),
        Status::Any if expected.is_empty() => expected.push(fact("ending", "any but a fault")),
        Status::Any | Status::Refusal => {}
    }
    protocol::Case { name: case.name.clone(), is_hidden: case.is_hidden, given, expected }
}

fn values(named: &Named) -> Fact {
    fact(&named.name, &named.values.join(", "))
}

fn fact(name: &str, text: &str) -> Fact {
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    let rest = if shown.len() < text.len() { "…" } else { "" };
    Fact { name: name.to_owned(), text: format!("{shown}{rest}") }
}
