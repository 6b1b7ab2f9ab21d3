//! An assignment, and how it is read. A mistake in one would cost every student marks, so each is an error.

mod case;
mod file;
mod reader;
pub mod rules;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::results::CaseResult;
use crate::base::diagnostic::{Diagnostic, Refusal};
use crate::base::limits;
use crate::base::source::{Files, Source, Sources};
use crate::lang::common::start::{Named, Request};
use crate::lang::{Loaded, Settings};
use crate::marking::judge::{Expectation, Limits};
use rules::Rules;

pub struct Assignment {
    /// There is at least one.
    pub problems: Vec<Problem>,
    /// Its own file, and those that it names.
    pub files: Vec<PathBuf>,
}

/// What one program has to do.
pub struct Problem {
    pub settings: Settings,
    pub main: Option<String>,
    pub starter: Option<Starter>,
    pub checks: bool,
    pub limits: Limits,
    pub rules: Rules,
    pub cases: Vec<Case>,
}

/// The file that students were given to start from.
pub struct Starter {
    pub source: Arc<Source>,
    /// `None` if it has gaps that keep it from compiling.
    pub loaded: Option<Loaded>,
}

impl Starter {
    /// With its imports, if it compiles.
    pub fn sources(&self) -> &[Arc<Source>] {
        self.loaded.as_ref().map_or(std::slice::from_ref(&self.source), |loaded| &loaded.sources)
    }
}

pub struct Case {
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

impl Assignment {
    pub fn read(path: &Path, files: &dyn Files) -> Result<Self, Refusal> {
        let file = files.read(path)?;
        if file.bytes.len() > limits::SOURCE_BYTES {
            return Err(format!("{} is larger than 16 MiB, the limit on an assignment", file.name).into());
        }
        let not_text = || file.not_text().replace("a program", "an assignment");
        let source = Arc::new(file.decode().ok_or_else(not_text)?);
        reader::read(&source, path, files).map_err(|error: Diagnostic| {
            let mut sources = Sources::default();
            sources.add(source);
            Refusal { sources, ..error.into() }
        })
    }

    /// Those of each problem in turn.
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.problems.iter().flat_map(|problem| &problem.cases)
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
