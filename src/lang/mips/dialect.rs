//! Tells the two dialects apart, by the lines that only one of them could have.

use gfsc_runtime::minimips::Operation;

use super::CLASSIC_SYNTAX;
use crate::base::source::{Source, Span};
use crate::lang::common::syntax::number::{looks_numeric, register_number};
use crate::lang::common::syntax::{Context, Line, Statement, Token};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// The destination comes first.
    Current,
    /// The destination comes last.
    Classic,
}

/// The lines that belong to one dialect alone.
#[derive(Default)]
struct Signs {
    first: Option<Span>,
    count: usize,
}

impl Dialect {
    /// The dialect that has more of `source`'s lines to itself, or else the earlier one. `None` if it fits both.
    pub fn of(source: &Source) -> Option<Self> {
        let mut signs = [Signs::default(), Signs::default()];
        let (mut has_an_instruction, mut has_an_extension) = (false, false);
        for line in CLASSIC_SYNTAX.statements(source, 0).filter_map(Statement::into_line) {
            has_an_instruction |= operands_needed(line.mnemonic()).is_some();
            has_an_extension |= as_constant(&line).is_some() || is_stop_with_an_operand(&line);
            if let Some(dialect) = Self::of_line(&line) {
                signs[dialect as usize].first.get_or_insert(line.span());
                signs[dialect as usize].count += 1;
            }
        }
        let weight = |&dialect: &Self| {
            (signs[dialect as usize].count, std::cmp::Reverse(signs[dialect as usize].first))
        };
        let plain = [Self::Current, Self::Classic]
            .into_iter()
            .filter(|dialect| weight(dialect).0 > 0)
            .max_by_key(weight);
        // A student of the current dialect might write these too, so they count only if nothing else does.
        plain.or((has_an_instruction && has_an_extension).then_some(Self::Classic))
    }

    fn of_line(line: &Line<'_>) -> Option<Self> {
        let mnemonic = line.mnemonic();
        if line.operands().is_empty() {
            // Real MIPS's `.text` is in neither dialect.
            let is_directive =
                mnemonic.text.strip_prefix('.').is_some_and(|name| name.starts_with(char::is_alphabetic));
            return (mnemonic.text.starts_with('"') || (looks_numeric(&mnemonic.text) && !is_directive))
                .then_some(Self::Current);
        }
        let is_transfer = mnemonic.is("load") || mnemonic.is("store");
        let has_three = is_transfer || is_operation(&mnemonic.text) || mnemonic.is("mult");
        match &*shape(line.operands()) {
            "rrc" if has_three || mnemonic.text.strip_suffix(['i', 'I']).is_some_and(is_operation) => {
                Some(Self::Current)
            }
            "rcr" if has_three => Some(Self::Classic),
            "rrr" if is_transfer || mnemonic.is("mult") => Some(Self::Classic),
            "c" | "rc" if mnemonic.is("jmp") => Some(Self::Current),
            "cr" if mnemonic.is("jmp") => Some(Self::Classic),
            _ => None,
        }
    }

    /// Whether only the other dialect could have `line`.
    pub fn excludes(self, line: &Line<'_>) -> bool {
        Self::of_line(line).is_some_and(|dialect| dialect != self)
    }

    /// Reports the lines that it excludes. `None` if they show the whole file to be in the other dialect.
    pub fn refuse_the_other(self, context: &mut Context<'_>, statements: &[Statement<'_>]) -> Option<()> {
        let lines = || statements.iter().filter_map(Statement::line);
        let own: Vec<&Line<'_>> = lines().filter(|line| Self::of_line(line) == Some(self)).collect();
        let others: Vec<&Line<'_>> = lines().filter(|line| self.excludes(line)).collect();
        let (other, name) = match self {
            Self::Current => {
                ("the classic dialect of mini-MIPS, which has the destination last", "minimips-classic")
            }
            Self::Classic => {
                ("the current dialect of mini-MIPS, which has the destination first", "minimips")
            }
        };
        // If most lines are the other's, the one mistake is the choice of dialect.
        let is_misnamed = others.len() > own.len();
        for line in others.iter().take(if is_misnamed { 1 } else { usize::MAX }) {
            let reason = match own.first() {
                Some(first) if !is_misnamed => {
                    format!(
                        "the rest of the file is not in that dialect, as {} shows",
                        context.sources.location(first.span())
                    )
                }
                _ => format!("if the whole file is in that dialect, use --lang {name}"),
            };
            let help = format!("{}\n{reason}", self.translation(line));
            context.refuse::<()>(line.span(), format!("this line is in {other}"), help);
        }
        (!is_misnamed).then_some(())
    }

    /// How this dialect says what `line` says in the other.
    fn translation(self, line: &Line<'_>) -> String {
        let word = |token: &Token<'_>| crate::base::text::shortened(&token.text, 40);
        let mut operands: Vec<String> = line.operands().iter().map(word).collect();
        let mnemonic = line.mnemonic().text.to_lowercase();
        match (self, operands.len()) {
            (_, 0) => {
                return "here source has no lines of data: use `store`, or give a file with --data"
                    .to_owned();
            }
            (Self::Current, _) if shape(line.operands()) == "rrr" && mnemonic != "mult" => {
                return "here an offset cannot be a register: `add` the two first".to_owned();
            }
            (Self::Current, _) if shape(line.operands()) == "rrr" => {
                return "here the instruction is `mul rd rs VALUE`".to_owned();
            }
            (Self::Current, _) => operands.rotate_right(1),
            (Self::Classic, 1) => operands.push("r0".to_owned()),
            (Self::Classic, _) => operands.rotate_left(1),
        }
        let mnemonic = if mnemonic == "mult" { "mul" } else { mnemonic.trim_end_matches('i') };
        let line = format!("write `{mnemonic} {}`", operands.join(" "));
        match (self, &operands[..]) {
            (Self::Current, [result, _, _]) if mnemonic != "store" => {
                format!("here a number can only come last; for a result in {result}, {line}")
            }
            _ => format!("here, {line}"),
        }
    }
}

