//! One level of what was handed in: its top, or the inside of a folder that is round all of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::handed_in::{self, DEBRIS, Entry, Stored};
use super::sites::Top;
use super::unpack::Part;
use super::work::joined;
use crate::marking::host::Storage;
use crate::marking::results::Skipped;

#[derive(Clone, Default)]
pub struct Level {
    /// What each entry's path starts with: nothing, or a folder and a `/`.
    pub prefix: String,
    pub entries: Vec<Entry>,
    /// What is no student's work, at this level and those above it.
    pub skipped: Vec<Skipped>,
}

/// Where entries are read from, and which of them are the assignment's own.
pub struct Sieve<'a> {
    pub storage: &'a dyn Storage,
    teachers_files: Vec<PathBuf>,
}

impl<'a> Sieve<'a> {
    pub fn new(storage: &'a dyn Storage, teachers_files: &[PathBuf]) -> Self {
        Self {
            storage,
            teachers_files: teachers_files.iter().filter_map(|path| storage.canonical(path)).collect(),
        }
    }

    /// The level of these entries, without what is no student's work.
    pub fn level(&self, prefix: String, entries: Vec<Entry>) -> Level {
        let mut level = Level { prefix, ..Level::default() };
        for entry in entries {
            let on_disk =
                if let Stored::OnDisk(path) = &entry.stored { self.storage.canonical(path) } else { None };
            // Debris inside a student's folder is left for later, since it may be all that shows there is such a student.
            let debris =
                handed_in::debris(&entry.path).filter(|debris| !debris[level.prefix.len()..].contains('/'));
            match (debris, &entry.stored) {
                (Some(debris), _) => level.skip(debris, DEBRIS),
                (_, Stored::Refused(reason))
                    if entry.path[level.prefix.len()..].split('/').next() == Some("..") =>
                {
                    level.skip(&entry.path, reason);
                }
                _ if on_disk.is_some_and(|path| self.teachers_files.contains(&path)) => {
                    level.skip(&entry.path, "it is part of the assignment");
                }
                _ => level.entries.push(entry),
            }
        }
        level
    }
}

impl Level {
    fn skip(&mut self, path: &str, reason: &str) {
        if self.skipped.last().is_none_or(|last| last.path != path) {
            self.skipped.push(Skipped { path: path.to_owned(), reason: reason.to_owned() });
        }
    }

    /// The files, and then the folders, that are directly at this level.
    pub fn tops(&self) -> Vec<Top<'_>> {
        let mut tops = Vec::new();
        let mut folders: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
        for entry in &self.entries {
            let path = &entry.path[self.prefix.len()..];
            match path.split_once('/') {
                Some((folder, _)) => folders.entry(folder).or_default().push(entry),
                None if entry.is_folder => folders.entry(path).or_default().push(entry),
                None => tops.push(Top { name: path, is_folder: false, entries: vec![entry] }),
            }
        }
        tops.extend(folders.into_iter().map(|(name, entries)| Top { name, is_folder: true, entries }));
        tops
    }

    /// What `top` adds to the work of a student who called it `own_name`.
    pub fn parts(&self, top: &Top<'_>, own_name: &str) -> Vec<Part> {
        let mut parts = Vec::new();
        for &entry in &top.entries {
            let below = entry.path[self.prefix.len() + top.name.len()..].trim_start_matches('/');
            parts.push(Part { own_path: joined(own_name, below), entry: entry.clone() });
        }
        parts
    }
}
