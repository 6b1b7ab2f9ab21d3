//! `gfsc test`: runs compiled programs against cases, in parallel and within limits.

mod cases;
mod coverage;
mod plan;
mod schedule;

use std::collections::BTreeSet;
use std::path::PathBuf;

pub use coverage::coverage;
pub use plan::Plan;

use super::results::{Row, Skipped};
use super::runner::Policy;
use crate::base::text::shown;
use crate::lang::Settings;

pub struct Tester<'a> {
    pub plan: &'a Plan<'a>,
    pub settings: Settings,
    pub policy: Policy<'a>,
}

/// One program's results.
struct Tested {
    row: Row,
    /// The program's own file and then its imports, by their canonical paths.
    files: Vec<PathBuf>,
}

pub struct Results {
    pub rows: Vec<Row>,
    pub skipped: Vec<Skipped>,
}

/// `on_progress` is told the number of cases that have just been marked.
pub fn run(tester: &Tester<'_>, workers: usize, on_progress: impl Fn(usize) + Sync) -> Results {
    let plan = tester.plan;
    let tested = schedule::test_all(tester, workers, &on_progress);
    let read: BTreeSet<&PathBuf> = tested.iter().flat_map(|tested| &tested.files).collect();
    let mut skipped = Vec::new();
    for (path, reason) in &plan.passed_over {
        if !plan.storage.canonical(path).is_some_and(|path| read.contains(&path)) {
            skipped.push(Skipped { path: shown(path), reason: reason.clone() });
        }
    }
    let importers: Vec<Option<String>> = tested.iter().map(|own| importer_of(own, &tested)).collect();
    let mut rows = Vec::new();
    for ((own, submission), importer) in tested.into_iter().zip(&plan.submissions).zip(importers) {
        match importer {
            Some(importer) if submission.may_be_library => skipped.push(Skipped {
                path: own.row.name,
                reason: format!("it is a library, which {importer} imports"),
            }),
            _ => rows.push(own.row),
        }
    }
    Results { rows, skipped }
}

/// In a student's own folder, a file that another imports is a library, unless the import is mutual.
fn importer_of(own: &Tested, all: &[Tested]) -> Option<String> {
    let imports = |importer: &Tested, other: &Tested| {
        other.files.first().is_some_and(|file| importer.files.iter().skip(1).any(|import| import == file))
    };
    all.iter().find(|other| imports(other, own) && !imports(own, other)).map(|other| other.row.name.clone())
}
