//! A class's marks as text, CSV, JSON, JUnit XML, or Gradescope's `results.json`.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::{junit, suite};
use crate::base::text::{aligned, counted};
use crate::marking::assignment::{Assignment, Case};
use crate::marking::class::{Answer, Marked};
use crate::marking::judge::Verdict;
use crate::marking::suite::{Graded, Mark, Skipped};

pub struct Report<'a> {
    pub assignment: &'a Assignment,
    pub students: Vec<Marked>,
    pub skipped: Vec<Skipped>,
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

fn earned(case: &Case, answer: &Answer) -> f64 {
    if answer.judgement.verdict == Verdict::Pass { case.points } else { 0.0 }
}

pub fn score(assignment: &Assignment, answers: &[Answer]) -> f64 {
    let cases = assignment.cases.iter().zip(answers);
    Assignment::total(
        cases.filter(|(_, answer)| answer.judgement.verdict == Verdict::Pass).map(|(case, _)| case),
    )
}

/// A spreadsheet would take a cell that starts with one of these for a formula.
fn as_text(cell: &str) -> String {
    let is_formula = cell.starts_with(char::is_whitespace)
        || cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}") } else { cell.to_owned() }
}

impl<'a> Report<'a> {
    /// `skipped` is what belongs to no student.
    pub fn new(assignment: &'a Assignment, mut students: Vec<Marked>, mut skipped: Vec<Skipped>) -> Self {
        students.iter_mut().for_each(|student| skipped.append(&mut student.skipped));
        skipped.sort_by(|first, second| first.path.cmp(&second.path));
        Self { assignment, students, skipped }
    }

    /// For a report that a student will see. Errors in their own program are no secret.
    pub fn hide_hidden_cases(&mut self) {
        for student in &mut self.students {
            for (case, answer) in
                self.assignment.cases.iter().zip(&mut student.answers).filter(|(case, _)| case.is_hidden)
            {
                let verdict = answer.judgement.verdict;
                let is_their_own = verdict == Verdict::BrokeRule
                    || (verdict == Verdict::Rejected && case.start.values.is_empty());
                if !is_their_own && !answer.judgement.detail.is_empty() {
                    answer.judgement.detail = "this case is hidden\n".to_owned();
                }
                answer.steps = None;
            }
        }
    }

    fn possible(&self) -> f64 {
        Assignment::total(&self.assignment.cases)
    }

    fn answers<'s>(&'s self, student: &'s Marked) -> impl Iterator<Item = (&'s Case, &'s Answer)> {
        self.assignment.cases.iter().zip(&student.answers)
    }

    /// As `gfsc test` has its results, with a student for each program.
    fn as_tests(&self) -> Vec<Graded> {
        let mark = |(case, Answer { judgement, time, .. }): (&Case, &Answer)| Mark {
            case: case.name.clone(),
            verdict: judgement.verdict,
            detail: judgement.detail.clone(),
            time: *time,
        };
        let graded = |student: &Marked| Graded {
            program: student.name.clone(),
            marks: self.answers(student).map(mark).collect(),
            files: Vec::new(),
        };
        self.students.iter().map(graded).collect()
    }

    /// Each failure and what was skipped, and last the table, where it stays on the screen.
    pub fn text(&self) -> String {
        let mut rows = vec![["student", "score", "note"].map(str::to_owned).to_vec()];
        for student in &self.students {
            let score = format!("{}/{}", score(self.assignment, &student.answers), self.possible());
            rows.push(vec![student.name.clone(), score, student.notes.join("; ")]);
        }
        let mut failures = self.as_tests();
        failures.retain(|graded| graded.marks.iter().any(|mark| mark.verdict != Verdict::NoProgram));
        let full = self
            .students
            .iter()
            .filter(|student| score(self.assignment, &student.answers) == self.possible());
        let skipped = suite::skipped(&self.skipped) + if self.skipped.is_empty() { "" } else { "\n" };
        let totals = format!("{}, {} with full marks", counted(self.students.len(), "student"), full.count());
        format!("{}{skipped}{}\n{totals}\n", suite::explanations(&failures, true), aligned(&rows))
    }

    /// The byte-order mark tells a spreadsheet that it is UTF-8. Quotes keep text whole where `;` separates cells.
    pub fn csv(&self) -> csv::Result<Vec<u8>> {
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder
            .quote_style(csv::QuoteStyle::NonNumeric)
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from("\u{feff}"));
        let cases = self.assignment.cases.iter().map(|case| &*case.name);
        writer.write_record(
            ["student", "score", "possible"].into_iter().chain(cases).chain(["note"]).map(as_text),
        )?;
        for student in &self.students {
            let points = self.answers(student).map(|(case, answer)| earned(case, answer));
            let numbers =
                [score(self.assignment, &student.answers), self.possible()].into_iter().chain(points);
            let cells = numbers.map(|number| number.to_string()).chain([as_text(&student.notes.join("; "))]);
            writer.write_record([as_text(&student.name)].into_iter().chain(cells))?;
        }
        Ok(writer.into_inner().map_err(|error| error.into_error())?)
    }

    pub fn json(&self) -> String {
        let case = |(case, answer): (&Case, &Answer)| {
            json!({
                "name": case.name,
                "verdict": answer.judgement.verdict,
                "points": Points(earned(case, answer)),
                "steps": answer.steps,
                "detail": answer.judgement.detail,
            })
        };
        let student = |student: &Marked| {
            json!({
                "name": student.name,
                "id": student.id,
                "program": student.program,
                "score": Points(score(self.assignment, &student.answers)),
                "possible": Points(self.possible()),
                "note": student.notes.join("; "),
                "cases": self.answers(student).map(case).collect::<Vec<_>>(),
            })
        };
        format!(
            "{:#}\n",
            json!({ "students": self.students.iter().map(student).collect::<Vec<_>>(), "skipped": self.skipped })
        )
    }

    pub fn junit(&self) -> String {
        let mut tests = self.as_tests();
        for (graded, student) in
            tests.iter_mut().zip(&self.students).filter(|(_, student)| student.program.is_none())
        {
            graded.marks.iter_mut().for_each(|mark| mark.detail = student.notes.join("; "));
        }
        junit::xml(&tests)
    }

    /// For the one student. Gradescope would take some of the text for HTML, unless it is told not to.
    pub fn gradescope(&self) -> String {
        let student = &self.students[0];
        let test = |(case, answer): (&Case, &Answer)| {
            json!({
                "name": case.name,
                "score": Points(earned(case, answer)),
                "max_score": Points(case.points),
                "status": if answer.judgement.verdict == Verdict::Pass { "passed" } else { "failed" },
                "output": format!("{}\n{}", <&str>::from(answer.judgement.verdict), answer.judgement.detail).trim_end(),
                "visibility": if case.is_hidden { "after_published" } else { "visible" },
            })
        };
        let marked = student.program.iter().map(|program| format!("{program} was marked\n"));
        let output: String = marked.chain(student.notes.iter().map(|note| format!("{note}\n"))).collect();
        let results = json!({
            "score": Points(score(self.assignment, &student.answers)),
            "output": output + &suite::skipped(&self.skipped),
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "tests": self.answers(student).map(test).collect::<Vec<_>>(),
        });
        format!("{results:#}\n")
    }
}
