//! A class's marks as text, CSV, JSON, JUnit XML, or Gradescope's `results.json`.

use std::collections::{HashMap, HashSet};

use serde::{Serialize, Serializer};
use serde_json::json;

use super::{feedback, junit, suite};
use crate::base::text::{aligned, counted};
use crate::marking::assignment::{Assignment, Case};
use crate::marking::class::{Fingerprint, Marked};
use crate::marking::judge::Verdict;
use crate::marking::results::{CaseResult, Row, Skipped};
use crate::marking::submissions::roster::Roster;

pub struct Report<'a> {
    pub assignment: &'a Assignment,
    pub students: Vec<Marked>,
    pub skipped: Vec<Skipped>,
    /// What was assumed about the download as a whole.
    notes: Vec<String>,
}

/// A whole number of them is written with no point.
#[derive(Clone, Copy)]
struct Points(f64);

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 {
            serializer.serialize_u64(self.0 as u64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// The JSON report. It borrows its text, since a class that all have one program names each student for each of the others.
#[derive(Serialize)]
struct ClassRecord<'a> {
    students: Vec<StudentRecord<'a>>,
    skipped: &'a [Skipped],
    notes: &'a [String],
}

#[derive(Serialize)]
struct StudentRecord<'a> {
    name: &'a str,
    id: Option<&'a str>,
    program: Option<&'a str>,
    score: Points,
    possible: Points,
    note: String,
    same_as: Vec<&'a str>,
    problems: Vec<ProblemRecord<'a>>,
    cases: Vec<CaseRecord<'a>>,
}

#[derive(Serialize)]
struct ProblemRecord<'a> {
    name: Option<&'a str>,
    program: Option<&'a str>,
    score: Points,
    possible: Points,
}

#[derive(Serialize)]
struct CaseRecord<'a> {
    name: &'a str,
    problem: Option<&'a str>,
    verdict: Verdict,
    points: Points,
    steps: Option<u64>,
    detail: &'a str,
}

/// Each with the number of its problem.
fn fingerprints(student: &Marked) -> impl Iterator<Item = (usize, Fingerprint)> {
    student
        .answers
        .iter()
        .enumerate()
        .filter_map(|(number, answer)| Some((number, answer.as_ref()?.fingerprint?)))
}

/// A spreadsheet would take a cell that starts with one of these for a formula.
fn as_text(cell: &str) -> String {
    let is_formula = cell.starts_with(char::is_whitespace)
        || cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}") } else { cell.to_owned() }
}

impl<'a> Report<'a> {
    pub fn new(assignment: &'a Assignment, mut students: Vec<Marked>, roster: Roster) -> Self {
        let Roster { mut skipped, notes, .. } = roster;
        for student in &mut students {
            skipped.append(&mut student.skipped);
        }
        skipped.sort_by(|first, second| first.path.cmp(&second.path));
        // The members of a group have the same files.
        skipped.dedup();
        Self { assignment, students, skipped, notes }
    }

    /// What was skipped and what was assumed, a line for each.
    pub fn account(&self) -> String {
        let notes: String = self.notes.iter().map(|note| format!("note: {note}\n")).collect();
        suite::skipped(&self.skipped) + &notes
    }

    /// For a report that its one student may see.
    pub fn hide_hidden_cases(&mut self) {
        for student in &mut self.students {
            feedback::hide(self.assignment, &mut student.row.results);
        }
    }

    /// The names of the students who have each program, for the problem with each number.
    fn authors(&self) -> HashMap<(usize, Fingerprint), Vec<&str>> {
        let mut authors: HashMap<(usize, Fingerprint), Vec<&str>> = HashMap::new();
        for student in &self.students {
            for program in fingerprints(student) {
                authors.entry(program).or_default().push(&student.row.name);
            }
        }
        authors
    }

    /// A line for each group of students who have the same program.
    pub fn lookalikes(&self) -> String {
        let mut text = String::new();
        let groups = self.authors().into_iter().filter(|(_, names)| names.len() > 1);
        let mut groups: Vec<(usize, Vec<&str>)> =
            groups.map(|((problem, _), names)| (problem, names)).collect();
        groups.sort();
        for (problem, names) in groups {
            text.extend(self.assignment.problems[problem].name.iter().map(|name| format!("{name}: ")));
            text += &format!("the same program but for comments, layout and names: {}\n", names.join(", "));
        }
        text
    }

    fn possible(&self) -> f64 {
        self.assignment.possible()
    }

