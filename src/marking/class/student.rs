//! One student's row: their mark, the note beside it, and an account of every file that was not used.

use super::{Marked, Marker, choose, examine};
use crate::marking::judge::{Judgement, Verdict};
use crate::marking::results::{CaseResult, Row, Skipped};
use crate::marking::submissions::recognise::{self, Sorted};
use crate::marking::submissions::roster::Student;
use crate::marking::submissions::work::{Concern, File, Work};

/// How many files a note names.
const NAMED: usize = 3;

pub fn mark(marker: &Marker<'_>, student: &Student, work: &Work) -> Marked {
    let assignment = marker.assignment;
    let Sorted { programs, others: mut unused } = recognise::all(work, &assignment.settings);
    let choice = choose::best(marker, work, &programs);
    let has_lost_marks =
        choice.as_ref().is_none_or(|choice| !choice.results.iter().all(CaseResult::has_passed));
    let mut told = Vec::new();
    for out in &work.left_out {
        if out.concern == Concern::Always || (out.concern == Concern::IfMarksAreLost && has_lost_marks) {
            told.push(said_of(&out.own_path, &out.reason));
        }
    }
    for (path, reason) in &unused {
        // With no program, everything that was there is worth telling. A document may have a picture of the answer.
        let is_other_document = |choice: &choose::Choice<'_>| {
            work.files[*path].found_in.is_some() && !choice.program.path.starts_with(path)
        };
        if has_lost_marks && choice.as_ref().is_none_or(is_other_document) {
            told.push(said_of(path, reason));
        }
    }
    let mut notes = about(student);
    let program = choice.as_ref().map(|choice| choice.program.path.to_owned());
    let results = match choice {
        Some(choose::Choice { program, results, notes: reasons }) => {
            if let Some(title) = work.files[program.path].found_in {
                notes.push(format!("the program was found in {}, {title}", program.path));
            }
            let paths = [program.path].into_iter().chain(program.imports.iter().map(String::as_str));
            let used: Vec<&File> = paths.filter_map(|path| work.files.get(path)).collect();
            notes.extend(used.iter().filter_map(|file| file.heading_note.clone()));
            notes.extend(reasons.into_iter().chain(refusal(&results)));
            unused.extend(
                programs.iter().map(|other| (other.path, format!("{} was marked instead", program.path))),
            );
            // A file that has a link is used if the program in the link is.
            let used: Vec<&str> = used.iter().map(|file| &*file.handed_in_as).collect();
            unused.retain(|path, _| !used.contains(&&*work.files[*path].handed_in_as));
            results
        }
        None => {
            notes.push(
                if told.is_empty() { "no files were handed in" } else { "no program was found" }.to_owned(),
            );
            examine::for_every_case(assignment, &Judgement::new(Verdict::NoProgram, ""))
        }
    };
    notes.extend(told.iter().take(NAMED).cloned());
    if told.len() > NAMED {
        notes.push(format!("and {} more", told.len() - NAMED));
    }
    let mut skipped = Vec::new();
    for out in &work.left_out {
        skipped.push(Skipped { path: out.handed_in_as.clone(), reason: out.reason.clone() });
    }
    for (path, reason) in unused {
        skipped.push(Skipped { path: work.files[path].handed_in_as.clone(), reason });
    }
    Marked {
        row: Row { name: student.name.clone(), results },
        id: student.id.clone(),
        program,
        notes,
        skipped,
    }
}

fn about(student: &Student) -> Vec<String> {
    let mut notes = student.notes.clone();
    if student.has_namesake {
        notes.push("another student has the same name".to_owned());
    }
    if student.is_late {
        notes.push("late".to_owned());
    }
    notes
}

/// "it is a Word document" as "sum.docx is a Word document".
fn said_of(path: &str, reason: &str) -> String {
    let path = if path.is_empty() { "the folder" } else { path };
    reason.strip_prefix("it ").map_or_else(|| format!("{path}: {reason}"), |rest| format!("{path} {rest}"))
}

/// Why the program was never run.
fn refusal(results: &[CaseResult]) -> Option<String> {
    let Judgement { verdict, detail, .. } = &results.first()?.judgement;
    let is_refused = matches!(verdict, Verdict::Rejected | Verdict::BrokeRule);
    let line = detail.lines().find(|line| line.starts_with("error: ")).or_else(|| detail.lines().next());
    line.filter(|_| is_refused && results.iter().all(|result| result.judgement.detail == *detail))
        .map(str::to_owned)
}
