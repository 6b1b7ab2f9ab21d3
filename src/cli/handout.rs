//! `gfsc handout`.

use std::path::Path;

use super::arguments::HandoutArguments;
use super::{Failure, Outcome, output};
use crate::base::source::{Files, extension_of};
use crate::base::text::{counted, shown, unreadable};
use crate::marking::assignment::{ASSIGNMENT, Assignment};
use crate::marking::class::{Marker, Proof};
use crate::marking::handout::{self, Handout};
use crate::marking::host::Storage;
use crate::os::files::Disk;
use crate::os::processor::ThisMachine;
use crate::os::{build, interrupt};

/// The playground takes Node and Rust's other targets to build, so only `.ci/dist` puts it in.
#[cfg(with_page)]
const OWN_PAGE: Option<&[u8]> = Some(include_bytes!(env!("GFSC_PAGE")));
#[cfg(not(with_page))]
const OWN_PAGE: Option<&[u8]> = None;

/// A page that is larger has no unit of ours in it either.
const LARGEST_PAGE: u64 = 32 << 20;

pub fn handout(HandoutArguments { assignment, output: target, page }: &HandoutArguments) -> Outcome {
    let extension = extension_of(target);
    let is_page = page.is_some() || extension == "html" || extension == "htm";
    let assignment =
        Assignment::read(assignment, &Disk, &ThisMachine { linker: None }).map_err(Failure::Reported)?;
    let handout = Handout::of(&assignment, &Disk).map_err(Failure::of)?;
    warn_of_mistakes(&assignment);
    if is_page {
        output::protect(target, assignment.files.iter().chain(page).map(AsRef::as_ref))?;
        if assignment.title.is_none() {
            output::reassure(
                "note: give the assignment a `title`, since students' browsers keep their work under that",
            );
        }
        let text = handout.in_page(&playground(page.as_deref())?).map_err(Failure::of)?;
        output::write_file(target, text.as_bytes(), false)?;
        output::reassure(&format!(
            "wrote {}, with {}",
            shown(target),
            counted(assignment.problems.len(), "problem")
        ));
        return Ok(0);
    }
    if extension == "zip" {
        output::print_error(&format!("warning: {} will be a folder, and not an archive\n", shown(target)));
    }
    refuse_teachers_folder(target, &assignment)?;
    refuse_to_lose_work(target, &handout)?;
    for (name, bytes) in &handout.files {
        output::write_in_folder(target, name, bytes)?;
    }
    output::reassure(&format!("wrote {} in {}", counted(handout.files.len(), "file"), shown(target)));
    Ok(0)
}

/// Only a warning, since a teacher may hand out a unit before its solutions are finished.
fn warn_of_mistakes(assignment: &Assignment) {
    let marker = Marker::new(assignment, build::default_options(), &Disk, &ThisMachine { linker: None });
    let _deferred = interrupt::defer();
    if !marker.proofs().iter().all(Proof::holds) {
        let path = shown(&assignment.files[0]);
        output::print_error(&format!(
            "warning: the unit fails its own check; see why with `gfsc grade {path}`\n"
        ));
    }
}

fn playground(path: Option<&Path>) -> Result<Vec<u8>, Failure> {
    let Some(path) = path else {
        let lack = "this gfsc was built without the playground; add `--page playground.html`, with a release's copy of that";
        return OWN_PAGE.map(Vec::from).ok_or_else(|| Failure::of(lack));
    };
    let bytes = Disk.bytes(path, LARGEST_PAGE + 1).map_err(|error| Failure::of(unreadable(path, &error)))?;
    if bytes.len() as u64 > LARGEST_PAGE {
        return Err(Failure::of(format!("{} is larger than 32 MiB, the limit on a page", shown(path))));
    }
    Ok(bytes)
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

/// Only an earlier hand-out may be written over, and there no starter that somebody has worked on.
fn refuse_to_lose_work(folder: &Path, handout: &Handout) -> Result<(), Failure> {
    let path = folder.join(ASSIGNMENT);
    let is_earlier_handout = Disk.read(&path).is_ok_and(|file| handout::is_students_copy(&file));
    let earlier = is_earlier_handout
        .then(|| Assignment::read(&path, &Disk, &ThisMachine { linker: None }).ok())
        .flatten();
    let starters =
        earlier.iter().flat_map(|earlier| &earlier.problems).filter_map(|problem| problem.starter.as_ref());
    let starters: Vec<&[u8]> = starters.map(|starter| starter.source.text.as_bytes()).collect();
    for (name, bytes) in &handout.files {
        let Ok(old) = Disk.read(&folder.join(name)) else { continue };
        let is_an_answer =
            handout.openings.iter().any(|opening| opening.file == *name) && !starters.contains(&&*old.bytes);
        if old.bytes != *bytes && (is_an_answer || !is_earlier_handout) {
            return Err(Failure::of(format!("{} would be written over; choose another folder", old.name)));
        }
    }
    Ok(())
}