    fn results<'s>(&'s self, student: &'s Marked) -> impl Iterator<Item = (&'s Case, &'s CaseResult)> {
        self.assignment.cases().zip(&student.row.results)
    }

    /// Each failure and what was skipped, and last the table, where it stays on the screen.
    pub fn text(&self) -> String {
        let mut rows = vec![["student", "score", "note"].map(str::to_owned).to_vec()];
        for student in &self.students {
            let score = format!("{}/{}", self.assignment.score(&student.row.results), self.possible());
            rows.push(vec![student.row.name.clone(), score, student.notes.join("; ")]);
        }
        let mut rows_of_programs = Vec::new();
        for student in &self.students {
            for ((_, results), answer) in
                self.assignment.by_problem(&student.row.results).zip(&student.answers)
            {
                rows_of_programs.extend(
                    answer.iter().map(|_| Row { name: student.row.name.clone(), results: results.to_vec() }),
                );
            }
        }
        let full = self
            .students
            .iter()
            .filter(|student| self.assignment.score(&student.row.results) == self.possible());
        let mut account = self.account() + &self.lookalikes();
        if !account.is_empty() {
            account.push('\n');
        }
        let totals = format!("{}, {} with full marks", counted(self.students.len(), "student"), full.count());
        format!("{}{account}{}\n{totals}\n", suite::explanations(&rows_of_programs, true), aligned(&rows))
    }

    /// The byte-order mark tells a spreadsheet that it is UTF-8. Quotes keep text whole where `;` separates cells.
    pub fn csv(&self) -> csv::Result<Vec<u8>> {
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder
            .quote_style(csv::QuoteStyle::NonNumeric)
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from("\u{feff}"));
        let labels: Vec<String> = self.assignment.cases().map(Case::label).collect();
        let cases = labels.iter().map(String::as_str);
        writer.write_record(
            ["student", "score", "possible"].into_iter().chain(cases).chain(["note", "id"]).map(as_text),
        )?;
        for student in &self.students {
            let points = self.results(student).map(|(case, result)| case.earned(result));
            let numbers =
                [self.assignment.score(&student.row.results), self.possible()].into_iter().chain(points);
            let last = [&student.notes.join("; "), student.id.as_deref().unwrap_or_default()].map(as_text);
            let cells = numbers.map(|number| number.to_string()).chain(last);
            writer.write_record([as_text(&student.row.name)].into_iter().chain(cells))?;
        }
        Ok(writer.into_inner().map_err(|error| error.into_error())?)
    }

    pub fn json(&self) -> String {
        let authors = self.authors();
        let mut students = Vec::new();
        for student in &self.students {
            let cases = self.results(student).map(|(case, result)| CaseRecord {
                name: &case.name,
                problem: case.problem.as_deref(),
                verdict: result.judgement.verdict,
                points: Points(case.earned(result)),
                steps: result.judgement.steps,
                detail: &result.judgement.detail,
            });
            let mut named = HashSet::from([&*student.row.name]);
            let others = fingerprints(student).flat_map(|program| &authors[&program]);
            let same_as = others.copied().filter(|name| named.insert(name)).collect();
            let mut problems = Vec::new();
            for ((problem, results), answer) in
                self.assignment.by_problem(&student.row.results).zip(&student.answers)
            {
                problems.push(ProblemRecord {
                    name: problem.name.as_deref(),
                    program: answer.as_ref().map(|answer| &*answer.program),
                    score: Points(problem.score(results)),
                    possible: Points(problem.possible()),
                });
            }
            students.push(StudentRecord {
                name: &student.row.name,
                id: student.id.as_deref(),
                program: if let [only] = &problems[..] { only.program } else { None },
                score: Points(self.assignment.score(&student.row.results)),
                possible: Points(self.possible()),
                note: student.notes.join("; "),
                same_as,
                problems,
                cases: cases.collect(),
            });
        }
        let record = ClassRecord { students, skipped: &self.skipped, notes: &self.notes };
        serde_json::to_string_pretty(&record).expect("every key is a string") + "\n"
    }

    pub fn junit(&self) -> String {
        let mut rows = Vec::new();
        for student in &self.students {
            let mut row = student.row.clone();
            for result in
                row.results.iter_mut().filter(|result| result.judgement.verdict == Verdict::NoProgram)
            {
                result.judgement.detail = student.notes.join("; ");
            }
            rows.push(row);
        }
        junit::xml(&rows)
    }

    /// For the one student. Gradescope would take some of the text for HTML, unless it is told not to.
    pub fn gradescope(&self) -> String {
        let student = &self.students[0];
        let test = |(case, result): (&Case, &CaseResult)| {
            json!({
                "name": case.label(),
                "score": Points(case.earned(result)),
                "max_score": Points(case.points),
                "status": if result.has_passed() { "passed" } else { "failed" },
                "output": format!("{}\n{}", <&str>::from(result.judgement.verdict), result.judgement.detail).trim_end(),
                "visibility": if case.is_hidden { "after_published" } else { "visible" },
            })
        };
        let mut output = student.what_was_marked(self.assignment);
        output.extend(student.notes.iter().map(|note| format!("{note}\n")));
        let results = json!({
            "score": Points(self.assignment.score(&student.row.results)),
            "output": output + &suite::skipped(&self.skipped),
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "tests": self.results(student).map(test).collect::<Vec<_>>(),
        });
        format!("{results:#}\n")
    }
}
