//! Finds a student's program among their files, marks it, and accounts for all the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::Duration;

use super::assignment::Assignment;
use super::roster::Student;
use super::work::{self, Work};
use super::{Answer, Marked, examine, report};
use crate::diagnostic::Refusal;
use crate::judge::{Judgement, Verdict};
use crate::lang::{self, Language, Loaded, Settings};
use crate::os::interrupt;
use crate::source::{Files, SourceFile};
use crate::tester::Skipped;
use crate::text::counted;

/// No further program of one student's is tried after this many, or once they have run out of time this often.
const MOST_PROGRAMS: usize = 10;
const MOST_TIMEOUTS: usize = 3;
/// How many files a note names.
const NAMED: usize = 3;

/// A file that is a program, or is meant to be one.
struct Candidate<'a> {
    path: &'a str,
    is_accepted: bool,
    is_blank: bool,
    imports: BTreeSet<String>,
}

/// Its content decides, and its extension counts only where that leaves a doubt.
fn load(file: &SourceFile, settings: &Settings, work: &Work) -> Result<Loaded, Refusal> {
    lang::load(file, settings, work).or_else(|refusal| {
        let nameless = SourceFile {
            name: format!("{}.", file.name),
            path: file.path.clone(),
            bytes: file.bytes.clone(),
        };
        let Ok(found) = lang::load(&nameless, settings, work) else { return Err(refusal) };
        lang::load(file, &Settings { language: Some(found.language), ..settings.clone() }, work).or(Ok(found))
    })
}

/// The error says what the file is instead.
fn recognise<'a>(path: &'a str, settings: &Settings, work: &Work) -> Result<Candidate<'a>, String> {
    if work.bytes_read.get() > work::MOST_READ / 2 {
        return Err("it was not looked at, since the other files took so much reading".to_owned());
    }
    let file = work.read(Path::new(path))?;
    let (extension, source) = (file.extension(), file.decode());
    let is_named_so = extension != "txt" && Language::may_have_extension(&extension);
    if source.is_none() && !is_named_so && lang::load(&file, &Settings::default(), work).is_err() {
        return Err("it is binary data".to_owned());
    }
    let loaded = load(&file, settings, work);
    let is_blank = loaded.as_ref().is_ok_and(|loaded| loaded.written_instructions().is_empty());
    let is_like_one = || source.as_ref().is_some_and(|source| lang::resembles_a_program(source, work));
    if !is_named_so && (is_blank || (loaded.is_err() && !is_like_one())) {
        return Err(
            if file.bytes.is_empty() { "it is empty" } else { "it is text, but no program" }.to_owned()
        );
    }
    let sources = loaded.as_ref().map_or_else(|refusal| &refusal.sources, |loaded| &loaded.sources);
    let imports = sources.iter().skip(1).map(|source| source.name.clone()).collect();
    Ok(Candidate { path, is_accepted: loaded.is_ok(), is_blank, imports })
}

/// Those that `main` names and that are least deep in folders, or else those that nothing imports. The likeliest come first.
fn contenders<'c, 'a>(candidates: &'c [Candidate<'a>], main: Option<&str>) -> (Vec<&'c Candidate<'a>>, bool) {
    let distance = |path: &str| {
        let (main, name) = (main?, work::file_name(path));
        let fits = [
            path == main,
            path.ends_with(&format!("/{main}")),
            work::is_version_of(name, work::file_name(main)),
        ];
        Some((fits.iter().position(|&fits| fits)?, path.matches('/').count()))
    };
    let nearest = candidates.iter().filter_map(|candidate| distance(candidate.path)).min();
    let imports = |first: &Candidate<'_>, second: &Candidate<'_>| first.imports.contains(second.path);
    let is_library =
        |own: &Candidate<'_>| candidates.iter().any(|other| imports(other, own) && !imports(own, other));
    let mut contenders: Vec<&Candidate<'_>> = match nearest {
        Some(_) => candidates.iter().filter(|own| distance(own.path) == nearest).collect(),
        None => candidates.iter().filter(|own| !is_library(own)).collect(),
    };
    if contenders.iter().any(|own| !own.is_blank) {
        contenders.retain(|own| !own.is_blank);
    }
    contenders.sort_by_key(|own| !own.is_accepted);
    (contenders, nearest.is_some())
}

