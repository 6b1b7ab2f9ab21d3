//! `gfsc grade`.

use std::path::Path;

use gfsc_runtime::fault::FAILURE_STATUS;
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{GradeArguments, GradeFormat};
use super::{Failure, Outcome, output};
use crate::base::source::Files;
use crate::base::text::shown;
use crate::marking::assignment::Assignment;
use crate::marking::class::{Marked, Marker, Proof};
use crate::marking::gradebook::Gradebook;
use crate::marking::handout::Handout;
use crate::marking::reports::class::Report;
use crate::marking::reports::{feedback, proof};
use crate::marking::submissions::handed_in::HandedIn;
use crate::marking::submissions::roster::Roster;
use crate::os::files::Disk;
use crate::os::processor::ThisMachine;
use crate::os::{build, interrupt, limited};

pub fn grade(arguments: &GradeArguments) -> Outcome {
    let assignment = Assignment::read(&arguments.assignment, &Disk, &ThisMachine { linker: None })
        .map_err(Failure::Reported)?;
    let Some(download) = &arguments.handed_in else { return check(&assignment, arguments.output.as_deref()) };
    let is_one = arguments.one || arguments.format == GradeFormat::Gradescope;
    let handed_in = HandedIn::open(&Disk, download).map_err(Failure::of)?;
    let roster = if is_one { Roster::of_one } else { Roster::of_class }(&handed_in, &assignment.files);
    // Marking may take minutes, so whatever can go wrong with the other arguments does so first.
    let read_gradebook = |path: &Path| Gradebook::read(&Disk.read(path)?, arguments.column.as_deref());
    let gradebook = arguments.gradebook.as_deref().map(read_gradebook).transpose().map_err(Failure::of)?;
    if let Some(path) = &arguments.output {
        let read = assignment.files.iter().chain([download]).chain(&arguments.gradebook);
        output::protect(path, read.map(AsRef::as_ref))?;
    }
    if let Some(folder) = &arguments.feedback {
        make_feedback_folder(folder, download)?;
    }
    let students = mark(&assignment, &handed_in, &roster, arguments.jobs)?;
    if let Some(folder) = &arguments.feedback {
        for letter in feedback::letters(&assignment, &students) {
            output::write_file(&folder.join(letter.file_name), letter.text.as_bytes(), false)?;
        }
    }
    let mut report = Report::new(&assignment, students, roster);
    if is_one {
        report.hide_hidden_cases();
    }
    let bytes = match gradebook {
        Some(gradebook) => {
            let filled = gradebook.filled(&assignment, &report.students);
            output::print_error(&report.account());
            for remark in filled.remarks {
                output::print_error(&format!("{remark}\n"));
            }
            filled.bytes
        }
        None => formatted(&report, arguments.format)?,
    };
    output::write_file(arguments.output.as_deref().unwrap_or("-".as_ref()), &bytes, false)?;
    Ok(0)
}

fn check(assignment: &Assignment, target: Option<&Path>) -> Outcome {
    if let Some(path) = target {
        output::protect(path, assignment.files.iter().map(AsRef::as_ref))?;
    }
    let marker = Marker::new(assignment, build::default_options(), &Disk, &ThisMachine { linker: None });
    let deferred = interrupt::defer();
    let proofs = marker.proofs();
    drop(deferred);
    let mut text = proof::text(assignment, &proofs);
    text.extend(Handout::of(assignment, &Disk).err().map(|why| format!("it cannot be handed out: {why}\n")));
    match target {
        Some(path) => output::write_file(path, text.as_bytes(), false)?,
        None => output::print_verdict(text.as_bytes())?,
    }
    Ok(if proofs.iter().all(Proof::holds) { 0 } else { FAILURE_STATUS })
}

fn mark(
    assignment: &Assignment,
    handed_in: &HandedIn<'_>,
    roster: &Roster,
    jobs: Option<u16>,
) -> Result<Vec<Marked>, Failure> {
    let build = build::default_options();
    let workers = limited::workers(jobs.map_or(build.threads, usize::from));
    let marker = Marker::new(assignment, build, &Disk, &ThisMachine { linker: None });

    // It draws on standard error, and only if that is a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} students").map_err(Failure::of)?;
    let progress = ProgressBar::new(roster.students.len() as u64).with_style(style);
    progress.tick();
    // Each run in progress sees a signal and kills its program, and then the signal takes effect.
    let deferred = interrupt::defer();
    let students = marker.mark(handed_in, roster, workers, || progress.inc(1));
    drop(deferred);
    progress.finish_and_clear();
    Ok(students)
}

fn formatted(report: &Report<'_>, format: GradeFormat) -> Result<Vec<u8>, Failure> {
    if matches!(format, GradeFormat::Csv | GradeFormat::Junit) {
        output::print_error(&report.account());
    }
    Ok(match format {
        GradeFormat::Text => report.text().into_bytes(),
        GradeFormat::Csv => report.csv().map_err(Failure::of)?,
        GradeFormat::Json => report.json().into_bytes(),
        GradeFormat::Junit => report.junit().into_bytes(),
        GradeFormat::Gradescope => report.gradescope().into_bytes(),
    })
}

/// Among the students' work, it would be marked as a student the next time.
fn make_feedback_folder(folder: &Path, handed_in: &Path) -> Result<(), Failure> {
    let existing = Path::new(".").join(folder).ancestors().find_map(|ancestor| Disk.canonical(ancestor));
    if existing.zip(Disk.canonical(handed_in)).is_some_and(|(existing, work)| existing.starts_with(work)) {
        return Err(Failure::of(format!(
            "{} is inside what was handed in; choose a folder outside it",
            shown(folder)
        )));
    }
    output::make_folder(folder)
}
