//! A file as lines of words, each with its role. It comes from the parsers' own lexer, loses nothing, and survives errors.

use std::borrow::Cow;

use super::syntax::number::looks_numeric;
use super::syntax::{Statement, Token};
use super::table;
use crate::base::source::{Source, Span};
use crate::lang::{Entry, Language};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Mnemonic,
    /// A word of the language that is no mnemonic.
    Keyword,
    /// A register, a slot, or memory.
    Place,
    Number,
    Text,
    Definition,
    Label,
    Symbol,
    Unknown,
}

pub struct Word<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
    pub role: Role,
}

pub struct Line<'a> {
    /// From 0.
    pub number: usize,
    /// Those that are defined with a colon.
    pub labels: Vec<Word<'a>>,
    /// The instruction, if there is one.
    pub words: Vec<Word<'a>>,
    pub entry: Option<Entry>,
    pub comment: Option<Span>,
    /// Whether its two operands are the other way round from its form's.
    pub is_reversed: bool,
}

/// Reads lines of one language.
pub struct Tree<'a> {
    pub language: &'static Language,
    pub source: &'a Source,
    entries: Vec<Entry>,
}

impl<'a> Tree<'a> {
    pub fn new(language: &'static Language, source: &'a Source) -> Self {
        Self { language, source, entries: (language.instructions)() }
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> {
        (0..self.source.line_count()).map(|number| self.line(number))
    }

    /// `number` counts from 0.
    pub fn line(&self, number: usize) -> Line<'a> {
        let (start, text) = self.source.line(number + 1);
        let (statements, code_end) = self.language.syntax.line_at(self.source, 0, start);
        // What looks like a blank beyond ASCII may be a letter, or half of one, in the file's real encoding.
        let end = start + text.trim_ascii_end().len();
        let comment = (code_end < end).then_some(Span { file: 0, start: code_end as u32, end: end as u32 });
        let mut line =
            Line { number, labels: Vec::new(), words: Vec::new(), entry: None, comment, is_reversed: false };
        for statement in statements {
            match statement {
                Statement::Label(Token { text, span }) => {
                    line.labels.push(Word { text, span, role: Role::Definition })
                }
                Statement::Instruction(words) => {
                    line.is_reversed = (self.language.manual.is_reversed)(words.words());
                    let is_constant = self.language.is_a_constant(&words);
                    let tokens = self.with_signs(words.into_words());
                    let number = table::entry_of(&self.entries, tokens.iter().map(|word| &*word.text));
                    line.entry = number.map(|number| self.entries[number]);
                    for (index, Token { text, span }) in tokens.into_iter().enumerate() {
                        let role = if is_constant && index == 0 {
                            Role::Definition
                        } else {
                            self.role(&text, index, line.entry)
                        };
                        line.words.push(Word { role, text, span });
                    }
                }
            }
        }
        line
    }

