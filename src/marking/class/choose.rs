//! Chooses among a student's programs: by the assignment's `main`, or else by the best mark.

use std::path::Path;

use super::{Marker, examine};
use crate::base::diagnostic::Refusal;
use crate::base::source::Files;
use crate::base::text::counted;
use crate::marking::judge::Verdict;
use crate::marking::results::CaseResult;
use crate::marking::submissions::recognise::{self, Candidate};
use crate::marking::submissions::work::{self, Work};

/// No further program of one student's is tried after this many, or once they have run out of time this often.
const MOST_PROGRAMS: usize = 10;
const MOST_TIMEOUTS: usize = 3;

pub struct Choice<'a> {
    pub program: &'a Candidate<'a>,
    pub results: Vec<CaseResult>,
    /// Why it is this one, if there was any doubt.
    pub notes: Vec<String>,
}

/// How well a path fits `main`: less is better. Of two that fit alike, the one in fewer folders does.
fn distance(path: &str, main: &str) -> Option<(usize, usize)> {
    let is_version = work::is_version_of(work::file_name(path), work::file_name(main));
    let fits = [path == main, path.ends_with(&format!("/{main}")), is_version];
    Some((fits.iter().position(|&fits| fits)?, path.matches('/').count()))
}

/// Those that fit `main` best, or else those that nothing imports. The likeliest come first.
fn contenders<'a>(programs: &'a [Candidate<'a>], main: Option<&str>) -> Vec<&'a Candidate<'a>> {
    let distance = |own: &Candidate<'_>| distance(own.path, main?);
    let imports = |first: &Candidate<'_>, second: &Candidate<'_>| first.imports.contains(second.path);
    let is_library =
        |own: &Candidate<'_>| programs.iter().any(|other| imports(other, own) && !imports(own, other));
    let mut contenders: Vec<&Candidate<'_>> = match programs.iter().filter_map(distance).min() {
        Some(least) => programs.iter().filter(|own| distance(own) == Some(least)).collect(),
        None => programs.iter().filter(|own| !is_library(own)).collect(),
    };
    if contenders.iter().any(|own| !own.is_blank) {
        contenders.retain(|own| !own.is_blank);
    }
    contenders.sort_by_key(|own| !own.is_accepted);
    contenders
}

fn results(marker: &Marker<'_>, work: &Work, path: &str) -> Vec<CaseResult> {
    let file = work.read(Path::new(path)).map_err(Refusal::from);
    let loaded = file.and_then(|file| recognise::load(&file, &marker.assignment.settings, work));
    examine::results(marker, &loaded, work.files[path].on_disk.as_deref().unwrap_or(Path::new(path)))
}

/// `None` if there are no `programs`.
pub fn best<'a>(marker: &Marker<'_>, work: &Work, programs: &'a [Candidate<'a>]) -> Option<Choice<'a>> {
    let contenders = contenders(programs, marker.assignment.main.as_deref());
    let score = |results: &[CaseResult]| marker.assignment.score(results);
    let (mut best, mut timeouts, mut untried) = (None::<Choice<'a>>, 0, 0);
    for (number, &program) in contenders.iter().enumerate() {
        if number == MOST_PROGRAMS || timeouts >= MOST_TIMEOUTS || marker.policy.processor.is_interrupted() {
            untried = contenders.len() - number;
            break;
        }
        let results = results(marker, work, program.path);
        timeouts += results.iter().filter(|result| result.judgement.verdict == Verdict::Timeout).count();
        let is_perfect = results.iter().all(CaseResult::has_passed);
        if is_perfect || best.as_ref().is_none_or(|best| score(&results) > score(&best.results)) {
            best = Some(Choice { program, results, notes: Vec::new() });
        }
        if is_perfect {
            break;
        }
    }
    let mut best = best?;
    if contenders.len() > 1 {
        let path = best.program.path;
        if let Some(main) = marker.assignment.main.as_deref().filter(|main| distance(path, main).is_none()) {
            best.notes.push(format!("there is no {main}"));
        }
        best.notes
            .push(format!("{path} has the best mark of {}", counted(contenders.len() - untried, "program")));
    }
    if untried > 0 {
        best.notes.push(format!("{untried} more were not tried"));
    }
    Some(best)
}
