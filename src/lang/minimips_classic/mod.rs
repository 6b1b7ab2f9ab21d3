//! The older dialect of mini-MIPS: the destination comes last, and code is apart from the 1024 words of data.
//!
//! A position is an instruction's number. The one after the last is the end.

mod assembler;
mod disassembler;
mod encoding;
mod instructions;
mod interpreter;
mod lower;
mod manual;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use gfsc_runtime::fault::Message;
use gfsc_runtime::minimips::Bounds;

use super::common::start::Start;
use super::mips::dialect::Dialect;
use super::{Language, LanguageOption, Program, Style, Takes, mips};
use crate::base::source::Span;
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Machine, Place};
use encoding::Instruction;
pub(super) use words::{could_be_an_image, is_named_as_an_image};

pub const LANGUAGE: Language = Language {
    name: "minimips-classic",
    title: "classic mini-MIPS",
    extensions: &[],
    syntax: &mips::CLASSIC_SYNTAX,
    instructions: || super::common::table::entries(instructions::INSTRUCTIONS),
    manual: &manual::MANUAL,
    parse: assembler::assemble,
    resemblance: Some(|line| {
        if words::is_in_an_image(line) { 2 } else { mips::resemblance(line, instructions::INSTRUCTIONS) }
    }),
    claims: Some(|source| {
        words::is_image(source)
            || is_named_as_an_image(source)
            || Dialect::of(source) == Some(Dialect::Classic)
    }),
    bytecode: None,
    word: Some(disassembler::word),
    options: &[DATA],
    reads: true,
    calls: false,
    status_register: None,
};

const DATA: LanguageOption = LanguageOption {
    name: "data",
    value_name: "FILE",
    help: "Classic mini-MIPS's memory at the start",
    takes: Takes::File,
    most_if_handed_in: u64::MAX,
};

const WORDS: usize = 1024;
/// The register that system calls use, and the one that holds the limit for a random number.
const CALL_REGISTER: usize = 1;
const LIMIT_REGISTER: usize = 2;
/// Where the random numbers start. They are Marsaglia's xorshift, and the same in every run, as a replay needs.
const SEED: i32 = 0x2545_f491;

const BOUNDS: Bounds = Bounds { words: WORDS, fault: Message("address {0} is outside memory (0 to 1023)") };
const BAD_JUMP: Message = Message("a jump to {0} leaves the program, which has {1} instruction{s}");
const BAD_LIMIT: Message = Message("a random number needs a limit above 0 in r2, which is {0}");

#[derive(Clone)]
struct Code {
    instructions: Vec<Instruction>,
    /// The line of each. Empty for an image, whose lines say nothing to a reader.
    spans: Vec<Span>,
    /// The words that are no instructions, in a program that is never run. Each has a `Stop` in its place.
    strays: BTreeMap<Position, u32>,
    /// Memory at the start.
    data: [i32; WORDS],
    start: Start,
}

impl Code {
    fn new(data: [i32; WORDS]) -> Self {
        Self {
            instructions: Vec::new(),
            spans: Vec::new(),
            strays: BTreeMap::new(),
            data,
            start: Start::default(),
        }
    }

    fn push_word(&mut self, word: u32) {
        let instruction = Instruction::decode(word);
        if instruction.is_none() {
            self.strays.insert(self.instructions.len(), word);
        }
        self.instructions.push(instruction.unwrap_or(Instruction::Stop));
    }

    fn words(&self) -> impl Iterator<Item = u32> {
        let word = |(position, instruction): (Position, &Instruction)| {
            self.strays.get(&position).copied().unwrap_or(instruction.encode())
        };
        self.instructions.iter().enumerate().map(word)
    }

    /// Whether a number is followed by a newline. A program that prints characters makes its own lines.
    fn ends_lines(&self) -> bool {
        !self.instructions.iter().any(|instruction| matches!(instruction, Instruction::SystemCall(3 | 4)))
    }
}

impl Program for Code {
    fn positions(&self) -> usize {
        self.instructions.len() + 1
    }

    fn lower(&self, step_limit: Option<u64>, style: Style) -> Lowered {
        lower::lower(self, step_limit, style)
    }

    fn machine(&self) -> Box<dyn Machine + '_> {
        self.start.applied_to(interpreter::Interpreter::new(self))
    }

    fn tracker(&self, is_checking: bool) -> Tracker {
        self.start.marked_in(Tracker::new(mips::CONVENTIONS, is_checking))
    }

    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String> {
        Ok(Arc::new(Self { start: start.checked(self.machine())?, ..self.clone() }))
    }

    fn is_branch(&self, position: Position) -> bool {
        matches!(self.instructions.get(position), Some(Instruction::Branch { tested: 1.., .. }))
    }

    fn plain_jumps(&self) -> Vec<Position> {
        mips::registers::unread_results(
            &self.instructions.iter().map(|instruction| instruction.uses()).collect::<Vec<_>>(),
        )
    }

    fn disassembly(&self) -> Option<String> {
        Some(disassembler::source(self))
    }

    fn place(&self, position: Position) -> Option<Place> {
        let instruction = self.instructions.get(position)?;
        Some(match self.spans.get(position) {
            Some(&span) => Place::Source(span),
            None => Place::Decoded { address: position.to_string(), text: instruction.to_string() },
        })
    }

    fn bytecode(&self, _extension: &str) -> Option<Vec<u8>> {
        Some(words::write_image(self.words()).into())
    }

    fn listing(&self) -> Option<Vec<(Option<Position>, String)>> {
        let line = |(position, word): (Position, u32)| {
            let text = Instruction::decode(word)
                .map_or_else(|| disassembler::stray(word), |instruction| instruction.to_string());
            (Some(position), format!("{position:4}  {word:08x}  {text}"))
        };
        Some(self.words().enumerate().map(line).collect())
    }
}
