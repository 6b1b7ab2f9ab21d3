//! What the two dialects of mini-MIPS share: their words, registers, operands and arithmetic.

pub mod dialect;
pub mod disassembly;
pub mod file;
pub mod lower;
pub mod operands;
pub mod phrasebook;
pub mod registers;
pub mod warnings;

use gfsc_runtime::minimips::Operation;

use super::common::syntax::number::register_number;
use super::common::syntax::{Line, Syntax, is_near_form};
use super::common::table::Row;
use crate::machine::Conventions;

pub const SYNTAX: Syntax = Syntax { comments: &["#", ";"], symbols: &[":"], quotes: true, ..Syntax::PLAIN };

/// Some assemblers for the classic dialect also have `NAME=value`, and `#7` for an immediate.
pub const CLASSIC_SYNTAX: Syntax =
    Syntax { symbols: &[":", "="], marks_a_number: dialect::lacks_an_operand, ..SYNTAX };

pub const REGISTERS: [&str; 32] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
    "r16", "r17", "r18", "r19", "r20", "r21", "r22", "r23", "r24", "r25", "r26", "r27", "r28", "r29", "r30",
    "r31",
];

pub const CONVENTIONS: Conventions =
    Conventions { position_is_address: true, ..Conventions::plain(&REGISTERS, Some(32)) };

#[derive(Clone, Copy)]
pub enum Kind {
    Compute(Operation),
    Load,
    Store,
    Jump,
    Branch { if_zero: bool },
    SystemCall,
    Stop,
}

pub fn resemblance(line: &Line<'_>, table: &[Row<Kind>]) -> usize {
    let registers = line.operands().iter().filter(|token| register_number(&token.text).is_some()).count();
    let has_label =
        line.operands().iter().any(|token| token.is_name() && register_number(&token.text).is_none());
    usize::from(is_near_form(line, table))
        + usize::from(registers > 0 && (has_label || line.operands().len() == 3))
}
