//! The reference interpreter for mini-MIPS.

use std::ops::Range;

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;
use gfsc_runtime::minimips::{self, BAD_ADDRESS, BAD_JUMP, CALL_REGISTER, Instruction, Operand, WORDS};
use gfsc_runtime::numbers::scan_integer;

use super::tracking::State;
use super::{Image, decoded_place};
use crate::ir::Position;
use crate::lang::mips::REGISTERS;
use crate::machine::shadow::{Location, Tracker};
use crate::machine::{Machine, MemoryRun, Place, Value, change_word, one_cell};

#[derive(Clone)]
pub struct Interpreter<'a> {
    image: &'a Image,
    address: Position,
    /// The word at `address` as it was fetched. A store may overwrite itself and then fault.
    word: i32,
    registers: [i32; 32],
    memory: [i32; WORDS],
    stopped: bool,
    written: Range<i64>,
}

impl<'a> Interpreter<'a> {
    pub fn new(image: &'a Image) -> Self {
        let memory: [i32; WORDS] =
            std::array::from_fn(|address| image.words.get(address).copied().unwrap_or(0));
        Self { image, address: 0, word: memory[0], registers: [0; 32], memory, stopped: false, written: 0..0 }
    }

    fn value(&self, operand: Operand) -> i32 {
        match operand {
            Operand::Register(number) => self.registers[number],
            Operand::Immediate(value) => value,
        }
    }

    fn set(&mut self, register: usize, value: i32) {
        if register != 0 {
            self.registers[register] = value;
        }
    }

    fn index(&self, base: usize, offset: i32) -> Result<usize, Fault> {
        minimips::index(self.registers[base].wrapping_add(offset), BAD_ADDRESS)
    }

    fn system_call(&mut self, number: u32, console: &mut dyn Console) -> Result<(), Fault> {
        let argument = self.registers[CALL_REGISTER];
        match number {
            0 => self.set(CALL_REGISTER, scan_integer(console)? as i32),
            1 => console.write(format!("{argument}\n").as_bytes()),
            3 => console.write(&[argument as u8 & 127]),
            4 => minimips::write_string(console, &self.memory, argument)?,
            _ => {}
        }
        Ok(())
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step(&mut self, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let Some(instruction) = Instruction::decode(self.word) else {
            let fault = minimips::no_instruction(&mut self.address, self.word, self.image.words.len());
            self.word = self.memory[self.address];
            return Err(fault);
        };
        let mut next = self.address as i32 + 1;
        match instruction {
            Instruction::Compute { operation, result, left, right } => {
                self.set(result, operation.apply(self.registers[left], self.value(right))?);
            }
            Instruction::Load { result, base, offset } => {
                self.set(result, self.memory[self.index(base, offset)?])
            }
            Instruction::Store { value, base, offset } => {
                let index = self.index(base, offset)?;
                self.memory[index] = self.registers[value];
                self.written = one_cell(index);
            }
            Instruction::Jump { link, target } => {
                self.set(link, next);
                next = self.value(target);
            }
            Instruction::Branch { if_zero, tested, target } => {
                if (self.registers[tested] == 0) == if_zero {
                    next = target;
                }
            }
            Instruction::SystemCall(number) => self.system_call(number, console)?,
            Instruction::Stop => (self.stopped, next) = (true, self.address as i32),
        }
        self.address = minimips::index(next, BAD_JUMP)?;
        self.word = self.memory[self.address];
        Ok(())
    }

    #[inline(always)]
    fn tracked_step(&mut self, tracker: &mut Tracker, console: &mut dyn Console) -> Result<(), Fault> {
        if let Some(instruction) = Instruction::decode(self.word) {
            State { registers: &self.registers, memory: &self.memory }.describe(tracker, instruction);
        }
        if tracker.finding.is_some() { Ok(()) } else { self.step(console) }
    }

    fn exit_status(&self) -> Option<u8> {
        self.stopped.then_some(0)
    }

    fn position(&self) -> Position {
        self.address
    }

    fn changed_place(&self) -> Option<Place> {
        (self.image.words.get(self.address) != Some(&self.word))
            .then(|| decoded_place(self.address, self.word))
    }

    fn registers(&self) -> Vec<(&'static str, Value)> {
        REGISTERS.into_iter().zip(self.registers.map(Value::from)).collect()
    }

    fn register(&self, number: usize) -> Value {
        self.registers[number].into()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        change_word(&mut self.registers, 1, &mut self.memory, location, value)?;
        self.word = self.memory[self.address];
        Ok(())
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
