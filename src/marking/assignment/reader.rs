//! Checks an assignment file, and turns it into an [`Assignment`].

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use toml::Spanned;

use super::file::{self, File, Versioned};
use super::rules::{Limit, Rules};
use super::{Assignment, Case, Problem, Starter};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::source::{Files, Source, SourceFile, Span};
use crate::base::text::{quoted, shortened};
use crate::lang::{self, Argument, Choice, LANGUAGES, Language, Loaded, Settings};
use crate::marking::judge::Limits;

const MOST_CASES: usize = 1000;

pub type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Reader<'a> {
    source: &'a Source,
    folder: &'a Path,
    /// An empty program in each language that the assignment could still be for.
    machines: Vec<Loaded>,
    files: &'a dyn Files,
    /// Those that it has read.
    paths: Vec<PathBuf>,
}

pub fn read(source: &Source, path: &Path, files: &dyn Files) -> Result<Assignment> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut reader = Reader { source, folder, machines: Vec::new(), files, paths: vec![path.to_owned()] };
    let file = reader.parse()?;
    let settings = reader.settings(&file)?;
    let rules = reader.rules(&file.rules)?;
    let mut cases: Vec<Case> = Vec::new();
    for written in &file.case {
        let case = reader.case(written, cases.len() + 1, &file)?;
        if cases.iter().any(|earlier| earlier.name == case.name) {
            let place = written.get_ref().name.as_ref().map_or(written.span(), Spanned::span);
            return Err(reader.error(place, format!("another case is named {}", quoted(&case.name))));
        }
        if cases.len() == MOST_CASES {
            return Err(reader.error(written.span(), "an assignment may have up to 1,000 cases"));
        }
        cases.push(case);
    }
    if cases.is_empty() {
        return Err(reader
            .error(0..0, "the assignment has no cases")
            .help("each starts with the line `[[case]]`"));
    }
    let processor_time = match &file.timeout {
        None => limits::RUN_TIME,
        Some(seconds) if limits::RUN_SECONDS.contains(seconds.get_ref()) => {
            Duration::from_secs_f64(*seconds.get_ref())
        }
        Some(seconds) => {
            return Err(reader.error(seconds.span(), "expected a number of seconds, up to a day"));
        }
    };
    let starter = file.starter.as_ref().map(|name| reader.starter(name, &settings)).transpose()?;
    let problem = Problem {
        starter,
        settings,
        main: file.main,
        checks: file.checks,
        limits: Limits { processor_time, output_bytes: file.max_output.unwrap_or(limits::RUN_OUTPUT_BYTES) },
        rules,
        cases,
    };
    Ok(Assignment { problems: vec![problem], files: reader.paths })
}

