//! Runs GFSsembly with integers of any size: a whole program, or for [`super::wide`] one instruction at a time.
//!
//! The program arrives as text: a line for each instruction, of the opcode's number and then operands
//! (`r0` to `r3`, `@` or a decimal), all separated by single spaces. A line that starts with [`PRELUDE`] is no part of the
//! program: it is a `set` or a `mem` that gives the machine a starting value.

use alloc::format;
use alloc::vec::Vec;

use super::{
    BAD_CHARACTER, BAD_INDEX, BAD_JUMP, MAX_BITS, MAX_WIDE_BYTES, TOO_MANY_BITS, TOO_MANY_WIDE_BYTES,
};
use super::{Opcode, Revision, wide_bytes};
use crate::big::Integer::{self, Small};
use crate::decimal::abbreviated;
use crate::fault::{DIVISION_BY_ZERO, Fault, Steps, Stop};
use crate::io::Output;

/// Starts a line that gives a starting value.
pub const PRELUDE: u8 = b'=';

/// The registers come first among the slots, then memory's length, then the literals.
const LENGTH_SLOT: usize = 4;

pub(super) struct Instruction {
    pub opcode: Opcode,
    /// The slots of the first three operands, which saves following a pointer to them.
    pub first: [usize; 3],
    pub operands: Vec<usize>,
}

pub(super) struct Machine {
    revision: Revision,
    pub slots: Vec<Integer>,
    pub memory: Vec<Integer>,
    wide_bytes: u64,
    pub has_written: bool,
}

/// Runs `program` to its end, and returns why and at which instruction it stopped.
pub fn run(program: &[u8], revision: Revision, mut steps: Steps, output: &mut dyn Output) -> (Stop, usize) {
    let (mut machine, code) = Machine::load(program, revision);
    let mut position = 0;
    while let Some(instruction) = code.get(position) {
        match steps.take().and_then(|()| Ok(machine.execute(instruction, position, code.len(), output)?)) {
            Ok(next) => position = next,
            Err(stop) => return (stop, position),
        }
    }
    (Stop::Exit(0), position)
}

fn decode(line: &[u8], slots: &mut Vec<Integer>) -> Instruction {
    let mut words = line.split(|&byte| byte == b' ');
    let number = words.next().and_then(|word| Integer::from_decimal(word).small()).unwrap_or_default();
    let slot = |word: &[u8]| match word {
        b"@" => LENGTH_SLOT,
        [b'r', digit] => usize::from(digit - b'0'),
        literal => {
            slots.push(Integer::from_decimal(literal));
            slots.len() - 1
        }
    };
    let operands: Vec<usize> = words.map(slot).collect();
    let first = core::array::from_fn(|index| operands.get(index).copied().unwrap_or(0));
    Instruction { opcode: Opcode::ALL[number as usize], first, operands }
}

#[inline]
fn size(value: &Integer) -> u64 {
    if value.small().is_some() { 0 } else { wide_bytes(value.bits()) }
}

impl Machine {
    pub fn load(program: &[u8], revision: Revision) -> (Self, Vec<Instruction>) {
        let slots = alloc::vec![Small(0); LENGTH_SLOT + 1];
        let mut machine = Self { revision, slots, memory: Vec::new(), wide_bytes: 0, has_written: false };
        let mut code = Vec::new();
        for line in program.split(|&byte| byte == b'\n') {
            match line {
                [] => {}
                [PRELUDE, rest @ ..] => {
                    let instruction = decode(rest, &mut machine.slots);
                    // The compiler keeps starting values within the limits.
                    let _ = machine.execute(&instruction, 0, 0, &mut Vec::new());
                }
                _ => code.push(decode(line, &mut machine.slots)),
            }
        }
        (machine, code)
    }

