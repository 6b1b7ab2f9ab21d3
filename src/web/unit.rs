//! A unit in the page: a teacher's, to be checked and handed out, or a hand-out's, which checks a student's answers.

use std::path::Path;
use std::time::Duration;

use super::finding::Found;
use super::processor::Browser;
use super::protocol::{self, Attempt, MachineOption, Outcome, Refused, Source, Staging};
use super::tree::Tree;
use super::{presentation, program};
use crate::base::diagnostic::Refusal;
use crate::base::source::Files;
use crate::compiler::BuildOptions;
use crate::compiler::backend::Target;
use crate::lang::Loaded;
use crate::marking::assignment::{ASSIGNMENT, Assignment, Problem, given};
use crate::marking::class::{self, Marker};
use crate::marking::handout::{self, Handout};
use crate::marking::host::Processor;
use crate::marking::reports::proof;
use crate::marking::results::{CaseResult, common_refusal};
use crate::marking::submissions::recognise;
use crate::marking::submissions::work::{File, Work};

pub struct Unit {
    pub assignment: Assignment,
    name: String,
    tree: Tree,
    clock: fn() -> Duration,
}

impl Unit {
    pub fn read(Found { tree, assignment }: Found, clock: fn() -> Duration) -> Result<Self, Refused> {
        let assignment = Assignment::read(&assignment, &tree, &Browser::new(clock, None))?;
        Ok(Self { name: handout::name_of(&assignment, &tree), assignment, tree, clock })
    }

    /// The one that a hand-out page has in it, and how that is shown.
    pub fn embedded_as(json: &str, clock: fn() -> Duration) -> Result<(Self, protocol::Handout), Refused> {
        let Handout { name, openings, files } = Handout::embedded_as(json).map_err(Refused::by)?;
        let mut tree = Tree::default();
        for (path, bytes) in &files {
            tree.add(path.as_ref(), bytes);
        }
        let unit = Self { name, ..Self::read(Found { tree, assignment: ASSIGNMENT.into() }, clock)? };
        let mut starters = Vec::new();
        for (opening, problem) in openings.iter().zip(&unit.assignment.problems) {
            let language = program::language(&opening.language)?;
            let mut starter = program::gathered(&opening.file, language, &unit.tree);
            starter.machine = Some(machine(problem));
            starters.push(starter);
        }
        let shown = protocol::Handout { unit: unit.shown(), starters };
        Ok((unit, shown))
    }

    pub fn shown(&self) -> protocol::Unit {
        presentation::unit(&self.name, &self.assignment, &self.tree)
    }

    /// `None` if `job` was still at work after `patience`.
    pub fn marking<T>(&self, patience: Option<Duration>, job: impl FnOnce(&Marker<'_>) -> T) -> Option<T> {
        let browser = Browser::new(self.clock, patience);
        // Nothing is built, so any target will do.
        let build = BuildOptions::new(Target::Baseline(target_lexicon::Triple::unknown()));
        let result = job(&Marker::new(&self.assignment, build, &self.tree, &browser));
        (!browser.is_interrupted()).then_some(result)
    }

    pub fn proofs(&self) -> Vec<protocol::Proof> {
        let proofs = self.marking(None, |marker| marker.proofs()).unwrap_or_default();
        let mut shown = Vec::new();
        for (problem, proof) in self.assignment.problems.iter().zip(proofs) {
            let findings = class::without_commands(&proof::findings(problem, &proof));
            shown.push(protocol::Proof { holds: proof.holds(), findings });
        }
        shown
    }

    pub fn handout_in(&self, playground: &[u8]) -> Result<String, Refused> {
        Handout::of(&self.assignment, &self.tree)
            .and_then(|handout| handout.in_page(playground))
            .map_err(Refused::by)
    }

    pub fn problem(&self, number: usize) -> Result<&Problem, Refused> {
        self.assignment.problems.get(number).ok_or_else(|| Refused::by("there is no such problem"))
    }

    pub fn check(
        &self,
        number: usize,
        program: &Source,
        patience: Option<Duration>,
    ) -> Result<Option<Attempt>, Refused> {
        let problem = self.problem(number)?;
        let loaded = as_handed_in(program, problem);
        // A problem whose cases are all hidden has no result that would tell of this.
        let refusal = match &loaded {
            Ok(loaded) => problem.rules.broken_by(loaded).map(|judgement| judgement.detail),
            Err(refusal) => Some(refusal.render(false)),
        };
        let results = self.marking(patience, |marker| marker.results(problem, &loaded));
        Ok(results.map(|results| Attempt { refusal, ..attempt(&results) }))
    }

    pub fn staging(&self, number: usize, case: usize, program: &Source) -> Result<Staging, Refused> {
        let problem = self.problem(number)?;
        let case = problem.cases.get(case).ok_or_else(|| Refused::by("there is no such case"))?;
        let loaded = as_handed_in(program, problem).ok();
        let added = loaded.as_ref().map(|loaded| problem.added_cells(loaded));
        let start = given::with_cells(&case.start, &added.unwrap_or_default());
        let mut lines: Vec<String> = start.values.iter().map(ToString::to_string).collect();
        lines.extend(start.call.map(|label| format!("call {label}")));
        let input = String::from_utf8(case.input.clone())
            .map_err(|_| Refused::by("this case's input is not text, so the page cannot step through it"))?;
        Ok(Staging {
            machine: machine(problem),
            set: (!lines.is_empty()).then(|| lines.join("\n")),
            input: loaded.is_none_or(|loaded| loaded.language.reads).then_some(input),
            checks: problem.checks,
        })
    }
}

/// Reads it as `gfsc grade` reads an answer in a hand-in file.
fn as_handed_in(program: &Source, problem: &Problem) -> Result<Loaded, Refusal> {
    let language = crate::lang::Language::named(&program.language);
    let mut work = Work::default();
    for file in &program.files {
        let bytes = program.read(Path::new(&file.name))?.bytes;
        work.files.insert(file.name.clone(), File { bytes, language, ..File::default() });
    }
    recognise::load_path(program.files.first().map_or("", |main| &main.name), &problem.settings, &work)
}

fn machine(problem: &Problem) -> Vec<MachineOption> {
    problem.settings.numbers().map(|(name, value)| MachineOption { name: name.to_owned(), value }).collect()
}

/// `results` are those of one program on one problem.
pub fn attempt(results: &[CaseResult]) -> Attempt {
    let mut cases = Vec::new();
    for CaseResult { judgement, .. } in results {
        let verdict = <&str>::from(judgement.verdict).to_owned();
        cases.push(Outcome { verdict, detail: class::without_commands(&judgement.detail) });
    }
    Attempt { refusal: common_refusal(results).map(class::without_commands), cases }
}