impl Reader<'_> {
    /// As much of `place` as is on its first line.
    fn span(&self, place: Range<usize>) -> Span {
        let (text, boundary) = (&self.source.text, |at| self.source.text.floor_char_boundary(at));
        let start = boundary(place.start.min(text.trim_end().len()));
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        Span { file: 0, start: start as u32, end: boundary(place.end.clamp(start, end)) as u32 }
    }

    pub fn error(&self, place: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(place), message)
    }

    fn parse(&self) -> Result<File> {
        let text = &self.source.text;
        let explained = |error: toml::de::Error| {
            let message = shortened(error.message(), 300).replacen("unknown field", "unknown key", 1);
            let error = self.error(error.span().unwrap_or_default(), message);
            let line = error.span.map_or("", |span| self.source.line(self.source.line_number(span.start)).1);
            match line.contains(['\u{2018}', '\u{201c}', '\u{201d}', '\u{a0}', '\u{2013}', '\u{2212}']) {
                true => error.help("this line has a word processor's quotes, dashes or spaces: type it again in a plain editor"),
                false if line.starts_with("```") => error.help("this is Markdown's fence around the text: remove it"),
                false if line.contains('$') => error.help("a name with `$` in it needs quotes: `\"$a0\" = 5`"),
                false => error,
            }
        };
        match toml::from_str::<Versioned>(text).map_err(explained)?.version {
            Some(version) if version.get_ref().as_integer() == Some(1) => {
                toml::from_str(text).map_err(explained)
            }
            Some(version) => {
                Err(self.error(version.span(), "unknown version").help("this gfsc reads `version = 1`"))
            }
            None => Err(self
                .error(0..0, "the assignment has no version")
                .help("make `version = 1` its first line")),
        }
    }

    fn settings(&mut self, file: &File) -> Result<Settings> {
        let mut settings = Settings { is_handed_in: true, ..Settings::default() };
        if let Some(name) = &file.lang {
            let names = LANGUAGES.map(|language| language.name).join(", ");
            let unknown = self.error(name.span(), format!("there is no language {}", quoted(name.get_ref())));
            settings.language = Some(
                Language::named(&name.get_ref().to_lowercase())
                    .ok_or(unknown.help(format!("the languages are {names}")))?,
            );
        }
        let languages = LANGUAGES
            .into_iter()
            .filter(|language| settings.language.is_none_or(|named| named.name == language.name));
        self.machines = languages.filter_map(|language| language.empty_program(&settings).ok()).collect();
        for (option, value) in [("word-size", &file.word_size), ("memory", &file.memory)] {
            let Some(value) = value else { continue };
            self.require(value.span(), |machine| {
                let has_it = machine.language.options.iter().any(|own| own.name == option);
                has_it.then_some(()).ok_or_else(|| format!("{} has no `{option}`", machine.language.title))
            })?;
            settings.choices.push(Choice { option, value: Argument::Number(*value.get_ref()), span: None });
            self.require(value.span(), |machine| {
                machine.language.empty_program(&settings).map(|new| *machine = new)
            })?;
        }
        Ok(settings)
    }

    fn rules(&mut self, written: &file::Rules) -> Result<Rules> {
        let mut rules = Rules { most_instructions: written.max_instructions, ..Rules::default() };
        for (name, &most) in written.forbid.iter().map(|name| (name, &0)).chain(&written.at_most) {
            rules.limits.push(Limit { instruction: self.instruction(name)?, most });
        }
        for name in &written.require {
            rules.required.push(self.instruction(name)?);
            self.require(name.span(), |machine| {
                let number = |name: &str| machine.language.instruction_named(name);
                let forbids =
                    |limit: &Limit| limit.most == 0 && number(&limit.instruction) == number(name.get_ref());
                match rules.limits.iter().any(forbids) {
                    true => Err(format!("{} is both required and forbidden", quoted(name.get_ref()))),
                    false => Ok(()),
                }
            })?;
        }
        Ok(rules)
    }

    fn instruction(&mut self, name: &Spanned<String>) -> Result<String> {
        self.require(name.span(), |machine| {
            let known = machine.language.instruction_named(name.get_ref()).map(drop);
            known.ok_or_else(|| format!("there is no instruction {}", quoted(name.get_ref())))
        })?;
        Ok(name.get_ref().clone())
    }

    /// Keeps the languages that pass `test`. If none does, that is an error at `place`.
    pub fn require(
        &mut self,
        place: Range<usize>,
        test: impl Fn(&mut Loaded) -> std::result::Result<(), String>,
    ) -> Result<()> {
        let mut problem = None;
        self.machines.retain_mut(|machine| match test(machine) {
            Ok(()) => true,
            Err(found) => {
                problem.get_or_insert(found);
                false
            }
        });
        match problem {
            Some(problem) if self.machines.is_empty() => Err(self.error(place, problem)),
            _ => Ok(()),
        }
    }

    /// A backslash separates folders too, so that an assignment from Windows works on Gradescope.
    pub fn path(&self, name: &Spanned<String>) -> PathBuf {
        self.folder.join(name.get_ref().replace('\\', "/"))
    }

    fn starter(&mut self, name: &Spanned<String>, settings: &Settings) -> Result<Starter> {
        let file = self.named_file(name)?;
        let source = file.decode().ok_or_else(|| self.error(name.span(), file.not_text()))?;
        Ok(Starter { source: Arc::new(source), loaded: lang::load(&file, settings, self.files).ok() })
    }

    pub fn named_file(&mut self, name: &Spanned<String>) -> Result<SourceFile> {
        let path = self.path(name);
        let noted = PathBuf::from(format!("{}.txt", path.display()));
        let path = if !self.files.is_file(&path) && self.files.is_file(&noted) { noted } else { path };
        let file = self.files.read(&path).map_err(|problem| self.error(name.span(), problem))?;
        if let Some(format) = file.foreign_format() {
            return Err(self.error(name.span(), format!("{} is {format}, not plain text", file.name)));
        }
        if file.bytes.len() > limits::SOURCE_BYTES {
            return Err(self.error(name.span(), format!("{} is larger than 16 MiB, the limit", file.name)));
        }
        self.paths.push(path);
        Ok(file)
    }
}
