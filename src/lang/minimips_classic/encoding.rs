//! An instruction, and the word that stands for it.

use std::fmt;

use gfsc_runtime::minimips::{Operand, Operation};

use super::{CALL_REGISTER, LIMIT_REGISTER};
use crate::lang::mips::registers::Uses;

/// The `usize` fields are register numbers.
#[derive(Clone, Copy, PartialEq)]
// A plain tag, which the interpreter can switch on at once.
#[repr(u8)]
pub enum Instruction {
    Compute { operation: Operation, left: usize, right: Operand, result: usize },
    Load { base: usize, offset: Operand, result: usize },
    Store { base: usize, offset: Operand, value: usize },
    Jump { target: Operand, link: usize },
    Branch { if_zero: bool, tested: usize, target: i32 },
    SystemCall(i32),
    Stop,
}

impl Instruction {
    /// The instruction in `word`, if an assembler could have written it.
    pub fn decode(word: u32) -> Option<Self> {
        Self::nearest(word).filter(|instruction| instruction.encode() == word)
    }

    /// The same, whatever is in the bits that it does not use.
    pub fn nearest(word: u32) -> Option<Self> {
        use Operand::{Immediate, Register};
        let bits = |lowest: u32, count: u32| word >> lowest & ((1 << count) - 1);
        let [first, middle, last] = [22, 5, 0].map(|lowest| bits(lowest, 5) as usize);
        let value = if bits(21, 1) == 1 { Immediate((bits(5, 16) as i16).into()) } else { Register(middle) };
        Some(match bits(27, 5) {
            0 => Self::Stop,
            opcode @ 1..=12 => Self::Compute {
                operation: Operation::ALL[opcode as usize - 1].0,
                left: first,
                right: value,
                result: last,
            },
            13 => Self::Load { base: first, offset: value, result: last },
            14 => Self::Store { base: first, offset: value, value: last },
            15 if bits(26, 1) == 1 => Self::Jump { target: Immediate(bits(5, 21) as i32), link: last },
            15 => Self::Jump { target: Register(middle), link: last },
            opcode @ (16 | 17) => {
                Self::Branch { if_zero: opcode == 16, tested: first, target: bits(0, 22) as i32 }
            }
            18 => Self::SystemCall(bits(0, 27) as i32),
            _ => return None,
        })
    }

    /// The word for this instruction, whose fields must be in range.
    pub fn encode(self) -> u32 {
        // An operand of `width` bits, under a bit that says whether it is a number, and over a register.
        let middle = |operand: Operand, width: u32, last: usize| match operand {
            Operand::Register(number) => (number << 5 | last) as u32,
            Operand::Immediate(value) => (1 << width | value as u32 & ((1 << width) - 1)) << 5 | last as u32,
        };
        let (opcode, first, rest) = match self {
            Self::Stop => (0, 0, 0),
            Self::Compute { operation, left, right, result } => {
                (1 + operation as u32, left, middle(right, 16, result))
            }
            Self::Load { base, offset, result } => (13, base, middle(offset, 16, result)),
            Self::Store { base, offset, value } => (14, base, middle(offset, 16, value)),
            Self::Jump { target, link } => (15, 0, middle(target, 21, link)),
            Self::Branch { if_zero, tested, target } => (17 - u32::from(if_zero), tested, target as u32),
            Self::SystemCall(number) => (18, 0, number as u32),
        };
        opcode << 27 | (first as u32) << 22 | rest
    }

    pub fn uses(self) -> Uses {
        match self {
            Self::Compute { left: base, right: offset, result, .. } | Self::Load { base, offset, result } => {
                Uses::of([base, 0], offset, result)
            }
            Self::Store { base, offset, value } => Uses::of([base, value], offset, 0),
            Self::Jump { target, link } => Uses::of_jump(target, link),
            Self::Branch { tested, .. } => Uses { read: [tested, 0, 0], ..Uses::default() },
            Self::SystemCall(_) => {
                Uses { read: [CALL_REGISTER, LIMIT_REGISTER, 0], written: CALL_REGISTER, is_link: false }
            }
            Self::Stop => Uses::default(),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Compute { operation, left, right, result } => {
                write!(f, "{} r{left},{right},r{result}", Operation::ALL[operation as usize].1)
            }
            Self::Load { base, offset, result } => write!(f, "load r{base},{offset},r{result}"),
            Self::Store { base, offset, value } => write!(f, "store r{base},{offset},r{value}"),
            Self::Jump { target, link } => write!(f, "jmp {target},r{link}"),
            Self::Branch { if_zero: true, tested, target } => write!(f, "braz r{tested},{target}"),
            Self::Branch { if_zero: false, tested, target } => write!(f, "branz r{tested},{target}"),
            Self::SystemCall(number) => write!(f, "scall {number}"),
            Self::Stop => f.write_str("stop"),
        }
    }
}
