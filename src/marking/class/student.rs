//! One student's row: their mark, and the note beside it.

use super::account::{self, Account};
use super::choose::Choice;
use super::examine::Examination;
use super::fingerprint::Fingerprint;
use super::reproduce::Whereabouts;
use super::{Answer, Marked, Marker, allot};
use crate::base::text::{quoted, shown};
use crate::lang::Settings;
use crate::marking::assignment::{Assignment, Problem};
use crate::marking::judge::{Judgement, Verdict};
use crate::marking::results::{CaseResult, Row, common_refusal};
use crate::marking::submissions::handed_in::HandedIn;
use crate::marking::submissions::recognise::{self, Candidate};
use crate::marking::submissions::roster::Student;
use crate::marking::submissions::unpack;
use crate::marking::submissions::work::{self, Work};

pub fn mark(marker: &Marker<'_>, student: &Student, handed_in: &HandedIn<'_>) -> Marked {
    let problems = &marker.assignment.problems;
    let settings = marker.assignment.common_settings();
    let work = unpack::work_of(&student.parts, handed_in.storage, &settings);
    let sorted = recognise::all(&work, &settings);
    let choices = allot::programs(marker, &work, &sorted.programs);
    let Account { skipped, notes: of_other_files } = account::of(&work, &sorted, &choices);
    let mut marked = Marked { skipped, ..Marked::blank(student) };
    for (problem, choice) in problems.iter().zip(&choices) {
        marked.answers.push(choice.as_ref().map(|choice| answer(problem, choice)));
        let Some(choice) = choice else {
            marked.add_unrun(problem, Verdict::NoProgram);
            continue;
        };
        let whereabouts = whereabouts(choice.program, &work, student, handed_in);
        marked.row.results.extend(choice.examination.with_commands(&whereabouts));
        marked.own_results.extend(own_results(choice, &work));
        let heading = problem.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        marked.notes.extend(
            about_program(marker, problem, choice, &work).iter().map(|note| format!("{heading}{note}")),
        );
    }
    let unanswered = problems.iter().zip(&choices).filter(|(_, choice)| choice.is_none());
    let unanswered: Vec<&str> = unanswered.filter_map(|(problem, _)| problem.name.as_deref()).collect();
    if !marked.has_a_program() {
        let lack = if of_other_files.is_empty() { "no files were handed in" } else { "no program was found" };
        marked.notes.push(lack.to_owned());
    } else if !unanswered.is_empty() {
        marked.notes.push(format!("no program was found for {}", unanswered.join(", ")));
    }
    if let Some(title) = &marker.assignment.title
        && let Some(other) = work.units.iter().find(|unit| *unit != title)
    {
        marked.notes.push(format!("a hand-in file is from a unit of another name, {}", quoted(other)));
    }
    marked.notes.extend(of_other_files);
    marked
}

impl Marked {
    /// For a student whose work gfsc has failed on. That says nothing about the work.
    pub fn unmarked(assignment: &Assignment, student: &Student, why: &str) -> Self {
        let mut marked = Self::blank(student);
        for problem in &assignment.problems {
            marked.answers.push(None);
            marked.add_unrun(problem, Verdict::Error);
        }
        marked.notes.push(format!("this work could not be marked, so a person should look at it: {why}"));
        marked
    }

    fn blank(student: &Student) -> Self {
        Self {
            row: Row { name: student.name.clone(), results: Vec::new() },
            own_results: Vec::new(),
            given_name: student.given_name.clone(),
            id: student.id.clone(),
            site: student.site,
            answers: Vec::new(),
            notes: about_student(student),
            skipped: Vec::new(),
        }
    }

    fn add_unrun(&mut self, problem: &Problem, verdict: Verdict) {
        let Examination { results, .. } =
            Examination::without_running(problem, &Judgement::new(verdict, ""), None);
        self.row.results.extend_from_slice(&results);
        self.own_results.extend(results);
    }
}

fn answer(problem: &Problem, choice: &Choice<'_>) -> Answer {
    let fingerprint = choice
        .written()
        .and_then(|(language, sources)| Fingerprint::of(language, sources, problem.starter.as_ref()));
    Answer { program: choice.program.path.to_owned(), fingerprint }
}

/// A command is of use to the student only if their own file is the program as it was marked.
fn own_results(choice: &Choice<'_>, work: &Work) -> Vec<CaseResult> {
    match choice.program.files(work).all(|file| file.found_in.is_none() && file.notes.is_empty()) {
        true => choice
            .examination
            .with_commands(&Whereabouts::File(work::file_name(choice.program.path).as_ref())),
        false => choice.examination.results.clone(),
    }
}

fn whereabouts<'a>(
    program: &Candidate<'a>,
    work: &'a Work,
    student: &'a Student,
    handed_in: &'a HandedIn<'_>,
) -> Whereabouts<'a> {
    match work.files[program.path].on_disk.as_deref() {
        Some(path) if program.wanted.is_empty() && path.to_str() == Some(&shown(path)) => {
            Whereabouts::File(path)
        }
        _ => Whereabouts::HandedIn {
            download: &handed_in.path,
            student: (!student.has_all).then_some(&student.name),
            program: program.path,
        },
    }
}

fn about_student(student: &Student) -> Vec<String> {
    let mut notes = student.notes.clone();
    if student.name != student.given_name {
        notes.push(Marked::HAS_NAMESAKE.to_owned());
    }
    if student.is_late {
        notes.push("late".to_owned());
    }
    notes
}

fn about_program(marker: &Marker<'_>, problem: &Problem, choice: &Choice<'_>, work: &Work) -> Vec<String> {
    let path = choice.program.path;
    let mut notes = Vec::from_iter(
        work.files[path].found_in.map(|title| format!("the program was found in {path}, {title}")),
    );
    notes.extend(choice.program.files(work).flat_map(|file| file.notes.clone()));
    notes.extend_from_slice(&choice.notes);
    // A program that compiles may still be unable to take a case's start, and the reason would show that start.
    if choice.loaded.is_err()
        || problem.cases.iter().any(|case| !case.is_hidden || case.start.values.is_empty())
    {
        notes.extend(refusal(&choice.examination.results));
    }
    if choice.is_the_starter(problem) {
        notes.push("the program is the starter, unchanged".to_owned());
    }
    notes.extend(in_other_revision(marker, problem, choice, work));
    notes
}

/// A student may have learnt GFSsembly's other revision, in which `log` and division differ. The mark stays as it is.
fn in_other_revision(
    marker: &Marker<'_>,
    problem: &Problem,
    choice: &Choice<'_>,
    work: &Work,
) -> Option<String> {
    let other = choice.written()?.0.other_revision()?;
    if choice.examination.is_perfect() || choice.examination.timeouts() > 0 {
        return None;
    }
    let settings = Settings { language: Some(other), ..problem.settings.clone() };
    let again = Examination::of(marker, problem, &recognise::load_path(choice.program.path, &settings, work));
    let score = problem.score(&again.results);
    (score > problem.score(&choice.examination.results))
        .then(|| format!("it would score {score} in GFSsembly's other revision, {}", other.name))
}

/// Why the program was never run, in one line.
fn refusal(results: &[CaseResult]) -> Option<String> {
    let reason = common_refusal(results)?;
    reason.lines().find(|line| line.starts_with("error: ")).or(reason.lines().next()).map(str::to_owned)
}
