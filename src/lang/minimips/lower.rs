//! Lowers mini-MIPS. When a program writes to a compiled word, or reaches one that is not compiled, the
//! runtime's fallback interpreter takes over for the rest of the run.

use gfsc_runtime::fault::{DIVISION_BY_ZERO, QUOTIENT_TOO_LARGE};
use gfsc_runtime::minimips::{self, BAD_ADDRESS, BAD_JUMP, CALL_REGISTER, Instruction, Operation, WORDS};

use super::{Image, REGISTERS, reach};
use crate::ir::Comparison::{Below, Eq, Le, Lt, Ne};
use crate::ir::{BinaryOp, Builder, Expr, JumpKind, Lowered, Operand, Position, Region, Type, Var, service};
use crate::lang::Program;

pub fn lower(image: &Image, step_limit: Option<u64>) -> Lowered {
    let code = reach::code(image);
    let words: Vec<i64> = image.words.iter().map(|&word| word.into()).collect();

    let mut b = Builder::new(Type::I32, image.positions(), step_limit);
    let is_code: Vec<i64> = code.iter().map(|instruction| instruction.is_some().into()).collect();
    let mut machine = Lowering {
        code: &code,
        registers: REGISTERS.map(|name| b.state(name, 0)),
        resume_at: b.state("resume_at", 0),
        memory: b.array("memory", WORDS),
        is_code: b.table(&is_code),
        code_end: code.iter().rposition(Option::is_some).map_or(0, |last| last as i64 + 1),
        is_written: [false; 32],
        is_link: [false; 32],
    };
    for instruction in code.iter().flatten() {
        if let Instruction::Jump { link, .. } = *instruction {
            machine.is_link[link] = true;
        }
    }
    b.fill(machine.memory, 0, &words, WORDS);
    machine.go_to(&mut b, 0);
    for (address, instruction) in code.iter().enumerate() {
        b.begin(address);
        match instruction {
            Some(instruction) => machine.instruction(&mut b, address, *instruction),
            None => machine.hand_over(&mut b, (address as i64).into()),
        }
    }
    b.begin(code.len());
    let saved = b.array("registers", REGISTERS.len());
    for number in (0..REGISTERS.len()).filter(|&number| machine.is_written[number]) {
        b.store(saved, number as i64, machine.registers[number]);
    }
    let (loaded, (limit, left)) = (b.table(&words), b.steps());
    let length = words.len() as i64;
    b.stop(service::mips_hand_over(machine.memory, saved, machine.resume_at, loaded, length, limit, left));
    b.hint_unreached((0..code.len()).filter(|&address| code[address].is_some()));
    b.finish()
}

struct Lowering<'a> {
    code: &'a [Option<Instruction>],
    registers: [Var; 32],
    resume_at: Var,
    memory: Region,
    /// Has a 1 for each compiled word.
    is_code: Region,
    code_end: i64,
    is_written: [bool; 32],
    /// The registers that some `jmp` puts a return address in.
    is_link: [bool; 32],
}

