//! Parses the code that a hint suggests, before anyone is shown it.
//!
//! A hint is put together from the student's own words, which may have further mistakes in them: `mov r7, #1` would
//! become `set r7 1`, on a machine with four registers. Such code gives way to the instruction's form, and to what the
//! parser says is wrong with it.

use std::ops::Range;
use std::sync::Arc;

use crate::base::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::base::source::{NoFiles, Source};
use crate::lang::common::syntax::{Context, Statement, Token};
use crate::lang::common::table;
use crate::lang::{Argument, Language, Settings};

/// What a hint writes for an operand that the student has to supply.
const PLACEHOLDERS: [&str; 9] =
    ["A", "B", "REGISTER", "VALUE", "LABEL", "OFFSET", "ADDRESS", "FILE", "SPARE"];

/// The lines of code in a hint.
pub struct Suggestion<'h> {
    pub lines: Vec<&'h str>,
    /// The hint's own lines that have them.
    sentence: Range<usize>,
}

impl<'h> Suggestion<'h> {
    /// The code that follows one of these phrases: in backquotes, or in an indented block after a colon. There is none if the
    /// hint has had to shorten it.
    pub fn after(help: &'h str, phrases: &[&str]) -> Option<Self> {
        phrases.iter().find_map(|phrase| {
            let (at, lines, length) = match help.find(&format!("{phrase}:\n")) {
                Some(at) => {
                    let block =
                        help[at + phrase.len() + 2..].lines().map_while(|line| line.strip_prefix("    "));
                    let lines: Vec<&str> = block.collect();
                    let length = lines.iter().map(|line| "\n    ".len() + line.len()).sum();
                    (at, lines, length)
                }
                None => {
                    let at = help.find(&format!("{phrase} `"))?;
                    let (code, _) = help[at + phrase.len() + 2..].split_once('`')?;
                    (at, vec![Some(code).filter(|code| !code.ends_with("..."))?], 0)
                }
            };
            let start = help[..at].rfind('\n').map_or(0, |end| end + 1);
            let end = help[at..].find('\n').map_or(help.len(), |distance| at + distance) + length;
            Some(Self { lines, sentence: start..end })
        })
    }

    /// Some hints suggest only a word, or a label's definition.
    pub fn is_of_instructions(&self, language: &Language) -> bool {
        let first = self.lines.first().copied().unwrap_or_default();
        let mnemonic = first.split(' ').next().unwrap_or_default();
        language.manual.label_instruction != Some(mnemonic)
            && (self.lines.len() > 1 || first.contains('=') || language.instruction_named(mnemonic).is_some())
    }
}

/// Replaces each suggestion that `language` would refuse.
pub fn check_all(diagnostics: &mut Diagnostics, language: &'static Language, settings: &Settings) {
    for help in diagnostics.hints_mut() {
        let whole_line = Suggestion::after(help, &["leave only", "`:"]).filter(|_| has_a_whole_line(help));
        let instructions = Suggestion::after(help, &["write", "comes first:"])
            .filter(|own| own.is_of_instructions(language));
        let Some(suggestion) = instructions.or(whole_line) else { continue };
        if let Some(objection) = objection(&suggestion.lines.join("\n"), language, settings) {
            // The notes after the code were about that code.
            *help = format!("{}{objection}", &help[..suggestion.sentence.start]);
        }
    }
}

/// These hints repeat the student's line, without a stray mark or with the right mark for a comment.
fn has_a_whole_line(help: &str) -> bool {
    ["leave only", "a comment starts with", "if it is a comment"].iter().any(|start| help.starts_with(start))
}

/// What to say in place of `code`, if it has an error.
fn objection(code: &str, language: &'static Language, settings: &Settings) -> Option<String> {
    // A file that an option names may be a pipe, which can be read only once.
    let mut settings = Settings { language: Some(language), ..settings.clone() };
    settings.choices.retain(|choice| matches!(choice.value, Argument::Number(_)));
    let source = Arc::new(Source::new(String::new(), None, code.to_owned()));
    let mut context = Context::new(Arc::clone(&source), code.len(), &settings, &NoFiles);
    context.is_of_a_suggestion = true;
    (language.parse)(&mut context);
    let is_real = |said: &&Diagnostic| said.severity == Severity::Error && !is_excused(said, &source);
    let error = context.diagnostics.kept().iter().find(is_real)?;

    let start = source.line(source.line_number(error.span?.start)).0;
    let line = language.syntax.line_at(&source, 0, start).0.into_iter().find_map(Statement::into_line);
    let entries = (language.instructions)();
    let entry = line.and_then(|line| table::entry_of(&entries, line.words().iter().map(|word| &*word.text)));
    let mut sentences = Vec::from_iter(entry.map(|entry| {
        format!("in {}, the instruction is `{}`", language.title, entries[entry].forms.join("` or `"))
    }));
    sentences.push(format!("{}{}", if entry.is_some() { "but " } else { "besides, " }, error.message));
    // The parser's own hint may have code in turn, which nobody has tried.
    let has_no_code =
        |help: &String| Suggestion::after(help, &["write", "write it as", "comes first:"]).is_none();
    sentences.extend(error.help.clone().filter(has_no_code));
    Some(sentences.join("\n"))
}

/// The code is parsed alone, so it cannot have the labels and the files of its program.
fn is_excused(error: &Diagnostic, source: &Source) -> bool {
    let Some(span) = error.span else { return true };
    let text = &source.text[span.start as usize..span.end as usize];
    let is_a_name = Token { text: text.into(), span }.is_name();
    text.split(|character: char| !character.is_alphabetic()).any(|word| PLACEHOLDERS.contains(&word))
        || (is_a_name && error.message.ends_with("is not defined"))
        || error.message.starts_with("cannot find the file")
}
