//! GFSsembly: four registers, one array, relative jumps and exact integers.

mod instructions;
mod interpreter;
mod labels;
mod lower;
mod lower_exact;
mod manual;
mod parser;
mod phrasebook;
mod returns;
mod start;

use std::sync::Arc;

use gfsc_runtime::gfs::{Opcode, Revision};

use super::common::start::{DataLine, Start};
use super::common::syntax::Syntax;
use super::{Language, Program, Style};
use crate::base::source::Span;
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Conventions, Machine, Place, Value};
use lower::Overflow;

pub const LANGUAGE: Language = Language {
    name: "gfs",
    title: "GFSsembly",
    extensions: &["gfs", "gfss"],
    syntax: &SYNTAX,
    instructions: || super::common::table::entries(instructions::INSTRUCTIONS),
    manual: &manual::MANUAL,
    parse: |context| parser::parse(context, Revision::First),
    resemblance: Some(parser::resemblance),
    claims: None,
    bytecode: None,
    word: None,
    options: &[],
    reads: false,
    calls: false,
    status_register: None,
};

pub const SECOND_REVISION: Language = Language {
    name: "gfs-v2",
    title: "GFSsembly's revision of March 2026",
    extensions: &[],
    instructions: instructions::of_second_revision,
    parse: |context| parser::parse(context, Revision::Second),
    resemblance: None,
    ..LANGUAGE
};

const SYNTAX: Syntax = Syntax { comments: &["--", "#", ";", "//"], ..Syntax::PLAIN };

const REGISTERS: [&str; 4] = ["r0", "r1", "r2", "r3"];

/// Exact code more than doubles the time of a build, so a program with more instructions than this does without.
const MOST_COMPILED_EXACTLY: usize = 8000;

#[derive(Clone)]
struct Code {
    revision: Revision,
    instructions: Vec<Instruction>,
    /// A `set` or a `mem` of literals for each starting value. They have no positions, and are no steps.
    prelude: Vec<Instruction>,
}

/// The parser has checked the number of operands, and that a result goes to a register.
#[derive(Clone)]
struct Instruction {
    opcode: Opcode,
    operands: Vec<Operand>,
    span: Span,
}

#[derive(Clone, PartialEq)]
enum Operand {
    Register(usize),
    /// `@`.
    Length,
    Literal(Value),
}

impl Instruction {
    fn is_jump(&self) -> bool {
        matches!(self.opcode, Opcode::Jmp | Opcode::Jeq | Opcode::Jne)
    }
}

impl Operand {
    /// A literal that fits in 64 bits.
    fn small(&self) -> Option<i64> {
        if let Operand::Literal(value) = self { value.small() } else { None }
    }
}

/// Where a jump by `offset` from `position` lands, if that is in the program or just past it.
fn landing(position: Position, offset: Option<i64>, count: usize) -> Option<Position> {
    position.checked_add_signed(offset?.try_into().ok()?).filter(|&target| target <= count)
}

impl Program for Code {
    fn positions(&self) -> usize {
        self.instructions.len() + 1
    }

    fn lower(&self, step_limit: Option<u64>, style: Style) -> Lowered {
        match style {
            Style::Replay => lower::lower(self, step_limit, Overflow::Handled, lower_exact::instruction),
            Style::Speculative | Style::NativeCalls if self.replays_often() => {
                lower::lower(self, step_limit, Overflow::Replay, lower::narrow)
            }
            _ => lower::lower(self, step_limit, Overflow::Interpret, lower::narrow),
        }
    }

    fn replays_often(&self) -> bool {
        self.instructions.len() <= MOST_COMPILED_EXACTLY
    }

    fn machine(&self) -> Box<dyn Machine + '_> {
        Box::new(interpreter::Interpreter::new(self))
    }

    fn tracker(&self, is_checking: bool) -> Tracker {
        Tracker::new(Conventions::plain(&REGISTERS, None), is_checking)
    }

    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String> {
        Ok(Arc::new(start::started(self, &start)?))
    }

    fn data_lines(&self) -> Vec<DataLine> {
        start::data_lines(self)
    }

    fn is_branch(&self, position: Position) -> bool {
        self.instructions.get(position).is_some_and(|Instruction { opcode, operands, .. }| {
            match (opcode, &operands[..]) {
                (_, [_, Operand::Literal(_), Operand::Literal(_)]) => false,
                (Opcode::Jeq | Opcode::Jne, [_, left, right]) => left != right,
                _ => false,
            }
        })
    }

    fn place(&self, position: Position) -> Option<Place> {
        self.instructions.get(position).map(|instruction| Place::Source(instruction.span))
    }
}
