//! Finds the programs and their cases, and notes whatever it passes over.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::cases::{Case, Part, Parts};
use crate::base::source::{extension_of, is_hidden};
use crate::base::text::{reason, shown, unreadable};
use crate::lang::Language;
use crate::marking::assignment::ASSIGNMENT;
use crate::marking::host::Storage;
use crate::marking::judge::Compare;

pub struct Plan<'a> {
    pub storage: &'a dyn Storage,
    pub submissions: Vec<Submission>,
    /// The cases for every program, if they do not each have their own.
    shared_cases: Option<Vec<Case>>,
    /// With the reason.
    pub passed_over: BTreeMap<PathBuf, String>,
    compare: Compare,
    used_parts: BTreeSet<PathBuf>,
}

pub struct Submission {
    pub path: PathBuf,
    own_case: Option<Case>,
    /// Whether it is in a folder below those that were named, and has no case of its own.
    pub may_be_library: bool,
}

/// What is in a folder, as far as finding a program's own case goes.
#[derive(Default)]
struct Neighbours {
    parts: Parts,
    program_stems: BTreeSet<String>,
}

impl Neighbours {
    fn of(storage: &dyn Storage, paths: &[PathBuf]) -> Self {
        let programs = paths.iter().filter(|path| Part::of(path).is_none());
        Self { parts: Parts::among(storage, paths), program_stems: programs.map(|path| stem(path)).collect() }
    }
}

fn stem(path: &Path) -> String {
    shown(path.file_stem().unwrap_or_default().as_ref())
}

const HIDDEN: &str = "its name starts with a dot";

impl<'f> Plan<'f> {
    pub fn find(
        storage: &'f dyn Storage,
        paths: &[PathBuf],
        case_folder: Option<&Path>,
        compare: Compare,
    ) -> Result<Self, String> {
        let mut plan = Self {
            storage,
            submissions: Vec::new(),
            shared_cases: None,
            passed_over: BTreeMap::new(),
            compare,
            used_parts: BTreeSet::new(),
        };
        plan.shared_cases = case_folder.map(|folder| plan.cases_in(folder)).transpose()?;
        let mut listed: BTreeMap<&Path, Neighbours> = BTreeMap::new();
        for path in paths {
            if storage.is_folder(path).map_err(|error| unreadable(path, &error))? {
                plan.search(path, 0, case_folder.and_then(|folder| storage.canonical(folder)).as_deref());
            } else {
                let folder = path.parent().unwrap_or(Path::new(""));
                plan.add(
                    path.clone(),
                    false,
                    listed.entry(folder).or_insert_with(|| neighbours(storage, folder)),
                );
            }
        }
        plan.passed_over.retain(|path, _| !plan.used_parts.contains(path));
        if plan.submissions.is_empty() {
            let advice =
                if case_folder.is_some() { "" } else { " with a NAME.out or NAME.status beside them" };
            let listed =
                plan.passed_over.iter().map(|(path, reason)| format!("\nskipped {}: {reason}", shown(path)));
            return Err(format!("found no programs{advice}{}", listed.take(20).collect::<String>()));
        }
        Ok(plan)
    }

    pub fn has_shared_cases(&self) -> bool {
        self.shared_cases.is_some()
    }

    pub fn cases_for<'a>(&'a self, submission: &'a Submission) -> &'a [Case] {
        self.shared_cases.as_deref().unwrap_or(submission.own_case.as_slice())
    }

    fn pass_over(&mut self, path: &Path, reason: &str) {
        self.passed_over.insert(path.to_owned(), reason.to_owned());
    }

    fn case(&mut self, name: &str, parts: [Option<&Part>; 3]) -> Option<Case> {
        let case = Case::of(self.storage, name, parts, self.compare)?;
        self.used_parts.extend(parts.into_iter().flatten().map(|part| part.path.clone()));
        Some(case)
    }

