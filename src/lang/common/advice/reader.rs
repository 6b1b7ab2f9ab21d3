//! Reads operands however they are written, and spells them as the student's language does.

use super::intent::{Address, Value, ValueKind};
use super::phrasebook::Phrasebook;
use super::registers::{self, Role};
use crate::base::source::{Source, Span};
use crate::base::text::quoted;
use crate::lang::common::syntax::Token;
use crate::lang::common::syntax::number::Integer;

/// x86 puts these before an operand.
const SIZES: [&str; 8] = ["byte", "word", "dword", "qword", "ptr", "offset", "short", "near"];

/// An operand that is written as another assembler would have it.
pub struct Oddity {
    pub span: Span,
    pub kind: OddityKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum OddityKind {
    Register,
    Number,
    Text,
    Address,
}

#[derive(Clone)]
struct Renaming {
    typed: String,
    own: &'static str,
}

pub struct Reader<'a> {
    pub book: &'a Phrasebook,
    source: &'a Source,
    words: &'a [Token<'a>],
    pub rest: &'a [Token<'a>],
    /// Whether a name stands for a variable, and so needs a register, rather than for a label.
    pub has_variables: bool,
    /// Whether plain digits mean what they do in this language, which may not be decimal.
    pub has_own_numbers: bool,
    pub oddities: Vec<Oddity>,
    renamings: Vec<Renaming>,
}

