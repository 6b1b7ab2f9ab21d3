//! The languages, each with its reference.

use super::protocol::{self, Instruction, RegisterGroup};
use crate::lang::{Entry, LANGUAGES, Language};
use crate::tools::editor::explain;

pub fn languages() -> Vec<protocol::Language> {
    LANGUAGES.into_iter().map(language).collect()
}

fn language(language: &'static Language) -> protocol::Language {
    let group = |(names, meaning): (String, &str)| RegisterGroup { names, meaning: meaning.into() };
    protocol::Language {
        name: language.name.into(),
        title: language.title.into(),
        extension: language.usual_extension().into(),
        extensions: language.extensions.iter().copied().map(String::from).collect(),
        bytecode_extensions: language.bytecode_extensions().iter().copied().map(String::from).collect(),
        reads: language.reads,
        imports: language.can_import(),
        takes_data: language.data_option().is_some(),
        start_example: start_example(language),
        about: explain::about(language),
        registers: explain::registers(language).into_iter().map(group).collect(),
        instructions: (language.instructions)().iter().map(|entry| instruction(entry, language)).collect(),
    }
}

fn start_example(language: &Language) -> String {
    let mut registers = language.manual.registers.iter();
    let register = registers.find(|name| matches!(**name, "r1" | "$a0" | "GP_I32_0")).unwrap_or(&"$0");
    let more = if language.calls { "call LABEL" } else { "memory[8]=9,5,2" };
    format!("{register}=3\n{}", if language.manual.relative_jumps.is_empty() { more } else { "memory=9,5,2" })
}

fn instruction(entry: &Entry, language: &'static Language) -> Instruction {
    let demonstration = explain::demonstration(entry, language);
    Instruction {
        forms: entry.forms.iter().copied().map(String::from).collect(),
        meaning: entry.meaning.into(),
        other_meaning: entry.other_meaning.map(String::from),
        faults: entry.faults.map(String::from),
        example: entry.example.into(),
        input: demonstration.input.map(String::from),
        output: demonstration.output,
    }
}