    fn cases_in(&mut self, folder: &Path) -> Result<Vec<Case>, String> {
        let mut paths = self.storage.entries(folder).map_err(|error| unreadable(folder, &error))?;
        for path in &paths {
            self.pass_over(
                path,
                if is_hidden(path) { HIDDEN } else { "it is not named NAME.in, NAME.out or NAME.status" },
            );
        }
        paths.retain(|path| !is_hidden(path));
        let parts = Parts::among(self.storage, &paths);
        let (stems, mut cases) = (parts.stems(), Vec::new());
        for part in parts.all() {
            self.pass_over(&part.path, "another file is the same part of its case");
        }
        for stem in &stems {
            let own = parts.named(stem, |other| stems.contains(&other));
            match self.case(stem, own) {
                Some(case) => cases.push(case),
                None => {
                    for input in own.into_iter().flatten() {
                        self.pass_over(&input.path, "it has no .out or .status beside it");
                    }
                }
            }
        }
        if cases.is_empty() {
            Err(format!("{} has no NAME.out or NAME.status", shown(folder)))
        } else {
            Ok(cases)
        }
    }

    fn search(&mut self, folder: &Path, depth: usize, case_folder: Option<&Path>) {
        let paths = match self.storage.entries(folder) {
            Ok(paths) if paths.is_empty() => return self.pass_over(folder, "it is empty"),
            Ok(paths) => paths,
            Err(error) => return self.pass_over(folder, &format!("it cannot be read: {}", reason(&error))),
        };
        let has = |name: &str| paths.iter().any(|path| path.ends_with(name));
        if depth > 0
            && !self.has_shared_cases()
            && has(ASSIGNMENT)
            && (has("run_autograder") || has("solutions"))
        {
            return self.pass_over(folder, "it is an assignment, which is for `gfsc grade`");
        }
        let neighbours = Neighbours::of(self.storage, &paths);
        let has_parts = !self.has_shared_cases() || self.storage.canonical(folder).as_deref() == case_folder;
        for path in paths {
            let extension = extension_of(&path);
            let is_folder = self.storage.is_folder(&path).unwrap_or(false);
            if is_hidden(&path) {
                self.pass_over(&path, HIDDEN);
            } else if is_folder && self.storage.is_link(&path) {
                // Links could form a cycle.
                self.pass_over(&path, "it is a link to a folder");
            } else if is_folder {
                if self.storage.canonical(&path).as_deref() != case_folder {
                    self.search(&path, depth + 1, case_folder);
                }
            } else if !self.storage.is_file(&path) {
                self.pass_over(&path, "it is not an ordinary file");
            } else if has_parts && Part::of(&path).is_some() {
                if !self.has_shared_cases() {
                    self.pass_over(&path, "no program uses it as a case");
                }
            } else if Language::may_have_extension(&extension) {
                self.add(path, depth > 0, &neighbours);
            } else {
                self.pass_over(
                    &path,
                    "its extension is not a program's; name the file itself, or use `gfsc grade`",
                );
            }
        }
    }

    fn add(&mut self, path: PathBuf, is_nested: bool, neighbours: &Neighbours) {
        let mut own_case = None;
        if !self.has_shared_cases() {
            let name = stem(&path);
            own_case = self
                .case(&name, neighbours.parts.named(&name, |other| neighbours.program_stems.contains(other)));
            if own_case.is_none() {
                return self.pass_over(&path, "it has no .out or .status beside it");
            }
        }
        self.passed_over.remove(&path);
        self.submissions.push(Submission { path, may_be_library: is_nested && own_case.is_none(), own_case });
    }
}

/// Their paths are spelt as `folder` is, even if that is empty.
fn neighbours(storage: &dyn Storage, folder: &Path) -> Neighbours {
    let paths = storage.entries(&Path::new(".").join(folder)).unwrap_or_default();
    Neighbours::of(
        storage,
        &paths.iter().filter_map(|path| Some(folder.join(path.file_name()?))).collect::<Vec<_>>(),
    )
}
