//! mini-MIPS's words as text again.

use std::collections::BTreeSet;

use gfsc_runtime::minimips::{Instruction, Operand};

use super::assembler::ADDRESS_MASK;
use super::{Image, reach, well_formed};
use crate::lang::Word;
use crate::lang::mips::disassembly::{ADDRESS, Piece, with_labels};

/// It assembles to the same words. So one that no instruction would give, such as one with stray bits, stays a number.
pub fn source(image: &Image) -> String {
    let data = BTreeSet::from_iter(reach::data(image));
    let piece = |(address, &word): (usize, &i32)| match Instruction::decode(word)
        .filter(|_| !data.contains(&address))
    {
        Some(instruction) => {
            piece(instruction, image.words.len()).filter(|_| !has_stray_bits(word)).unwrap_or_else(|| {
                Piece::plain(format!(
                    "{word}  # runs as `{instruction}`, but no assembler would write 0x{word:08x}"
                ))
            })
        }
        None => Piece::plain(word),
    };
    with_labels(&image.words.iter().enumerate().map(piece).collect::<Vec<_>>())
}

/// The machine ignores them.
pub fn has_stray_bits(word: i32) -> bool {
    Instruction::decode(word).is_some() && well_formed(word).is_none()
}

/// `None` if the assembler cannot write it.
fn piece(instruction: Instruction, length: usize) -> Option<Piece> {
    let target = match instruction {
        Instruction::Jump { target: Operand::Immediate(target), .. } | Instruction::Branch { target, .. } => {
            Some(target).filter(|&target| target <= ADDRESS_MASK)?
        }
        Instruction::Load { base: 0, offset, .. } | Instruction::Store { base: 0, offset, .. }
            if (0..length as i32).contains(&offset) =>
        {
            offset
        }
        _ => return Some(Piece::plain(instruction)),
    };
    // The address is the last operand of each.
    Some(Piece {
        text: format!("{} {ADDRESS}", instruction.to_string().rsplit_once(' ')?.0),
        target: Some(target as usize),
    })
}

pub fn word(word: u32) -> Word {
    use Operand::Register;
    let instruction = Instruction::decode(word as i32);
    let fields: &[_] = match instruction {
        Some(Instruction::Compute { right: Register(_), .. }) => {
            &[("rd", 5), ("rs", 5), ("register", 5), ("unused", 11)]
        }
        Some(Instruction::Compute { .. }) => &[("rd", 5), ("rs", 5), ("number", 16)],
        Some(Instruction::Load { .. }) => &[("rd", 5), ("ra", 5), ("offset", 16)],
        Some(Instruction::Store { .. }) => &[("rs", 5), ("ra", 5), ("offset", 16)],
        Some(Instruction::Jump { target: Register(_), .. }) => &[("rd", 5), ("register", 5), ("unused", 16)],
        Some(Instruction::Jump { .. }) => &[("rd", 5), ("address", 21)],
        Some(Instruction::Branch { .. }) => &[("rs", 5), ("address", 21)],
        Some(Instruction::SystemCall(_)) => &[("number", 26)],
        Some(Instruction::Stop) => &[("unused", 26)],
        None => &[("the rest", 26)],
    };
    Word {
        instruction: instruction.map(|instruction| instruction.to_string()),
        has_stray_bits: has_stray_bits(word as i32),
        fields: [&[("opcode", 6)], fields].concat(),
    }
}