impl<'a> Reader<'a> {
    pub fn new(book: &'a Phrasebook, source: &'a Source, words: &'a [Token<'a>]) -> Self {
        Self {
            book,
            source,
            words,
            rest: words,
            has_variables: false,
            has_own_numbers: false,
            oddities: Vec::new(),
            renamings: Vec::new(),
        }
    }

    /// The registers that the line names, or has been given.
    pub fn registers(&self) -> Vec<String> {
        let own = self
            .words
            .iter()
            .filter(|word| (self.book.is_register)(&word.text))
            .map(|word| word.text.to_string());
        own.chain(self.renamings.iter().map(|renaming| renaming.own.to_owned())).collect()
    }

    /// Whether the line itself has this register, as the language spells it.
    pub fn is_own_register(&self, value: &Value) -> bool {
        value.is_register() && self.words.iter().any(|word| word.is(&value.text))
    }

    pub fn has_renamed(&self) -> bool {
        !self.renamings.is_empty()
    }

    /// `x in r0`, for each name that has been given a register and is none on another machine.
    pub fn variables(&self) -> Vec<String> {
        let variables = self.renamings.iter().filter(|renaming| registers::role(&renaming.typed).is_none());
        variables.map(|renaming| format!("{} in {}", quoted(&renaming.typed), renaming.own)).collect()
    }

    /// The registers that have been given to another machine's, although the program has its own use for them.
    pub fn clashes(&self) -> Vec<&'static str> {
        let is_used = |register: &str| {
            let mut words =
                self.source.text.split(|mark: char| !mark.is_alphanumeric() && !"$_".contains(mark));
            words.any(|word| word.eq_ignore_ascii_case(register))
        };
        let foreign = self.renamings.iter().filter(|renaming| registers::role(&renaming.typed).is_some());
        foreign.map(|renaming| renaming.own).filter(|own| is_used(own)).collect()
    }

    /// Whether the line is in x86's AT&T syntax, which has the destination last.
    pub fn is_reversed(&self) -> bool {
        self.words.windows(2).any(|pair| {
            pair[0].text == "%" && touch(&pair[0], &pair[1]) && registers::role(&pair[1].text).is_some()
        })
    }

    /// Takes the next word if it is one of `words`.
    pub fn take(&mut self, words: &[&str]) -> bool {
        let is_next = self.rest.first().is_some_and(|next| words.iter().any(|word| next.is(word)));
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    pub fn word(&mut self) -> Option<&'a Token<'a>> {
        self.rest.split_off_first()
    }

    /// All the operands that are left. `None` if anything else is.
    pub fn values(&mut self) -> Option<Vec<Value>> {
        let mut values = Vec::new();
        while !self.rest.is_empty() {
            values.push(self.value()?);
        }
        Some(values)
    }

    pub fn value(&mut self) -> Option<Value> {
        let (before, earlier) = (self.rest, self.oddities.len());
        while self.rest.len() > 1 && self.take(&SIZES) {}
        let Some(address) = self.address() else { return self.plain_value() };
        let address = address?;
        let span = before[0].span.to(before[before.len() - self.rest.len() - 1].span);
        if !(self.book.is_literal)(self.typed(span)) {
            self.oddities.insert(earlier, Oddity { span, kind: OddityKind::Address });
        }
        let text = (self.book.memory)(&address).unwrap_or_else(|| self.typed(span).to_owned());
        Some(Value { text, kind: ValueKind::Memory(address) })
    }

    /// Reads `[r1 + 4]`, `4(r1)`, `memory[r1]` or `*r1`. The outer `None` is for none of these, and takes nothing.
    fn address(&mut self) -> Option<Option<Address>> {
        if self.take(&["*"]) {
            return Some(self.plain_value().map(|pointer| pointer.address()));
        }
        let prefix = usize::from(self.rest.first()?.text == "-");
        let opening = self.rest.iter().take(prefix + 2).position(|word| word.is("(") || word.is("["))?;
        let (before, closing) = (&self.rest[..=opening], if self.rest[opening].is("(") { ")" } else { "]" });
        let is_joined = before.windows(2).all(|pair| touch(&pair[0], &pair[1]));
        let is_grouping = self.has_variables && closing == ")";
        if !is_joined || is_grouping || before.iter().any(|word| (self.book.is_register)(&word.text)) {
            return None;
        }
        // Before a square bracket, a name only says that this is memory.
        if closing == "]" {
            self.rest = &self.rest[opening..];
        }
        Some(self.terms(closing))
    }

    fn terms(&mut self, closing: &str) -> Option<Address> {
        let mut address = Address::default();
        while !self.take(&[closing]) {
            if self.take(&["(", "[", "+"]) {
                continue;
            }
            let is_subtracted = self.take(&["-"]);
            let term = self.plain_value()?;
            match term.kind {
                ValueKind::Number(number) if is_subtracted => {
                    address.offset = address.offset.checked_sub(number)?
                }
                ValueKind::Number(number) => address.offset = address.offset.checked_add(number)?,
                ValueKind::Register if !is_subtracted && address.base.is_none() => {
                    address.base = Some(term.text)
                }
                ValueKind::Word if !is_subtracted && address.label.is_none() => {
                    address.label = Some(term.text)
                }
                _ => return None,
            }
        }
        Some(address)
    }

    fn plain_value(&mut self) -> Option<Value> {
        let first = self.word()?;
        let (mut text, mut span) = (first.text.to_string(), first.span);
        // The lexer parts these marks from what they belong to.
        while text.ends_with(['#', '%', '$', '-', '+', '='])
            && let Some(next) = self.rest.first().filter(|next| next.span.start == span.end)
        {
            (text, span) = (text + &next.text, span.to(next.span));
            self.word();
        }
        let is_immediate = self.is_reversed() && text.starts_with('$');
        if !is_immediate && let Some(register) = self.register(&text, span) {
            return Some(register);
        }
        if let Some(number) = number(text.trim_start_matches(['#', '$', '='])) {
            return Some(self.number(text, span, number));
        }
        if text.starts_with(['"', '\'']) {
            return self.literal(first);
        }
        let text = text.trim_start_matches('=');
        let is_label = text.starts_with(|first: char| first.is_alphabetic() || "_.@".contains(first))
            && text.chars().all(|character| character.is_alphanumeric() || "_.@".contains(character));
        if !is_label && !(self.book.is_literal)(text) {
            return None;
        }
        Some(if self.has_variables && first.is_name() { self.rename(text, None) } else { Value::word(text) })
    }

    fn number(&mut self, text: String, span: Span, number: i64) -> Value {
        let is_decimal = Integer::decimal(&text).is_some();
        let is_own = if is_decimal { self.has_own_numbers } else { (self.book.is_literal)(&text) };
        if is_own {
            return Value { text, kind: ValueKind::Number(number) };
        }
        if !is_decimal {
            self.oddities.push(Oddity { span, kind: OddityKind::Number });
        }
        self.book.constant(number)
    }

    fn literal(&mut self, token: &Token<'_>) -> Option<Value> {
        let (text, inside) = (token.text.to_string(), token.unquoted().ok()?);
        if let (true, &[character]) = (text.starts_with('\''), &inside.chars().collect::<Vec<_>>()[..]) {
            return Some(self.number(text, token.span, u32::from(character).into()));
        }
        if !(self.book.is_literal)(&text) {
            self.oddities.push(Oddity { span: token.span, kind: OddityKind::Text });
        }
        Some(Value { text: format!("\"{}\"", &text[1..text.len() - 1]), kind: ValueKind::Text(inside) })
    }

    fn register(&mut self, text: &str, span: Span) -> Option<Value> {
        if (self.book.is_register)(text) {
            return Some(Value::register(text));
        }
        let (bare, role) = (text.trim_start_matches(['$', '%']), registers::role(text));
        let respelt = [bare.to_owned(), format!("${bare}")]
            .into_iter()
            .find(|name| bare.starts_with(char::is_alphabetic) && (self.book.is_register)(name));
        let value = match (respelt, role) {
            (Some(name), _) => Value::register(name),
            (None, Some(role)) if let Some(name) = (self.book.special)(role) => Value::register(name),
            (None, Some(Role::Zero)) => self.book.constant(0),
            (None, Some(Role::General(number) | Role::Numbered(number) | Role::Float(number))) => {
                self.rename(text, Some(number))
            }
            (None, Some(_)) => self.rename(text, None),
            (None, None) => return None,
        };
        self.oddities.push(Oddity { span, kind: OddityKind::Register });
        Some(value)
    }

    /// Gives `typed` a register of its own: if that is free, the one with this number.
    fn rename(&mut self, typed: &str, number: Option<usize>) -> Value {
        if let Some(known) = self.renamings.iter().find(|renaming| renaming.typed.eq_ignore_ascii_case(typed))
        {
            return Value::register(known.own);
        }
        let (general, taken) = (self.book.general, self.registers());
        let mut candidates = general.iter().cycle().skip(number.unwrap_or(0)).take(general.len());
        let own = *candidates
            .find(|name| !taken.iter().any(|taken| taken.eq_ignore_ascii_case(name)))
            .unwrap_or(&general[0]);
        self.renamings.push(Renaming { typed: typed.to_owned(), own });
        Value::register(own)
    }

    pub fn typed(&self, span: Span) -> &'a str {
        &self.source.text[span.start as usize..span.end as usize]
    }
}

/// Whether nothing lies between two words.
pub fn touch(first: &Token<'_>, second: &Token<'_>) -> bool {
    first.span.end == second.span.start
}

/// `42`, `0x2a`, `0b101`, or x86's `2ah`.
fn number(text: &str) -> Option<i64> {
    let suffixed = text
        .strip_suffix(['h', 'H'])
        .filter(|digits| digits.starts_with(|first: char| first.is_ascii_digit()));
    let integer =
        suffixed.map_or_else(|| Integer::parse(text, 10, &[2, 16]), |digits| Integer::parse(digits, 16, &[]));
    integer?.within(i64::MIN..=i64::MAX)
}
