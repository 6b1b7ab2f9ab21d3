//! Chooses among a student's programs: by the assignment's `main`, or else by the best mark.

use super::Marker;
use super::examine::Examination;
use crate::base::diagnostic::Refusal;
use crate::base::source::Sources;
use crate::base::text::counted;
use crate::lang::common::outline::Names;
use crate::lang::{Language, Loaded};
use crate::marking::assignment::Problem;
use crate::marking::submissions::recognise::{self, Candidate};
use crate::marking::submissions::work::{self, Work};

/// No further program of one student's is tried after this many have run, or once they have run out of time this often.
const MOST_PROGRAMS: usize = 30;
const MOST_TIMEOUTS: usize = 3;

/// What a program's path says about whether it is for some problem. The likeliest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    ForIt,
    Silent,
    ForAnother,
}

pub struct Entrant<'a> {
    pub program: &'a Candidate<'a>,
    pub naming: Naming,
    /// A hand-in file has it as something other than this answer, so a case or two that it passes here is only luck.
    pub needs_full_marks: bool,
}

pub struct Choice<'a> {
    pub program: &'a Candidate<'a>,
    pub loaded: Result<Loaded, Refusal>,
    pub examination: Examination,
    /// Why it is this one, if there was any doubt.
    pub notes: Vec<String>,
}

impl Choice<'_> {
    /// A name in a comment is no change to it.
    pub fn is_the_starter(&self, problem: &Problem) -> bool {
        let (Some(starter), Some((language, sources))) = (&problem.starter, self.written()) else {
            return false;
        };
        !sources.is_empty()
            && language.outline(sources, Names::Kept) == language.outline(starter.sources(), Names::Kept)
    }

    /// The program's language and text, whether or not it compiles. `None` if even its language is not known.
    pub fn written(&self) -> Option<(&'static Language, &Sources)> {
        match &self.loaded {
            Ok(loaded) => Some((loaded.language, &loaded.sources)),
            Err(refusal) => Some((Language::named(refusal.language?)?, &refusal.sources)),
        }
    }
}

/// How well a path fits `main`: less is better. Of two that fit alike, the one in fewer folders does.
fn distance(path: &str, main: &str) -> Option<(usize, usize)> {
    if work::is_hidden(path) && path != main {
        return None;
    }
    let is_version = work::is_version_of(work::file_name(path), work::file_name(main));
    let fits = [path == main, path.ends_with(&format!("/{main}")), is_version];
    Some((fits.iter().position(|&fits| fits)?, path.matches('/').count()))
}

/// What speaks against a program's being the one that the student meant, the weightiest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Doubts {
    is_hidden: bool,
    naming: Naming,
    is_named_as_a_test: bool,
    is_imported: bool,
    /// A program whose import has failed is likelier than the library that it has missed.
    imports_nothing: bool,
    is_not_named_main: bool,
    is_refused: bool,
}

fn doubts(&Entrant { program: own, naming, .. }: &Entrant<'_>, entrants: &[Entrant<'_>]) -> Doubts {
    let name = work::file_name(own.path).to_lowercase();
    let is_importer = |Entrant { program: other, .. }: &Entrant<'_>| {
        other.imports.contains(own.path) && !own.imports.contains(other.path)
    };
    Doubts {
        is_hidden: work::is_hidden(own.path),
        naming,
        is_named_as_a_test: name.replace("latest", "").contains("test"),
        is_imported: entrants.iter().any(is_importer),
        imports_nothing: own.wanted.is_empty(),
        is_not_named_main: !name.starts_with("main"),
        is_refused: !own.is_accepted,
    }
}

/// Those that fit `main` best or are named for the problem, or else all of them. The likeliest come first.
fn contenders<'e, 'a>(entrants: &'e [Entrant<'a>], main: Option<&str>) -> Vec<&'e Entrant<'a>> {
    let distance = |own: &Entrant<'_>| distance(own.program.path, main?);
    let least = entrants.iter().filter_map(distance).min();
    let mut contenders: Vec<&Entrant<'_>> =
        entrants.iter().filter(|own| distance(own) == least || own.naming == Naming::ForIt).collect();
    if contenders.iter().any(|own| !own.program.is_blank) {
        contenders.retain(|own| !own.program.is_blank || own.naming == Naming::ForIt);
    }
    contenders.sort_by_cached_key(|own| doubts(own, entrants));
    contenders
}

