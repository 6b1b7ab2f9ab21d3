//! Marks a class in the page.
//!
//! Several instances share the students among them, so that Stop can end one at any moment, and one that runs out of
//! memory costs no other student a mark. Each mark goes to the page with a record, from which another instance writes the reports.

use std::time::Duration;

use super::program;
use super::protocol::{FilledGradebook, Letter, Mark, MarkedAnswer, Refused, Reports, Source};
use super::tree::Tree;
use super::unit::{self, Unit};
use crate::base::source::SourceFile;
use crate::lang::{LANGUAGES, Language, Settings};
use crate::marking::class::Marked;
use crate::marking::gradebook::Gradebook;
use crate::marking::judge::Verdict;
use crate::marking::reports::class::Report;
use crate::marking::reports::feedback;
use crate::marking::submissions::handed_in::HandedIn;
use crate::marking::submissions::roster::{Roster, Student};
use crate::marking::submissions::{recognise, unpack};

const SLOWER_HERE: &str =
    "a program ran out of time in the browser, and may not on the command line, which is faster";

pub struct Class {
    handed_in: HandedIn<'static>,
    roster: Roster,
}

impl Class {
    /// The files are never freed, since what borrows them lasts as long as the instance does.
    pub fn open(dropped: Tree, is_one: bool) -> Result<Self, Refused> {
        let dropped: &Tree = Box::leak(Box::new(dropped));
        let handed_in = HandedIn::open(dropped, &dropped.root()).map_err(Refused::by)?;
        let roster = if is_one { Roster::of_one } else { Roster::of_class }(&handed_in, &[]);
        Ok(Self { handed_in, roster })
    }

    /// Whether several of its students have a course site's names, or hand-in files. Anybody's folder has several programs.
    pub fn is_unmistakable(&self) -> bool {
        const SAMPLED: usize = 10;
        let has_handed_in = |student: &&Student| {
            student.id.is_some()
                || !unpack::work_of(&student.parts, self.handed_in.storage, &Settings::default())
                    .units
                    .is_empty()
        };
        self.roster.students.iter().take(SAMPLED).filter(has_handed_in).count() > 1
    }

    pub fn names(&self) -> Vec<String> {
        self.roster.students.iter().map(|student| student.name.clone()).collect()
    }

    fn student(&self, number: usize) -> Result<&Student, Refused> {
        self.roster.students.get(number).ok_or_else(|| Refused::by("there is no such student"))
    }

    /// `None` if it takes longer than `patience`.
    pub fn mark(
        &self,
        unit: &Unit,
        number: usize,
        patience: Option<Duration>,
    ) -> Result<Option<Mark>, Refused> {
        let student = self.student(number)?;
        let Some(mut marked) = unit.marking(patience, |marker| marker.mark_one(student, &self.handed_in))
        else {
            return Ok(None);
        };
        if marked.row.results.iter().any(|result| result.judgement.verdict == Verdict::Timeout) {
            marked.notes.push(SLOWER_HERE.to_owned());
        }
        Ok(Some(mark(unit, &marked)))
    }

    /// For a student whose work has ended the instance that was marking it.
    pub fn give_up(&self, unit: &Unit, number: usize, why: &str) -> Result<Mark, Refused> {
        Ok(mark(unit, &Marked::unmarked(&unit.assignment, self.student(number)?, why)))
    }

    /// The program at `path` in a student's work, as it was marked for a problem.
    pub fn program(
        &self,
        unit: &Unit,
        student: usize,
        problem: usize,
        path: &str,
    ) -> Result<Source, Refused> {
        let settings = &unit.problem(problem)?.settings;
        let work = unpack::work_of(
            &self.student(student)?.parts,
            self.handed_in.storage,
            &unit.assignment.common_settings(),
        );
        let language = match recognise::load_path(path, settings, &work) {
            Ok(loaded) => Some(loaded.language),
            Err(refusal) => refusal.language.and_then(Language::named),
        };
        Ok(program::gathered(path, language.or(settings.language).unwrap_or(LANGUAGES[0]), &work))
    }

    pub fn reports(&self, unit: &Unit, records: &[String]) -> Result<Reports, Refused> {
        let students = students(records)?;
        let letters = feedback::letters(&unit.assignment, &students).into_iter();
        let feedback = letters.map(|letter| Letter { name: letter.file_name, text: letter.text }).collect();
        let Roster { skipped, notes, .. } = &self.roster;
        let roster = Roster { students: Vec::new(), skipped: skipped.clone(), notes: notes.clone() };
        let report = Report::new(&unit.assignment, students, roster);
        let csv = String::from_utf8_lossy(&report.csv().map_err(Refused::by)?).into_owned();
        Ok(Reports { csv, remarks: report.account() + &report.lookalikes(), feedback })
    }
}

pub fn filled(
    unit: &Unit,
    export: &SourceFile,
    column: Option<&str>,
    records: &[String],
) -> Result<FilledGradebook, Refused> {
    let filled =
        Gradebook::read(export, column).map_err(Refused::by)?.filled(&unit.assignment, &students(records)?);
    Ok(FilledGradebook { bytes: filled.bytes, remarks: filled.remarks })
}

fn students(records: &[String]) -> Result<Vec<Marked>, Refused> {
    records.iter().map(|record| serde_json::from_str(record).map_err(Refused::by)).collect()
}

fn mark(unit: &Unit, marked: &Marked) -> Mark {
    let mut answers = Vec::new();
    for ((problem, results), answer) in unit.assignment.by_problem(&marked.row.results).zip(&marked.answers) {
        let program = answer.as_ref().map(|answer| answer.program.clone());
        answers.push(MarkedAnswer {
            program,
            score: problem.score(results),
            attempt: unit::attempt(results),
        });
    }
    Mark {
        score: unit.assignment.score(&marked.row.results),
        notes: marked.notes.clone(),
        answers,
        record: serde_json::to_string(marked).expect("every key is a string"),
    }
}
