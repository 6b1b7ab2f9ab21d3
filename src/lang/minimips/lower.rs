//! Lowers mini-MIPS, whose programs can rewrite themselves.
//!
//! Speculative code assumes that its words stay as they were loaded, apart from those that
//! [`reach`](super::reach) sees to be rewritten. A guard on each store asks for a replay if the store would
//! change one. Code that does not speculate compares each word with what it was compiled from, before running
//! it. A word that has changed, or was never compiled, is run by the runtime, and native code goes on after
//! it.

use gfsc_runtime::minimips::{self, BAD_JUMP, BOUNDS, CALL_REGISTER, Instruction, Operation, WORDS};

use super::fixed::FixedWords;
use super::reach::{Reach, uses};
use super::{Image, Style};
use crate::ir::Comparison::{Below, Eq, Ne};
use crate::ir::{BinaryOp, Builder, JumpKind, Lowered, Operand, Position, Region, Type, Var, service};
use crate::lang::Program;
use crate::lang::mips::lower::{Calls, Jump, Jumps, compute, memory_index, write_character, write_integer};
use crate::lang::mips::registers::Registers;

pub fn lower(image: &Image, step_limit: Option<u64>, style: Style) -> Lowered {
    let reach = Reach::of(image);
    let words: Vec<i64> = image.words.iter().map(|&word| word.into()).collect();

    let mut b = Builder::new(Type::I32, image.positions(), step_limit);
    let machine = Lowering {
        words: &words,
        style,
        registers: Registers::new(
            &mut b,
            reach.code.iter().flatten().map(|&instruction| uses(instruction)),
            style,
        ),
        wanted: b.state("wanted", 0),
        memory: b.array("memory", WORDS),
        image: b.table(&words),
        fixed: FixedWords::new(&mut b, image, &reach),
        reach: &reach,
    };
    b.fill(machine.memory, 0, &image.start.laid_over(&words), WORDS);
    machine.registers.start(&mut b, &image.start);
    machine.go_to(&mut b, 0);
    for address in 0..words.len() {
        b.begin(address);
        machine.word(&mut b, address);
    }
    b.begin(words.len());
    machine.run_wanted_word(&mut b);
    b.hint_unreached((0..words.len()).filter(|&address| reach.code[address].is_some()));
    b.finish()
}

struct Lowering<'a> {
    words: &'a [i64],
    reach: &'a Reach,
    style: Style,
    registers: Registers,
    /// The address that the latest return named, or that the runtime is to run.
    wanted: Var,
    memory: Region,
    image: Region,
    fixed: FixedWords,
}

