//! Parses registers, numbers and labels.

use std::ops::RangeInclusive;

use gfsc_runtime::minimips::Operand;

use crate::lang::common::syntax::number::{Integer, looks_numeric, register_number};
use crate::lang::common::syntax::{Context, Labels, Line, Token};
use crate::lang::common::table::Form;

/// A part of a word that holds a number.
pub struct Field {
    pub what: &'static str,
    pub range: RangeInclusive<i64>,
}

/// The operands of `line`. In a form, a name in lower case must be a register. `VALUE` and `TARGET` may be one.
pub fn parse(
    context: &mut Context<'_>,
    labels: &Labels<i64>,
    line: &Line<'_>,
    form: Form,
    field: fn(&str) -> Field,
) -> Option<Vec<Operand>> {
    context.operands(line, form, |context, name, token| {
        let mut mismatch = |wanted: &str| {
            let message = format!("expected {wanted}, found {}", token.quoted());
            context.refuse(token.span, message, format!("write it as `{form}`"))
        };
        match (name, register_number(&token.text)) {
            ("OFFSET" | "ADDRESS" | "IMMEDIATE", Some(_)) => mismatch("a number or a label"),
            ("NUMBER", _) if !looks_numeric(&token.text) => mismatch("a number"),
            (_, Some(number @ 0..32)) => Some(Operand::Register(number as usize)),
            (_, Some(_)) => {
                let message = format!("{} is not a register", token.quoted());
                context.refuse(token.span, message, "the registers are r0 to r31")
            }
            ("rd" | "rs" | "ra", None) => mismatch("a register"),
            _ if token.is_name() => {
                let address = labels.resolve(context, token)?;
                field(name).label(context, token, address).map(Operand::Immediate)
            }
            _ => field(name).number(context, token).map(Operand::Immediate),
        }
    })
}

impl Field {
    pub const IMMEDIATE: Self = Self { what: "an immediate", range: -0x8000..=0x7fff };

    pub const WORD: Self = Self { what: "a word", range: i32::MIN as i64..=i32::MAX as i64 };

    /// Hexadecimal is a pattern of 32 bits.
    pub fn number(&self, context: &mut Context<'_>, token: &Token<'_>) -> Option<i32> {
        let Some(integer) = Integer::parse(&token.text, 10, &[16]) else {
            let message = format!("{} is not a number", token.quoted());
            return context.refuse(token.span, message, "numbers are whole, such as 42, -7 or 0x2a");
        };
        let pattern = integer.pattern(32).filter(|value| self.range.contains(value));
        if let Some(value) = pattern.or_else(|| integer.within(self.range.clone())) {
            return Some(value as i32);
        }
        let mut help = self.limits();
        if self.range == Self::IMMEDIATE.range {
            if let Some(short) = integer.pattern(16) {
                help += &format!(
                    "\nthe immediate with these 16 bits is {short}, which has all the higher bits set too: 0x{:X}",
                    short as u32
                );
            }
            help += "\nfor a larger number, build it in a register with `shl` and `add`, or `load` it from memory";
        }
        context.refuse(token.span, format!("{} is out of range", token.quoted()), help)
    }

    fn label(&self, context: &mut Context<'_>, token: &Token<'_>, address: i64) -> Option<i32> {
        if self.range.contains(&address) {
            return Some(address as i32);
        }
        context.refuse(
            token.span,
            format!("{} is {address}, which is out of range", token.quoted()),
            self.limits(),
        )
    }

    fn limits(&self) -> String {
        format!("{} goes from {} to {}", self.what, self.range.start(), self.range.end())
    }
}
