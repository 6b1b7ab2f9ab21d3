//! `gfsc explain`: an instruction, a register or a whole language, as plain text.

use super::words;
use crate::base::text::{aligned, quoted, wrapped};
use crate::lang::{self, Entry, LANGUAGES, Language};
use crate::tools::run::{Run, Streams};

/// What every example is given to read.
const INPUT: &str = "42 ab";
const WIDTH: usize = 80;

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

fn paragraph(text: &str) -> String {
    text.lines()
        .flat_map(|line| if line.starts_with(' ') { vec![line.to_owned()] } else { wrapped(line, WIDTH) })
        .map(|row| row + "\n")
        .collect()
}

/// Without a language: in each that has the word. The error is a message.
pub fn word(word: &str, language: Option<&'static Language>) -> Result<String, String> {
    if let Some(named) = Language::named(&word.to_lowercase()) {
        return Ok(page(named));
    }
    if let Some(explained) = words::explained(word, language) {
        return explained;
    }
    // A revision is explained only when it is asked for.
    let usual = LANGUAGES.into_iter().filter(|language| language.can_be_detected());
    let languages: Vec<&Language> = language.map_or_else(|| usual.collect(), |language| vec![language]);
    let mut parts: Vec<String> = languages.iter().filter_map(|language| own(word, language)).collect();
    let asked = if parts.is_empty() { &languages[..] } else { &languages[..1] };
    let others = asked.iter().filter(|language| own(word, language).is_none());
    parts.extend(others.filter_map(|language| equivalent(word, language)));
    if !parts.is_empty() {
        return Ok(parts.join("\n"));
    }
    let entries: Vec<Entry> = languages.iter().flat_map(|language| (language.instructions)()).collect();
    let hint = lang::nearest(word, entries.iter().flat_map(Entry::spellings));
    let hint = hint.map_or("`gfsc explain --lang LANG` lists them all".to_owned(), |word| {
        format!("did you mean `{word}`?")
    });
    Err(format!("{} is no instruction or register; {hint}", quoted(word)))
}

fn own(word: &str, language: &'static Language) -> Option<String> {
    let entries = (language.instructions)();
    let has_keyword = |entry: &Entry| word == "if" && entry.forms.iter().any(|form| form.contains(" if "));
    if let Some(number) = language.instruction_named(word).or_else(|| entries.iter().position(has_keyword)) {
        return Some(instruction(&entries[number], language));
    }
    let manual = language.manual;
    let (name, text) = [word.to_owned(), format!("${word}")]
        .into_iter()
        .find_map(|name| Some((name.clone(), manual.use_of(&name)?)))?;
    Some(format!("{}: {}\n\n{}", language.title, manual.register(&name).unwrap_or(&name), paragraph(text)))
}

fn instruction(entry: &Entry, language: &'static Language) -> String {
    let mut text = format!("{}: {}\n\n", language.title, entry.forms.join(", or "));
    text += &paragraph(entry.meaning);
    text.extend(entry.other_meaning.map(|other| paragraph(&format!("As `{}`: {other}", entry.forms[1]))));
    text.extend(in_the_other_revision(entry, language).map(|difference| paragraph(&difference)));
    text += &paragraph(&format!("Faults: {}", entry.faults.unwrap_or("None of its own.")));
    let Demonstration { input, output } = demonstration(entry, language);
    let verb = input.map_or("prints".to_owned(), |input| format!("given `{input}`, prints"));
    text + &format!("\nFor example,\n\n{}\n{verb}\n\n{}", indented(entry.example), indented(&output))
}

fn in_the_other_revision(entry: &Entry, language: &Language) -> Option<String> {
    let other = language.other_revision()?;
    let meaning = (other.instructions)()[other.instruction_named(entry.name())?].meaning;
    let revision = if other.can_be_detected() { "the first revision" } else { "the revision of March 2026" };
    (meaning != entry.meaning).then(|| format!("In {revision} (`--lang {}`): {meaning}", other.name))
}

/// What an instruction's example does.
pub struct Demonstration {
    /// If it reads any.
    pub input: Option<&'static str>,
    pub output: String,
}

pub fn demonstration(entry: &Entry, language: &'static Language) -> Demonstration {
    let mut output = entry.example_output.as_bytes().to_vec();
    let mut input = INPUT.as_bytes();
    // The table has only the start of the output, and only for the first revision. An example that imports is not run.
    if let Ok(loaded) = language.read_snippet(entry.example) {
        output.clear();
        let _ = Streams::new(&mut input, &mut output).finish(&mut Run::new(&loaded, None), Run::advance);
    }
    let input = (input.len() < INPUT.len()).then_some(INPUT);
    Demonstration { input, output: String::from_utf8_lossy(&output).into_owned() }
}

/// What the parser advises for a line that has only this word.
pub fn equivalent(word: &str, language: &'static Language) -> Option<String> {
    let refusal = language.read_snippet(Some(word).filter(|word| lang::is_known_elsewhere(word))?).err()?;
    let help = refusal.diagnostics.kept().first()?.help.as_deref()?;
    let help = help.strip_prefix(&format!("in {}, ", language.title)).unwrap_or(help);
    Some(format!("{} has no {}:\n{}", language.title, quoted(word), indented(&paragraph(help))))
}

pub fn about(language: &Language) -> String {
    format!("{} A comment starts with `{}`.", language.manual.about, language.comment_mark())
}

/// Each group of registers, with what it is for.
pub fn registers(language: &Language) -> Vec<(String, &'static str)> {
    let mut registers = Vec::new();
    for (names, text) in language.manual.uses {
        let names = match names.split(' ').collect::<Vec<_>>()[..] {
            [""] => "the others".to_owned(),
            [sign @ ("$" | "&")] => format!("{sign}N"),
            [first, _, .., last] => format!("{first} to {last}"),
            _ => (*names).to_owned(),
        };
        registers.push((names, *text));
    }
    registers
}

pub fn page(language: &'static Language) -> String {
    let mut instructions = Vec::new();
    for entry in (language.instructions)() {
        instructions.push((entry.forms[0].to_owned(), entry.meaning));
        instructions.extend(entry.other_meaning.map(|other| (entry.forms[1].to_owned(), other)));
    }
    let more = format!(
        "`gfsc explain --lang {} WORD` gives one instruction's other spellings, its faults and an example.",
        language.name
    );
    [
        format!("{}\n", language.title),
        paragraph(&about(language)),
        table(registers(language)),
        table(instructions),
        paragraph(&more),
    ]
    .join("\n")
}

/// Terms, each with a text that wraps beside it.
fn table(terms: Vec<(String, &str)>) -> String {
    let room = WIDTH - 2 - terms.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
    let mut rows = Vec::new();
    for (mut term, text) in terms {
        rows.extend(wrapped(text, room).into_iter().map(|row| vec![std::mem::take(&mut term), row]));
    }
    aligned(&rows)
}
