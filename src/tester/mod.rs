//! `gfsc test`: runs compiled programs against cases, in parallel and within limits.

mod cases;
pub mod report;
mod schedule;
mod trial;

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

pub use cases::Plan;

use crate::compile::BuildOptions;
use crate::judge::Verdict;
use crate::lang::Settings;
use crate::os::build::Linker;
use cases::Submission;

pub struct Rules {
    pub settings: Settings,
    pub build: BuildOptions,
    pub linker: Option<Linker>,
    pub timeout: Duration,
    pub max_output: usize,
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
    files: Vec<PathBuf>,
}

/// `on_progress` is told the number of cases that have just been marked.
pub fn grade(plan: &Plan, rules: &Rules, on_progress: impl Fn(usize) + Sync) -> Vec<Graded> {
    without_libraries(plan, schedule::grade_all(plan, rules, &on_progress))
}

fn without_libraries(plan: &Plan, graded: Vec<Graded>) -> Vec<Graded> {
    // In a student's own folder, a file that another imports is a library, unless the import is mutual.
    let imports = |importer: &Graded, other: &Graded| {
        other.files.first().is_some_and(|file| importer.files.iter().skip(1).any(|import| import == file))
    };
    let importers: Vec<&Graded> = graded.iter().filter(|graded| graded.files.len() > 1).collect();
    let is_library = |(this, submission): (&Graded, &Submission)| {
        submission.may_be_library
            && importers.iter().any(|other| imports(other, this) && !imports(this, other))
    };
    let libraries: Vec<bool> = graded.iter().zip(&plan.submissions).map(is_library).collect();
    graded
        .into_iter()
        .zip(libraries)
        .filter(|(_, is_library)| !is_library)
        .map(|(graded, _)| graded)
        .collect()
}
