//! Searching a language's reference.

use super::protocol::Found;
use crate::lang::{self, Entry, Language};
use crate::tools::editor::explain;

/// In bytes. The rest of a query is ignored.
const LONGEST_QUERY: usize = 200;

/// A word for each sign of arithmetic.
const SIGNS: [(&str, &str); 17] = [
    ("+", "add"),
    ("-", "subtract"),
    ("*", "multiply"),
    ("/", "divide"),
    ("%", "remainder"),
    ("&", "and"),
    ("|", "or"),
    ("^", "xor"),
    ("<<", "shl"),
    (">>", "shr"),
    ("=", "move"),
    ("==", "beq"),
    ("!=", "bne"),
    ("<", "blt"),
    ("<=", "ble"),
    (">", "bgt"),
    (">=", "bge"),
];

/// How well an instruction fits a query. The best comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Name,
    Synonym,
    /// The advice for a word that the language lacks makes use of it.
    Advised,
    StartOfName,
    Description,
}

pub fn search(language: &'static Language, query: &str) -> Found {
    let query = query[..query.floor_char_boundary(LONGEST_QUERY)].trim().to_lowercase();
    let word = SIGNS.iter().find(|(sign, _)| *sign == query).map_or(&*query, |(_, word)| word);
    let entries = (language.instructions)();
    let is_named = |entry: &Entry, name: &str| entry.spellings().any(|own| own.eq_ignore_ascii_case(name));
    let has_equal = entries.iter().any(|entry| is_named(entry, word) || is_synonym(entry, word));
    let advice = if has_equal { None } else { explain::equivalent(word, language) };
    let advice = advice.map(|text| text.replacen(" has no ", " has no instruction ", 1));
    let advised = words_of_code(advice.as_deref().unwrap_or_default());

    let fit = |entry: &Entry| {
        let texts =
            [entry.meaning, entry.other_meaning.unwrap_or_default(), &entry.forms.join(" ")].join(" ");
        if is_named(entry, &query) {
            Some(Fit::Name)
        } else if is_synonym(entry, word) {
            Some(Fit::Synonym)
        } else if advised.iter().any(|name| is_named(entry, name)) {
            Some(Fit::Advised)
        } else if entry.spellings().any(|name| name.to_lowercase().starts_with(&query)) {
            Some(Fit::StartOfName)
        } else {
            has_each_word(&texts, &query).then_some(Fit::Description)
        }
    };
    let mut fits: Vec<(Fit, usize)> =
        entries.iter().enumerate().filter_map(|(number, entry)| Some((fit(entry)?, number))).collect();
    fits.sort();
    let instructions = fits.into_iter().map(|(_, number)| number).collect();
    Found {
        instructions,
        registers: registers(language, &query),
        advice,
        is_in_about: has_each_word(&explain::about(language), &query),
    }
}

/// Advice has its code between backquotes, or on lines that are indented twice. Its first line is about the query.
fn words_of_code(advice: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for line in advice.lines().skip(1) {
        match line.strip_prefix("        ") {
            Some(code) => words.extend(code.split_whitespace()),
            None => words.extend(line.split('`').skip(1).step_by(2).flat_map(str::split_whitespace)),
        }
    }
    words
}

fn is_synonym(entry: &Entry, word: &str) -> bool {
    entry.spellings().any(|name| lang::are_synonyms(name, word))
}

fn has_each_word(text: &str, query: &str) -> bool {
    let text = text.to_lowercase();
    query.split_whitespace().all(|word| text.contains(word))
}

/// The group that has the register that is named, or else those that are described so.
fn registers(language: &Language, query: &str) -> Vec<usize> {
    let named = language.manual.use_of(query).or_else(|| language.manual.use_of(&format!("${query}")));
    let groups = explain::registers(language).into_iter().enumerate();
    let fitting = groups.filter(|(_, (names, text))| match named {
        Some(named) => named == *text,
        None => has_each_word(&format!("{names} {text}"), query),
    });
    fitting.map(|(number, _)| number).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::LANGUAGES;

    #[test]
    fn each_name_of_an_instruction_or_a_register_finds_it_first() {
        for language in LANGUAGES {
            let entries = (language.instructions)();
            for name in entries.iter().flat_map(Entry::spellings) {
                let first = search(language, name).instructions[0];
                assert!(entries[first].spellings().any(|own| own == name), "{}: {name}", language.name);
            }
            for name in language.manual.registers {
                assert!(!search(language, name).registers.is_empty(), "{}: {name}", language.name);
            }
        }
    }

    #[test]
    fn each_language_has_an_answer_for_the_everyday_words() {
        for language in LANGUAGES {
            for word in ["+", "-", "*", "/", "add", "multiply", "print", "goto", "if", "input", "copy"] {
                let found = search(language, word);
                assert!(
                    !found.instructions.is_empty() || found.advice.is_some(),
                    "{}: {word}",
                    language.name
                );
            }
        }
    }
}
