//! Opens a folder or an archive that is round a whole class, which would otherwise be taken for one student.

use std::collections::BTreeSet;

use super::handed_in::{self, Stored};
use super::level::{Level, Sieve};
use super::sites::{self, Owner, Top};
use super::{recognise, unpack, work};
use crate::lang::Settings;
use crate::marking::results::Skipped;

const NOBODYS: &str = "it is beside the students' work, and is nobody's";
const DEEPEST: usize = 8;
/// No student's own folder has more entries with programs than this, so no more are read.
const MOST_SAMPLED: usize = 40;

pub struct Opened {
    /// The level at which the students are.
    pub level: Level,
    /// What was assumed, if the names leave a doubt.
    pub assumption: Option<String>,
}

pub fn opened(top_level: Level, sieve: &Sieve<'_>) -> Opened {
    if sites::owners(&top_level.tops(), sieve.storage).iter().any(|owner| !matches!(owner, Owner::Unknown)) {
        return Opened { level: top_level, assumption: None };
    }
    let mut level = without_companions(&top_level);
    let mut has_dropped_strays = false;
    for _ in 0..DEEPEST {
        if let Some(rest) = without_strays(&level, sieve) {
            level = rest;
            has_dropped_strays = true;
        }
        let [only] = &level.tops()[..] else { break };
        let Some(inner) = inside(&level, only, sieve) else { break };
        if is_a_sites(&inner, sieve) {
            return Opened { level: inner, assumption: None };
        }
        level = without_companions(&inner);
    }
    let wrapper = level.prefix.trim_end_matches('/');
    if wrapper.is_empty() || level.tops().len() < 2 {
        return Opened { level: top_level, assumption: None };
    }
    // No student is called `main`, so that is one student's program beside a draft or two, or else the teacher's.
    let has_main =
        level.tops().iter().any(|top| !top.is_folder && top.name.to_lowercase().starts_with("main."));
    let folders = level.tops().iter().filter(|top| top.is_folder).count();
    let fewest_students = match () {
        _ if has_main && folders < 2 => 4,
        // The strays may have been students who handed in no program, and the folder one who handed in two.
        _ if has_dropped_strays => 3,
        _ => 2,
    };
    if entries_with_a_main_program(&level, sieve) >= fewest_students {
        let assumption = format!(
            "each entry of {wrapper} was taken as a student; if all of it is one student's, add --one"
        );
        return Opened { level, assumption: Some(assumption) };
    }
    let assumption =
        format!("all of {wrapper} was taken as one student's; if it is a class, name that folder itself");
    Opened { level: top_level, assumption: Some(assumption) }
}

/// One student's own files may have a name or two that look like a site's.
fn is_a_sites(level: &Level, sieve: &Sieve<'_>) -> bool {
    let owners = sites::owners(&level.tops(), sieve.storage);
    2 * owners.iter().filter(|owner| matches!(owner, Owner::Unknown)).count() < owners.len()
}

/// The level's one folder or zip file, if all that lies beside it is a few files that hold no program.
fn without_strays(level: &Level, sieve: &Sieve<'_>) -> Option<Level> {
    const MOST_STRAYS: usize = 3;
    let (containers, strays): (Vec<Top<'_>>, Vec<Top<'_>>) =
        level.tops().into_iter().partition(is_a_container);
    let [container] = &containers[..] else { return None };
    let only = |tops: &[Top<'_>]| Level {
        entries: tops.iter().flat_map(|top| &top.entries).map(|&entry| entry.clone()).collect(),
        ..level.clone()
    };
    if !(1..=MOST_STRAYS).contains(&strays.len()) || entries_with_a_main_program(&only(&strays), sieve) > 0 {
        return None;
    }
    let mut rest = only(std::slice::from_ref(container));
    for stray in strays {
        rest.skipped
            .push(Skipped { path: format!("{}{}", level.prefix, stray.name), reason: NOBODYS.to_owned() });
    }
    Some(rest)
}

/// Listing a zip file is quick, where a gzip file would have to be decompressed.
fn is_a_container(top: &Top<'_>) -> bool {
    top.is_folder || top.name.to_lowercase().ends_with(".zip")
}

