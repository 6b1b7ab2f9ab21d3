//! An interpreter for what the compiler could not see: instructions that the program wrote itself.

use super::{BAD_JUMP, BOUNDS, CALL_REGISTER, Instruction, Operand, WORDS};
use super::{index, no_instruction, write_string};
use crate::fault::{Steps, Stop};
use crate::io::Console;
use crate::numbers::scan_integer;

/// The state that compiled code lends to the interpreter.
pub struct Machine<'a> {
    /// The 32 registers.
    pub registers: &'a mut [i32; 32],
    /// Code and data.
    pub memory: &'a mut [i32; WORDS],
    /// The address of the next instruction.
    pub address: usize,
    /// The number of words that were loaded.
    pub length: usize,
    /// The steps taken so far.
    pub steps: Steps,
}

impl Machine<'_> {
    /// Runs one instruction. If that ends the run, `address` is left as the address to report.
    pub fn step(&mut self, console: &mut impl Console) -> Result<(), Stop> {
        let word = self.memory[self.address];
        self.steps.take()?;
        let Some(instruction) = Instruction::decode(word) else {
            return Err(no_instruction(&mut self.address, word, self.length).into());
        };
        let mut next = self.address as i32 + 1;
        let value = |registers: &[i32; 32], operand: Operand| match operand {
            Operand::Register(0) => 0,
            Operand::Register(number) => registers[number],
            Operand::Immediate(value) => value,
        };
        let registers = &mut *self.registers;
        let cell = |base: usize, offset: i32| {
            BOUNDS.index(base, registers[base], Operand::Immediate(offset), offset)
        };
        match instruction {
            Instruction::Compute { operation, result, left, right } => {
                registers[result] = operation.apply(registers[left], value(registers, right))?;
            }
            Instruction::Load { result, base, offset } => {
                registers[result] = self.memory[cell(base, offset)?]
            }
            Instruction::Store { value, base, offset } => self.memory[cell(base, offset)?] = registers[value],
            Instruction::Jump { link, target } => {
                registers[link] = next;
                next = value(registers, target);
            }
            Instruction::Branch { if_zero, tested, target } if (registers[tested] == 0) == if_zero => {
                next = target
            }
            Instruction::SystemCall(0) => registers[CALL_REGISTER] = scan_integer(console)? as i32,
            Instruction::SystemCall(1) => {
                console.write_integer(registers[CALL_REGISTER].into());
                console.write(b"\n");
            }
            Instruction::SystemCall(3) => console.write(&[registers[CALL_REGISTER] as u8 & 127]),
            Instruction::SystemCall(4) => write_string(console, self.memory, registers[CALL_REGISTER])?,
            Instruction::Branch { .. } | Instruction::SystemCall(_) => {}
            Instruction::Stop => return Err(Stop::Exit(0)),
        }
        registers[0] = 0;
        self.address = index(next, BAD_JUMP)?;
        Ok(())
    }
}
