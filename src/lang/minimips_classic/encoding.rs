//! An instruction, and the word that stands for it.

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