    /// Where a sign is a symbol, the lexer leaves `-5` and `$+7` in pieces.
    fn with_signs(&self, tokens: Vec<Token<'a>>) -> Vec<Token<'a>> {
        let symbols = self.language.syntax.symbols;
        if !symbols.contains(&"-") {
            return tokens;
        }
        let mut joined: Vec<Token<'a>> = Vec::new();
        let mut is_open = false;
        for token in tokens {
            let is_operand_next = match &joined[..] {
                [first] => first.is_name() || symbols.contains(&&*first.text),
                [.., last] => last.is("if") || symbols.contains(&&*last.text),
                [] => true,
            };
            match joined.last_mut().filter(|last| is_open && last.span.end == token.span.start) {
                Some(last) => {
                    *last = Token {
                        text: format!("{}{}", last.text, token.text).into(),
                        span: last.span.to(token.span),
                    };
                    is_open = last.text.len() <= 2 && last.text.ends_with(['+', '-']);
                }
                None => {
                    is_open = is_operand_next && matches!(&*token.text, "$" | "&" | "+" | "-");
                    joined.push(token);
                }
            }
        }
        joined
    }

    fn role(&self, text: &str, index: usize, entry: Option<Entry>) -> Role {
        let (manual, syntax) = (self.language.manual, self.language.syntax);
        let name = entry.map(|entry| entry.name());
        let is_keyword =
            |form: &&str| form.split(' ').nth(index) == Some("if") && text.eq_ignore_ascii_case("if");
        match text {
            _ if index == 0 && name.is_some_and(|name| name != "=") => Role::Mnemonic,
            _ if syntax.symbols.contains(&text) => Role::Symbol,
            _ if syntax.quotes && text.starts_with(['"', '\'']) => Role::Text,
            _ if manual.use_of(text).is_some() || (syntax.brackets && text.ends_with(')')) => Role::Place,
            _ if looks_numeric(text) && !text.starts_with(['$', '&']) => Role::Number,
            _ if entry.is_some_and(|entry| entry.forms.iter().any(is_keyword)) => Role::Keyword,
            _ if index == 0 || !manual.has_labels || text.starts_with(['$', '&']) => Role::Unknown,
            _ if manual.label_instruction.is_none() => Role::Label,
            _ if index == 1 && name == manual.label_instruction => Role::Definition,
            // Words past the last operand are ignored.
            _ if index > 1 || entry.is_some_and(|entry| !entry.forms[0].contains(' ')) => Role::Unknown,
            _ => Role::Label,
        }
    }
}

impl<'a> Line<'a> {
    pub fn all_words(&self) -> impl Iterator<Item = &Word<'a>> {
        self.labels.iter().chain(&self.words)
    }

    /// The word that has `offset` in it, or that ends there.
    pub fn word_at(&self, offset: u32) -> Option<&Word<'a>> {
        let inside = self.all_words().find(|word| (word.span.start..word.span.end).contains(&offset));
        inside.or_else(|| self.all_words().find(|word| word.span.end == offset))
    }

    /// The instruction's meaning, with its own operands in backquotes. As long as they are too few, the form's are used.
    pub fn meaning(&self) -> Option<String> {
        const LONGEST: usize = 60;
        let entry = self.entry?;
        let fits = |form: table::Form| match form.ends_with("CONDITION") {
            true => self.words.len() > 3,
            false => table::accepts(form, self.words.len() - 1),
        };
        let (form, meaning) = match entry.other_meaning {
            Some(other) if fits(entry.forms[1]) => (entry.forms[1], other),
            _ if fits(entry.forms[0]) => (entry.forms[0], entry.meaning),
            _ => return Some(entry.meaning.to_owned()),
        };
        let mut names: Vec<&str> = form.split(' ').collect();
        if self.is_reversed {
            names.swap(1, 2);
        }
        let mut operands: Vec<(&str, String)> = Vec::new();
        for (index, &name) in names.iter().enumerate() {
            let end = if index + 1 == names.len() { self.words.len() } else { index + 1 };
            let words = self.words.get(index..end).unwrap_or_default();
            if words.first().is_none_or(|word| !matches!(word.role, Role::Mnemonic | Role::Keyword))
                && name != "="
            {
                let own: Vec<&str> = words.iter().take(LONGEST).map(|word| &*word.text).collect();
                operands
                    .push((name, crate::base::text::shortened(&own.join(" "), LONGEST).replace('`', "'")));
            }
        }
        // A second sentence is about the instruction in general.
        let sentence = meaning.split_inclusive(". ").next().unwrap_or(meaning).trim_end();
        let fill = |word: &str| {
            let bare =
                |name: &str| word.strip_prefix(name).filter(|rest| matches!(*rest, "" | "," | "." | ":"));
            let found = operands.iter().enumerate().find_map(|(index, (name, _))| Some((index, bare(name)?)));
            let Some((index, rest)) = found else { return word.to_owned() };
            let own = &operands[index].1;
            format!("{}{rest}", if own.is_empty() { "nothing".to_owned() } else { format!("`{own}`") })
        };
        Some(sentence.split(' ').map(fill).collect::<Vec<_>>().join(" ").replace("` `", " "))
    }
}
