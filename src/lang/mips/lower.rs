//! Lowers arithmetic, calls and output.

use gfsc_runtime::fault::{DIVISION_BY_ZERO, QUOTIENT_TOO_LARGE};
use gfsc_runtime::minimips::{Bounds, Operand as Source, Operation};

use super::registers::Registers;
use crate::ir::Comparison::{Below, Eq, Le, Lt, Ne};
use crate::ir::{BinaryOp, Builder, Expr, JumpKind, Operand, Var, service};
use crate::lang::Style;

/// How a dialect goes on at an address, which may be outside its program.
pub trait Jumps {
    fn go_to(&self, b: &mut Builder, address: i64);
    fn go_to_any(&self, b: &mut Builder, address: Operand, kind: JumpKind);
}

/// A `jmp` that has read its target and written its link.
pub struct Jump {
    pub link: usize,
    pub source: Source,
    pub target: Operand,
    /// The address after its own.
    pub next: i64,
}

/// Tells calls and returns from other jumps.
pub struct Calls {
    pub style: Style,
    /// The address that the latest return named.
    pub wanted: Var,
    /// The first address that has no code.
    pub end: usize,
}

impl Calls {
    pub fn jump(&self, b: &mut Builder, jumps: &impl Jumps, registers: &Registers, jump: Jump) {
        let Jump { link, source, target, next } = jump;
        // A link that nothing reads is only there because the instruction needs one.
        let is_call = registers.is_read(link) && (next as usize) < self.end;
        let is_return = !registers.is_read(link)
            && matches!(source, Source::Register(number) if registers.is_link(number));
        let has_routines = self.style == Style::NativeCalls;
        if is_call && !has_routines {
            b.hint_call(next as usize);
        }
        match target {
            Operand::Const(address) if has_routines && is_call && (address as usize) < self.end => {
                b.enter(address as usize);
                b.guard(Eq.of(self.wanted, next));
                jumps.go_to(b, next);
            }
            Operand::Const(address) => jumps.go_to(b, address),
            address if has_routines => {
                b.copy(self.wanted, address);
                b.leave();
            }
            address => jumps.go_to_any(b, address, if is_return { JumpKind::Return } else { JumpKind::Any }),
        }
    }
}

/// The address of a load or a store. Faults unless it is in memory.
pub fn memory_index(
    b: &mut Builder,
    bounds: Bounds,
    registers: &Registers,
    base: usize,
    offset: Source,
) -> Operand {
    let base_value = registers.get(b, base);
    let offset_value = registers.operand(b, offset);
    let index = b.binary(BinaryOp::Add, base_value, offset_value);
    let is_in_memory = Below.of(index, bounds.words as i64);
    if is_in_memory.outcome() != Some(true) {
        // The runtime works the base's value out again, so that no code keeps it for the fault alone.
        let (message, offset_register) = (b.text(bounds.fault.0), offset.register_or_zero() as i64);
        let fault =
            service::mips_bad_address(message, b.here(), index, base as i64, offset_value, offset_register);
        b.check(is_in_memory, fault);
    }
    index
}

pub fn write_integer(b: &mut Builder, value: Operand, ends_line: bool) {
    b.call(service::write_integer(value));
    if ends_line {
        b.call(service::write_character(i64::from(b'\n')));
    }
}

pub fn write_character(b: &mut Builder, value: Operand) {
    let character = b.binary(BinaryOp::And, value, 127);
    b.call(service::write_character(character));
}

pub fn compute(b: &mut Builder, operation: Operation, left: Operand, right: Operand) -> Operand {
    let op = match operation {
        Operation::Add => BinaryOp::Add,
        Operation::Sub => BinaryOp::Sub,
        Operation::Mul => BinaryOp::Mul,
        Operation::Div => {
            b.require(Ne.of(right, 0), DIVISION_BY_ZERO, &[left]);
            b.check_quotient(left, right, |b| b.fault(QUOTIENT_TOO_LARGE, &[]));
            BinaryOp::Div
        }
        Operation::And => BinaryOp::And,
        Operation::Or => BinaryOp::Or,
        Operation::Xor => BinaryOp::Xor,
        Operation::Shl => BinaryOp::ShiftLeft,
        Operation::Shr => BinaryOp::SignedShiftRight,
        Operation::Slt => return b.value(Expr::Test(Lt.of(left, right))),
        Operation::Sle => return b.value(Expr::Test(Le.of(left, right))),
        Operation::Seq => return b.value(Expr::Test(Eq.of(left, right))),
    };
    b.binary(op, left, right)
}
