//! Accounts for each of a student's files that was not marked.

use super::choose::Choice;
use crate::marking::results::Skipped;
use crate::marking::submissions::recognise::Sorted;
use crate::marking::submissions::work::{Concern, Work};

/// How many files a note names.
const NAMED: usize = 3;

#[derive(Default)]
pub struct Account {
    pub skipped: Vec<Skipped>,
    /// About those that might have been the answer.
    pub notes: Vec<String>,
}

/// `choices` has an item for each problem.
pub fn of(work: &Work, sorted: &Sorted<'_>, choices: &[Option<Choice<'_>>]) -> Account {
    let has_lost_marks =
        choices.iter().any(|choice| choice.as_ref().is_none_or(|choice| !choice.examination.is_perfect()));
    let chosen: Vec<&Choice<'_>> = choices.iter().flatten().collect();
    let mut account = Account::default();
    for out in &work.left_out {
        account.skipped.push(Skipped { path: out.handed_in_as.clone(), reason: out.reason.clone() });
        if out.concern == Concern::Always || (out.concern == Concern::IfMarksAreLost && has_lost_marks) {
            account.notes.push(said_of(&out.own_path, &out.reason));
        }
    }
    // They go by what was handed in, so that a file with a link counts as used if the program in the link is.
    let used: Vec<&str> =
        chosen.iter().flat_map(|choice| choice.program.files(work)).map(|file| &*file.handed_in_as).collect();
    for (&path, reason) in &sorted.others {
        let file = &work.files[path];
        if !used.contains(&&*file.handed_in_as) {
            account.skipped.push(Skipped { path: file.handed_in_as.clone(), reason: reason.clone() });
            // With no program, everything that was there is worth telling. A document may have a picture of the answer.
            if chosen.is_empty() || (has_lost_marks && file.found_in.is_some()) {
                account.notes.push(said_of(path, reason));
            }
        }
    }
    let reason = match choices {
        [Some(only)] => format!("{} was marked instead", only.program.path),
        _ => "it has the best mark for no problem".to_owned(),
    };
    let rivals = sorted.programs.iter().map(|program| &work.files[program.path]);
    for file in rivals.filter(|file| !chosen.is_empty() && !used.contains(&&*file.handed_in_as)) {
        account.skipped.push(Skipped { path: file.handed_in_as.clone(), reason: reason.clone() });
    }
    if account.notes.len() > NAMED {
        account.notes[NAMED] = format!("and {} more", account.notes.len() - NAMED);
        account.notes.truncate(NAMED + 1);
    }
    account
}

/// "it is a Word document" as "sum.docx is a Word document".
fn said_of(path: &str, reason: &str) -> String {
    let path = if path.is_empty() { "the folder" } else { path };
    reason.strip_prefix("it ").map_or_else(|| format!("{path}: {reason}"), |rest| format!("{path} {rest}"))
}
