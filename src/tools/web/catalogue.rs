//! The languages, each with its reference.

use serde_json::{Value, json};

use crate::lang::{Entry, LANGUAGES, Language};
use crate::tools::editor::explain;

pub fn languages() -> Value {
    LANGUAGES.into_iter().map(language).collect()
}

fn language(language: &'static Language) -> Value {
    let group = |(names, meaning)| json!({ "names": names, "meaning": meaning });
    json!({
        "name": language.name,
        "title": language.title,
        "extension": language.usual_extension(),
        "reads": language.reads,
        "imports": language.can_import(),
        "about": explain::about(language),
        "registers": explain::registers(language).into_iter().map(group).collect::<Value>(),
        "instructions": (language.instructions)().iter().map(|entry| instruction(entry, language)).collect::<Value>(),
    })
}

fn instruction(entry: &Entry, language: &'static Language) -> Value {
    let demonstration = explain::demonstration(entry, language);
    json!({
        "forms": entry.forms,
        "meaning": entry.meaning,
        "otherMeaning": entry.other_meaning,
        "faults": entry.faults,
        "example": entry.example,
        "input": demonstration.input,
        "output": demonstration.output,
    })
}