    /// Returns the position of the next instruction; `end` is one past the last.
    pub fn execute(
        &mut self,
        instruction: &Instruction,
        position: usize,
        end: usize,
        output: &mut dyn Output,
    ) -> Result<usize, Fault> {
        let [a, b, c] = instruction.first.map(|slot| &self.slots[slot]);
        let truth = |holds: bool| Small(holds.into());
        let jump = |taken: bool| {
            let target = a.small().and_then(|offset| position.checked_add_signed(offset as isize));
            let target = if taken { target.filter(|&target| target <= end) } else { Some(position + 1) };
            target.ok_or_else(|| BAD_JUMP.with(&[&abbreviated(a), &end]))
        };
        let result = match instruction.opcode {
            Opcode::Add => a.plus(b),
            Opcode::Sub => a.minus(b),
            Opcode::Mul if size(a) > 0 && a.bits() + b.bits() > MAX_BITS + 1 => {
                return Err(TOO_MANY_BITS.with(&[]));
            }
            Opcode::Mul => a.times(b),
            Opcode::Div => self.divide(a, b)?.0,
            Opcode::Mod => self.divide(a, b)?.1,
            Opcode::Eq => truth(a == b),
            Opcode::Lt => truth(a.compare(b).is_lt()),
            Opcode::Gt => truth(a.compare(b).is_gt()),
            Opcode::And => truth(*a != Small(0) && *b != Small(0)),
            Opcode::Or => truth(*a != Small(0) || *b != Small(0)),
            Opcode::Not => truth(*a == Small(0)),
            Opcode::Set => b.clone(),
            Opcode::Load => self.memory[self.index(b)?].clone(),
            Opcode::Jmp => return jump(true),
            Opcode::Jeq => return jump(b == c),
            Opcode::Jne => return jump(b != c),
            Opcode::Halt => return Ok(end),
            Opcode::Store => {
                let value = a.clone();
                let index = self.index(b)?;
                self.account(size(&self.memory[index]), size(&value))?;
                self.memory[index] = value;
                return Ok(position + 1);
            }
            Opcode::Log => {
                self.log(a.clone(), output);
                return Ok(position + 1);
            }
            Opcode::Print => return self.print(a.clone(), output).map(|()| position + 1),
            Opcode::Mem => return self.replace_memory(&instruction.operands).map(|()| position + 1),
        };
        self.assign(instruction.first[0], result)?;
        Ok(position + 1)
    }

    #[inline]
    pub fn assign(&mut self, register: usize, result: Integer) -> Result<(), Fault> {
        if let (Small(old), Small(new)) = (&mut self.slots[register], &result) {
            *old = *new;
        } else if result.bits() > MAX_BITS {
            return Err(TOO_MANY_BITS.with(&[]));
        } else {
            self.account(size(&self.slots[register]), size(&result))?;
            self.slots[register] = result;
        }
        Ok(())
    }

    #[inline]
    fn divide(&self, dividend: &Integer, divisor: &Integer) -> Result<(Integer, Integer), Fault> {
        let (quotient, remainder) =
            dividend.divided_by(divisor).ok_or_else(|| DIVISION_BY_ZERO.with(&[&abbreviated(dividend)]))?;
        let rounded_up = remainder != Small(0) && remainder.is_negative() != divisor.is_negative();
        if self.revision == Revision::Second && rounded_up {
            return Ok((quotient.minus(&Small(1)), remainder.plus(divisor)));
        }
        Ok((quotient, remainder))
    }

    #[inline]
    fn index(&self, value: &Integer) -> Result<usize, Fault> {
        let length = self.memory.len();
        let index = value.small().and_then(|index| usize::try_from(index).ok());
        index.filter(|&index| index < length).ok_or_else(|| BAD_INDEX.with(&[&abbreviated(value), &length]))
    }

    #[inline]
    fn account(&mut self, released: u64, taken: u64) -> Result<(), Fault> {
        self.wide_bytes = self.wide_bytes - released + taken;
        if self.wide_bytes > MAX_WIDE_BYTES { Err(TOO_MANY_WIDE_BYTES.with(&[])) } else { Ok(()) }
    }

    fn replace_memory(&mut self, operands: &[usize]) -> Result<(), Fault> {
        let values: Vec<Integer> = operands.iter().map(|&slot| self.slots[slot].clone()).collect();
        self.account(self.memory.iter().map(size).sum(), values.iter().map(size).sum())?;
        self.slots[LENGTH_SLOT] = Small(values.len() as i64);
        self.memory = values;
        Ok(())
    }

    fn log(&mut self, value: Integer, output: &mut dyn Output) {
        if self.has_written && self.revision == Revision::First {
            output.write(b"\n");
        }
        match value {
            Small(value) => output.write_integer(value),
            wide => output.write(format!("{wide}").as_bytes()),
        }
        self.has_written = true;
    }

    fn print(&mut self, value: Integer, output: &mut dyn Output) -> Result<(), Fault> {
        let character = value.small().and_then(|code| char::from_u32(code.try_into().ok()?));
        output.write_character(character.ok_or_else(|| BAD_CHARACTER.with(&[&abbreviated(&value)]))?);
        self.has_written = true;
        Ok(())
    }
}
