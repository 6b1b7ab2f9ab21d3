//! The students' copy of an assignment.
//!
//! It is written afresh from what has been read, and nothing of the teacher's file is copied. So a comment there, a
//! solution or a hidden case cannot come along by mistake.

mod page;
mod writer;

use std::collections::BTreeMap;
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};

use super::assignment::{ASSIGNMENT, Assignment, Problem, Starter};
use crate::base::source::{Files, SourceFile};
use crate::base::text::shown;
use crate::lang::common::outline::Names;
use crate::lang::{LANGUAGES, Language};

const STATEMENTS: &str = "README.md";

pub struct Handout {
    /// A student's browser keeps their work under this and the problem's name.
    pub name: String,
    /// One for each problem.
    pub openings: Vec<Opening>,
    /// By their paths from the hand-out's folder. None leads out of it.
    pub files: BTreeMap<String, Vec<u8>>,
}

/// What a student's answer starts as.
#[derive(Serialize, Deserialize)]
pub struct Opening {
    /// It is among the files if the problem has a starter.
    pub file: String,
    pub language: String,
}

impl Handout {
    /// The error says why it cannot be handed out. `files` is where `assignment` was read from.
    pub fn of(assignment: &Assignment, files: &dyn Files) -> Result<Self, String> {
        let openings = assignment.problems.iter().map(opening).collect();
        let mut handout = Self { name: name_of(assignment, files), openings, files: BTreeMap::new() };
        let written = writer::assignment(assignment);
        handout.add(ASSIGNMENT.to_owned(), written.text.into_bytes())?;
        for (name, bytes) in written.data_files {
            handout.add(name, bytes)?;
        }
        if let Some(text) = statements(assignment) {
            handout.add(STATEMENTS.to_owned(), text.into_bytes())?;
        }
        for problem in &assignment.problems {
            let Some(starter) = &problem.starter else { continue };
            refuse_solutions(starter, assignment, files)?;
            if let Some(solution) = &problem.solution {
                let outline = |sources| solution.language.outline(sources, Names::Kept);
                if outline(starter.sources()) == outline(&solution.sources) {
                    return Err(format!(
                        "the starter {} is a copy of the solution {}",
                        starter.source.name, solution.name
                    ));
                }
            }
            handout.add(starter_name(problem, starter), starter.source.text.clone().into_bytes())?;
            for import in &starter.imports {
                let name = import.path.as_deref().and_then(|path| beside(starter, path, files));
                let outside = || {
                    format!("{} imports {}, which is outside its folder", starter.source.name, import.name)
                };
                handout.add(name.ok_or_else(outside)?, import.text.clone().into_bytes())?;
            }
        }
        Ok(handout)
    }

    /// Starters may share a library. Some systems ignore the case of a name.
    fn add(&mut self, name: String, bytes: Vec<u8>) -> Result<(), String> {
        match self.files.iter().find(|(other, _)| other.to_lowercase() == name.to_lowercase()) {
            Some((other, own)) if *other != name || *own != bytes => Err(format!(
                "the hand-out would have two different files named {}; rename one of them",
                shown(name.as_ref())
            )),
            _ => {
                self.files.insert(name, bytes);
                Ok(())
            }
        }
    }
}

/// Whether an assignment file is a hand-out's.
pub fn is_students_copy(file: &SourceFile) -> bool {
    file.decode().is_some_and(|source| source.text.starts_with(writer::HEADING))
}

/// Its title, or else its file's name, or else its folder's.
pub fn name_of(assignment: &Assignment, files: &dyn Files) -> String {
    let path = files.canonical(&assignment.files[0]).unwrap_or_default();
    let own = path.file_stem().filter(|_| !path.ends_with(ASSIGNMENT));
    let untitled = own.or_else(|| path.parent()?.file_name()).map(|name| shown(name.as_ref()));
    assignment.title.clone().or(untitled).unwrap_or_else(|| "Assignment".to_owned())
}

