//! mini-MIPS: 32 registers, and 2048 words that hold both code and data.
//!
//! Source is assembled to words first, and everything else works on those. The encoding is in
//! `gfsc_runtime::minimips`, because an executable decodes the words that its program writes.

mod assembler;
mod disassembler;
mod fixed;
mod instructions;
mod interpreter;
mod lower;
mod manual;
mod reach;
mod tracking;

use std::sync::Arc;

use gfsc_runtime::minimips::{Instruction, WORDS, disassemble};

use super::common::start::Start;
use super::mips::dialect::Dialect;
use super::{Bytecode, Decoded, Language, Program, Style, mips};
use crate::base::source::Span;
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Machine, Place};

pub const LANGUAGE: Language = Language {
    name: "minimips",
    title: "mini-MIPS",
    extensions: &[],
    syntax: &mips::SYNTAX,
    instructions: || super::common::table::entries(instructions::INSTRUCTIONS),
    manual: &manual::MANUAL,
    parse: assembler::assemble,
    resemblance: Some(|line| mips::resemblance(line, instructions::INSTRUCTIONS)),
    claims: Some(|source| {
        !super::minimips_classic::is_named_as_an_image(source)
            && Dialect::of(source) != Some(Dialect::Classic)
    }),
    bytecode: Some(Bytecode { extensions: &[], load, is_plausible }),
    word: Some(disassembler::word),
    options: &[],
    reads: true,
    calls: false,
    status_register: None,
};

const TOO_LONG: &str = "the program does not fit in memory, which has 2048 words";

/// Memory as it is loaded.
#[derive(Clone)]
struct Image {
    words: Vec<i32>,
    /// The line that each word came from. Empty for a binary.
    origins: Vec<Origin>,
    start: Start,
}

#[derive(Clone, Copy)]
struct Origin {
    span: Span,
    is_data: bool,
    is_text: bool,
}

fn words(bytes: &[u8]) -> Vec<i32> {
    bytes.as_chunks().0.iter().copied().map(i32::from_le_bytes).collect()
}

fn load(bytes: &[u8], _extension: &str) -> Decoded {
    if bytes.len() / 4 > WORDS {
        return Err(TOO_LONG.to_owned());
    }
    Ok(Arc::new(Image { words: words(bytes), origins: Vec::new(), start: Start::default() }))
}

/// The instruction in `word`, if an assembler could have written it: with no stray bits.
fn well_formed(word: i32) -> Option<Instruction> {
    Instruction::decode(word).filter(|instruction| instruction.encode() == word)
}

/// A program starts with instructions and has a `stop` or a system call somewhere.
fn is_plausible(bytes: &[u8]) -> bool {
    let code: Vec<_> = words(bytes).into_iter().take(WORDS + 1).map(well_formed).collect();
    let is_telling =
        |instruction: &Instruction| matches!(instruction, Instruction::Stop | Instruction::SystemCall(0..=4));
    bytes.len().is_multiple_of(4)
        && code.first().is_some_and(Option::is_some)
        && code.iter().flatten().any(is_telling)
}

fn decoded_place(address: Position, word: i32) -> Place {
    Place::Decoded { address: address.to_string(), text: disassemble(word) }
}

impl Program for Image {
    /// The one after the program is where the runtime runs a word that has no native code.
    fn positions(&self) -> usize {
        self.words.len() + 1
    }

    fn lower(&self, step_limit: Option<u64>, style: Style) -> Lowered {
        lower::lower(self, step_limit, style)
    }

    fn machine(&self) -> Box<dyn Machine + '_> {
        self.start.applied_to(interpreter::Interpreter::new(self))
    }

    fn tracker(&self, is_checking: bool) -> Tracker {
        self.start.marked_in(tracking::tracker(self, is_checking))
    }

    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String> {
        let start = start.checked(self.machine())?;
        // The program's own words are what native code is compiled from.
        let words = start.laid_over(&self.words.iter().map(|&word| word.into()).collect::<Vec<_>>());
        let words = words[..self.words.len()].iter().map(|&word| word as i32).collect();
        Ok(Arc::new(Self { words, start, ..self.clone() }))
    }

    fn data_positions(&self) -> Vec<Position> {
        reach::data(self)
    }

    fn is_branch(&self, position: Position) -> bool {
        matches!(
            self.words.get(position).copied().and_then(Instruction::decode),
            Some(Instruction::Branch { tested: 1.., .. })
        )
    }

    fn plain_jumps(&self) -> Vec<Position> {
        let uses = |&word: &i32| Instruction::decode(word).map(reach::uses).unwrap_or_default();
        mips::registers::unread_results(&self.words.iter().map(uses).collect::<Vec<_>>())
    }

    fn disassembly(&self) -> Option<String> {
        Some(disassembler::source(self))
    }

    fn place(&self, address: Position) -> Option<Place> {
        let &word = self.words.get(address)?;
        Some(
            self.origins
                .get(address)
                .map_or_else(|| decoded_place(address, word), |origin| Place::Source(origin.span)),
        )
    }

    fn bytecode(&self, _extension: &str) -> Option<Vec<u8>> {
        Some(self.words.iter().flat_map(|word| word.to_le_bytes()).collect())
    }

    fn listing(&self) -> Option<Vec<(Option<Position>, String)>> {
        let line = |(address, &word): (Position, &i32)| {
            let is_data = self.origins.get(address).is_some_and(|origin| origin.is_data);
            let mut text = if is_data { word.to_string() } else { disassemble(word) };
            if !is_data && disassembler::has_stray_bits(word) {
                text += "  # unused bits are set";
            }
            let bytes = word.to_le_bytes().map(|byte| format!("{byte:02x}")).join(" ");
            (Some(address), format!("{address:4}  {bytes}  {word:08x}  {text}"))
        };
        Some(self.words.iter().enumerate().map(line).collect())
    }
}
