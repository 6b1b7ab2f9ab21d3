//! One student's row: their mark, and the note beside it.

use super::account::{self, Account};
use super::choose::{self, Choice};
use super::examine::Examination;
use super::fingerprint::Fingerprint;
use super::reproduce::Whereabouts;
use super::{Marked, Marker};
use crate::base::text::shown;
use crate::lang::Settings;
use crate::marking::assignment::Problem;
use crate::marking::judge::{Judgement, Verdict};
use crate::marking::results::{CaseResult, Row};
use crate::marking::submissions::handed_in::HandedIn;
use crate::marking::submissions::recognise::{self, Candidate};
use crate::marking::submissions::roster::Student;
use crate::marking::submissions::unpack;
use crate::marking::submissions::work::{self, Work};

pub fn mark(marker: &Marker<'_>, student: &Student, handed_in: &HandedIn<'_>) -> Marked {
    let problem = &marker.assignment.problems[0];
    let work = unpack::work_of(&student.parts, handed_in.storage, &problem.settings);
    let sorted = recognise::all(&work, &problem.settings);
    let choice = choose::best(marker, problem, &work, &sorted.programs);
    let Account { skipped, notes: of_other_files } = account::of(&work, &sorted, choice.as_ref());
    let mut notes = about_student(student);
    let results = match &choice {
        Some(choice) => {
            notes.extend(about_program(problem, choice, &work));
            if choice.is_the_starter(problem) {
                notes.push("the program is the starter, unchanged".to_owned());
            }
            notes.extend(in_other_revision(marker, problem, choice, &work));
            choice.examination.with_commands(&whereabouts(choice.program, &work, student, handed_in))
        }
        None => {
            let lack =
                if of_other_files.is_empty() { "no files were handed in" } else { "no program was found" };
            notes.push(lack.to_owned());
            Examination::without_running(problem, &Judgement::new(Verdict::NoProgram, ""), None).results
        }
    };
    notes.extend(of_other_files);
    let own_results = match &choice {
        Some(choice)
            if choice.program.files(&work).all(|file| file.found_in.is_none() && file.notes.is_empty()) =>
        {
            choice
                .examination
                .with_commands(&Whereabouts::File(work::file_name(choice.program.path).as_ref()))
        }
        Some(choice) => choice.examination.results.clone(),
        None => results.clone(),
    };
    let written = choice.as_ref().and_then(Choice::written);
    Marked {
        fingerprint: written
            .and_then(|(language, sources)| Fingerprint::of(language, sources, problem.starter.as_ref())),
        row: Row { name: student.name.clone(), results },
        own_results,
        given_name: student.given_name.clone(),
        id: student.id.clone(),
        site: student.site,
        program: choice.map(|choice| choice.program.path.to_owned()),
        notes,
        skipped,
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

fn about_program(problem: &Problem, choice: &Choice<'_>, work: &Work) -> Vec<String> {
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

/// Why the program was never run.
fn refusal(results: &[CaseResult]) -> Option<String> {
    let Judgement { verdict, detail, .. } = &results.first()?.judgement;
    let is_refused = matches!(verdict, Verdict::Rejected | Verdict::BrokeRule);
    let line = detail.lines().find(|line| line.starts_with("error: ")).or_else(|| detail.lines().next());
    line.filter(|_| is_refused && results.iter().all(|result| result.judgement.detail == *detail))
        .map(str::to_owned)
}
