//! Finds a unit's assignment file among what has been dropped, which may be a zip file.

use std::path::{Path, PathBuf};

use super::tree::Tree;
use crate::base::source::{self, Files};
use crate::base::text::shown;
use crate::marking::assignment::ASSIGNMENT;
use crate::marking::handout;
use crate::marking::submissions::handed_in::{self, HandedIn, Stored};
use crate::marking::submissions::work;

/// Of a unit's zip file, unpacked.
const MOST_BYTES: u64 = 64 << 20;

pub struct Found {
    pub tree: Tree,
    pub assignment: PathBuf,
}

/// `None` if it is no unit.
///
/// `open` is the name of the open unit's assignment file, if what has been dropped may be its class. Students hand in
/// their copies of that file, so it then has to be the teacher's own, under that name, in a folder that holds all the rest.
pub fn unit(dropped: Tree, open: Option<&str>) -> Result<Option<Found>, String> {
    let tree = unpacked(&dropped, open)?.unwrap_or(dropped);
    let names: Vec<String> = tree.files().map(|path| path.to_string_lossy().into_owned()).collect();
    let mut candidates = candidates(&names, open);
    // One that is dropped alone is meant as one, and its mistakes should be told.
    candidates.retain(|name| names.len() == 1 || is_an_assignment(name.as_ref(), &tree));
    if open.is_some() && names.len() > 1 {
        candidates
            .retain(|name| !tree.read(name.as_ref()).is_ok_and(|file| handout::is_students_copy(&file)));
    }
    let depth = |name: &str| name.matches('/').count();
    let least = candidates.iter().map(|name| depth(name)).min();
    candidates.retain(|name| Some(depth(name)) == least);
    if candidates.iter().any(|name| work::file_name(name) == ASSIGNMENT) {
        candidates.retain(|name| work::file_name(name) == ASSIGNMENT);
    }
    match candidates[..] {
        [] => Ok(None),
        [only] => Ok(Some(Found { assignment: only.into(), tree })),
        [first, second, ..] => Err(format!(
            "both {} and {} are assignment files; drop one unit at a time",
            shown(first.as_ref()),
            shown(second.as_ref())
        )),
    }
}

/// Those that might be the one, going by their names. Notepad adds `.txt`.
fn candidates<'a>(names: &'a [String], open: Option<&str>) -> Vec<&'a str> {
    let seen = || names.iter().map(String::as_str).filter(|name| is_meant(name));
    let is_on_top = |name: &str| {
        let folder = &name[..name.len() - work::file_name(name).len()];
        seen().all(|other| other.starts_with(folder))
    };
    let is_toml = |name: &str| name.to_lowercase().trim_end_matches(".txt").ends_with(".toml");
    seen()
        .filter(|name| {
            is_toml(name)
                && (open.is_none_or(|open| {
                    names.len() == 1
                        || (is_on_top(name) && [open, ASSIGNMENT].contains(&work::file_name(name)))
                }))
        })
        .collect()
}

fn is_meant(name: &str) -> bool {
    handed_in::debris(name).is_none() && !work::is_hidden(name)
}

fn is_an_assignment(path: &Path, tree: &Tree) -> bool {
    let text = tree.read(path).ok().and_then(|file| source::characters(&file.bytes)).unwrap_or_default();
    let starts_a_case = |line: &str| {
        let line = line.replace(' ', "");
        ["[[case", "[[problem", "case=[", "problem=["].iter().any(|start| line.starts_with(start))
    };
    path.ends_with(ASSIGNMENT) || text.lines().any(starts_a_case)
}

/// `None` unless one archive was dropped, and it might hold a unit.
fn unpacked(dropped: &Tree, open: Option<&str>) -> Result<Option<Tree>, String> {
    let root = dropped.root();
    // One that is damaged is for whatever else would open it to complain of.
    let Ok(HandedIn { mut entries, .. }) = HandedIn::open(dropped, &root) else { return Ok(None) };
    entries.retain(|entry| {
        !entry.is_folder && is_meant(&entry.path) && matches!(entry.stored, Stored::Archived { .. })
    });
    let names: Vec<String> = entries.iter().map(|entry| entry.path.clone()).collect();
    if candidates(&names, open).is_empty() {
        return Ok(None);
    }
    let folder = Path::new(root.file_stem().unwrap_or_default());
    let mut tree = Tree::default();
    let mut room = MOST_BYTES;
    for entry in entries {
        let mut bytes = Vec::new();
        let failure = |why: &str| format!("cannot read {} in {}: {why}", entry.path, shown(&root));
        entry.read(dropped, room + 1, &mut bytes).map_err(|why| failure(&why))?;
        room = room
            .checked_sub(bytes.len() as u64)
            .ok_or_else(|| failure("a unit may have up to 64 MiB here"))?;
        tree.add(&folder.join(&entry.path), &bytes);
    }
    Ok(Some(tree))
}