impl Lowering<'_> {
    fn instruction(&mut self, b: &mut Builder, address: Position, instruction: Instruction) {
        let next = address as i64 + 1;
        b.count_step();
        match instruction {
            Instruction::Compute { operation, result, left, right } => {
                if let (Operation::Add | Operation::Or, 0, minimips::Operand::Immediate(constant)) =
                    (operation, left, right)
                {
                    self.hint_address_taken(b, constant as usize);
                }
                let value = compute(b, operation, self.register(left), self.operand(right));
                self.set(b, result, value);
            }
            Instruction::Load { result, base, offset } => {
                let index = self.index(b, base, offset);
                let value = b.load(self.memory, index);
                self.set(b, result, value);
            }
            Instruction::Store { value, base, offset } => {
                self.store(b, self.register(value), (base, offset), next)
            }
            Instruction::Jump { link, target } => return self.jump(b, link, target, next),
            Instruction::Branch { if_zero, tested, target } => {
                b.when(if if_zero { Eq } else { Ne }.of(self.register(tested), 0), |b| {
                    self.go_to(b, target.into())
                });
            }
            Instruction::SystemCall(number) => self.system_call(b, number),
            Instruction::Stop => return b.stop(service::exit(0)),
        }
        self.go_to(b, next);
    }

    /// A constant that is the address of an instruction just after a jump is probably that of a routine.
    fn hint_address_taken(&self, b: &mut Builder, address: usize) {
        if let Some([Some(Instruction::Jump { link: 0, .. } | Instruction::Stop), Some(_)]) =
            self.code.get(address.wrapping_sub(1)..=address)
        {
            b.hint_landing(address);
        }
    }

    fn register(&self, number: usize) -> Operand {
        if number == 0 { 0.into() } else { self.registers[number].into() }
    }

    fn operand(&self, operand: minimips::Operand) -> Operand {
        match operand {
            minimips::Operand::Register(number) => self.register(number),
            minimips::Operand::Immediate(value) => i64::from(value).into(),
        }
    }

    fn set(&mut self, b: &mut Builder, number: usize, value: Operand) {
        if number != 0 {
            self.is_written[number] = true;
            b.copy(self.registers[number], value);
        }
    }

    fn index(&self, b: &mut Builder, base: usize, offset: i32) -> Operand {
        let index = b.binary(BinaryOp::Add, self.register(base), i64::from(offset));
        b.require(Below.of(index, WORDS as i64), BAD_ADDRESS, &[index]);
        index
    }

    fn store(&self, b: &mut Builder, value: Operand, (base, offset): (usize, i32), next: i64) {
        let index = self.index(b, base, offset);
        b.store(self.memory, index, value);
        match index {
            Operand::Const(address) if !matches!(self.code.get(address as usize), Some(Some(_))) => {}
            _ => b.when(Lt.of(index, self.code_end), |b| {
                let is_code = b.load(self.is_code, index);
                b.rarely(Ne.of(is_code, 0), |b| self.hand_over(b, next.into()));
            }),
        }
    }

    fn jump(&mut self, b: &mut Builder, link: usize, target: minimips::Operand, next: i64) {
        self.set(b, link, next.into());
        if link != 0 && (next as usize) < self.code.len() {
            b.hint_call(next as usize);
        }
        let is_return =
            matches!(target, minimips::Operand::Register(number) if link == 0 && self.is_link[number]);
        match self.operand(target) {
            Operand::Const(address) => self.go_to(b, address),
            address => {
                let kind = if is_return { JumpKind::Return } else { JumpKind::Any };
                b.jump_computed((address, 0), 0..self.code.len(), kind, |b| self.hand_over(b, address));
            }
        }
    }

    fn go_to(&self, b: &mut Builder, address: i64) {
        if (address as usize) < self.code.len() {
            b.jump_to(address as usize)
        } else {
            self.hand_over(b, address.into())
        }
    }

    fn hand_over(&self, b: &mut Builder, address: Operand) {
        b.require(Below.of(address, WORDS as i64), BAD_JUMP, &[address]);
        b.copy(self.resume_at, address);
        b.jump_to(self.code.len());
    }

    fn system_call(&mut self, b: &mut Builder, number: u32) {
        let argument = self.register(CALL_REGISTER);
        match number {
            0 => {
                let value = b.call_for_value(service::scan_integer(b.here()));
                self.set(b, CALL_REGISTER, value);
            }
            1 => {
                b.call(service::write_integer(argument));
                b.call(service::write_character(i64::from(b'\n')));
            }
            3 => {
                let character = b.binary(BinaryOp::And, argument, 127);
                b.call(service::write_character(character));
            }
            4 => b.call(service::mips_write_string(self.memory, b.here(), argument)),
            _ => {}
        }
    }
}

fn compute(b: &mut Builder, operation: Operation, left: Operand, right: Operand) -> Operand {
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
