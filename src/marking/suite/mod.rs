//! `gfsc test`: runs compiled programs against cases, in parallel and within limits.

mod cases;
mod plan;
mod schedule;
mod trial;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

pub use plan::Plan;

use crate::base::text::shown;
use crate::compiler::BuildOptions;
use crate::lang::Settings;
use crate::marking::judge::{Limits, Verdict};
use crate::os::build::Linker;

pub struct Rules {
    pub settings: Settings,
    pub build: BuildOptions,
    pub linker: Option<Linker>,
    pub limits: Limits,
    pub differential: bool,
    pub checks: bool,
    /// The most programs to run at once.
    pub workers: usize,
    /// Why programs are interpreted, once it turns out that they have to be.
    pub fallback: OnceLock<String>,
}

/// How one program did on one case.
pub struct Mark {
    pub case: String,
    pub verdict: Verdict,
    /// Printable lines that explain a failure.
    pub detail: String,
    /// Elapsed, with any compiling that this case was the first to need.
    pub time: Duration,
}

pub struct Graded {
    pub program: String,
    pub marks: Vec<Mark>,
    /// The program's own file and then its imports, by their canonical paths.
    pub files: Vec<PathBuf>,
}

/// A file or a folder that was not used.
#[derive(Clone, serde::Serialize)]
pub struct Skipped {
    pub path: String,
    pub reason: String,
}

pub struct Results {
    pub graded: Vec<Graded>,
    pub skipped: Vec<Skipped>,
}

/// `on_progress` is told the number of cases that have just been marked.
pub fn grade(plan: &Plan<'_>, rules: &Rules, on_progress: impl Fn(usize) + Sync) -> Results {
    let graded = schedule::grade_all(plan, rules, &on_progress);
    let read: BTreeSet<&PathBuf> = graded.iter().flat_map(|graded| &graded.files).collect();
    let mut skipped = Vec::new();
    for (path, reason) in &plan.passed_over {
        if !plan.storage.canonical(path).is_some_and(|path| read.contains(&path)) {
            skipped.push(Skipped { path: shown(path), reason: reason.clone() });
        }
    }
    let importers: Vec<Option<String>> = graded.iter().map(|own| importer_of(own, &graded)).collect();
    let mut programs = Vec::new();
    for ((own, submission), importer) in graded.into_iter().zip(&plan.submissions).zip(importers) {
        match importer.filter(|_| submission.may_be_library) {
            Some(importer) => skipped.push(Skipped {
                path: own.program,
                reason: format!("it is a library, which {importer} imports"),
            }),
            None => programs.push(own),
        }
    }
    Results { graded: programs, skipped }
}

/// In a student's own folder, a file that another imports is a library, unless the import is mutual.
fn importer_of(own: &Graded, all: &[Graded]) -> Option<String> {
    let imports = |importer: &Graded, other: &Graded| {
        other.files.first().is_some_and(|file| importer.files.iter().skip(1).any(|import| import == file))
    };
    all.iter().find(|other| imports(other, own) && !imports(own, other)).map(|other| other.program.clone())
}