fn language_of(problem: &Problem) -> Option<&'static Language> {
    let starter = problem.starter.as_ref();
    let solved_in = problem.solution.as_ref().map(|solution| solution.language);
    let started_in = starter.and_then(|starter| Some(starter.loaded.as_ref()?.language));
    // A starter seldom shows which revision of its language is meant.
    let is_revised = |language: &&Language| {
        language.other_revision().map(|other| other.name) == solved_in.map(|own| own.name)
    };
    let named = starter.and_then(|starter| Language::of_extension(starter.source.name.rsplit_once('.')?.1));
    problem
        .settings
        .language
        .or(started_in.filter(|language| solved_in.is_none() || !is_revised(language)))
        .or(solved_in)
        .or(named)
}

fn opening(problem: &Problem) -> Opening {
    let (starter, language) = (problem.starter.as_ref(), language_of(problem).unwrap_or(LANGUAGES[0]));
    let file = match (starter, &problem.main) {
        (Some(starter), _) => starter_name(problem, starter),
        (None, Some(main)) if problem.name.is_none() => {
            main.rsplit(['/', '\\']).next().unwrap_or(main).to_owned()
        }
        (None, _) => format!("{}.{}", problem.stem(), language.usual_extension()),
    };
    Opening { file, language: language.name.to_owned() }
}

/// A starter may share a library with a solution, but may not be or import the solution itself.
fn refuse_solutions(starter: &Starter, assignment: &Assignment, files: &dyn Files) -> Result<(), String> {
    let solutions =
        assignment.problems.iter().filter_map(|problem| problem.solution.as_ref()?.sources.iter().next());
    for solution in solutions {
        let place = |path: &Option<std::path::PathBuf>| files.canonical(path.as_deref()?);
        let mut given = [&starter.source].into_iter().chain(&starter.imports);
        if given.any(|own| place(&own.path).is_some_and(|path| Some(path) == place(&solution.path))) {
            return Err(format!(
                "the starter {} would give away the solution {}",
                starter.source.name, solution.name
            ));
        }
    }
    Ok(())
}

/// The path from the starter's folder, unless that leads out of it.
fn beside(starter: &Starter, path: &Path, files: &dyn Files) -> Option<String> {
    let folder = files.canonical(&Path::new(".").join(starter.source.path.as_deref()?.parent()?))?;
    let path = files.canonical(path)?;
    let parts = path.strip_prefix(folder).ok()?.components().map(|part| match part {
        Component::Normal(name) => name.to_str(),
        _ => None,
    });
    Some(parts.collect::<Option<Vec<&str>>>()?.join("/"))
}

fn starter_name(problem: &Problem, starter: &Starter) -> String {
    let own = Path::new(&starter.source.name);
    let language = language_of(problem);
    let extension = own.extension().and_then(|extension| extension.to_str());
    let extension = extension.or(language.map(|language| language.usual_extension())).unwrap_or("txt");
    let wanted = problem.main.as_deref().and_then(|main| Path::new(main).file_name()?.to_str());
    match (&problem.name, wanted, own.file_stem().and_then(|stem| stem.to_str())) {
        (None, Some(main), _) => main.to_owned(),
        (None, None, Some(stem)) => format!("{stem}.{extension}"),
        _ => format!("{}.{extension}", problem.stem()),
    }
}

/// All of them as one page of Markdown. `None` if there are none.
fn statements(assignment: &Assignment) -> Option<String> {
    assignment
        .statement
        .as_ref()
        .or(assignment.problems.iter().find_map(|problem| problem.statement.as_ref()))?;
    let mut paragraphs = vec![format!("# {}", assignment.title.as_deref().unwrap_or("Assignment"))];
    paragraphs.extend(assignment.statement.iter().map(|text| text.trim_end().to_owned()));
    for problem in &assignment.problems {
        paragraphs.extend(problem.title.as_ref().or(problem.name.as_ref()).map(|name| format!("## {name}")));
        paragraphs.extend(problem.statement.iter().map(|text| text.trim_end().to_owned()));
        paragraphs.extend(
            problem
                .starter
                .iter()
                .map(|starter| format!("Write your program in `{}`.", starter_name(problem, starter))),
        );
    }
    paragraphs.push(format!(
        "To check your work, run this command in this folder:\n\n    gfsc grade --one {ASSIGNMENT} .\n"
    ));
    Some(paragraphs.join("\n\n"))
}
