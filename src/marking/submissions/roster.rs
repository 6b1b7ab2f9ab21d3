//! Who handed in what, going by the names that course sites give to files and folders.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::handed_in::{self, DEBRIS, Entry, HandedIn, Stored};
use crate::marking::host::Storage;
use crate::marking::results::Skipped;

#[derive(Default)]
pub struct Roster {
    /// In the order of their names.
    pub students: Vec<Student>,
    /// What is nobody's.
    pub skipped: Vec<Skipped>,
}

#[derive(Default)]
pub struct Student {
    pub name: String,
    /// The course site's number for them.
    pub id: Option<String>,
    pub is_late: bool,
    /// Whether another student has the same name.
    pub has_namesake: bool,
    pub parts: Vec<Part>,
}

/// A file or a folder of one student's.
pub struct Part {
    pub entry: Entry,
    /// The path that it had on their own computer, which is empty for the folder that holds all of their work.
    pub own_path: String,
}

/// What the name of an entry at the top says.
#[derive(Default)]
struct Label<'a> {
    student: &'a str,
    id: Option<&'a str>,
    is_late: bool,
    own_name: &'a str,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Label<'a> {
    /// `NAME_ID_assignsubmission_KIND`, and then a file's name if the download has no folders.
    fn of_moodle(name: &'a str) -> Option<Self> {
        let (person, rest) = name.split_once("_assignsubmission_")?;
        let (student, id) = person.rsplit_once('_').filter(|(_, id)| is_number(id))?;
        let own_name = rest.split_once('_').map_or("", |(_, own_name)| own_name);
        Some(Self { student, id: Some(id), own_name, ..Self::default() })
    }

    /// `NAME_ID_FILEID_original.ext`, perhaps with `_LATE` after the name. For a text entry, FILEID is a word.
    fn of_canvas(name: &'a str) -> Option<Self> {
        name.match_indices('_').filter(|&(at, _)| at > 0).find_map(|(at, _)| {
            let (id, rest) = name[at + 1..].split_once('_').filter(|(id, _)| is_number(id))?;
            let own_name = match rest.split_once('_') {
                Some((file_id, own_name)) if is_number(file_id) && !own_name.is_empty() => own_name,
                _ if matches!(rest, "text.html" | "link.html") => rest,
                _ => return None,
            };
            let on_time = name[..at].strip_suffix("_LATE").or_else(|| name[..at].strip_suffix("_late"));
            Some(Self {
                student: on_time.unwrap_or(&name[..at]),
                id: Some(id),
                is_late: on_time.is_some(),
                own_name,
            })
        })
    }

    fn of_a_site(name: &'a str, is_folder: bool) -> Option<Self> {
        let mut label = Self::of_moodle(name).or_else(|| Self::of_canvas(name))?;
        if !is_folder && label.own_name.is_empty() {
            label.own_name = name;
        }
        Some(label)
    }

    fn plain(name: &'a str, is_folder: bool) -> Self {
        let stem = name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty() && !is_folder);
        let stem = stem.map(|stem| stem.strip_suffix(".tar").unwrap_or(stem));
        Self { student: stem.unwrap_or(name), own_name: if is_folder { "" } else { name }, ..Self::default() }
    }
}

pub fn joined(folder: &str, name: &str) -> String {
    if folder.is_empty() || name.is_empty() { format!("{folder}{name}") } else { format!("{folder}/{name}") }
}

impl Roster {
    pub fn of_one(handed_in: &HandedIn<'_>, teachers_files: &[PathBuf]) -> Self {
        let mut roster = Self::default();
        let entries = roster.sift(handed_in.storage, handed_in.entries.clone(), "", teachers_files);
        let parts = entries.into_iter().map(|entry| Part { own_path: entry.path.clone(), entry });
        roster.students.push(Student {
            name: handed_in.name(),
            parts: parts.collect(),
            ..Student::default()
        });
        roster
    }

