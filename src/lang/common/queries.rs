//! What can be asked of a language and of a program without running it, as an assignment and a debugger have to.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::load::load;
use super::naming;
use super::start::{Named, Preset};
use super::syntax::Statement;
use super::table::{entry_named, entry_of};
use crate::base::diagnostic::Refusal;
use crate::base::source::{NoFiles, SourceFile};
use crate::lang::{Language, Loaded, Settings};
use crate::machine::{Location, Place};

/// Adjacent words of data among a program's instructions. Only the first may have a label.
pub struct DeclaredData {
    pub label: Option<String>,
    pub addresses: Range<i64>,
}

impl Language {
    /// Its number in the language's table.
    pub fn instruction_named(&self, word: &str) -> Option<usize> {
        entry_named(&(self.instructions)(), word)
    }

    /// Parses a few lines that are no file's.
    pub fn read_snippet(&'static self, text: &str) -> Result<Loaded, Refusal> {
        let file = SourceFile { name: String::new(), path: None, bytes: text.into() };
        load(&file, &Settings { language: Some(self), ..Settings::default() }, &NoFiles)
    }

    /// A program with no instructions, which shows what the machine has. The error is about one of the `settings`.
    pub fn empty_program(&'static self, settings: &Settings) -> Result<Loaded, String> {
        let file = SourceFile { name: "the assignment".to_owned(), path: None, bytes: Vec::new() };
        let settings = Settings { language: Some(self), ..settings.clone() };
        load(&file, &settings, &NoFiles)
            .map_err(|refusal| refusal.diagnostics.shown()[0].message.replace("--", ""))
    }
}

impl Loaded {
    /// Each instruction as it is written, by its number in the language's table.
    pub fn written_instructions(&self) -> Vec<(usize, Place)> {
        let (entries, mut written) = ((self.language.instructions)(), Vec::new());
        if self.is_decoded() {
            let positions = self.program.listing().into_iter().flatten().filter_map(|(position, _)| position);
            for place in positions.filter_map(|position| self.program.place(position)) {
                let text = self.describe(Some(&place)).text;
                written.extend(
                    entry_named(&entries, text.split(' ').next().unwrap_or_default())
                        .map(|number| (number, place)),
                );
            }
        }
        for (file, source) in self.sources.iter().enumerate() {
            for line in self.language.syntax.statements(source, file).filter_map(Statement::into_line) {
                let number = entry_of(&entries, line.words().iter().map(|word| &*word.text));
                written.extend(number.map(|number| (number, Place::Source(line.span()))));
            }
        }
        written
    }

    /// A bit for each register that an instruction names.
    pub fn named_registers(&self) -> u64 {
        let mut words = FxHashSet::default();
        for (_, place) in self.written_instructions() {
            let text = match &place {
                Place::Source(span) => self.sources.text(*span),
                Place::Decoded { text, .. } => text,
            };
            for word in
                text.split(|character: char| !character.is_alphanumeric() && !"$_".contains(character))
            {
                if !words.contains(word) {
                    words.insert(word.to_owned());
                }
            }
        }
        // A user may leave out a register's `$`, but in source that is a label.
        let is_register =
            |word: &&String| word.starts_with('$') || self.language.manual.register(word).is_some();
        let conventions = self.conventions();
        let numbers =
            words.iter().filter(is_register).filter_map(|word| naming::register(&conventions, word));
        numbers.fold(0, |all, number| all | 1 << number)
    }

    /// In the order of their addresses.
    pub fn declared_data(&self) -> Vec<DeclaredData> {
        let labels = self.labels();
        let mut all: Vec<DeclaredData> = Vec::new();
        for position in self.program.data_positions() {
            // A line may have many words, and its label is on the first.
            let starts_a_line =
                position == 0 || self.program.place(position - 1) != self.program.place(position);
            let label = labels.of(position).filter(|_| starts_a_line).map(str::to_owned);
            let address = position as i64;
            match all.last_mut() {
                Some(last) if last.addresses.end == address && label.is_none() => last.addresses.end += 1,
                _ => all.push(DeclaredData { label, addresses: address..address + 1 }),
            }
        }
        all
    }

    /// Whether a run could end with these values. The error says why not.
    pub fn can_end_with(&self, named: &Named) -> Result<(), String> {
        let conventions = self.conventions();
        let (preset, machine) = (Preset::of(named, &conventions)?, self.program.machine());
        // A machine that starts with no memory gets it as it runs.
        let has_memory = machine.cell(conventions.first_cell).is_some();
        match preset
            .values
            .iter()
            .map(|given| given.location)
            .find(|&location| machine.value_at(location).is_none())
        {
            Some(Location::Cell(address)) if has_memory => Err(format!("memory has no address {address}")),
            _ => Ok(()),
        }
    }
}
