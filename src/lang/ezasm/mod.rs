//! EzASM: 54 registers, byte-addressed memory with a heap and a stack, floats, and imports.
//!
//! A position numbers the entries of all the files, one file after another. Labels are entries too, and
//! each file has one more for its end.

mod control;
mod frames;
mod imports;
mod instructions;
mod interpreter;
mod lower;
mod lower_arithmetic;
mod lower_memory;
mod lower_private_stack;
mod lower_whole;
mod manual;
mod memory;
mod operand;
mod parser;
mod phrasebook;
mod spellings;
mod tracking;
mod warnings;

use std::ops::Range;
use std::sync::Arc;

use gfsc_runtime::ezasm::{Layout, REGISTERS, SP, ZERO};
use gfsc_runtime::fault::Message;
use gfsc_runtime::or_try_checks;

pub use imports::paths_in;

use super::common::relation::Relation;
use super::common::start::Start;
use super::common::syntax::{Labels, Syntax};
use super::{Language, LanguageOption, Program, Style, Takes};
use crate::base::source::Span;
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Machine, Place};

pub const LANGUAGE: Language = Language {
    name: "ezasm",
    title: "EzASM",
    extensions: &["ez"],
    syntax: &SYNTAX,
    instructions: || super::common::table::entries(instructions::INSTRUCTIONS),
    manual: &manual::MANUAL,
    parse: parser::parse,
    resemblance: Some(parser::resemblance),
    claims: None,
    bytecode: None,
    word: None,
    options: &[WORD_SIZE, MEMORY],
    reads: true,
    calls: true,
    status_register: Some("$r0"),
};

const WORD_SIZE: LanguageOption = LanguageOption {
    name: "word-size",
    value_name: "BYTES",
    help: "EzASM's bytes in a word [default: 4]",
    takes: Takes::Number(&["4", "8"]),
    most_if_handed_in: u64::MAX,
};
const MEMORY: LanguageOption = LanguageOption {
    name: "memory",
    value_name: "WORDS",
    help: "EzASM's words of heap and stack [default: 2097152]",
    takes: Takes::Number(&[]),
    most_if_handed_in: 1 << 23,
};

const SYNTAX: Syntax =
    Syntax { comments: &["#"], symbols: &[":"], quotes: true, brackets: true, ..Syntax::PLAIN };

const FID: usize = 2;
const PC: usize = 3;
const RA: usize = 5;
const R0: usize = 9;
const LO: usize = 12;
const HI: usize = 13;

const MISALIGNED_STACK: Message = Message("$sp would be {0}, which is not a multiple of {1}");
const NO_FRAME: Message = Message(or_try_checks!(
    "there is no call to return from: has the program run into a routine for want of `exit`, or is there a `pop` \
     too many?"
));
const BAD_JUMP: Message =
    Message("a jump to {0} leaves the file (its last instruction or label is number {1})");
const BAD_FILE: Message = Message("$fid would be {0}, but the program has {1} file{s}");
const RETURN_FINDS_VALUE: Message = Message(or_try_checks!(
    "`return` found {0} on the stack, in place of the return address that `call` left there: is there a `push` with no \
     `pop`, or a `pop` too many?"
));
const RETURN_IS_LOST: Message = Message(or_try_checks!(
    "`return` cannot go back to {0}: has $ra been overwritten, or restored from the wrong place on the stack?"
));
const FLOAT_DIVISION_BY_ZERO: Message = Message("division of a float other than zero by zero");
const NAN_TO_INTEGER: Message = Message("NaN cannot be converted to an integer");

/// The faults for going on in a file, and at an entry, that does not exist. A `return` has its own likely causes.
struct BadTransfer {
    file: Message<'static>,
    entry: Message<'static>,
}

impl BadTransfer {
    fn of(is_return: bool) -> Self {
        if is_return {
            Self { file: RETURN_FINDS_VALUE, entry: RETURN_IS_LOST }
        } else {
            Self { file: BAD_FILE, entry: BAD_JUMP }
        }
    }
}

fn undefined_label(name: &str) -> String {
    format!("the label {} is not defined", crate::base::text::quoted(name))
}

#[derive(Clone)]
struct Code {
    layout: Layout,
    entries: Vec<Entry>,
    /// The positions of each file's entries. Its end is the position just after them.
    files: Vec<Range<Position>>,
    /// The words at the start of the literals' region.
    literals: Vec<i64>,
    spellings: spellings::Spellings,
    /// Each label's file, and its entry there.
    labels: Labels<(usize, i64)>,
    /// The file that it starts in.
    first_file: usize,
    start: Start,
}

#[derive(Clone)]
// A plain tag, which the interpreter can switch on at once.
#[repr(u8)]
enum Entry {
    /// `landing` is the first entry after it that is no label.
    Label {
        landing: Position,
    },
    Instruction(Instruction, Span),
    End,
}

#[derive(Clone, PartialEq)]
// A plain tag, which the interpreter can switch on at once.
#[repr(u8)]
enum Operand {
    /// A number, a character or the address of a string.
    Constant(i64),
    Register(usize),
    Memory {
        base: usize,
        offset: i64,
    },
    Label {
        file: usize,
        entry: i64,
    },
    Undefined(String),
}

/// A result goes to the first operand, which is a register or memory. `load`, `store`, `inc` and the like
/// are parsed into the forms here.
#[derive(Clone)]
// A plain tag, which the interpreter can switch on at once.
#[repr(u8)]
enum Instruction {
    Move(Operand, Operand),
    Unary(Unary, Operand, Operand),
    Binary(Binary, Operand, Operand, Operand),
    Jump(Operand),
    Branch(Relation, Operand, Operand, Operand),
    Call(Operand),
    Return,
    Exit(Option<Operand>),
    Import,
    Push(Operand),
    Pop(Operand),
    Alloc(Operand, Operand),
    Malloc(Operand, Operand),
    Free(Operand),
    Print(Scalar, Operand),
    Read(Scalar, Operand),
    /// An address, and perhaps a limit.
    Text(Text, Operand, Option<Operand>),
}

