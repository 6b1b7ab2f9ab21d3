//! Parses EzASM's operands, and lays out its string literals.

use gfsc_runtime::ezasm::Layout;
use rustc_hash::FxHashMap;

use super::phrasebook::ALL_REGISTERS;
use super::{Operand, REGISTERS};
use crate::base::text::quoted;
use crate::lang::common::advice;
use crate::lang::common::syntax::number::{Integer, looks_numeric, split_radix};
use crate::lang::common::syntax::{Context, Labels, Token};

pub struct Operands {
    pub layout: Layout,
    /// The file and entry number of each.
    pub labels: Labels<(usize, i64)>,
    pub literals: Vec<i64>,
    /// Whether every import was read. If not, a label that seems undefined may be in the missing file.
    all_files_read: bool,
    addresses: FxHashMap<String, i64>,
}

impl Operands {
    pub fn new(layout: Layout, all_files_read: bool) -> Self {
        Self {
            layout,
            labels: Labels::default(),
            literals: Vec::new(),
            all_files_read,
            addresses: FxHashMap::default(),
        }
    }

    /// `name` is what the instruction's form calls the operand.
    pub fn parse(&mut self, context: &mut Context<'_>, name: &str, token: &Token<'_>) -> Option<Operand> {
        match &*token.text {
            text if text.starts_with('"') => self.string(context, token).map(Operand::Constant),
            text if text.starts_with('\'') => character(context, token).map(Operand::Constant),
            text if text.contains(['(', ')']) => memory(context, token),
            text if text.starts_with('$') => register(context, token, text).map(Operand::Register),
            text if looks_numeric(text) => self.number(context, token).map(Operand::Constant),
            _ if token.is_name() => Some(self.label(context, name, token)),
            _ => {
                let help = "an operand is a number, a 'character', a \"string\", a $register, a label \
                            or memory such as 4($sp)";
                context.refuse(token.span, format!("{} is not an operand", token.quoted()), help)
            }
        }
    }

    fn label(&self, context: &mut Context<'_>, name: &str, token: &Token<'_>) -> Operand {
        if let Some((file, entry)) = self.labels.get(&token.text) {
            return Operand::Label { file, entry };
        }
        if self.all_files_read {
            let (message, help) = self.labels.undefined(context, token);
            let foreign =
                advice::role(&token.text).map(|_| format!("if it is meant as a register: {ALL_REGISTERS}"));
            let help = missing_dollar(token).or(foreign).unwrap_or_else(|| match name {
                "TARGET" | "FUNCTION" => help,
                _ if help.starts_with("did you mean") => help,
                "ADDRESS" => "text goes in double quotes, and memory comes from `alloc`".to_owned(),
                _ => "there are no variables: keep a value in a register, such as $t0".to_owned(),
            });
            context.warn(token.span, message + ", so using it will fault", help);
        }
        Operand::Undefined(token.text.to_string())
    }

    fn number(&self, context: &mut Context<'_>, token: &Token<'_>) -> Option<i64> {
        let integer = Integer::parse(&token.text, 10, &[2, 16])
            .filter(|integer| integer.radix == 10 || !token.text.starts_with('+'));
        if let Some(integer) = integer {
            return self.integer(context, token, &integer);
        }
        float(&token.text).map(|value| self.layout.to_word(value)).or_else(|| {
            let help = "numbers look like 42, -0x2a, 0b101 or 2.5, and have no exponent";
            context.refuse(token.span, format!("{} is not a number", token.quoted()), help)
        })
    }

    fn integer(&self, context: &mut Context<'_>, token: &Token<'_>, integer: &Integer<'_>) -> Option<i64> {
        let Some(value) = integer.pattern(64).or_else(|| integer.within(i64::MIN..=i64::MAX)) else {
            return context.refuse(
                token.span,
                "this integer does not fit in 64 bits",
                "for a float, add `.0`",
            );
        };
        let word = self.layout.wrap(value);
        // A pattern of bits may fill the word, sign and all.
        let is_mask = integer.radix != 10 && u32::try_from(value).is_ok();
        if word != value && !is_mask {
            let message =
                format!("{} does not fit in a word of 4 bytes, and is cut to {word}", token.quoted());
            context.warn(
                token.span,
                message,
                "for words of 8 bytes, make this the first line: `# gfsc: --word-size 8`",
            );
        }
        Some(word)
    }

