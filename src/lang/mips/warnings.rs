//! The warnings that both dialects give.

use gfsc_runtime::minimips::Operand;

use super::registers::Uses;
use crate::base::source::Span;
use crate::lang::common::flow::Flow;
use crate::lang::common::syntax::Context;

/// For arithmetic or a load whose destination is at `span`. With nothing but zeros in it, it is meant as no operation.
pub fn of_result(context: &mut Context<'_>, span: Span, result: usize, left: usize, right: Operand) {
    if result == 0 && (left != 0 || !matches!(right, Operand::Register(0) | Operand::Immediate(0))) {
        context.warn_of_zero_register(span, "r0");
    }
}

/// The registers that hold return addresses: the usual one, and any that a jump goes through.
pub struct Links([bool; 32]);

impl Links {
    pub fn of(code: impl Iterator<Item = Uses>) -> Self {
        let mut links = std::array::from_fn(|number| number == 31);
        for uses in code.filter(|uses| uses.is_link) {
            for number in uses.read {
                links[number] = number != 0;
            }
        }
        Self(links)
    }

    pub fn jump(&self, link: usize, target: Operand) -> Flow {
        match target {
            Operand::Immediate(target) if self.0[link] => Flow::Call(target as usize),
            Operand::Immediate(target) => Flow::Jump(target as usize),
            Operand::Register(_) => Flow::Return,
        }
    }
}

pub fn branch(if_zero: bool, tested: usize, target: i32) -> Flow {
    match (tested, if_zero) {
        (0, true) => Flow::Jump(target as usize),
        (0, false) => Flow::Closing,
        _ => Flow::Branch(target as usize),
    }
}
