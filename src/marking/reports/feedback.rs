//! What each student may be sent: nothing of a hidden case but its verdict, and nothing of any other student.

use std::collections::BTreeSet;

use super::suite;
use crate::base::text::aligned;
use crate::marking::assignment::Assignment;
use crate::marking::class::Marked;
use crate::marking::judge::Verdict;
use crate::marking::results::{CaseResult, Row};

/// Of a name or an ID in a file's name, in bytes. Most file systems allow 255 in all.
const LONGEST_PART: usize = 100;

pub struct Letter {
    /// It is a plain name on every system, and no other letter has it in either case.
    pub file_name: String,
    pub text: String,
}

/// Takes out what would give away a hidden case's data. Errors in the student's own program are no secret.
pub fn hide(assignment: &Assignment, results: &mut [CaseResult]) {
    for (case, result) in assignment.cases().zip(results).filter(|(case, _)| case.is_hidden) {
        let verdict = result.judgement.verdict;
        let is_their_own =
            verdict == Verdict::BrokeRule || (verdict == Verdict::Rejected && case.start.values.is_empty());
        if !is_their_own && !result.judgement.detail.is_empty() {
            result.judgement.detail = "this case is hidden\n".to_owned();
        }
        result.judgement.steps = None;
    }
}

pub fn letters(assignment: &Assignment, students: &[Marked]) -> Vec<Letter> {
    let mut taken = BTreeSet::new();
    let mut letters = Vec::new();
    for student in students {
        let parts: Vec<String> =
            [&student.given_name].into_iter().chain(&student.id).map(|part| plain(part)).collect();
        let stem = parts.join("_");
        // The ending keeps it from being a student's own file, or a device on Windows.
        let mut file_name = format!("{stem}_feedback.txt");
        let mut copy = 1;
        while !taken.insert(file_name.to_lowercase()) {
            copy += 1;
            file_name = format!("{stem}_{copy}_feedback.txt");
        }
        letters.push(Letter { file_name, text: text(assignment, student) });
    }
    letters
}

fn plain(name: &str) -> String {
    let name = &name[..name.floor_char_boundary(LONGEST_PART)];
    let is_plain = |character: char| character.is_alphanumeric() || matches!(character, ' ' | '-');
    name.trim_start_matches(['-', ' ']).replace(|character| !is_plain(character), "_")
}

fn text(assignment: &Assignment, student: &Marked) -> String {
    let mut results = student.own_results.clone();
    hide(assignment, &mut results);
    let (score, possible) = (assignment.score(&results), assignment.possible());
    let mut text = format!("{}: {score} of {possible}\n", student.given_name);
    text += &student.what_was_marked(assignment);
    text.extend(student.own_notes().iter().map(|note| format!("{note}\n")));
    let mut table = vec![["case", "points", "verdict"].map(str::to_owned).to_vec()];
    for (case, result) in assignment.cases().zip(&results) {
        let points = format!("{}/{}", case.earned(result), case.points);
        table.push(vec![case.label(), points, <&str>::from(result.judgement.verdict).to_owned()]);
    }
    let mut rows = Vec::new();
    for ((_, results), answer) in assignment.by_problem(&results).zip(&student.answers) {
        rows.extend(
            answer.iter().map(|answer| Row { name: answer.program.clone(), results: results.to_vec() }),
        );
    }
    let failures = suite::explanations(&rows, true);
    format!("{text}\n{}\n{failures}", aligned(&table)).trim_end().to_owned() + "\n"
}
