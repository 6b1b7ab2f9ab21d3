//! Writes an assignment file with only what students may see. Each value is written out, so it needs no solution.

use toml::{Table, Value};

use crate::base::limits;
use crate::lang::common::start::Named;
use crate::marking::assignment::rules::Rules;
use crate::marking::assignment::{Assignment, Case, Problem};
use crate::marking::judge::{Compare, Status};

/// It tells a students' copy from a teacher's own file.
pub const HEADING: &str = "# The students' copy, written by gfsc handout.\n";

pub struct Written {
    pub text: String,
    /// Input and output that is no text, and so cannot be in the file itself.
    pub data_files: Vec<(String, Vec<u8>)>,
}

pub fn assignment(assignment: &Assignment) -> Written {
    let mut written = Written { text: HEADING.to_owned(), data_files: Vec::new() };
    written.key("version", Some(1));
    written.key("title", assignment.title.as_deref());
    written.key("statement", assignment.statement.as_deref());
    for problem in &assignment.problems {
        written.problem(problem);
    }
    written
}

impl Written {
    fn key(&mut self, key: &str, value: Option<impl Into<Value>>) {
        self.text.extend(value.map(|value| format!("{key} = {}\n", value.into())));
    }

    /// TOML's integers end at 2^63 - 1, which no run reaches.
    fn count(&mut self, key: &str, count: u64, default: u64) {
        self.key(key, (count != default).then(|| i64::try_from(count).unwrap_or(i64::MAX)));
    }

    fn problem(&mut self, problem: &Problem) {
        if problem.name.is_some() {
            self.text += "\n[[problem]]\n";
        }
        self.key("name", problem.name.as_deref());
        self.key("title", problem.title.as_deref());
        self.key("statement", problem.statement.as_deref());
        self.key("lang", problem.settings.language.map(|language| language.name));
        for (option, number) in problem.settings.numbers() {
            self.count(option, number, 0);
        }
        self.key("main", problem.main.as_deref());
        // The student writes over the starter's own file, and marking needs it as it was.
        self.key("starter-text", problem.starter.as_ref().map(|starter| &*starter.source.text));
        self.key("checks", problem.checks.then_some(true));
        let time = problem.limits.processor_time;
        self.key("timeout", (time != limits::RUN_TIME).then_some(time.as_secs_f64()));
        self.count("max-output", problem.limits.output_bytes as u64, limits::RUN_OUTPUT_BYTES as u64);
        self.key("rules", rules(&problem.rules));
        let hidden = problem.cases.iter().filter(|case| case.is_hidden).count();
        self.count("further-cases", hidden.saturating_add(problem.further_cases) as u64, 0);
        for case in problem.cases.iter().filter(|case| !case.is_hidden) {
            self.text += if problem.name.is_some() { "\n[[problem.case]]\n" } else { "\n[[case]]\n" };
            self.case(case);
        }
    }

    fn case(&mut self, case: &Case) {
        let expectation = &case.expectation;
        self.key("name", Some(&*case.name));
        self.key("points", (case.points != 1.0).then_some(case.points));
        self.count("max-steps", case.max_steps, limits::RUN_STEPS);
        self.key("start", state(&case.start.values));
        self.key("call", case.start.call.as_deref());
        if !case.input.is_empty() {
            self.bytes("input", &case.input);
        }
        self.key("end", state(&case.end));
        if let Some(output) = &expectation.output {
            self.bytes("output", output.original());
            self.key(
                "compare",
                Value::try_from(expectation.compare).ok().filter(|_| expectation.compare != Compare::Lines),
            );
            self.key("tolerance", (expectation.compare == Compare::Numbers).then_some(expectation.tolerance));
        }
        let checks_nothing_else =
            expectation.output.is_none() && case.end.iter().all(|named| named.values.is_empty());
        match expectation.status {
            Status::Exactly(status) => self.key("status", Some(status)),
            Status::Fault => self.key("status", Some("fault")),
            Status::Any | Status::Refusal => self.key("status", checks_nothing_else.then_some("any")),
        }
    }

    fn bytes(&mut self, key: &str, bytes: &[u8]) {
        if let Ok(text) = str::from_utf8(bytes) {
            return self.key(key, Some(text));
        }
        let name = format!("{key}-{}.data", self.data_files.len() + 1);
        self.key(&format!("{key}-file"), Some(&*name));
        self.data_files.push((name, bytes.to_vec()));
    }
}

fn rules(rules: &Rules) -> Option<Table> {
    let number = |count: usize| Value::from(i64::try_from(count).unwrap_or(i64::MAX));
    let (forbidden, limited): (Vec<_>, Vec<_>) = rules.limits.iter().partition(|limit| limit.most == 0);
    let forbid: Vec<&str> = forbidden.iter().map(|limit| &*limit.instruction).collect();
    let at_most: Table =
        limited.iter().map(|limit| (limit.instruction.clone(), number(limit.most))).collect();
    let mut table = Table::new();
    table.extend((!forbid.is_empty()).then(|| ("forbid".to_owned(), forbid.into())));
    table.extend((!at_most.is_empty()).then(|| ("at-most".to_owned(), at_most.into())));
    table.extend((!rules.required.is_empty()).then(|| ("require".to_owned(), rules.required.clone().into())));
    table.extend(rules.most_instructions.map(|most| ("max-instructions".to_owned(), number(most))));
    (!table.is_empty()).then_some(table)
}

fn state(values: &[Named]) -> Option<Table> {
    // Any value may be written as a string, and is then read just as it was the first time.
    let literal = |text: &String| match text.parse::<i64>() {
        Ok(number) if number.to_string() == *text => Value::from(number),
        _ => Value::from(&**text),
    };
    let entry = |Named { name, values }: &Named| match &values[..] {
        [only] if !name.starts_with("memory") => (name.clone(), literal(only)),
        _ => (name.clone(), Value::Array(values.iter().map(literal).collect())),
    };
    (!values.is_empty()).then(|| values.iter().map(entry).collect())
}
