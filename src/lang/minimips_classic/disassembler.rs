//! Classic mini-MIPS's words as text again.

use gfsc_runtime::minimips::Operand::{Immediate, Register};

use super::Code;
use super::encoding::Instruction;
use crate::lang::Word;
use crate::lang::mips::disassembly::{ADDRESS, Piece, with_labels};

/// A word that is no instruction, as a listing and source have it.
pub fn stray(word: u32) -> String {
    format!(".word 0x{word:08x}")
}

pub fn source(code: &Code) -> String {
    let piece = |word: u32| match Instruction::decode(word) {
        None => Piece::plain(stray(word)),
        Some(Instruction::Jump { target: Immediate(target), link }) => {
            Piece { text: format!("jmp {ADDRESS},r{link}"), target: Some(target as usize) }
        }
        Some(Instruction::Branch { if_zero, tested, target }) => {
            let mnemonic = if if_zero { "braz" } else { "branz" };
            Piece { text: format!("{mnemonic} r{tested},{ADDRESS}"), target: Some(target as usize) }
        }
        Some(instruction) => Piece::plain(instruction),
    };
    with_labels(&code.words().map(piece).collect::<Vec<_>>())
}

pub fn word(word: u32) -> Word {
    let instruction = Instruction::nearest(word);
    let with_operand = |first, operand, last| match operand {
        Register(_) => vec![(first, 5), ("is a number", 1), ("unused", 11), ("register", 5), (last, 5)],
        Immediate(_) => vec![(first, 5), ("is a number", 1), ("number", 16), (last, 5)],
    };
    let fields = match instruction {
        Some(Instruction::Compute { right, .. }) => with_operand("rs", right, "rd"),
        Some(Instruction::Load { offset, .. }) => with_operand("ra", offset, "rd"),
        Some(Instruction::Store { offset, .. }) => with_operand("ra", offset, "rs"),
        Some(Instruction::Jump { target: Register(_), .. }) => {
            vec![("is a number", 1), ("unused", 16), ("register", 5), ("rd", 5)]
        }
        Some(Instruction::Jump { .. }) => vec![("is a number", 1), ("address", 21), ("rd", 5)],
        Some(Instruction::Branch { .. }) => vec![("rs", 5), ("address", 22)],
        Some(Instruction::SystemCall(_)) => vec![("number", 27)],
        Some(Instruction::Stop) => vec![("unused", 27)],
        None => vec![("the rest", 27)],
    };
    Word {
        instruction: instruction.map(|instruction| instruction.to_string()),
        has_stray_bits: instruction.is_some_and(|instruction| instruction.encode() != word),
        fields: [vec![("opcode", 5)], fields].concat(),
    }
}
