//! `gfsc handout`.

use std::path::Path;

use super::arguments::HandoutArguments;
use super::{Failure, Outcome, output};
use crate::base::source::Files;
use crate::base::text::{counted, shown};
use crate::marking::assignment::Assignment;
use crate::marking::handout::Handout;
use crate::os::files::Disk;
use crate::os::processor::ThisMachine;

pub fn handout(HandoutArguments { assignment, output: folder }: &HandoutArguments) -> Outcome {
    if folder.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("html")) {
        return Err(Failure::of("a hand-out is a folder, and cannot be a page; give `-o` a folder's name"));
    }
    let assignment =
        Assignment::read(assignment, &Disk, &ThisMachine { linker: None }).map_err(Failure::Reported)?;
    let handout = Handout::of(&assignment, &Disk).map_err(Failure::of)?;
    refuse_teachers_folder(folder, &assignment)?;
    for (name, bytes) in &handout.files {
        output::write_in_folder(folder, name, bytes)?;
    }
    output::reassure(&format!("wrote {} in {}", counted(handout.files.len(), "file"), shown(folder)));
    Ok(0)
}

/// Students get all that is in the folder, and the teacher's own files might be written over.
fn refuse_teachers_folder(folder: &Path, assignment: &Assignment) -> Result<(), Failure> {
    let Some(whole) = Disk.canonical(folder) else { return Ok(()) };
    match assignment
        .files
        .iter()
        .find(|file| Disk.canonical(file).is_some_and(|file| file.starts_with(&whole)))
    {
        Some(file) => {
            Err(Failure::of(format!("{} has {} in it; choose another folder", shown(folder), shown(file))))
        }
        None => Ok(()),
    }
}
