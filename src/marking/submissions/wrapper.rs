//! Opens a folder or an archive that is round a whole class, which would otherwise be taken for one student.

use super::handed_in::{self, Stored};
use super::level::{Level, Sieve};
use super::sites::{self, Owner, Top};
use super::{recognise, unpack, work};
use crate::lang::Settings;
use crate::marking::results::Skipped;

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
    if is_a_sites(&top_level, sieve) {
        return Opened { level: top_level, assumption: None };
    }
    let mut level = without_companions(&top_level);
    for _ in 0..DEEPEST {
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
    // No student is called `main`.
    let has_main =
        level.tops().iter().any(|top| !top.is_folder && top.name.to_lowercase().starts_with("main."));
    if !has_main && holds_several_programs(&level, sieve) {
        let assumption = format!(
            "each entry of {wrapper} was taken as a student; if all of it is one student's, add --one"
        );
        return Opened { level, assumption: Some(assumption) };
    }
    let assumption =
        format!("all of {wrapper} was taken as one student's, since it has one main program at most");
    Opened { level: top_level, assumption: Some(assumption) }
}

fn is_a_sites(level: &Level, sieve: &Sieve<'_>) -> bool {
    sites::owners(&level.tops(), sieve.storage).iter().any(|owner| !matches!(owner, Owner::Unknown))
}

/// Without what a teacher or a tool keeps beside a class's work, such as a README or a list of marks.
fn without_companions(level: &Level) -> Level {
    let mut rest = Level { entries: Vec::new(), ..level.clone() };
    for top in level.tops() {
        let name = top.name.to_lowercase();
        let is_data =
            [".csv", ".xlsx", ".toml", ".yml", ".json"].iter().any(|extension| name.ends_with(extension));
        if work::is_hidden(&name) || (!top.is_folder && (is_data || name.starts_with("readme"))) {
            let reason = "it is beside the students' work, and is nobody's".to_owned();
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

/// Whether two or more entries hold a program that no other entry imports.
fn holds_several_programs(level: &Level, sieve: &Sieve<'_>) -> bool {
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
            return true;
        }
    }
    let is_main = |name: &String| !wanted_from_others.iter().any(|wanted| work::is_version_of(name, wanted));
    programs_of_entries.iter().filter(|names| names.iter().any(is_main)).count() >= 2
}
