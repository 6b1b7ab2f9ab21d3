//! Searches the disk for the programs that import a file, and that the editor does not have open.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::documents::{Documents, Program};
use crate::base::source::{extension_of, is_hidden};
use crate::lang::Language;

/// How many files and folders are looked at.
pub const MOST_SEARCHED: usize = 100_000;

#[derive(Default)]
pub struct Importers {
    pub programs: Vec<Program>,
    /// Whether the search reached its limit, so that there may be more.
    pub is_cut_short: bool,
}

struct Search {
    folder: PathBuf,
    goes_deeper: bool,
}

impl Importers {
    /// The programs that mention the library's name: anywhere in the workspace, in its folder or in the one above.
    pub fn of(documents: &Documents<'_>, library: &Path) -> Self {
        let name = library.file_name().unwrap_or_default().to_string_lossy();
        let mut pending: VecDeque<Search> =
            documents.roots.iter().map(|root| Search { folder: root.clone(), goes_deeper: true }).collect();
        // These wait for the workspace, which may have them too and would search them to the bottom.
        let mut near =
            library.ancestors().skip(1).take(2).map(|own| Search { folder: own.into(), goes_deeper: false });
        let (mut searched, mut looked_at, mut found) = (BTreeSet::new(), 0, Self::default());
        while let Some(Search { folder, goes_deeper }) = pending.pop_front().or_else(|| near.next()) {
            // Roots may repeat or hold one another, and a link may lead back up.
            if !searched.insert(documents.folders.canonical(&folder)) {
                continue;
            }
            for path in documents.folders.list(&folder) {
                looked_at += 1;
                if looked_at > MOST_SEARCHED {
                    return Self { is_cut_short: true, ..found };
                } else if documents.folders.is_file(&path) {
                    found.programs.extend(closed_program(documents, &path, &name));
                } else if goes_deeper && !is_hidden(&path) {
                    pending.push_back(Search { folder: path, goes_deeper });
                }
            }
        }
        found
    }
}

/// The program in this file, if the file is closed and has `name` in its text.
fn closed_program(documents: &Documents<'_>, path: &Path, name: &str) -> Option<Program> {
    if !Language::may_have_extension(&extension_of(path)) || documents.document_at(path).is_some() {
        return None;
    }
    let source = documents.folders.read(path).ok()?.decode().filter(|source| source.text.contains(name))?;
    Some(documents.parse(&documents.uri_of(path), &Arc::new(source), None))
}
