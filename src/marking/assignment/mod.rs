//! An assignment, and how it is read. A mistake in one would cost every student marks, so each is an error.

mod case;
mod file;
pub mod given;
mod problem;
mod reader;
pub mod rules;
mod solution;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::host::Processor;
use super::results::CaseResult;
use crate::base::diagnostic::{Diagnostic, Refusal};
use crate::base::limits;
use crate::base::source::{Files, Source, Sources};
use crate::base::text::shown;
use crate::lang::common::start::{Named, Request};
use crate::lang::{Loaded, Settings};
use crate::marking::judge::{Expectation, Limits};
use rules::Rules;

/// The name of a unit's own file.
pub const ASSIGNMENT: &str = "assignment.toml";

pub struct Assignment {
    pub title: Option<String>,
    /// In Markdown. Where problems have names, it is about all of them.
    pub statement: Option<String>,
    /// There is at least one. If it has no name, it is the only one.
    pub problems: Vec<Problem>,
    /// Its own file, and those that it names.
    pub files: Vec<PathBuf>,
}

/// What one program has to do.
pub struct Problem {
    pub name: Option<String>,
    pub title: Option<String>,
    pub statement: Option<String>,
    pub settings: Settings,
    pub main: Option<String>,
    pub starter: Option<Starter>,
    pub solution: Option<Loaded>,
    pub checks: bool,
    pub limits: Limits,
    pub rules: Rules,
    pub cases: Vec<Case>,
    /// How many more the teacher has. Only a hand-out says so.
    pub further_cases: usize,
}

/// The file that students were given to start from.
pub struct Starter {
    pub source: Arc<Source>,
    /// `None` if it has gaps that keep it from compiling.
    pub loaded: Option<Loaded>,
    /// Those that could be found, whether or not it compiles.
    pub imports: Vec<Arc<Source>>,
}

impl Starter {
    /// With its imports, if it compiles.
    pub fn sources(&self) -> &[Arc<Source>] {
        self.loaded.as_ref().map_or(std::slice::from_ref(&self.source), |loaded| &loaded.sources)
    }
}

pub struct Case {
    /// The name of its problem.
    pub problem: Option<String>,
    pub name: String,
    pub points: f64,
    pub is_hidden: bool,
    pub max_steps: u64,
    pub start: Request,
    pub end: Vec<Named>,
    pub input: Vec<u8>,
    /// The file that holds exactly that input, if there is one.
    pub input_file: Option<PathBuf>,
    pub expectation: Expectation,
}

impl Case {
    pub fn earned(&self, result: &CaseResult) -> f64 {
        if result.has_passed() { self.points } else { 0.0 }
    }

    /// Its name among the cases of all the problems.
    pub fn label(&self) -> String {
        self.problem.as_ref().map_or_else(|| self.name.clone(), |problem| format!("{problem}/{}", self.name))
    }
}

impl Assignment {
    /// It runs the solutions, for the cases that take their values from those.
    pub fn read(path: &Path, files: &dyn Files, processor: &dyn Processor) -> Result<Self, Refusal> {
        let inside = path.join(ASSIGNMENT);
        if files.is_file(&inside) {
            return Err(format!("{} is a folder; did you mean {}?", shown(path), shown(&inside)).into());
        }
        let file = files.read(path)?;
        if file.bytes.len() > limits::SOURCE_BYTES {
            return Err(format!("{} is larger than 16 MiB, the limit on an assignment", file.name).into());
        }
        let not_text = || file.not_text().replace("a program", "an assignment");
        let source = Arc::new(file.decode().ok_or_else(not_text)?);
        reader::read(&source, path, files, processor).map_err(|error: Diagnostic| {
            let mut sources = Sources::default();
            sources.add(source);
            Refusal { sources, ..error.into() }
        })
    }

    /// What tells a student's programs from their other files, before it is known which problem each is for.
    pub fn common_settings(&self) -> Settings {
        let language = |problem: &Problem| problem.settings.language.map(|language| language.name);
        match self.problems.iter().all(|problem| language(problem) == language(&self.problems[0])) {
            true => self.problems[0].settings.clone(),
            false => Settings { is_handed_in: true, ..Settings::default() },
        }
    }

    /// Those of each problem in turn.
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.problems.iter().flat_map(|problem| &problem.cases)
    }

    /// Each problem with its own part of `results`, which has one for each case.
    pub fn by_problem<'r>(
        &self,
        mut results: &'r [CaseResult],
    ) -> impl Iterator<Item = (&Problem, &'r [CaseResult])> {
        self.problems
            .iter()
            .map(move |problem| (problem, results.split_off(..problem.cases.len()).unwrap_or_default()))
    }

    /// `results` has one for each case.
    pub fn score(&self, results: &[CaseResult]) -> f64 {
        earned(self.cases(), results)
    }

    pub fn possible(&self) -> f64 {
        total(self.cases())
    }
}

impl Problem {
    /// What a hand-out page keeps its answer under, and hands that in under.
    pub fn key(&self) -> &str {
        self.name.as_deref().unwrap_or("main")
    }

    /// Its name, as a file may have it on any system.
    pub fn stem(&self) -> String {
        const LONGEST: usize = 100;
        const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
        let name = self.key();
        let is_plain = |character: char| character.is_alphanumeric() || character == '-';
        let stem = name[..name.floor_char_boundary(LONGEST)].replace(|character| !is_plain(character), "_");
        let is_device = DEVICES.contains(&stem.to_lowercase().trim_end_matches(char::is_numeric));
        if is_device || stem.starts_with('-') { format!("_{stem}") } else { stem }
    }

    pub fn possible(&self) -> f64 {
        total(self.cases.iter())
    }

    /// `results` has one for each of its cases.
    pub fn score(&self, results: &[CaseResult]) -> f64 {
        earned(self.cases.iter(), results)
    }
}

fn earned<'a>(cases: impl Iterator<Item = &'a Case>, results: &[CaseResult]) -> f64 {
    total(cases.zip(results).filter(|(_, result)| result.has_passed()).map(|(case, _)| case))
}

/// The sum of the points of some cases, without the dust that adding fractions leaves.
fn total<'a>(cases: impl Iterator<Item = &'a Case>) -> f64 {
    (cases.fold(0.0, |sum, case| sum + case.points) * 1e6).round() / 1e6
}