#[derive(Clone, Copy)]
enum Unary {
    Not,
    ToFloat,
    ToInteger,
}

#[derive(Clone, Copy, PartialEq)]
enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    And,
    Or,
    Xor,
    Sll,
    Srl,
    Sra,
    Set(Relation),
    AddFloat,
    SubFloat,
    MulFloat,
    DivFloat,
    ModFloat,
}

#[derive(Clone, Copy)]
enum Scalar {
    Integer,
    Float,
    Character,
}

#[derive(Clone, Copy)]
enum Text {
    Print,
    ReadWord,
    ReadLine,
}

impl Instruction {
    fn operands(&self) -> impl Iterator<Item = &Operand> {
        use Instruction::{
            Alloc, Binary, Branch, Call, Exit, Free, Import, Jump, Malloc, Move, Pop, Print, Push, Read,
            Return, Text, Unary,
        };
        let operands = match self {
            Binary(_, a, b, c) | Branch(_, a, b, c) => [Some(a), Some(b), Some(c)],
            Move(a, b) | Unary(_, a, b) | Alloc(a, b) | Malloc(a, b) => [Some(a), Some(b), None],
            Jump(a) | Call(a) | Push(a) | Pop(a) | Free(a) | Print(_, a) | Read(_, a) => {
                [Some(a), None, None]
            }
            Text(_, a, b) => [Some(a), b.as_ref(), None],
            Exit(a) => [a.as_ref(), None, None],
            Return | Import => [None; 3],
        };
        operands.into_iter().flatten()
    }

    fn result(&self) -> Option<&Operand> {
        use Instruction::{
            Alloc, Binary, Branch, Call, Exit, Free, Import, Jump, Malloc, Move, Pop, Print, Push, Read,
            Return, Text, Unary,
        };
        match self {
            Move(result, _) | Unary(_, result, _) | Binary(_, result, ..) => Some(result),
            Pop(result) | Alloc(result, _) | Malloc(result, _) | Read(_, result) => Some(result),
            Jump(_) | Branch(..) | Call(_) | Return | Exit(_) | Import | Push(_) | Free(_) | Print(..)
            | Text(..) => None,
        }
    }
}

impl Code {
    /// The position that follows entry number `entry` of `file`: where a jump to it goes on.
    fn after(&self, file: usize, entry: i64) -> Option<Position> {
        let entries = &self.files[file];
        let next = usize::try_from(entry.checked_add(1)?).ok().filter(|&next| next <= entries.len())?;
        Some(entries.start + next)
    }

    /// The first character and the rest of the literal at `address`, if it is short and each word is a whole character.
    fn plain_text_at(&self, address: i64) -> Option<(char, String)> {
        const LONGEST: usize = 200;
        let offset =
            address.checked_sub(self.layout.literals()).filter(|offset| offset % self.layout.word == 0)?;
        let words = self.literals.get(usize::try_from(offset / self.layout.word).ok()?..)?;
        let length = words.iter().take(LONGEST).position(|&word| word == 0)?;
        let mut characters = words[..length].iter().map(|&word| char::from_u32((word as u16).into()));
        Some((characters.next()??, characters.collect::<Option<String>>()?))
    }

    fn first_position(&self) -> Position {
        self.files[self.first_file].start
    }

    fn last_entry(&self, file: usize) -> i64 {
        self.files[file].len() as i64 - 1
    }
}

impl Program for Code {
    fn positions(&self) -> usize {
        self.entries.len()
    }

    fn lower(&self, step_limit: Option<u64>, style: Style) -> Lowered {
        lower::lower(self, step_limit, style)
    }

    fn last_word_of_reversed_memory(&self) -> Option<i64> {
        Some(self.layout.end - self.layout.word)
    }

    fn machine(&self) -> Box<dyn Machine + '_> {
        self.start.applied_to(interpreter::Interpreter::new(self))
    }

    fn tracker(&self, is_checking: bool) -> Tracker {
        self.start.marked_in(tracking::tracker(self, is_checking))
    }

    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String> {
        Ok(Arc::new(Self { start: start.checked(self.machine())?, ..self.clone() }))
    }

    /// The call is in a file of its own, so that the program's own entries keep their numbers.
    fn calling(&self, label: &str) -> Result<Arc<dyn Program>, String> {
        let ((file, entry), span) = self.labels.find(label).ok_or_else(|| undefined_label(label))?;
        let mut code = Self { first_file: self.files.len(), ..self.clone() };
        code.files.push(code.entries.len()..code.entries.len() + 1);
        for entry in [Entry::Instruction(Instruction::Call(Operand::Label { file, entry }), span), Entry::End]
        {
            code.entries.push(entry);
            code.spellings.push(None);
        }
        Ok(Arc::new(code))
    }

    fn is_branch(&self, position: Position) -> bool {
        let Some(Entry::Instruction(Instruction::Branch(_, left, right, _), _)) = self.entries.get(position)
        else {
            return false;
        };
        let is_fixed = |operand: &Operand| matches!(operand, Operand::Constant(_) | Operand::Register(ZERO));
        let are_the_same =
            matches!((left, right), (Operand::Register(left), Operand::Register(right)) if left == right);
        !(are_the_same || (is_fixed(left) && is_fixed(right)))
    }

    fn place(&self, position: Position) -> Option<Place> {
        if let Entry::Instruction(_, span) = self.entries.get(position)? {
            Some(Place::Source(*span))
        } else {
            None
        }
    }
}