impl Lowering<'_> {
    fn word(&self, b: &mut Builder, address: Position) {
        let at = address as i64;
        if self.style.is_speculative() {
            return match self.fixed.instruction(address) {
                Some(instruction) => self.instruction(b, address, instruction),
                None if self.reach.is_rewritten[address] => self.rewritten_word(b, address),
                None => self.leave_to_runtime(b, at.into()),
            };
        }
        let Some(instruction) = self.reach.code[address] else { return self.leave_to_runtime(b, at.into()) };
        let word = b.load(self.memory, at);
        b.rarely(Ne.of(word, self.words[address]), |b| self.leave_to_runtime(b, at.into()));
        self.instruction(b, address, instruction);
    }

    fn instruction(&self, b: &mut Builder, address: Position, instruction: Instruction) {
        let registers = &self.registers;
        let next = address as i64 + 1;
        b.count_step();
        match instruction {
            Instruction::Compute { operation, result, left, right } => {
                if let (Operation::Add | Operation::Or, 0, minimips::Operand::Immediate(constant)) =
                    (operation, left, right)
                {
                    self.hint_address_taken(b, constant as usize);
                }
                let left = registers.get(b, left);
                let right = registers.operand(b, right);
                let value = compute(b, operation, left, right);
                registers.set(b, result, value);
            }
            Instruction::Load { base, offset, .. } | Instruction::Store { base, offset, .. } => {
                let index = memory_index(b, BOUNDS, registers, base, minimips::Operand::Immediate(offset));
                self.transfer(b, instruction, index);
            }
            Instruction::Jump { link, target } => {
                // The link is written first, so a jump through it goes on to the next word.
                registers.set(b, link, next.into());
                let jump = Jump { link, source: target, target: registers.operand(b, target), next };
                let calls = Calls { style: self.style, wanted: self.wanted, end: self.words.len() };
                return calls.jump(b, self, registers, jump);
            }
            Instruction::Branch { if_zero, tested, target } => {
                let test = if if_zero { Eq } else { Ne }.of(registers.get(b, tested), 0);
                b.when(test, |b| self.go_to(b, target.into()));
            }
            Instruction::SystemCall(number) => self.system_call(b, number),
            Instruction::Stop => return b.stop(service::exit(0)),
        }
        self.go_to(b, next);
    }

    /// Most often just the number in an instruction is rewritten, to step through an array. That has code of its own.
    ///
    /// A changed word is reported by its address and not its line, so whatever stops the run here is left to a replay.
    fn rewritten_word(&self, b: &mut Builder, address: Position) {
        let word = b.load(self.memory, address as i64);
        let original = self.words[address];
        let next = address as i64 + 1;
        let upper = b.binary(BinaryOp::SignedShiftRight, word, 16);
        let raised = b.binary(BinaryOp::ShiftLeft, word, 16);
        let number = b.binary(BinaryOp::SignedShiftRight, raised, 16);
        match self.reach.code[address] {
            Some(Instruction::Compute {
                operation,
                result,
                left,
                right: minimips::Operand::Immediate(_),
            }) if operation != Operation::Div => b.when(Eq.of(upper, original >> 16), |b| {
                b.guard_step();
                let left = self.registers.get(b, left);
                let value = compute(b, operation, left, number);
                self.registers.set(b, result, value);
                self.go_to(b, next);
            }),
            Some(instruction @ (Instruction::Load { base, .. } | Instruction::Store { base, .. })) => {
                b.when(Eq.of(upper, original >> 16), |b| {
                    b.guard_step();
                    let base = self.registers.get(b, base);
                    let index = b.binary(BinaryOp::Add, base, number);
                    b.guard(Below.of(index, WORDS as i64));
                    self.transfer(b, instruction, index);
                    self.go_to(b, next);
                })
            }
            Some(instruction) => b.when(Eq.of(word, original), |b| self.instruction(b, address, instruction)),
            None => {}
        }
        // The runtime would not notice a store that changes a fixed word.
        let opcode = b.binary(BinaryOp::ShiftRight, word, 26);
        b.guard(Ne.of(opcode, i64::from(minimips::STORE_OPCODE)));
        let actual = self.run_in_runtime(b, (address as i64).into());
        b.guard(Eq.of(actual, next));
        self.go_to(b, next);
    }

    /// A constant that is the address of an instruction just after a jump is probably that of a routine.
    fn hint_address_taken(&self, b: &mut Builder, address: usize) {
        if let Some([Some(Instruction::Jump { link: 0, .. } | Instruction::Stop), Some(_)]) =
            self.reach.code.get(address.wrapping_sub(1)..=address)
        {
            b.hint_landing(address);
        }
    }

    /// Makes a load or a store, at an index that is known to be in memory.
    fn transfer(&self, b: &mut Builder, instruction: Instruction, index: Operand) {
        match instruction {
            Instruction::Load { result, .. } => {
                let value = b.load(self.memory, index);
                self.registers.set(b, result, value);
            }
            Instruction::Store { value, .. } => {
                if self.style.is_speculative() {
                    self.fixed.guard_store(b, index);
                }
                let value = self.registers.get(b, value);
                b.store(self.memory, index, value);
            }
            _ => unreachable!("{instruction} moves no word"),
        }
    }

    /// Goes on at a word that has no native code.
    fn leave_to_runtime(&self, b: &mut Builder, address: Operand) {
        if self.style.is_speculative() {
            return b.stop(service::replay());
        }
        b.require(Below.of(address, WORDS as i64), BAD_JUMP, &[address]);
        b.copy(self.wanted, address);
        b.jump_to(self.words.len());
    }

    fn run_wanted_word(&self, b: &mut Builder) {
        if self.style.is_speculative() {
            return b.stop(service::exit(0));
        }
        let next = self.run_in_runtime(b, self.wanted.into());
        self.go_to_any(b, next, JumpKind::Any);
    }

    /// Has the runtime run one word, and returns the address of the next.
    fn run_in_runtime(&self, b: &mut Builder, address: Operand) -> Operand {
        let limit = b.step_limit();
        let left = b.steps_left();
        let length = self.words.len() as i64;
        let next = self.registers.lend(b, |b, registers| {
            b.call_for_value(service::mips_step(
                self.memory,
                registers,
                address,
                self.image,
                length,
                limit,
                left,
            ))
        });
        b.count_step();
        next
    }

    fn system_call(&self, b: &mut Builder, number: u32) {
        let argument = self.registers.get(b, CALL_REGISTER);
        match number {
            0 => {
                let value = b.call_for_value(service::scan_integer(b.here()));
                self.registers.set(b, CALL_REGISTER, value);
            }
            1 => write_integer(b, argument, true),
            3 => write_character(b, argument),
            4 => b.call(service::mips_write_string(self.memory, b.here(), argument)),
            _ => {}
        }
    }
}

impl Jumps for Lowering<'_> {
    fn go_to(&self, b: &mut Builder, address: i64) {
        if (address as usize) < self.words.len() {
            b.jump_to(address as usize)
        } else {
            self.leave_to_runtime(b, address.into())
        }
    }

    fn go_to_any(&self, b: &mut Builder, address: Operand, kind: JumpKind) {
        b.jump_computed((address, 0), 0..self.words.len(), kind, |b| self.leave_to_runtime(b, address));
    }
}
