//! Checks one problem of an assignment file, or the whole of a file that has no problems.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use toml::Spanned;

use super::file::{self, Table};
use super::reader::{Reader, Result};
use super::rules::{Limit, Rules};
use super::{Problem, Starter};
use crate::base::limits;
use crate::base::source::SourceFile;
use crate::base::text::{printable, quoted};
use crate::lang::{self, Argument, Choice, LANGUAGES, Language, Settings};
use crate::marking::judge::Limits;

const MOST_CASES: usize = 1000;

impl Reader<'_> {
    /// `place` is where `table` starts.
    pub fn problem(&mut self, table: &Table, place: Range<usize>) -> Result<Problem> {
        let name = table.name.as_ref().map(|name| printable(name.get_ref().trim()));
        let settings = self.settings(table)?;
        let rules = self.rules(&table.rules)?;
        let mut problem = Problem {
            name,
            title: None,
            statement: None,
            starter: self.starter(table, &settings)?,
            solution: table.solution.as_ref().map(|name| self.solution(name, &settings)).transpose()?,
            settings,
            main: table.main.clone(),
            checks: table.checks.unwrap_or(false),
            limits: self.limits(table)?,
            rules,
            cases: Vec::new(),
            further_cases: table.further_cases,
        };
        for written in &table.case {
            let case = self.case(written, &problem, table)?;
            if problem.cases.iter().any(|earlier| earlier.name == case.name) {
                let place = written.get_ref().name.as_ref().map_or(written.span(), Spanned::span);
                return Err(self.error(place, format!("another case is named {}", quoted(&case.name))));
            }
            self.cases += 1;
            if self.cases > MOST_CASES {
                return Err(self.error(written.span(), "an assignment may have up to 1,000 cases"));
            }
            problem.cases.push(case);
        }
        if problem.cases.is_empty() && problem.further_cases == 0 {
            let (whole, heading) =
                if problem.name.is_some() { ("problem", "problem.case") } else { ("assignment", "case") };
            let error = self.error(place, format!("the {whole} has no cases"));
            return Err(error.help(format!("each starts with the line `[[{heading}]]`")));
        }
        Ok(problem)
    }

    fn limits(&self, table: &Table) -> Result<Limits> {
        let processor_time = match &table.timeout {
            None => limits::RUN_TIME,
            Some(seconds) if limits::RUN_SECONDS.contains(seconds.get_ref()) => {
                Duration::from_secs_f64(*seconds.get_ref())
            }
            Some(seconds) => {
                return Err(self.error(seconds.span(), "expected a number of seconds, up to a day"));
            }
        };
        Ok(Limits { processor_time, output_bytes: table.max_output.unwrap_or(limits::RUN_OUTPUT_BYTES) })
    }

    fn settings(&mut self, table: &Table) -> Result<Settings> {
        let mut settings = Settings { is_handed_in: true, ..Settings::default() };
        if let Some(name) = &table.lang {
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
        for (option, value) in [("word-size", &table.word_size), ("memory", &table.memory)] {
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
        for (name, &most) in
            written.forbid.iter().flatten().map(|name| (name, &0)).chain(written.at_most.iter().flatten())
        {
            rules.limits.push(Limit { instruction: self.instruction(name)?, most });
        }
        for name in written.require.iter().flatten() {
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

    fn starter(&mut self, table: &Table, settings: &Settings) -> Result<Option<Starter>> {
        let (file, place) = match (&table.starter, &table.starter_text) {
            (None, None) => return Ok(None),
            (Some(name), Some(_)) => {
                return Err(self.error(name.span(), "the starter is both in place and in a file"));
            }
            (Some(name), None) => (self.named_file(name)?, name.span()),
            (None, Some(text)) => {
                // It imports as a file beside the assignment would.
                let name = Spanned::new(text.span(), "starter".to_owned());
                let file =
                    SourceFile::of_text(name.get_ref().clone(), Some(self.path(&name)), text.get_ref());
                (file, text.span())
            }
        };
        let source = Arc::new(file.decode().ok_or_else(|| self.error(place, file.not_text()))?);
        let loaded = lang::load(&file, settings, self.files);
        let sources = loaded.as_ref().map_or_else(|refusal| &refusal.sources, |loaded| &loaded.sources);
        let imports = sources.iter().skip(1).cloned().collect();
        Ok(Some(Starter { source, loaded: loaded.ok(), imports }))
    }
}
