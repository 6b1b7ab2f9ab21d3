//! The reference interpreter for classic mini-MIPS.

use std::ops::Range;

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;
use gfsc_runtime::minimips::Operand;
use gfsc_runtime::numbers::scan_integer;

use super::encoding::Instruction;
use super::{BAD_ADDRESS, BAD_JUMP, BAD_LIMIT, CALL_REGISTER, Code, LIMIT_REGISTER, SEED, WORDS};
use crate::ir::Position;
use crate::lang::mips::REGISTERS;
use crate::machine::shadow::{Location, Tracker};
use crate::machine::{Machine, MemoryRun, Value, change_word, one_cell};

#[derive(Clone)]
pub struct Interpreter<'a> {
    instructions: &'a [Instruction],
    ends_lines: bool,
    position: Position,
    registers: [i32; 32],
    memory: [i32; WORDS],
    random: u32,
    stopped: bool,
    written: Range<i64>,
}

impl<'a> Interpreter<'a> {
    pub fn new(code: &'a Code) -> Self {
        Self {
            instructions: &code.instructions,
            ends_lines: code.ends_lines(),
            position: 0,
            registers: [0; 32],
            memory: code.data,
            random: SEED as u32,
            stopped: false,
            written: 0..0,
        }
    }

    fn value(&self, operand: Operand) -> i32 {
        match operand {
            Operand::Register(number) => self.registers[number],
            Operand::Immediate(value) => value,
        }
    }

    fn index(&self, base: usize, offset: Operand) -> Result<usize, Fault> {
        let address = self.registers[base].wrapping_add(self.value(offset));
        let index = usize::try_from(address).ok().filter(|&index| index < WORDS);
        index.ok_or_else(|| BAD_ADDRESS.with_numbers(address.into(), 0))
    }

    fn system_call(&mut self, number: i32, console: &mut dyn Console) -> Result<(), Fault> {
        let (argument, limit) = (self.registers[CALL_REGISTER], self.registers[LIMIT_REGISTER]);
        match number {
            0 => self.registers[CALL_REGISTER] = scan_integer(console)? as i32,
            1 if self.ends_lines => console.write(format!("{argument}\n").as_bytes()),
            1 => console.write(argument.to_string().as_bytes()),
            3 | 4 => console.write(&[argument as u8 & 127]),
            5 if limit <= 0 => return Err(BAD_LIMIT.with_numbers(limit.into(), 0)),
            5 => {
                self.random ^= self.random << 13;
                self.random ^= self.random >> 17;
                self.random ^= self.random << 5;
                self.registers[CALL_REGISTER] = (self.random >> 1) as i32 % limit;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step(&mut self, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let mut next = self.position as i32 + 1;
        match self.instructions[self.position] {
            Instruction::Compute { operation, left, right, result } => {
                self.registers[result] = operation.apply(self.registers[left], self.value(right))?;
            }
            Instruction::Load { base, offset, result } => {
                self.registers[result] = self.memory[self.index(base, offset)?];
            }
            Instruction::Store { base, offset, value } => {
                let index = self.index(base, offset)?;
                self.memory[index] = self.registers[value];
                self.written = one_cell(index);
            }
            Instruction::Jump { target, link } => (next, self.registers[link]) = (self.value(target), next),
            Instruction::Branch { if_zero, tested, target } => {
                if (self.registers[tested] == 0) == if_zero {
                    next = target;
                }
            }
            Instruction::SystemCall(number) => self.system_call(number, console)?,
            Instruction::Stop => (self.stopped, next) = (true, self.position as i32),
        }
        self.registers[0] = 0;
        let count = self.instructions.len();
        let position = usize::try_from(next).ok().filter(|&position| position <= count);
        self.position = position.ok_or_else(|| BAD_JUMP.with_numbers(next.into(), count as i64))?;
        Ok(())
    }

    #[inline(always)]
    fn tracked_step(&mut self, tracker: &mut Tracker, console: &mut dyn Console) -> Result<(), Fault> {
        let instruction = self.instructions[self.position];
        self.step(console)?;
        match instruction {
            Instruction::Compute { result, .. } | Instruction::Load { result, .. } => {
                tracker.write_plainly(result)
            }
            Instruction::Jump { target, link } => {
                tracker.write_plainly(link);
                tracker.jump(self.position, link != 0, matches!(target, Operand::Register(_)));
            }
            // The state of the random numbers is in no register.
            Instruction::SystemCall(0 | 5) => {
                tracker.write_plainly(CALL_REGISTER);
                tracker.progress();
            }
            _ => {}
        }
        // Nothing really writes `r0`.
        tracker.written_registers &= !1;
        Ok(())
    }

    fn exit_status(&self) -> Option<u8> {
        (self.stopped || self.position == self.instructions.len()).then_some(0)
    }

    fn position(&self) -> Position {
        self.position
    }

    fn registers(&self) -> Vec<(&'static str, Value)> {
        REGISTERS.into_iter().zip(self.registers.map(Value::from)).collect()
    }

    fn register(&self, number: usize) -> Value {
        self.registers[number].into()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        change_word(&mut self.registers, 1, &mut self.memory, location, value)
    }

    fn memory(&self) -> Vec<MemoryRun> {
        MemoryRun::whole(self.memory)
    }

    fn cell(&self, address: i64) -> Option<Value> {
        self.memory.get(usize::try_from(address).ok()?).map(|&word| word.into())
    }

    fn written(&self) -> Range<i64> {
        self.written.clone()
    }
}
