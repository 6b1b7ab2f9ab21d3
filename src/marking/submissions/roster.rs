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
    /// The name of their first file or folder in the download.
    entry_name: String,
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
        let Opened { mut level, assumption } =
            wrapper::opened(sieve.level(String::new(), handed_in.entries.clone()), &sieve);
        let mut roster = Self { notes: Vec::from_iter(assumption), ..Self::default() };
        let mut levels = wrapper::sections(&level, &sieve);
        for section in &levels {
            let folder = section.prefix.trim_end_matches('/');
            roster.notes.push(format!("{folder} was taken as a download of its own, with several students"));
            level.entries.retain(|entry| entry.path != folder && !entry.path.starts_with(&section.prefix));
        }
        levels.push(level);
        for level in &levels {
            roster.add_level(level, &sieve);
        }
        roster.students.sort_by_cached_key(|student| (student.name.to_lowercase(), student.name.clone()));
        roster.tell_namesakes_apart();
        roster
    }

    fn add_level(&mut self, level: &Level, sieve: &Sieve<'_>) {
        self.skipped.extend_from_slice(&level.skipped);
        let tops = level.tops();
        let mut owners = sites::owners(&tops, sieve.storage);
        self.question_a_single_name(&mut owners, level, sieve);
        let mut claims: BTreeMap<Identity, Vec<Claim<'_>>> = BTreeMap::new();
        for (number, (top, owner)) in tops.iter().zip(owners).enumerate() {
            let labels = match owner {
                Owner::Student(label) => vec![label],
                Owner::Group(labels) => labels,
                Owner::Unknown => vec![plain_label(top)],
                Owner::Site(reason) => {
                    self.skip(level, top, reason);
                    continue;
                }
            };
            for label in labels {
                claims.entry(Identity::of(&label, number)).or_default().push(Claim { label, top });
            }
        }
        for claims in claims.into_values() {
            self.enrol(level, &claims);
        }
    }

    /// Names such as `cs_101_20261234_ada.ez` are just like Canvas's, for a class in which everybody is called `cs`.
    fn question_a_single_name(&mut self, owners: &mut [Owner], level: &Level, sieve: &Sieve<'_>) {
        /// One student may well hand in this many programs more than they need.
        const MOST_SPARE_PROGRAMS: usize = 4;
        let mut labels = Vec::new();
        for owner in owners.iter() {
            if let Owner::Student(label @ Label { site: Site::Canvas, .. }) = owner {
                labels.push(label);
            }
        }
        let ids: BTreeSet<&Option<String>> = labels.iter().map(|label| &label.id).collect();
        if labels.len() == ids.len() || labels.iter().any(|label| label.student != labels[0].student) {
            return;
        }
        let name = labels[0].student.clone();
        let accounted_for = ids.len() + (owners.len() - labels.len()) + MOST_SPARE_PROGRAMS;
        if wrapper::entries_with_a_main_program(level, sieve) <= accounted_for {
            self.notes.push(format!(
                "the names that start with {name} were read as Canvas's: NAME_ID_FILEID_original"
            ));
            return;
        }
        self.notes.push(format!(
            "the names that start with {name} look like Canvas's, but each file was taken as a student"
        ));
        for owner in owners
            .iter_mut()
            .filter(|owner| matches!(owner, Owner::Student(Label { site: Site::Canvas, .. })))
        {
            *owner = Owner::Unknown;
        }
    }

    /// Adds the one student who has all of these claims.
    fn enrol(&mut self, level: &Level, claims: &[Claim<'_>]) {
        let first = &claims[0].label;
        let mut student = Student {
            name: first.student.clone(),
            given_name: first.student.clone(),
            id: first.id.clone(),
            site: first.site,
            entry_name: claims[0].top.name.to_owned(),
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
    fn tell_namesakes_apart(&mut self) {
        let mut taken: BTreeSet<String> = self.students.iter().map(|student| student.name.clone()).collect();
        for namesakes in self.students.chunk_by_mut(|a, b| a.name == b.name).filter(|alike| alike.len() > 1) {
            for student in namesakes {
                let mark = student.id.as_ref().unwrap_or(&student.entry_name);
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

/// What tells one student from another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    name: String,
    id: Option<String>,
    /// Without a site's ID, each entry at the top is a student of its own.
    top_number: Option<usize>,
}

impl Identity {
    fn of(label: &Label, top_number: usize) -> Self {
        Self {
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
