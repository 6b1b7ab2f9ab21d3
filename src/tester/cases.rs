//! Finds programs and cases.
//!
//! A case is `NAME.in`, `NAME.out` and `NAME.status`, of which one of the last two must exist.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use gfsc_runtime::fault::FAULT_STATUS;

use crate::judge::Expectation;
use crate::lang::Language;
use crate::os::files::{self, Disk, unreadable};
use crate::source::Files;
use crate::text::{quoted, shown};

pub struct Plan {
    pub submissions: Vec<Submission>,
    /// The cases for every program, if they do not each have their own.
    shared_cases: Option<Vec<Case>>,
    pub warnings: Vec<String>,
}

pub struct Submission {
    pub path: PathBuf,
    own_case: Option<Case>,
    /// Whether it is in a folder below those that were named, and has no case of its own.
    pub may_be_library: bool,
}

pub struct Case {
    pub name: String,
    /// Or why its files could not be read.
    pub expectation: Result<Expectation, String>,
}

impl Plan {
    pub fn find(paths: &[PathBuf], case_folder: Option<&Path>) -> Result<Self, String> {
        let mut plan = Self { submissions: Vec::new(), shared_cases: None, warnings: Vec::new() };
        plan.shared_cases = case_folder.map(|folder| plan.cases_in(folder)).transpose()?;
        for path in paths {
            if files::is_folder(path).map_err(|error| unreadable(path, &error))? {
                plan.search(path, 0, case_folder.and_then(|folder| Disk.canonical(folder)).as_deref());
            } else {
                plan.add(path.clone(), false);
            }
        }
        if plan.submissions.is_empty() {
            let advice =
                if case_folder.is_some() { "" } else { " with a NAME.out or NAME.status beside them" };
            return Err(format!("found no programs{advice}"));
        }
        Ok(plan)
    }

    pub fn has_shared_cases(&self) -> bool {
        self.shared_cases.is_some()
    }

    pub fn cases_for<'a>(&'a self, submission: &'a Submission) -> &'a [Case] {
        self.shared_cases.as_deref().unwrap_or(submission.own_case.as_slice())
    }

    fn cases_in(&mut self, folder: &Path) -> Result<Vec<Case>, String> {
        let paths = entries(folder).map_err(|error| unreadable(folder, &error))?;
        let is_part = |path: &&PathBuf| {
            path.extension()
                .is_some_and(|extension| ["in", "out", "status"].iter().any(|part| extension == *part))
        };
        let mut cases = Vec::new();
        for input in
            paths.iter().filter(is_part).map(|path| path.with_extension("in")).collect::<BTreeSet<_>>()
        {
            match Case::beside(&input) {
                Some(case) => cases.push(case),
                None => self
                    .warnings
                    .push(format!("{} is skipped: it has no .out or .status beside it", shown(&input))),
            }
        }
        if cases.is_empty() {
            Err(format!("{} has no NAME.out or NAME.status", shown(folder)))
        } else {
            Ok(cases)
        }
    }

    /// Links are not followed into folders, since they could form a cycle.
    fn search(&mut self, folder: &Path, depth: usize, case_folder: Option<&Path>) {
        let found = entries(folder).inspect_err(|error| self.warnings.push(unreadable(folder, error)));
        for path in found.unwrap_or_default() {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            let is_folder = files::is_folder(&path).unwrap_or(false) && !files::is_link(&path);
            if is_folder && Disk.canonical(&path).as_deref() != case_folder {
                self.search(&path, depth + 1, case_folder);
            } else if Disk.is_file(&path) && Language::may_have_extension(&extension) {
                self.add(path, depth > 0);
            }
        }
    }

    fn add(&mut self, path: PathBuf, is_nested: bool) {
        let own_case = if self.has_shared_cases() { None } else { Case::beside(&path) };
        if self.has_shared_cases() || own_case.is_some() {
            self.submissions.push(Submission {
                path,
                may_be_library: is_nested && own_case.is_none(),
                own_case,
            });
        }
    }
}

/// In order, without hidden files.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = files::entries(folder)?;
    paths.retain(|path| !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b"."));
    Ok(paths)
}

impl Case {
    fn beside(path: &Path) -> Option<Self> {
        let [input, output, status] = ["in", "out", "status"]
            .map(|extension| Some(path.with_extension(extension)).filter(|path| Disk.is_file(path)));
        let name = shown(path.file_stem()?.as_ref());
        (output.is_some() || status.is_some())
            .then(|| Self { name, expectation: Expectation::read(input, output, status) })
    }
}

impl Expectation {
    fn read(
        input: Option<PathBuf>,
        output: Option<PathBuf>,
        status: Option<PathBuf>,
    ) -> Result<Self, String> {
        let output =
            output.map(|path| files::read(&path).map_err(|error| unreadable(&path, &error))).transpose()?;
        Ok(Self {
            input,
            output: output.unwrap_or_default(),
            status: status.map_or(Ok(Some(0)), |path| read_status(&path))?,
        })
    }
}

fn read_status(path: &Path) -> Result<Option<u8>, String> {
    let file = Disk.read(path)?;
    match &*file.decode().ok_or_else(|| file.not_text())?.text.trim().to_lowercase() {
        "" => Ok(Some(0)),
        "fault" => Ok(Some(FAULT_STATUS)),
        "reject" => Ok(None),
        word => word.parse().map(Some).map_err(|_| {
            format!("{} holds {}, but should hold a status, `fault` or `reject`", file.name, quoted(word))
        }),
    }
}
