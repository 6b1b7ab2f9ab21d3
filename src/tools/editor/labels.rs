//! Where a program's labels are defined and used, in all of its files.

use crate::base::source::{Source, Sources, Span};
use crate::base::text::quoted;
use crate::lang::Language;
use crate::lang::common::tree::{Role, Tree};

pub struct Mention {
    pub name: String,
    pub span: Span,
    pub is_definition: bool,
}

/// In the order of the files and their lines.
pub fn mentions(language: &'static Language, sources: &Sources) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for (file, source) in (0..).zip(sources.iter()) {
        for line in Tree::new(language, source).lines() {
            for word in line.all_words().filter(|word| matches!(word.role, Role::Definition | Role::Label)) {
                let is_definition = word.role == Role::Definition;
                mentions.push(Mention {
                    name: word.text.to_string(),
                    span: Span { file, ..word.span },
                    is_definition,
                });
            }
        }
    }
    mentions
}

/// Those of one label.
pub fn mentions_of(name: &str, language: &'static Language, sources: &Sources) -> Vec<Mention> {
    let (mut mentions, key) = (mentions(language, sources), language.manual.label_key(name));
    mentions.retain(|mention| language.manual.label_key(&mention.name) == key);
    mentions
}

/// The last definition, which is the one that counts where a language allows several.
pub fn definition(mentions: &[Mention]) -> Option<Span> {
    mentions.iter().rfind(|mention| mention.is_definition).map(|mention| mention.span)
}

/// Whether the language's own parser would take `name` for a label. The error says why not.
pub fn check_name(name: &str, language: &'static Language) -> Result<(), String> {
    let text =
        language.manual.label_instruction.map_or_else(|| format!("{name}:"), |word| format!("{word} {name}"));
    let mut sources = Sources::default();
    sources.add(Source::new(String::new(), None, text.clone()).into());
    match &mentions(language, &sources)[..] {
        [only] if only.name == name && language.read_snippet(&text).is_ok() => Ok(()),
        _ => Err(format!("{} cannot be the name of a label in {}", quoted(name), language.title)),
    }
}