    /// The address of the string. Equal texts share one.
    fn string(&mut self, context: &mut Context<'_>, token: &Token<'_>) -> Option<i64> {
        let text = context.unquote(token)?;
        if let Some(&address) = self.addresses.get(&text) {
            return Some(address);
        }
        let start = self.literals.len() as i64;
        if start + text.encode_utf16().count() as i64 >= Layout::LITERAL_WORDS {
            let help = "they have 65,536 words: one for each character, and one to end each string";
            return context.refuse(
                token.span,
                "the string literals do not fit in their part of memory",
                help,
            );
        }
        self.literals.extend(text.encode_utf16().map(i64::from).chain([0]));
        Some(*self.addresses.entry(text).or_insert(self.layout.literals() + start * self.layout.word))
    }
}

/// The hint for a register's name without its `$`.
pub fn missing_dollar(token: &Token<'_>) -> Option<String> {
    REGISTERS
        .iter()
        .find(|name| token.is(&name[1..]))
        .map(|name| format!("a register starts with a dollar sign: `{name}`"))
}

fn float(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (radix, digits) = split_radix(unsigned, 10, &[2, 16]);
    let (whole, fraction) = digits.split_once('.').filter(|_| digits.len() > 1)?;
    let values: Vec<f64> = whole
        .chars()
        .chain(fraction.chars())
        .map(|digit| digit.to_digit(radix).map(f64::from))
        .collect::<Option<_>>()?;
    let (whole, fraction, base) = (&values[..whole.len()], &values[whole.len()..], f64::from(radix));
    let magnitude = if radix == 10 {
        digits.parse().ok()?
    } else {
        whole.iter().fold(0.0, |sum, digit| sum * base + digit)
            + fraction.iter().rfold(0.0, |sum, digit| (sum + digit) / base)
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn character(context: &mut Context<'_>, token: &Token<'_>) -> Option<i64> {
    match context.unquote(token)?.encode_utf16().collect::<Vec<_>>()[..] {
        [unit] => Some(unit.into()),
        _ => context.refuse(
            token.span,
            "single quotes hold exactly one character",
            "for a string, use double quotes",
        ),
    }
}

fn register(context: &mut Context<'_>, token: &Token<'_>, name: &str) -> Option<usize> {
    let by_number = || {
        name.strip_prefix('$')?
            .parse()
            .ok()
            .filter(|&number: &usize| number < REGISTERS.len() && name[1..] == number.to_string())
    };
    REGISTERS.iter().position(|register| register.eq_ignore_ascii_case(name)).or_else(by_number).or_else(
        || {
            let help = if name.ends_with(|last: char| last.is_ascii_digit()) && name.starts_with('$') {
                ALL_REGISTERS.to_owned()
            } else {
                context.suggest(name, REGISTERS.into_iter(), ALL_REGISTERS)
            };
            context.refuse(token.span, format!("{} is not a register", quoted(name)), help)
        },
    )
}

fn memory(context: &mut Context<'_>, token: &Token<'_>) -> Option<Operand> {
    let parts =
        token.text.strip_suffix(')').and_then(|text| text.split_once('(')).and_then(|(offset, base)| {
            match offset {
                "" => Some((0, base)),
                _ if offset.starts_with('+') => None,
                _ => Some((Integer::decimal(offset)?.within(i32::MIN.into()..=i32::MAX.into())?, base)),
            }
        });
    let (offset, base) = parts.or_else(|| {
        let help = "write a decimal offset of up to 32 bits and a register: `($t0)` or `-8($sp)`";
        context.refuse(token.span, format!("{} is not a memory operand", token.quoted()), help)
    })?;
    Some(Operand::Memory { base: register(context, token, base)?, offset })
}
