//! The command that shows a failure again, for a Unix shell or on Windows for PowerShell.

use std::path::{Path, PathBuf};

use crate::base::text::{escaped, printable, shown};
use crate::lang::Language;
use crate::lang::common::start::Request;
use crate::marking::assignment::{Case, Problem};

/// A longer input or starting state would fill the report, so the assignment has to be looked at instead.
const LONGEST: usize = 4000;
const LEAD: &str = "to see it again: gfsc";

/// A command that lacks only its program.
#[derive(Clone)]
pub struct Command {
    verb: &'static str,
    options: Vec<String>,
    input: Option<PathBuf>,
}

/// How a command names a program.
pub enum Whereabouts<'a> {
    File(&'a Path),
    /// It is no plain file, or needs its imports found as marking finds them. With no `student`, all of it is one student's.
    HandedIn {
        download: &'a Path,
        student: Option<&'a str>,
        program: &'a str,
    },
}

pub fn check(problem: &Problem) -> Command {
    Command { verb: "check", options: options(problem, problem.settings.language), input: None }
}

/// `start` is the case's, as this program got it.
pub fn run(problem: &Problem, case: &Case, start: &Request, language: &Language) -> Command {
    let mut words = options(problem, Some(language));
    words.extend(["--max-steps".to_owned(), case.max_steps.to_string()]);
    words.extend(problem.checks.then(|| "--checks".to_owned()));
    for named in &start.values {
        words.extend(["--set".to_owned(), named.to_string()]);
    }
    if let Some(label) = &start.call {
        words.extend(["--call".to_owned(), label.clone()]);
    }
    if !case.end.is_empty() {
        words.extend(["--dump", "-"].map(str::to_owned));
    }
    // A student has the text of a case that they can see, but perhaps not its file.
    let file = case
        .input_file
        .as_deref()
        .filter(|_| case.input.len() > LONGEST / 8 || str::from_utf8(&case.input).is_err());
    if language.reads && file.is_none() {
        words.extend(["--input-text".to_owned(), escaped(&String::from_utf8_lossy(&case.input))]);
    }
    Command { verb: "run", options: words, input: file.map(Path::to_owned) }
}

fn options(problem: &Problem, language: Option<&Language>) -> Vec<String> {
    let mut words = Vec::from_iter(
        language.into_iter().flat_map(|language| ["--lang", language.name]).map(str::to_owned),
    );
    for (option, number) in problem.settings.numbers() {
        words.extend([format!("--{option}"), number.to_string()]);
    }
    words
}

impl Command {
    pub fn line(&self, whereabouts: &Whereabouts<'_>) -> String {
        let mut words = self.options.clone();
        for word in words.iter_mut().filter(|word| word.len() > LONGEST) {
            *word = "(too long to show: see the assignment)".to_owned();
        }
        match *whereabouts {
            Whereabouts::File(path) => words.push(argument(path)),
            Whereabouts::HandedIn { download, student, program } => {
                words.extend(["--from".to_owned(), argument(download)]);
                words.extend(student.into_iter().flat_map(|name| ["--student", name]).map(str::to_owned));
                words.push(argument(program.as_ref()));
            }
        }
        words.extend(self.input.as_deref().map(argument));
        let words: Vec<String> = words.iter().map(|word| quoted(&printable(word))).collect();
        format!("{LEAD} {} {}\n", self.verb, words.join(" "))
    }
}

/// For the web page, which has a button in place of each.
pub fn without_commands(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with(LEAD)).collect()
}

/// A path that cannot be taken for an option.
fn argument(path: &Path) -> String {
    let path = shown(path);
    if path.starts_with('-') { format!("./{path}") } else { path }
}

/// A student chooses the names of their files, so nothing in one may mean anything to the teacher's shell.
fn quoted(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_./=".contains(character);
    match word {
        _ if !word.is_empty() && word.chars().all(is_plain) && !word.starts_with('=') => word.to_owned(),
        // To PowerShell, each of these ends the quotes, and doubling it is the escape.
        _ if cfg!(windows) => {
            let quotes = ['\'', '\u{2018}', '\u{2019}', '\u{201a}', '\u{201b}'];
            format!(
                "'{}'",
                quotes
                    .iter()
                    .fold(word.to_owned(), |word, &quote| word.replace(quote, &format!("{quote}{quote}")))
            )
        }
        _ => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
