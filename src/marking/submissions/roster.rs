//! Who handed in what, going by the names that course sites give to files and folders.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::handed_in::HandedIn;
use super::level::{Level, Sieve};
use super::sites::{self, Label, Top};
use super::unpack::Part;
use super::wrapper;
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
    /// No other student has it.
    pub name: String,
    /// The course site's number for them.
    pub id: Option<String>,
    pub is_late: bool,
    /// Whether the name had to be changed for that.
    pub has_namesake: bool,
    pub parts: Vec<Part>,
}

impl Roster {
    pub fn of_one(handed_in: &HandedIn<'_>, teachers_files: &[PathBuf]) -> Self {
        let level =
            Sieve::new(handed_in.storage, teachers_files).level(String::new(), handed_in.entries.clone());
        let parts = level.tops().iter().flat_map(|top| level.parts(top, top.name)).collect();
        let student = Student { name: handed_in.name(), parts, ..Student::default() };
        Self { students: vec![student], skipped: level.skipped }
    }

    pub fn of_class(handed_in: &HandedIn<'_>, teachers_files: &[PathBuf]) -> Self {
        let sieve = Sieve::new(handed_in.storage, teachers_files);
        let level = wrapper::opened(sieve.level(String::new(), handed_in.entries.clone()), &sieve);
        let tops = level.tops();
        let mut roster = Self { skipped: level.skipped.clone(), ..Self::default() };
        let mut claims: BTreeMap<Identity, Vec<Claim<'_>>> = BTreeMap::new();
        for (number, (top, label)) in tops.iter().zip(sites::labels(&tops)).enumerate() {
            let label = label.unwrap_or_else(|| plain_label(top));
            claims.entry(Identity::of(&label, number)).or_default().push(Claim { label, top });
        }
        for claims in claims.into_values() {
            roster.enrol(&level, &claims);
        }
        roster.tell_namesakes_apart(&level.prefix);
        roster
    }

    /// Adds the one student who has all of these claims.
    fn enrol(&mut self, level: &Level, claims: &[Claim<'_>]) {
        let first = &claims[0].label;
        let mut student = Student { name: first.student.clone(), id: first.id.clone(), ..Student::default() };
        for Claim { label, top } in claims {
            student.is_late |= label.is_late;
            student.parts.extend(level.parts(top, &label.own_name));
        }
        self.students.push(student);
    }

    /// Adds the ID to a name that several students have, or without one the entry that they handed in.
    fn tell_namesakes_apart(&mut self, prefix: &str) {
        let mut taken: BTreeSet<String> = self.students.iter().map(|student| student.name.clone()).collect();
        for namesakes in self.students.chunk_by_mut(|a, b| a.name == b.name).filter(|alike| alike.len() > 1) {
            for student in namesakes {
                let entry =
                    student.parts[0].entry.path.strip_prefix(prefix).and_then(|path| path.split('/').next());
                let mark = student.id.as_deref().or(entry).unwrap_or_default();
                let mut name = format!("{} ({mark})", student.name);
                let mut copy = 1;
                while !taken.insert(name.clone()) {
                    copy += 1;
                    name = format!("{} ({mark}, {copy})", student.name);
                }
                student.name = name;
                student.has_namesake = true;
            }
        }
    }
}

struct Claim<'a> {
    label: Label,
    top: &'a Top<'a>,
}

/// What tells one student from another, in the order of a report.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    lower_case_name: String,
    name: String,
    id: Option<String>,
    /// Without a site's ID, each entry at the top is a student of its own.
    top_number: Option<usize>,
}

impl Identity {
    fn of(label: &Label, top_number: usize) -> Self {
        Self {
            lower_case_name: label.student.to_lowercase(),
            name: label.student.clone(),
            id: label.id.clone(),
            top_number: label.id.is_none().then_some(top_number),
        }
    }
}

/// For an entry that no site has named.
fn plain_label(top: &Top<'_>) -> Label {
    if top.is_folder {
        return Label { student: top.name.to_owned(), ..Label::default() };
    }
    let stem = top.name.rsplit_once('.').map(|(stem, _)| stem.trim_end_matches(".tar"));
    let student = stem.filter(|stem| !stem.is_empty()).unwrap_or(top.name);
    Label { student: student.to_owned(), own_name: top.name.to_owned(), ..Label::default() }
}
