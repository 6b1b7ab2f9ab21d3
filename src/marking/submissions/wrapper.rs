//! Opens a folder that is round a whole class, which would otherwise be taken for one student.

use super::handed_in::{self, Stored};
use super::level::{Level, Sieve};
use super::sites::{self, Owner, Top};

/// The level at which the students are.
pub fn opened(top_level: Level, sieve: &Sieve<'_>) -> Level {
    if let [only] = &top_level.tops()[..]
        && !is_a_sites(&top_level, sieve)
        && let Some(inner) = inside(&top_level, only, sieve)
        && is_a_sites(&inner, sieve)
    {
        return inner;
    }
    top_level
}

fn is_a_sites(level: &Level, sieve: &Sieve<'_>) -> bool {
    sites::owners(&level.tops(), sieve.storage).iter().any(|owner| !matches!(owner, Owner::Unknown))
}

/// `None` if `top` is no folder.
fn inside(level: &Level, top: &Top<'_>, sieve: &Sieve<'_>) -> Option<Level> {
    let prefix = format!("{}{}/", level.prefix, top.name);
    let entries = match &top.entries[0].stored {
        _ if !top.is_folder => return None,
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
