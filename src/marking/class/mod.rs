//! `gfsc grade`: marks each student's work against an assignment.

mod choose;
mod examine;
mod reproduce;
mod row;

use std::time::Duration;

use super::assignment::Assignment;
use super::submissions::handed_in::HandedIn;
use super::submissions::roster::Roster;
use crate::marking::submissions::unpack;

use crate::base::parallel;
use crate::marking::judge::Judgement;
use crate::marking::limited;
use crate::marking::suite::Skipped;
use crate::os::interrupt;

/// How one student did on one case.
pub struct Answer {
    pub judgement: Judgement,
    /// `None` if the program did not run, or was stopped by the time or by its output.
    pub steps: Option<u64>,
    pub time: Duration,
}

impl Answer {
    /// The same one to every case, with nothing run.
    fn to_all(assignment: &Assignment, judgement: &Judgement) -> Vec<Self> {
        let answer = |_| Self { judgement: judgement.clone(), steps: None, time: Duration::ZERO };
        assignment.cases.iter().map(answer).collect()
    }
}

pub struct Marked {
    pub name: String,
    pub id: Option<String>,
    pub program: Option<String>,
    /// One for each of the assignment's cases.
    pub answers: Vec<Answer>,
    pub notes: Vec<String>,
    pub skipped: Vec<Skipped>,
}

/// `on_progress` is called once for each student.
pub fn grade(
    assignment: &Assignment,
    handed_in: &HandedIn<'_>,
    roster: &Roster,
    workers: usize,
    on_progress: impl Fn() + Sync,
) -> Vec<Marked> {
    // Each run in progress sees a signal and kills its program, and then the signal takes effect.
    let _deferred = interrupt::defer();
    let marked = parallel::map(roster.students.iter().collect(), limited::workers(workers), |student| {
        let marked = (!interrupt::is_pending())
            .then(|| row::mark(assignment, student, &unpack::work_of(student, handed_in)));
        on_progress();
        marked
    });
    marked.into_iter().flatten().collect()
}
