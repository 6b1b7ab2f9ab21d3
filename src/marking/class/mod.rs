//! `gfsc grade`: marks each student's work against an assignment.

mod account;
mod allot;
mod choose;
mod examine;
mod fingerprint;
mod proof;
mod reproduce;
mod student;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use fingerprint::Fingerprint;
pub use proof::Proof;
pub use reproduce::without_commands;

use super::assignment::{Assignment, Problem};
use super::host::{Processor, Storage};
use super::results::{CaseResult, Row, Skipped};
use super::runner::{Policy, Strategy};
use super::submissions::handed_in::HandedIn;
use super::submissions::roster::{Roster, Student};
use super::submissions::sites::Site;
use crate::base::diagnostic::Refusal;
use crate::base::parallel;
use crate::compiler::BuildOptions;
use crate::lang::Loaded;
use examine::Examination;

/// One student's marks.
#[derive(Serialize, Deserialize)]
pub struct Marked {
    /// With a result for each of the assignment's cases.
    pub row: Row,
    /// The same results, with commands that name the program as it is on the student's own computer.
    pub own_results: Vec<CaseResult>,
    /// As the download has it, so another student may have it too.
    pub given_name: String,
    pub id: Option<String>,
    pub site: Site,
    /// One for each problem.
    pub answers: Vec<Option<Answer>>,
    pub notes: Vec<String>,
    pub skipped: Vec<Skipped>,
}

/// The program that was marked for one problem.
#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub program: String,
    pub fingerprint: Option<Fingerprint>,
}

impl Marked {
    const HAS_NAMESAKE: &str = "another student has the same name";

    pub fn has_a_program(&self) -> bool {
        self.answers.iter().any(Option::is_some)
    }

    /// A line for each program that was marked.
    pub fn what_was_marked(&self, assignment: &Assignment) -> String {
        let mut text = String::new();
        for (problem, answer) in assignment.problems.iter().zip(&self.answers) {
            let purpose = problem.name.as_ref().map(|name| format!(" for {name}")).unwrap_or_default();
            text.extend(answer.iter().map(|answer| format!("{} was marked{purpose}\n", answer.program)));
        }
        text
    }

    /// Those that are about this student alone.
    pub fn own_notes(&self) -> Vec<&str> {
        self.notes.iter().map(String::as_str).filter(|&note| note != Self::HAS_NAMESAKE).collect()
    }
}

pub struct Marker<'a> {
    assignment: &'a Assignment,
    /// It names the target.
    build: BuildOptions,
    storage: &'a dyn Storage,
    processor: &'a dyn Processor,
}

impl<'a> Marker<'a> {
    /// `build` names the target.
    pub fn new(
        assignment: &'a Assignment,
        build: BuildOptions,
        storage: &'a dyn Storage,
        processor: &'a dyn Processor,
    ) -> Self {
        Self { assignment, build, storage, processor }
    }

    fn policy(&self, problem: &Problem, max_steps: u64) -> Policy<'a> {
        Policy {
            storage: self.storage,
            processor: self.processor,
            strategy: Strategy::InterpretFirst,
            // Students are marked in parallel, so each build has one thread.
            build: BuildOptions { step_limit: Some(max_steps), threads: 1, ..self.build.clone() },
            limits: problem.limits,
            checks: problem.checks,
            fallback: OnceLock::new(),
        }
    }

    /// How one program does on each of a problem's cases.
    pub fn results(&self, problem: &Problem, loaded: &Result<Loaded, Refusal>) -> Vec<CaseResult> {
        Examination::of(self, problem, loaded).results
    }

    pub fn mark_one(&self, student: &Student, handed_in: &HandedIn<'_>) -> Marked {
        student::mark(self, student, handed_in)
    }

    /// `on_progress` is called once for each student.
    pub fn mark(
        &self,
        handed_in: &HandedIn<'_>,
        roster: &Roster,
        workers: usize,
        on_progress: impl Fn() + Sync,
    ) -> Vec<Marked> {
        let marked = parallel::map(roster.students.iter().collect(), workers, |student| {
            if self.processor.is_interrupted() {
                return None;
            }
            let marked = self.mark_one(student, handed_in);
            on_progress();
            Some(marked)
        });
        marked.into_iter().flatten().collect()
    }
}
