//! What a language says about itself, so that advice can be given in its words.

use super::intent::{Address, Computation, Intent, Operator, Value, ValueKind};
use super::registers::Role;
use crate::base::text::printable;
use crate::lang::Entry;
use crate::lang::common::syntax::Syntax;

pub struct Phrasebook {
    pub title: &'static str,
    pub syntax: &'static Syntax,
    pub instructions: fn() -> Vec<Entry>,
    /// One sentence.
    pub all_instructions: fn() -> String,
    pub has_destination_last: bool,
    /// Whether `NAME = 3` names a number.
    pub has_constants: bool,
    /// The registers that advice may use. It takes a spare one from the end.
    pub general: &'static [&'static str],
    /// The register that plays a role here, if one does.
    pub special: fn(Role) -> Option<&'static str>,
    /// Whether a word has the form of its registers, even if its number is too high.
    pub is_register: fn(&str) -> bool,
    /// One sentence.
    pub all_registers: &'static str,
    /// Whether it can read a literal or an address that is written so. Every language has plain decimal.
    pub is_literal: fn(&str) -> bool,
    pub number: fn(i64) -> String,
    /// Memory as an operand of any instruction, if it has such operands.
    pub memory: fn(&Address) -> Option<String>,
    /// Writes the code for an intent, or a note on what to do instead, or neither.
    pub say: fn(&Intent, &mut Advice<'_>),
}

/// Some lines of code, and what else there is to say.
pub struct Advice<'a> {
    book: &'a Phrasebook,
    /// The registers that the student's line and the advice so far have used.
    taken: Vec<String>,
    code: Vec<String>,
    notes: Vec<String>,
}

/// Adds a formatted line of code.
macro_rules! code {
    ($advice:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $advice.line(line)
    }};
}
pub(crate) use code;

impl Computation {
    /// A shift as a multiplication or a division, for a language that has no shifts.
    pub fn as_arithmetic(&self, advice: &mut Advice<'_>) -> Option<Self> {
        let Some(count @ 0..31) = self.right.number() else {
            advice.note("there are no shifts: multiply or divide by a power of two");
            return None;
        };
        let operator =
            if self.operator == Operator::ShiftLeft { Operator::Multiply } else { Operator::Divide };
        if operator == Operator::Divide {
            advice.note("unlike a shift, that rounds a negative number toward zero");
        }
        Some(Self { operator, right: advice.constant(1 << count), ..self.clone() })
    }
}

impl Phrasebook {
    pub fn constant(&self, number: i64) -> Value {
        Value { text: (self.number)(number), kind: ValueKind::Number(number) }
    }
}

impl<'a> Advice<'a> {
    pub fn new(book: &'a Phrasebook, taken: Vec<String>) -> Self {
        Self { book, taken, code: Vec::new(), notes: Vec::new() }
    }

    pub fn line(&mut self, line: String) {
        self.code.push(line);
    }

    pub fn lines(&self) -> usize {
        self.code.len()
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn constant(&self, number: i64) -> Value {
        self.book.constant(number)
    }

    /// A register that the line does not use. The advice says that it is overwritten.
    pub fn spare(&mut self) -> Value {
        let is_free = |name: &&&str| !self.taken.iter().any(|taken| taken.eq_ignore_ascii_case(name));
        let name = *self.book.general.iter().rfind(is_free).unwrap_or(&"SPARE");
        self.taken.push(name.to_owned());
        self.note(format!("this overwrites {name}; any that is free will do"));
        Value::register(name)
    }

    pub fn is_empty(&self) -> bool {
        self.code.is_empty() && self.notes.is_empty()
    }

    pub fn into_help(self) -> String {
        let title = self.book.title;
        let mut lines = match &self.code[..] {
            [] => Vec::new(),
            [line] => vec![format!("in {title}, write `{line}`")],
            code => std::iter::once(format!("in {title}, write:"))
                .chain(code.iter().map(|line| format!("    {line}")))
                .collect(),
        };
        lines.extend(self.notes);
        lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
    }
}
