//! `gfsc test`: runs compiled programs against cases, in parallel and within limits.

mod cases;
mod ending;
mod judge;
pub mod report;
mod trial;

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

pub use cases::Plan;
pub use ending::{Ending, Finished, Limits};

use crate::compile::BuildOptions;
use crate::lang::{self, Settings};
use crate::os::clock::Stopwatch;
use crate::os::interrupt;
use crate::source::SourceFile;
use crate::text::reason;
use cases::{Case, Submission};
use judge::Judgement;
use trial::Trial;

pub struct Rules {
    pub settings: Settings,
    pub build: BuildOptions,
    pub timeout: Duration,
    pub max_output: usize,
    pub differential: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(into = "&str")]
pub enum Verdict {
    Pass,
    WrongOutput,
    WrongStatus,
    Rejected,
    Fault,
    StepLimit,
    Timeout,
    OutputLimit,
    /// The interpreter and the executable differ, which is a bug in gfsc.
    Mismatch,
    /// The test could not be carried out.
    Error,
}

impl From<Verdict> for &str {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => "pass",
            Verdict::WrongOutput => "wrong-output",
            Verdict::WrongStatus => "wrong-status",
            Verdict::Rejected => "rejected",
            Verdict::Fault => "fault",
            Verdict::StepLimit => "step-limit",
            Verdict::Timeout => "timeout",
            Verdict::OutputLimit => "output-limit",
            Verdict::Mismatch => "mismatch",
            Verdict::Error => "error",
        }
    }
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

/// `on_progress` is called after each program.
pub fn grade(plan: &Plan, rules: &Rules, on_progress: impl Fn() + Sync) -> Vec<Graded> {
    // Each run in progress sees the signal and kills its program, and then the signal takes effect.
    let _deferred = interrupt::defer();
    let grade_one = |submission: &Submission| {
        if interrupt::is_pending() {
            return None;
        }
        let graded = grade_submission(&submission.path, plan.cases_for(submission), rules);
        on_progress();
        Some(graded)
    };
    let graded: Vec<Graded> =
        crate::parallel::map(plan.submissions.iter().collect(), rules.build.threads, grade_one)
            .into_iter()
            .flatten()
            .collect();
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

fn grade_submission(path: &Path, cases: &[Case], rules: &Rules) -> Graded {
    let loaded =
        SourceFile::read(path).map_err(Into::into).and_then(|file| lang::load(&file, &rules.settings));
    let sources = &loaded.as_ref().map_or_else(|refusal| refusal, |loaded| &loaded.diagnostics).sources;
    let files = sources.iter().filter_map(|source| source.path.as_ref()?.canonicalize().ok()).collect();
    let trial = loaded.as_ref().map(|loaded| Trial::new(loaded, rules));
    let mark = |case: &Case| {
        let stopwatch = Stopwatch::start();
        let Judgement { verdict, detail } = match (&case.expectation, &trial) {
            (Err(problem), _) => Judgement::new(Verdict::Error, problem),
            (Ok(expectation), Err(refusal)) => judge::refusal(expectation, refusal),
            (Ok(expectation), Ok(trial)) => trial
                .judge(expectation)
                .unwrap_or_else(|error| Judgement::new(Verdict::Error, &reason(&error))),
        };
        Mark { case: case.name.clone(), verdict, detail, time: stopwatch.elapsed() }
    };
    Graded { program: crate::text::shown(path), marks: cases.iter().map(mark).collect(), files }
}