    pub fn of_class(handed_in: &HandedIn<'_>, teachers_files: &[PathBuf]) -> Self {
        let mut roster = Self::default();
        let entries = roster.sift(handed_in.storage, handed_in.entries.clone(), "", teachers_files);
        let (wrapper, entries) = match unwrapped(handed_in.storage, &entries) {
            Some((wrapper, inside)) => {
                (wrapper.clone(), roster.sift(handed_in.storage, inside, &wrapper, teachers_files))
            }
            None => (String::new(), entries),
        };
        // Without a site's number, each entry at the top is a student of its own.
        let mut students: BTreeMap<(String, String, String), Student> = BTreeMap::new();
        for entry in entries {
            let path = &entry.path[wrapper.len()..];
            let (top, below) = path.split_once('/').unwrap_or((path, ""));
            let is_folder = entry.is_folder || !below.is_empty();
            if let (Stored::Refused(reason), "..") = (&entry.stored, top) {
                roster.skip(&entry.path, reason);
                continue;
            }
            let label = Label::of_a_site(top, is_folder).unwrap_or_else(|| Label::plain(top, is_folder));
            let key =
                (label.student.to_lowercase(), label.student.to_owned(), label.id.unwrap_or(top).to_owned());
            let student = students.entry(key).or_default();
            (student.name, student.id) = (label.student.to_owned(), label.id.map(str::to_owned));
            student.is_late |= label.is_late;
            student.parts.push(Part { own_path: joined(label.own_name, below), entry: entry.clone() });
        }
        roster.students = students.into_values().collect();
        for namesakes in roster.students.chunk_by_mut(|a, b| a.name == b.name).filter(|alike| alike.len() > 1)
        {
            for student in namesakes.iter_mut() {
                student.has_namesake = true;
            }
        }
        roster
    }

    fn skip(&mut self, path: &str, reason: &str) {
        if self.skipped.last().is_none_or(|last| last.path != path) {
            self.skipped.push(Skipped { path: path.to_owned(), reason: reason.to_owned() });
        }
    }

    /// Takes out what is no student's work. Each path starts with `wrapper`.
    fn sift(
        &mut self,
        storage: &dyn Storage,
        mut entries: Vec<Entry>,
        wrapper: &str,
        teachers_files: &[PathBuf],
    ) -> Vec<Entry> {
        let teachers_files: Vec<PathBuf> =
            teachers_files.iter().filter_map(|path| storage.canonical(path)).collect();
        entries.retain(|entry| {
            let is_teachers = matches!(&entry.stored, Stored::OnDisk(path) if storage.canonical(path).is_some_and(|path| teachers_files.contains(&path)));
            // Debris inside a student's folder is left for later, since it may be all that shows there is such a student.
            match handed_in::debris(&entry.path).filter(|debris| !debris[wrapper.len()..].contains('/')) {
                Some(debris) => self.skip(debris, DEBRIS),
                None if is_teachers => self.skip(&entry.path, "it is part of the assignment"),
                None => return true,
            }
            false
        });
        entries
    }
}

/// If all there is is one folder with a course site's download in it: that folder's name with a `/`, and its entries.
fn unwrapped(storage: &dyn Storage, entries: &[Entry]) -> Option<(String, Vec<Entry>)> {
    let name = entries.first()?.path.split('/').next()?;
    let wrapper = format!("{name}/");
    let inside = match entries {
        [Entry { stored: Stored::OnDisk(folder), .. }] => {
            handed_in::in_folder(storage, folder, &wrapper).ok()?
        }
        _ => entries.iter().filter(|entry| entry.path != name).cloned().collect(),
    };
    let is_a_sites = |entry: &Entry| {
        let top = entry.path.strip_prefix(&wrapper).and_then(|path| path.split('/').next());
        top.is_some_and(|top| Label::of_a_site(top, true).is_some())
    };
    let is_wrapper =
        inside.iter().all(|entry| entry.path.starts_with(&wrapper)) && inside.iter().any(is_a_sites);
    (is_wrapper && Label::of_a_site(name, true).is_none()).then_some((wrapper, inside))
}
