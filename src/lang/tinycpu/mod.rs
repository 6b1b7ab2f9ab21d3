//! TinyCpu: bytecode that cannot change, eight registers, two short stacks and sixteen cells.
//!
//! Source is assembled to bytes first, and everything else works on those. A position is a byte's address,
//! since a jump may land on any byte.

mod assembler;
mod disassembler;
mod encoding;
mod instructions;
mod interpreter;
mod lower;
mod manual;
mod phrasebook;

use std::collections::BTreeMap;
use std::sync::Arc;

use gfsc_runtime::fault::Message;

use super::common::start::Start;
use super::common::syntax::Syntax;
use super::{Bytecode, Decoded, Language, Program, Style};
use crate::base::limits;
use crate::base::source::Span;
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Conventions, Machine, Place};
use encoding::Instruction;
use instructions::Mnemonic;

pub const LANGUAGE: Language = Language {
    name: "tinycpu",
    title: "TinyCpu",
    extensions: &["casm", "hec"],
    syntax: &SYNTAX,
    instructions: || super::common::table::entries(instructions::INSTRUCTIONS),
    manual: &manual::MANUAL,
    parse: assembler::assemble,
    resemblance: Some(assembler::resemblance),
    claims: None,
    bytecode: Some(Bytecode { extensions: &["hec"], load, is_plausible }),
    word: None,
    options: &[],
    reads: false,
    calls: false,
    status_register: None,
};

const SYNTAX: Syntax = Syntax { comments: &[";"], ..Syntax::PLAIN };

const REGISTERS: [&str; 8] =
    ["INST_PTR", "FLAGS_0", "RESERVED_0", "RESERVED_1", "GP_I32_0", "GP_I32_1", "GP_I32_2", "GP_I32_3"];
const INST_PTR: usize = 0;
const FLAGS: usize = 1;
/// The registers that are printed on halting.
const GENERAL: std::ops::Range<usize> = 4..8;
/// The bits of `FLAGS_0`, from the lowest.
const FLAG_NAMES: [&str; 7] = ["HALT", "EQ", "NEQ", "GTR", "GEQ", "LES", "LEQ"];

const CELLS: usize = 16;
const STACK_DEPTH: usize = 10;

const BAD_ADDRESS: Message = Message("memory address {0} is out of range (the cells are 0 to 15)");
const BAD_JUMP: Message = Message("cannot continue at byte {0}, which is outside the code's {1} byte{s}");
const NO_HALT: Message = Message("the program ran past its last instruction (is a HALT missing?)");
const BAD_CALL: Message = Message("cannot call byte {0}: a call must land on a LBL (the byte 0xA6)");
const VALUES_FULL: Message = Message("the value stack is full: it holds 10 (is there a PUSH with no POP?)");
const VALUES_EMPTY: Message = Message("the value stack is empty (is there a POP with no PUSH?)");
const CALLS_FULL: Message = Message(
    "calls are nested too deeply: 10 may be open at once (is there a recursion that goes too deep, or a routine that never reaches RET?)",
);
const CALLS_EMPTY: Message =
    Message("there is no call to return from (has the program run into a routine for want of HALT?)");

const HEC_MAGIC: [u8; 8] = [0xfa, 0xdd, 0xed, 0xd0, 0x67, 0, 0, 0];
const HEC_HEADER: usize = 12;

#[derive(Clone)]
struct Code {
    bytes: Vec<u8>,
    /// The line of each instruction, by its address. Empty for a binary.
    origins: BTreeMap<Position, Origin>,
    start: Start,
}

#[derive(Clone)]
struct Origin {
    span: Span,
    /// The label that it defines or names.
    label: Option<String>,
}

fn load(bytes: &[u8], extension: &str) -> Decoded {
    let bytes = match bytes.strip_prefix(&HEC_MAGIC) {
        Some(rest) => {
            let start = rest.first_chunk().map(|&offset| u32::from_le_bytes(offset) as usize);
            let code = start.filter(|&start| start >= HEC_HEADER).and_then(|start| bytes.get(start..));
            code.ok_or("the .hec header is cut short, or says that the code starts outside the file")?
        }
        None if extension == "hec" => {
            return Err("this is no .hec file: it does not start with FA DD ED D0 67 00 00 00".to_owned());
        }
        None => bytes,
    };
    if encoding::sweep(bytes).nth(limits::INSTRUCTIONS).is_some() {
        return Err(limits::TOO_MANY_INSTRUCTIONS.to_owned());
    }
    Ok(Arc::new(Code { bytes: bytes.to_vec(), origins: BTreeMap::new(), start: Start::default() }))
}