/// The one with the best mark, its answers, and how many were not tried although they might have done better.
fn best<'c, 'a>(
    assignment: &Assignment,
    work: &Work,
    contenders: &[&'c Candidate<'a>],
) -> Option<(&'c Candidate<'a>, Vec<Answer>, usize)> {
    let (mut best, mut timeouts, mut untried) = (None::<(&Candidate<'_>, Vec<Answer>)>, 0, 0);
    for (number, &candidate) in contenders.iter().enumerate() {
        if number == MOST_PROGRAMS || timeouts >= MOST_TIMEOUTS || interrupt::is_pending() {
            untried = contenders.len() - number;
            break;
        }
        let file = work.read(Path::new(candidate.path));
        let loaded = file.map_err(Refusal::from).and_then(|file| load(&file, &assignment.settings, work));
        let on_disk = work.files[candidate.path].on_disk.as_deref();
        let answers = examine::answers(assignment, &loaded, on_disk.unwrap_or(Path::new(candidate.path)));
        timeouts += answers.iter().filter(|answer| answer.judgement.verdict == Verdict::Timeout).count();
        let is_perfect = answers.iter().all(|answer| answer.judgement.verdict == Verdict::Pass);
        let score = |answers: &[Answer]| report::score(assignment, answers);
        if is_perfect || best.as_ref().is_none_or(|(_, earlier)| score(&answers) > score(earlier)) {
            best = Some((candidate, answers));
        }
        if is_perfect {
            break;
        }
    }
    best.map(|(candidate, answers)| (candidate, answers, untried))
}

pub fn mark(assignment: &Assignment, student: &Student, work: Work) -> Marked {
    let (mut candidates, mut unused) = (Vec::new(), BTreeMap::new());
    let mut paths: Vec<&String> = work.files.keys().collect();
    paths.sort_by_key(|path| work.files[*path].bytes.len());
    for path in paths {
        match recognise(path, &assignment.settings, &work) {
            Ok(candidate) => candidates.push(candidate),
            Err(reason) => _ = unused.insert(path.as_str(), reason),
        }
    }
    candidates.sort_by_key(|candidate| candidate.path);
    let (contenders, is_main) = contenders(&candidates, assignment.main.as_deref());
    let (name, id) = (student.name.clone(), student.id.clone());
    let mut marked =
        Marked { name, id, program: None, answers: Vec::new(), notes: about(student), skipped: Vec::new() };
    let chosen = best(assignment, &work, &contenders);
    let is_without = chosen.is_none();
    let told = work.left_out.iter().filter(|out| out.is_a_loss || (is_without && !out.own_path.is_empty()));
    let mut told: Vec<String> = told.map(|out| said_of(&out.own_path, &out.reason)).collect();
    match chosen {
        Some((candidate, answers, untried)) => {
            if contenders.len() > 1 {
                let missing =
                    assignment.main.iter().filter(|_| !is_main).map(|main| format!("there is no {main}"));
                marked.notes.extend(missing);
                marked.notes.push(format!(
                    "{} has the best mark of {}",
                    candidate.path,
                    counted(contenders.len() - untried, "program")
                ));
            }
            marked.notes.extend((untried > 0).then(|| format!("{untried} more were not tried")));
            marked.notes.extend(refusal(&answers));
            unused.extend(
                candidates.iter().map(|other| (other.path, format!("{} was marked instead", candidate.path))),
            );
            unused.retain(|path, _| *path != candidate.path && !candidate.imports.contains(*path));
            (marked.program, marked.answers) = (Some(candidate.path.to_owned()), answers);
        }
        None => {
            told.extend(unused.iter().map(|(path, reason)| said_of(path, reason)));
            marked.notes.push(
                if told.is_empty() { "no files were handed in" } else { "no program was found" }.to_owned(),
            );
            let answer = |_| Answer {
                judgement: Judgement::new(Verdict::NoProgram, ""),
                steps: None,
                time: Duration::ZERO,
            };
            marked.answers = assignment.cases.iter().map(answer).collect();
        }
    }
    marked.notes.extend(told.iter().take(NAMED).cloned());
    marked.notes.extend((told.len() > NAMED).then(|| format!("and {} more", told.len() - NAMED)));
    let left_out = work.left_out.iter().map(|out| (&out.handed_in_as, &out.reason));
    let all = left_out.chain(unused.iter().map(|(path, reason)| (&work.files[*path].handed_in_as, reason)));
    marked.skipped =
        all.map(|(path, reason)| Skipped { path: path.clone(), reason: reason.clone() }).collect();
    marked
}

fn about(student: &Student) -> Vec<String> {
    let known_as = || {
        student
            .id
            .as_ref()
            .map(|id| format!("ID {id}"))
            .or_else(|| Some(student.parts.first()?.entry.path.clone()))
    };
    let namesake = known_as()
        .filter(|_| student.has_namesake)
        .map(|own| format!("another row has this name, and this one is {own}"));
    namesake.into_iter().chain(student.is_late.then(|| "late".to_owned())).collect()
}

/// "it is a Word document" as "sum.docx is a Word document".
fn said_of(path: &str, reason: &str) -> String {
    let path = if path.is_empty() { "the folder" } else { path };
    reason.strip_prefix("it ").map_or_else(|| format!("{path}: {reason}"), |rest| format!("{path} {rest}"))
}

/// Why the program was never run.
fn refusal(answers: &[Answer]) -> Option<String> {
    let Judgement { verdict, detail } = &answers.first()?.judgement;
    let is_refused = matches!(verdict, Verdict::Rejected | Verdict::BrokeRule);
    let line = detail.lines().find(|line| line.starts_with("error: ")).or_else(|| detail.lines().next());
    line.filter(|_| is_refused && answers.iter().all(|answer| answer.judgement.detail == *detail))
        .map(str::to_owned)
}