/// Warns of the first line that the two dialects read differently, if no instruction shows which is meant.
pub fn warn_of_both(context: &mut Context<'_>, statements: &[Statement<'_>], chosen: Dialect) {
    let lines = || statements.iter().filter_map(Statement::line);
    let is_named = context.settings.language.or(context.settings.picked).is_some();
    if is_named || context.diagnostics.errors > 0 || lines().any(|line| Dialect::of_line(line).is_some()) {
        return;
    }
    let difference = |line: &Line<'_>| match line.operands() {
        [number] if line.mnemonic().is("scall") => {
            ["0", "1", "3", "4", "5"].contains(&&*number.text).then_some("its system calls use r1, not r20")
        }
        [first, others @ ..] if !shape(line.operands()).contains('c') => {
            others.iter().any(|other| !other.is(&first.text)).then_some("it has the destination last")
        }
        _ => None,
    };
    if let Some((line, difference)) = lines().find_map(|line| Some((line, difference(line)?))) {
        let (message, reading) = match chosen {
            Dialect::Current => (
                "this file fits both dialects of mini-MIPS, and runs as the current one",
                "the classic dialect would read this line differently",
            ),
            Dialect::Classic => (
                "this file runs as classic mini-MIPS, but only because it names a number or gives `stop` an operand",
                "that dialect reads this line differently from the current one",
            ),
        };
        let help = format!(
            "{reading}: {difference}\nsay which is meant, in a first line: `# gfsc: --lang minimips` or \
             `# gfsc: --lang minimips-classic`"
        );
        context.warn(line.span(), message, help);
    }
}

/// The name and the value of `NAME=value`.
pub fn as_constant<'l, 'a>(line: &'l Line<'a>) -> Option<[&'l Token<'a>; 2]> {
    let [name, equals, value] = line.words() else { return None };
    let is_a_name = name.is_name() && register_number(&name.text).is_none();
    (is_a_name && equals.is("=") && looks_numeric(&value.text)).then_some([name, value])
}

pub fn is_stop_with_an_operand(line: &Line<'_>) -> bool {
    let is_operand = |word: &Token<'_>| register_number(&word.text).is_some() || looks_numeric(&word.text);
    matches!(line.words(), [mnemonic, operand] if mnemonic.is("stop") && is_operand(operand))
}

/// The fewest operands that either dialect takes after this word. `None` if it is no mnemonic.
fn operands_needed(mnemonic: &Token<'_>) -> Option<usize> {
    Some(match &*mnemonic.text.to_ascii_lowercase() {
        "stop" => 0,
        "jmp" | "scall" => 1,
        "braz" | "branz" => 2,
        "load" | "store" | "mult" => 3,
        word => is_operation(word).then_some(3)?,
    })
}

/// Whether a comment here would leave an instruction that neither dialect accepts.
pub fn lacks_an_operand(words: &[Token<'_>]) -> bool {
    operands_needed(&words[0]).is_some_and(|needed| words.len() <= needed)
}

fn is_operation(word: &str) -> bool {
    Operation::ALL.iter().any(|(_, name)| word.eq_ignore_ascii_case(name))
}

/// A letter for each of the first few operands: `r` for a register, `c` for a constant, and otherwise `?`.
fn shape(operands: &[Token<'_>]) -> String {
    let letter = |token: &Token<'_>| match register_number(&token.text) {
        Some(_) => 'r',
        None if token.is_name() || (looks_numeric(&token.text) && !token.text.contains('(')) => 'c',
        None => '?',
    };
    operands.iter().take(4).map(letter).collect()
}
