//! The comment with which a file names its own options: `-- gfsc: --lang gfs-v2`.
//!
//! It is read before the language is known, so it may be in any language's style.

use super::syntax::number::Integer;
use super::syntax::{self, Syntax, Token};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::source::{Source, Span};
use crate::lang::{Argument, Choice, LANGUAGES, Language, LanguageOption, Settings, Takes};

/// Of these, only `--` can be mistaken for an option, so it needs its space.
const SYNTAX: Syntax = Syntax { comments: &["-- ", "#", ";", "//"], symbols: &["="], ..Syntax::PLAIN };

/// `given`, and what the file adds to it. What is wrong with its comments goes into `diagnostics`.
pub fn settings(source: &Source, given: &Settings, diagnostics: &mut Diagnostics) -> Settings {
    let mut own = Settings { language: None, choices: Vec::new(), ..*given };
    let mut has_code = false;
    for number in 1..=source.line_count() {
        let (start, line) = source.line(number);
        let Some(options) = syntax::options_in(line) else {
            has_code = has_code || is_code(line);
            continue;
        };
        let end = start + line.len();
        let start = end - options.len();
        if has_code {
            let span = Span { file: 0, start: start as u32, end: end as u32 };
            let warning = Diagnostic::warning(span, "these options have no effect here");
            diagnostics.add(warning.help("move this line above the first instruction"));
        } else if let Err(error) = read(SYNTAX.words(source, 0, start), &mut own) {
            diagnostics.add(error);
        }
    }
    for choice in own.choices.iter().filter(|_| given.is_handed_in) {
        let declared =
            allowed().find(|declared| declared.name == choice.option && given.chosen(declared).is_none());
        if let (Some(LanguageOption { name, most_if_handed_in: most, .. }), Argument::Number(number)) =
            (declared, &choice.value)
            && number > most
        {
            let message = format!("a program that is handed in may ask for up to --{name} {most}");
            diagnostics.add(Diagnostic::error(choice.span, message).help("the assignment can give it more"));
        }
    }
    // The last value counts, so the command line's come after the file's.
    own.choices.extend(given.choices.iter().cloned());
    Settings { language: given.language.or(own.language), ..own }
}

/// The language that the file names for itself.
pub fn language_of(source: &Source) -> Option<&'static Language> {
    settings(source, &Settings::default(), &mut Diagnostics::default()).language
}

/// The file's text, changed so that it names `language`.
pub fn with_language(source: &Source, language: &Language) -> String {
    let mut text = source.text.clone();
    if language_of(source).is_none() {
        // The system reads `#!` only on the first line.
        let place = text.find('\n').filter(|_| text.starts_with("#!")).map_or(0, |end| end + 1);
        text.insert_str(place, &format!("{} gfsc: --lang {}\n", language.comment_mark(), language.name));
        return text;
    }
    for number in (1..=source.line_count()).rev() {
        let (start, line) = source.line(number);
        let Some(options) = syntax::options_in(line) else { continue };
        let words = SYNTAX.words(source, 0, start + line.len() - options.len());
        let words: Vec<Token<'_>> = words.filter(|word| word.text != "=").collect();
        for pair in words.windows(2).rev().filter(|pair| pair[0].text.trim_start_matches('-') == "lang") {
            text.replace_range(pair[1].span.start as usize..pair[1].span.end as usize, language.name);
        }
    }
    text
}

/// Whether `line` has more than labels and a comment.
fn is_code(line: &str) -> bool {
    let before_comment = line.split(syntax::starts_any_comment).next().unwrap_or_default();
    let after_labels = before_comment.rsplit(':').next().unwrap_or_default();
    after_labels.contains(|character: char| character.is_alphanumeric() || character == '"')
}

fn read<'a>(words: impl Iterator<Item = Token<'a>>, settings: &mut Settings) -> Result<(), Diagnostic> {
    let mut words = words.filter(|word| word.text != "=");
    while let Some(option) = words.next() {
        // A word processor turns two hyphens into one dash, which the lexer has made one hyphen.
        let name = option.text.strip_prefix('-').map(|rest| rest.trim_start_matches('-'));
        let declared = allowed().find(|declared| Some(declared.name) == name);
        if name != Some("lang") && declared.is_none() {
            let names: String = allowed().map(|declared| format!(", --{}", declared.name)).collect();
            let message = format!("{} is not an option that a file can give", option.quoted());
            return Err(Diagnostic::error(option.span, message).help(format!("those are --lang{names}")));
        }
        let value = words
            .next()
            .ok_or_else(|| Diagnostic::error(option.span, format!("{} needs a value", option.quoted())))?;
        match declared {
            Some(declared) => settings.choices.push(Choice {
                option: declared.name,
                value: Argument::Number(number(&value)?),
                span: Some(option.span.to(value.span)),
            }),
            None => settings.language = Some(language(&value)?),
        }
    }
    Ok(())
}

fn allowed() -> impl Iterator<Item = &'static LanguageOption> {
    LANGUAGES.into_iter().flat_map(|language| language.options).filter(|option| option.takes != Takes::File)
}

fn number(word: &Token<'_>) -> Result<u64, Diagnostic> {
    let value = Integer::decimal(&word.text).and_then(|integer| integer.within(0..=i64::MAX));
    let message = || format!("expected a whole number, found {}", word.quoted());
    value.map(|value| value as u64).ok_or_else(|| Diagnostic::error(word.span, message()))
}

fn language(word: &Token<'_>) -> Result<&'static Language, Diagnostic> {
    Language::named(&word.text.to_lowercase()).ok_or_else(|| {
        let names = LANGUAGES.map(|language| language.name).join(", ");
        Diagnostic::error(word.span, format!("there is no language {}", word.quoted()))
            .help(format!("the languages are {names}"))
    })
}