/// A program decodes from its first byte to its last, or at least as far as a `HALT`.
fn is_plausible(bytes: &[u8]) -> bool {
    let mut mnemonics =
        encoding::sweep(bytes).map(|(_, decoded)| decoded.map(|instruction| instruction.mnemonic));
    let is_all_padding = bytes.iter().all(|&byte| byte == 0);
    let ending = mnemonics.find(|mnemonic| matches!(mnemonic, Ok(Mnemonic::Halt) | Err(_)));
    // One byte in 256 is a HALT, so a program that starts with one has to decode to the end.
    bytes.starts_with(&HEC_MAGIC)
        || match ending {
            Some(Ok(_)) => bytes[0] != 0xff || mnemonics.all(|mnemonic| mnemonic.is_ok()),
            Some(Err(_)) => false,
            None => !is_all_padding,
        }
}

impl Code {
    fn decode(&self, address: Position) -> Result<Instruction, String> {
        if self.bytes.is_empty() {
            Err(NO_HALT.0.to_owned())
        } else {
            encoding::decode(&self.bytes[address..])
        }
    }

    /// `address`, if it is in the code.
    fn position(&self, address: i64) -> Option<Position> {
        usize::try_from(address).ok().filter(|&address| address < self.bytes.len())
    }

    fn is_label(&self, address: i64) -> bool {
        self.position(address).is_some_and(|address| self.bytes[address] == instructions::CALL_D)
    }
}

impl Program for Code {
    /// The last is for halting. An empty program still has a position 0, at which it faults.
    fn positions(&self) -> usize {
        self.bytes.len().max(1) + 1
    }

    fn lower(&self, step_limit: Option<u64>, style: Style) -> Lowered {
        lower::lower(self, step_limit, style)
    }

    fn machine(&self) -> Box<dyn Machine + '_> {
        self.start.applied_to(interpreter::Interpreter::new(self))
    }

    /// The one program on the language's page relies on zeros, in a register and in memory.
    fn tracker(&self, is_checking: bool) -> Tracker {
        self.start.marked_in(Tracker::new(Conventions::plain(&REGISTERS, Some(32)), is_checking))
    }

    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String> {
        Ok(Arc::new(Self { start: start.checked(self.machine())?, ..self.clone() }))
    }

    fn label(&self, address: Position) -> Option<&str> {
        self.origins.get(&address)?.label.as_deref().filter(|_| self.is_label(address as i64))
    }

    fn is_branch(&self, position: Position) -> bool {
        position < self.bytes.len()
            && self
                .decode(position)
                .is_ok_and(|instruction| matches!(instruction.mnemonic, Mnemonic::Jump(Some(_))))
    }

    fn disassembly(&self) -> Option<String> {
        Some(disassembler::source(&self.bytes))
    }

    fn place(&self, address: Position) -> Option<Place> {
        let first = self.bytes.get(address)?;
        Some(self.origins.get(&address).map(|origin| Place::Source(origin.span)).unwrap_or_else(|| {
            let text = self
                .decode(address)
                .map_or_else(|_| format!("0x{first:02X}"), |instruction| instruction.text("0x", None));
            Place::Decoded { address: format!("0x{address:02x}"), text }
        }))
    }

    fn bytecode(&self, extension: &str) -> Option<Vec<u8>> {
        let header = [&HEC_MAGIC[..], &(HEC_HEADER as u32).to_le_bytes()].concat();
        Some(if extension == "hec" { [header, self.bytes.clone()].concat() } else { self.bytes.clone() })
    }

    fn listing(&self) -> Option<Vec<(Option<Position>, String)>> {
        let lines = encoding::sweep(&self.bytes).map(|(address, decoded)| {
            let label = self.origins.get(&address).and_then(|origin| origin.label.as_deref());
            let (length, comment) = match decoded {
                Ok(instruction) => (
                    instruction.length(),
                    format!("[{}] {}", instruction.opcode_name(), instruction.text("", label)),
                ),
                Err(problem) => (1, problem),
            };
            let bytes: String =
                self.bytes[address..address + length].iter().map(|byte| format!("0x{byte:02X}, ")).collect();
            (Some(address), format!("/*{address:02x}:*/ {bytes}// {comment}"))
        });
        Some(
            [(None, "var prog = new byte[]{".to_owned())]
                .into_iter()
                .chain(lines)
                .chain([(None, "};".to_owned())])
                .collect(),
        )
    }
}