/// `None` if there are no `entrants`. Of two with the same mark, it is the likelier.
pub fn best<'a>(
    marker: &Marker<'_>,
    problem: &Problem,
    work: &Work,
    entrants: &[Entrant<'a>],
) -> Option<Choice<'a>> {
    let contenders = contenders(entrants, problem.main.as_deref());
    let score = |examination: &Examination| problem.score(&examination.results);
    let mut best: Option<Choice<'a>> = None;
    let mut runs = 0;
    let mut timeouts = 0;
    let mut untried = 0;
    for &&Entrant { program, naming, needs_full_marks } in &contenders {
        // The starter is no attempt, so anything of the student's own with the same mark takes its place.
        let wins_a_tie = best.as_ref().is_none_or(|best| {
            naming != Naming::ForAnother
                && !best.program.imports.contains(program.path)
                && best.is_the_starter(problem)
        });
        // It was first read with what all problems have in common, so this one's own settings may yet accept it.
        let is_accepted = || {
            program.is_accepted
                || (problem.name.is_some()
                    && recognise::load_path(program.path, &problem.settings, work).is_ok())
        };
        if !wins_a_tie && !is_accepted() {
            continue;
        }
        if runs == MOST_PROGRAMS || timeouts >= MOST_TIMEOUTS || marker.processor.is_interrupted() {
            untried += 1;
            continue;
        }
        let loaded = recognise::load_path(program.path, &problem.settings, work);
        let examination = Examination::of(marker, problem, &loaded);
        runs += 1;
        timeouts += examination.timeouts();
        let is_perfect = examination.is_perfect();
        let lead = best.as_ref().map_or(0.0, |best| score(&examination) - score(&best.examination));
        if is_perfect || (!needs_full_marks && (lead > 0.0 || (lead == 0.0 && wins_a_tie))) {
            best = Some(Choice { program, loaded, examination, notes: Vec::new() });
        }
        if is_perfect {
            break;
        }
    }
    let mut best = best?;
    best.notes = reasons(problem, &best, entrants, &contenders, untried);
    Some(best)
}

/// Says what else there was to choose. The files that the chosen program imports are part of it.
fn reasons(
    problem: &Problem,
    best: &Choice<'_>,
    entrants: &[Entrant<'_>],
    contenders: &[&Entrant<'_>],
    untried: usize,
) -> Vec<String> {
    let path = best.program.path;
    let is_rival = |&Entrant { program: other, naming, .. }: &Entrant<'_>| {
        other.path != path
            && naming != Naming::ForAnother
            && !other.is_blank
            && !best.program.imports.contains(other.path)
    };
    let rivals = contenders.iter().filter(|other| is_rival(other)).count();
    let is_perfect = best.examination.is_perfect();
    let mut notes = Vec::new();
    match problem.main.as_deref() {
        Some(main) if distance(path, main).is_none() && rivals > 0 => {
            notes.push(format!("there is no {main}"))
        }
        Some(main) if !is_perfect && entrants.iter().filter(|other| is_rival(other)).count() > rivals => {
            notes.push(format!("the assignment asks for {main}, so other programs were not tried"));
        }
        _ => {}
    }
    if contenders.iter().any(|own| own.program.path == path && own.naming == Naming::ForAnother) {
        notes.push(format!("{path} has the best mark, although it is named for another problem"));
    } else if rivals > 0 {
        let tried = (rivals + 1).saturating_sub(untried).max(1);
        notes.push(format!("{path} has the best mark of {}", counted(tried, "program")));
    }
    if untried > 0 {
        notes.push(format!("{untried} more were not tried"));
    }
    let is_broken_rival = |other: &&&Entrant<'_>| {
        is_rival(other) && !other.program.is_accepted && !work::is_hidden(other.program.path)
    };
    if !is_perfect && let Some(broken) = contenders.iter().find(is_broken_rival) {
        notes.push(format!("{} does not compile", broken.program.path));
    }
    notes
}
