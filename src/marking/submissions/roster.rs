//! Who handed in what, going by the names that course sites give to files and folders.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::handed_in::HandedIn;
use super::level::{Level, Sieve};
use super::sites::{self, Attempt, Label, Owner, Site, Top};
use super::unpack::Part;
use super::wrapper::{self, Opened};
use crate::marking::results::Skipped;

#[derive(Default)]
pub struct Roster {
    /// In the order of their names.
    pub students: Vec<Student>,
    /// What is nobody's.
    pub skipped: Vec<Skipped>,
    /// What was assumed about the download as a whole.
    pub notes: Vec<String>,
}

#[derive(Default)]
pub struct Student {
    /// No other student has it.
    pub name: String,
    /// As the download has it.
    pub given_name: String,
    /// The course site's number for them.
    pub id: Option<String>,
    pub site: Site,
    pub is_late: bool,
    /// Whether all that was handed in was taken as theirs, whatever its names.
    pub has_all: bool,
    pub parts: Vec<Part>,
    /// What was assumed in choosing those.
    pub notes: Vec<String>,
}

impl Roster {
    pub fn of_one(handed_in: &HandedIn<'_>, teachers_files: &[PathBuf]) -> Self {
        let level =
            Sieve::new(handed_in.storage, teachers_files).level(String::new(), handed_in.entries.clone());
        let parts = level.tops().iter().flat_map(|top| level.parts(top, top.name)).collect();
        let student = Student {
            name: handed_in.name(),
            given_name: handed_in.name(),
            parts,
            has_all: true,
            ..Student::default()
        };
        Self { students: vec![student], skipped: level.skipped, notes: Vec::new() }
    }

    pub fn of_class(handed_in: &HandedIn<'_>, teachers_files: &[PathBuf]) -> Self {
        let sieve = Sieve::new(handed_in.storage, teachers_files);
        let Opened { level, assumption } =
            wrapper::opened(sieve.level(String::new(), handed_in.entries.clone()), &sieve);
        let tops = level.tops();
        let mut roster =
            Self { skipped: level.skipped.clone(), notes: Vec::from_iter(assumption), ..Self::default() };
        let mut claims: BTreeMap<Identity, Vec<Claim<'_>>> = BTreeMap::new();
        for (number, (top, owner)) in tops.iter().zip(sites::owners(&tops, handed_in.storage)).enumerate() {
            let labels = match owner {
                Owner::Student(label) => vec![label],
                Owner::Group(labels) => labels,
                Owner::Unknown => vec![plain_label(top)],
                Owner::Site(reason) => {
                    roster.skip(&level, top, reason);
                    continue;
                }
            };
            for label in labels {
                claims.entry(Identity::of(&label, number)).or_default().push(Claim { label, top });
            }
        }
        for claims in claims.into_values() {
            roster.enrol(&level, &claims);
        }
        if let [only] = &roster.students[..]
            && only.id.is_some()
            && tops.len() > 1
        {
            roster
                .notes
                .push(format!("by their names, all of the entries were taken as the work of {}", only.name));
        }
        roster.tell_namesakes_apart(&level.prefix);
        roster
    }

    /// Adds the one student who has all of these claims.
    fn enrol(&mut self, level: &Level, claims: &[Claim<'_>]) {
        let first = &claims[0].label;
        let mut student = Student {
            name: first.student.clone(),
            given_name: first.student.clone(),
            id: first.id.clone(),
            site: first.site,
            ..Student::default()
        };
        let attempts: BTreeSet<Attempt> = claims.iter().filter_map(|claim| claim.label.attempt).collect();
        let is_undated = attempts.contains(&Attempt::Undated);
        for Claim { label, top } in claims {
            if is_undated || label.attempt.as_ref() == attempts.last() {
                student.is_late |= label.is_late;
                student.parts.extend(level.parts(top, &label.own_name));
            } else {
                self.skip(level, top, "it is from an earlier attempt");
            }
        }
        if is_undated && claims.len() > 1 {
            student
                .notes
                .push("the dates of the attempts could not be read, so all of them count".to_owned());
        } else if attempts.len() > 1 {
            student.notes.push(format!("only the latest of {} attempts counts", attempts.len()));
        }
        self.students.push(student);
    }

    fn skip(&mut self, level: &Level, top: &Top<'_>, reason: &str) {
        self.skipped
            .push(Skipped { path: format!("{}{}", level.prefix, top.name), reason: reason.to_owned() });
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