/// Without what a teacher or a tool keeps beside a class's work, such as a README or a list of marks.
fn without_companions(level: &Level) -> Level {
    let mut rest = Level { entries: Vec::new(), ..level.clone() };
    for top in level.tops() {
        let name = top.name.to_lowercase();
        let is_data =
            [".csv", ".xlsx", ".toml", ".yml", ".json"].iter().any(|extension| name.ends_with(extension));
        if work::is_hidden(&name) || (!top.is_folder && (is_data || name.starts_with("readme"))) {
            let reason = NOBODYS.to_owned();
            rest.skipped.push(Skipped { path: format!("{}{}", level.prefix, top.name), reason });
        } else {
            rest.entries.extend(top.entries.into_iter().cloned());
        }
    }
    rest
}

/// `None` if `top` is neither a folder nor an archive.
fn inside(level: &Level, top: &Top<'_>, sieve: &Sieve<'_>) -> Option<Level> {
    let prefix = format!("{}{}/", level.prefix, top.name);
    let entries = match &top.entries[0].stored {
        _ if !top.is_folder => handed_in::in_archive(top.entries[0].as_class(sieve.storage).ok()??, &prefix),
        Stored::OnDisk(folder) => handed_in::in_folder(sieve.storage, folder, &prefix).ok()?,
        _ => top
            .entries
            .iter()
            .filter(|entry| entry.path.starts_with(&prefix))
            .map(|&entry| entry.clone())
            .collect(),
    };
    let mut inner = sieve.level(prefix, entries);
    inner.skipped.extend_from_slice(&level.skipped);
    Some(inner)
}

/// The entries of `level` that are each a site's whole download, as when every section of a course has its own.
pub fn sections(level: &Level, sieve: &Sieve<'_>) -> Vec<Level> {
    let mut sections = Vec::new();
    let mut students = 0;
    for (top, owner) in level.tops().iter().zip(sites::owners(&level.tops(), sieve.storage)) {
        if matches!(owner, Owner::Unknown)
            && is_a_container(top)
            && let Some(inner) = inside(level, top, sieve)
        {
            let count = students_of_a_site(&inner, sieve);
            if count > 1 {
                students += count;
                sections.push(inner);
            }
        }
    }
    // Two files of one student's could have such names by chance.
    if students > 2 { sections } else { Vec::new() }
}

/// How many students a site has named. None, unless it has named every entry.
fn students_of_a_site(level: &Level, sieve: &Sieve<'_>) -> usize {
    let mut students = BTreeSet::new();
    for owner in sites::owners(&level.tops(), sieve.storage) {
        match owner {
            Owner::Student(label) => _ = students.insert(label.student),
            Owner::Group(labels) => students.extend(labels.into_iter().map(|label| label.student)),
            Owner::Site(_) => {}
            Owner::Unknown => return 0,
        }
    }
    students.len()
}

/// How many entries hold a program that no other entry imports. It stops counting at a few dozen.
pub fn entries_with_a_main_program(level: &Level, sieve: &Sieve<'_>) -> usize {
    let mut programs_of_entries: Vec<Vec<String>> = Vec::new();
    let mut wanted_from_others: Vec<String> = Vec::new();
    let settings = Settings { is_handed_in: true, ..Settings::default() };
    for top in level.tops() {
        let work = unpack::work_of(&level.parts(&top, top.name), sieve.storage, &settings);
        let mut programs = recognise::all(&work, &settings).programs;
        programs.retain(|program| !program.is_blank);
        let names: Vec<String> =
            programs.iter().map(|program| work::file_name(program.path).to_owned()).collect();
        let wanted = programs.into_iter().flat_map(|program| program.wanted).take(MOST_SAMPLED);
        wanted_from_others
            .extend(wanted.filter(|wanted| !names.iter().any(|name| work::is_version_of(name, wanted))));
        if !names.is_empty() {
            programs_of_entries.push(names);
        }
        if programs_of_entries.len() > MOST_SAMPLED {
            return MOST_SAMPLED;
        }
    }
    // If several entries have the file, they are students who each have their own, and one more has forgotten theirs.
    let has = |names: &[String], wanted: &str| names.iter().any(|name| work::is_version_of(name, wanted));
    wanted_from_others
        .retain(|wanted| programs_of_entries.iter().filter(|names| has(names, wanted)).count() == 1);
    let is_main = |name: &String| !wanted_from_others.iter().any(|wanted| work::is_version_of(name, wanted));
    programs_of_entries.iter().filter(|names| names.iter().any(is_main)).count()
}
