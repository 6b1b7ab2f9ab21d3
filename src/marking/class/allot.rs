//! Gives each problem one of a student's programs. The best mark decides, whatever the programs are called.

use super::Marker;
use super::choose::{self, Choice, Entrant, Naming};
use crate::marking::assignment::Problem;
use crate::marking::submissions::recognise::Candidate;
use crate::marking::submissions::work::{self, Work};

/// An item for each problem.
pub fn programs<'a>(
    marker: &Marker<'_>,
    work: &Work,
    programs: &'a [Candidate<'a>],
) -> Vec<Option<Choice<'a>>> {
    let problems = &marker.assignment.problems;
    let purposes: Vec<Purpose> =
        programs.iter().map(|program| Purpose::of(program.path, work, problems)).collect();
    let entrants = |number: usize| {
        programs.iter().zip(&purposes).map(move |(program, purpose)| {
            let naming = match purpose.problem {
                None => Naming::Silent,
                Some(own) if own == number => Naming::ForIt,
                Some(_) => Naming::ForAnother,
            };
            let is_the_answer = naming == Naming::ForIt && !purpose.is_import;
            Entrant { program, naming, needs_full_marks: purpose.is_declared && !is_the_answer }
        })
    };
    let mut choices = Vec::new();
    for (number, problem) in problems.iter().enumerate() {
        choices.push(choose::best(marker, problem, work, &entrants(number).collect::<Vec<_>>()));
    }

    // Where nothing passes a case, the report should not be about the answer to another problem.
    let has_passed =
        |choice: &Choice<'_>| choice.examination.results.iter().any(|result| result.has_passed());
    let taken: Vec<&Candidate<'_>> =
        choices.iter().flatten().filter(|choice| has_passed(choice)).map(|choice| choice.program).collect();
    let is_free = |Entrant { program, naming, .. }: &Entrant<'_>| {
        let is_part_of =
            |other: &&Candidate<'_>| other.path == program.path || other.imports.contains(program.path);
        *naming == Naming::ForIt || (*naming == Naming::Silent && !taken.iter().any(is_part_of))
    };
    for (number, (problem, choice)) in problems.iter().zip(&mut choices).enumerate() {
        let free: Vec<Entrant<'a>> = entrants(number).filter(is_free).collect();
        let is_misplaced =
            |choice: &Choice<'_>| !free.iter().any(|entrant| entrant.program.path == choice.program.path);
        if choice.as_ref().is_some_and(|choice| !has_passed(choice) && is_misplaced(choice)) {
            *choice = choose::best(marker, problem, work, &free);
        }
    }
    choices
}

/// The problem that a program seems to be for, by its number.
struct Purpose {
    problem: Option<usize>,
    /// Whether a hand-in file says so. Otherwise only a name suggests it.
    is_declared: bool,
    /// Whether that file has it as an import of the answer.
    is_import: bool,
}

impl Purpose {
    fn of(path: &str, work: &Work, problems: &[Problem]) -> Self {
        let part = work.files[path].part_of.as_ref();
        let key = part.map(|part| &*part.problem);
        let declared = problems.iter().position(|problem| Some(problem.key()) == key);
        Self {
            problem: declared.or_else(|| named_problem(path, problems)),
            is_declared: declared.is_some(),
            is_import: part.is_some_and(|part| !part.is_main),
        }
    }
}

/// The number of the problem whose name is in the file's name, or else in a folder's. Of several, the longest counts.
fn named_problem(path: &str, problems: &[Problem]) -> Option<usize> {
    let named_in = |text: &str| {
        let own = words(text);
        let stems = problems.iter().map(|problem| problem.name.as_ref().map(|_| words(&problem.stem())));
        let fitting = stems.enumerate().filter_map(|(number, stem)| Some((number, stem?)));
        let fitting = fitting.filter(|(_, stem)| !stem.trim().is_empty() && own.contains(stem));
        fitting.max_by_key(|(_, stem)| stem.len()).map(|(number, _)| number)
    };
    named_in(work::file_name(path)).or_else(|| named_in(path))
}

/// Each run of letters and each run of digits, in lower case, with a space on either side.
fn words(text: &str) -> String {
    let mut words = String::from(" ");
    let mut previous = ' ';
    for character in text.to_lowercase().chars().chain([' ']) {
        let is_boundary = !character.is_alphanumeric() || character.is_numeric() != previous.is_numeric();
        if is_boundary && !words.ends_with(' ') {
            words.push(' ');
        }
        if character.is_alphanumeric() {
            words.push(character);
        }
        previous = character;
    }
    words
}
