//! Lowers classic mini-MIPS. Its code cannot change, so its only speculation is that returns go back to their
//! calls.

use gfsc_runtime::minimips::{Operand as Source, Operation};

use super::encoding::Instruction;
use super::{BAD_JUMP, BAD_LIMIT, BOUNDS, CALL_REGISTER, Code, LIMIT_REGISTER, SEED, WORDS};
use crate::ir::BinaryOp::{Div, Mul, ShiftLeft, ShiftRight, Sub, Xor};
use crate::ir::Comparison::{Eq, Gt, Ne};
use crate::ir::{Builder, Expr, JumpKind, Lowered, Operand, Position, Region, Type, Var, service};
use crate::lang::mips::lower::{Calls, Jump, Jumps, compute, memory_index, write_character, write_integer};
use crate::lang::mips::registers::Registers;
use crate::lang::{Program, Style};

pub fn lower(code: &Code, step_limit: Option<u64>, style: Style) -> Lowered {
    let instructions = &code.instructions[..];
    let mut b = Builder::new(Type::I32, code.positions(), step_limit);
    let machine = Lowering {
        instructions,
        ends_lines: code.ends_lines(),
        registers: Registers::new(&mut b, instructions.iter().map(|instruction| instruction.uses()), style),
        calls: Calls { style, wanted: b.state("wanted", 0), end: code.positions() },
        random: b.state("random", SEED.into()),
        memory: b.array("memory", WORDS),
    };
    b.fill(machine.memory, 0, &code.start.laid_over(&code.data.map(i64::from)), WORDS);
    machine.registers.start(&mut b, &code.start);
    for (position, &instruction) in instructions.iter().enumerate() {
        b.begin(position);
        b.count_step();
        machine.instruction(&mut b, position, instruction);
    }
    b.begin(instructions.len());
    b.stop(service::exit(0));
    b.hint_unreached(0..instructions.len());
    b.finish()
}

struct Lowering<'a> {
    instructions: &'a [Instruction],
    ends_lines: bool,
    registers: Registers,
    calls: Calls,
    random: Var,
    memory: Region,
}

impl Lowering<'_> {
    fn instruction(&self, b: &mut Builder, position: Position, instruction: Instruction) {
        let registers = &self.registers;
        match instruction {
            Instruction::Compute { operation, left, right, result } => {
                if let (Operation::Add | Operation::Or, 0, Source::Immediate(constant)) =
                    (operation, left, right)
                {
                    self.hint_address_taken(b, constant as usize);
                }
                let left = registers.get(b, left);
                let right = registers.operand(b, right);
                let value = compute(b, operation, left, right);
                registers.set(b, result, value);
            }
            Instruction::Load { base, offset, result } => {
                let index = memory_index(b, BOUNDS, registers, base, offset);
                let value = b.load(self.memory, index);
                registers.set(b, result, value);
            }
            Instruction::Store { base, offset, value } => {
                let index = memory_index(b, BOUNDS, registers, base, offset);
                let value = registers.get(b, value);
                b.store(self.memory, index, value);
            }
            Instruction::Jump { target: source, link } => {
                let mut target = registers.operand(b, source);
                let next = position as i64 + 1;
                // The target is read before the link is written.
                if source == Source::Register(link) && link != 0 {
                    target = b.value(Expr::Copy(target));
                }
                registers.set(b, link, next.into());
                self.calls.jump(b, self, registers, Jump { link, source, target, next });
            }
            Instruction::Branch { if_zero, tested, target } => {
                let test = if if_zero { Eq } else { Ne }.of(registers.get(b, tested), 0);
                b.when(test, |b| self.go_to(b, target.into()));
            }
            Instruction::SystemCall(number) => self.system_call(b, number),
            Instruction::Stop => b.stop(service::exit(0)),
        }
    }

    /// A constant that is the number of an instruction just after a jump is probably that of a routine.
    fn hint_address_taken(&self, b: &mut Builder, position: Position) {
        if let Some([Instruction::Jump { link: 0, .. } | Instruction::Stop, _]) =
            self.instructions.get(position.wrapping_sub(1)..=position)
        {
            b.hint_landing(position);
        }
    }

    fn system_call(&self, b: &mut Builder, number: i32) {
        let argument = self.registers.get(b, CALL_REGISTER);
        let result = match number {
            0 => b.call_for_value(service::scan_integer(b.here())),
            1 => return write_integer(b, argument, self.ends_lines),
            3 | 4 => return write_character(b, argument),
            5 => self.random_number(b),
            _ => return,
        };
        self.registers.set(b, CALL_REGISTER, result);
    }

    fn random_number(&self, b: &mut Builder) -> Operand {
        let limit = self.registers.get(b, LIMIT_REGISTER);
        b.require(Gt.of(limit, 0), BAD_LIMIT, &[limit]);
        for (shift, count) in [(ShiftLeft, 13), (ShiftRight, 17), (ShiftLeft, 5)] {
            let shifted = b.binary(shift, self.random, count);
            b.assign(self.random, Expr::Binary(Xor, self.random.into(), shifted));
        }
        let number = b.binary(ShiftRight, self.random, 1);
        let quotient = b.binary(Div, number, limit);
        let multiple = b.binary(Mul, quotient, limit);
        b.binary(Sub, number, multiple)
    }

    fn leave_program(&self, b: &mut Builder, target: Operand) {
        b.stop_with_fault(BAD_JUMP, &[target, (self.instructions.len() as i64).into()]);
    }
}

impl Jumps for Lowering<'_> {
    fn go_to(&self, b: &mut Builder, target: i64) {
        if target as usize <= self.instructions.len() {
            b.jump_to(target as usize)
        } else {
            self.leave_program(b, target.into())
        }
    }

    fn go_to_any(&self, b: &mut Builder, target: Operand, kind: JumpKind) {
        b.jump_computed((target, 0), 0..self.instructions.len() + 1, kind, |b| self.leave_program(b, target));
    }
}
