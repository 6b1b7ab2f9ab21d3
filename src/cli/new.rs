//! `gfsc new`.

use std::path::Path;

use super::{Failure, Outcome, output};
use crate::base::source::Files;
use crate::base::text::shown;
use crate::lang::Language;
use crate::marking::assignment::ASSIGNMENT;
use crate::marking::host::Storage;
use crate::marking::template;
use crate::os::files::Disk;

pub fn new(folder: &Path, language: &Language) -> Outcome {
    // Two units with one title would share their students' stored work.
    let named = if folder.file_name().is_none() { Disk.canonical(folder) } else { None };
    let title = shown(named.as_deref().unwrap_or(folder).file_name().unwrap_or_default().as_ref());
    let files = template::unit(&title, language)
        .ok_or_else(|| Failure::of(format!("there is no unit for {}", language.title)))?;
    // `is_folder` fails only where there is nothing.
    let is_taken = |path: &Path| Disk.is_folder(path).is_ok() || Disk.is_link(path);
    if let Some(taken) = files.iter().map(|file| folder.join(&file.path)).find(|path| is_taken(path)) {
        return Err(Failure::of(format!("{} is there already; choose another folder", shown(&taken))));
    }
    for file in &files {
        output::write_in_folder(folder, &file.path, file.text.as_bytes())?;
    }
    output::reassure(&format!(
        "wrote a unit of two problems; start with {}",
        shown(&folder.join(ASSIGNMENT))
    ));
    Ok(0)
}
