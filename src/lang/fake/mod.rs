//! Fake assembly: 1024 slots of 64 bits, and no registers.

mod instructions;
mod interpreter;
mod lower;
mod manual;
mod parser;
mod phrasebook;

use std::sync::Arc;

use gfsc_runtime::fault::Message;

use super::common::relation::Relation;
use super::common::start::Start;
use super::common::syntax::Syntax;
use super::{Language, Program, Style};
use crate::base::source::Span;
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Conventions, Machine, Place};

pub const LANGUAGE: Language = Language {
    name: "fake",
    title: "Fake assembly",
    extensions: &[],
    syntax: &SYNTAX,
    instructions: || super::common::table::entries(instructions::INSTRUCTIONS),
    manual: &manual::MANUAL,
    parse: parser::parse,
    resemblance: Some(parser::resemblance),
    claims: None,
    bytecode: None,
    word: None,
    options: &[],
    reads: true,
    calls: false,
    status_register: None,
};

const SYNTAX: Syntax = Syntax {
    comments: &["#"],
    symbols: &["==", "!=", "<=", ">=", "&&", "||", "=", "<", ">", "+", "-", "*", "/", ":"],
    ..Syntax::PLAIN
};

const SLOTS: usize = 1024;

const BAD_REFERENCE: Message = Message("&{0} refers to slot {1}, but the slots are 0 to 1023");
const NO_INPUT: Message = Message("expected an integer, but the input has ended");

#[derive(Clone)]
struct Code {
    instructions: Vec<(Instruction, Span)>,
    start: Start,
}

// A plain tag, which the interpreter can switch on at once.
#[repr(u8)]
#[derive(Clone)]
enum Instruction {
    Assign {
        target: Slot,
        left: Operand,
        rest: Option<(Operator, Operand)>,
    },
    /// The first comparison is joined by `And` to an implied truth. With none, the jump is always taken.
    Jump {
        target: Position,
        condition: Vec<(Connective, Comparison)>,
    },
    Write(Operand),
    Read {
        target: Slot,
        at_end: Option<Position>,
    },
}

#[derive(Clone, Copy)]
enum Slot {
    /// `$n`.
    Direct(usize),
    /// `&n`.
    Indirect(usize),
}

#[derive(Clone, Copy)]
enum Operand {
    Constant(i64),
    Slot(Slot),
}

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq)]
enum Connective {
    And,
    Or,
}

#[derive(Clone, Copy)]
struct Comparison {
    left: Operand,
    relation: Relation,
    right: Operand,
}

impl Program for Code {
    fn positions(&self) -> usize {
        self.instructions.len() + 1
    }

    fn lower(&self, step_limit: Option<u64>, _style: Style) -> Lowered {
        lower::lower(self, step_limit)
    }

    fn machine(&self) -> Box<dyn Machine + '_> {
        self.start.applied_to(interpreter::Interpreter::new(self))
    }

    fn tracker(&self, is_checking: bool) -> Tracker {
        self.start.marked_in(Tracker::new(Conventions::plain(&[], Some(64)), is_checking))
    }

    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String> {
        Ok(Arc::new(Self { start: start.checked(self.machine())?, ..self.clone() }))
    }

    fn is_branch(&self, position: Position) -> bool {
        match self.instructions.get(position) {
            Some((Instruction::Jump { condition, .. }, _)) => !condition.is_empty(),
            Some((Instruction::Read { at_end, .. }, _)) => at_end.is_some(),
            _ => false,
        }
    }

    fn place(&self, position: Position) -> Option<Place> {
        self.instructions.get(position).map(|&(_, span)| Place::Source(span))
    }
}
