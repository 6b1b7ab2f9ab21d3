//! The reference interpreter for TinyCpu.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault, QUOTIENT_TOO_LARGE};
use gfsc_runtime::io::Console;

use super::encoding::Operand;
use super::{
    BAD_ADDRESS, BAD_CALL, BAD_JUMP, CALLS_EMPTY, CALLS_FULL, CELLS, Code, FLAG_NAMES, FLAGS, GENERAL,
    INST_PTR, Instruction, Machine, Mnemonic, NO_HALT, Position, Program, REGISTERS, STACK_DEPTH, Tracker,
    VALUES_EMPTY, VALUES_FULL,
};
use crate::machine::probe::{Probe, Words};
use crate::machine::{Location, MemoryRun, Value, change_word, one_cell};

#[derive(Clone)]
pub struct Interpreter<'a> {
    code: &'a Code,
    /// The instruction at each address that has been reached. The code never changes, so copies share it.
    decoded: Rc<[OnceCell<Instruction>]>,
    registers: [i32; 8],
    memory: [i32; CELLS],
    values: Vec<i32>,
    calls: Vec<i32>,
    written: Range<i64>,
}

impl<'a> Interpreter<'a> {
    pub fn new(code: &'a Code) -> Self {
        Self {
            code,
            decoded: vec![OnceCell::new(); code.positions()].into(),
            registers: [0; 8],
            memory: [0; CELLS],
            values: Vec::new(),
            calls: Vec::new(),
            written: 0..0,
        }
    }

    #[inline(always)]
    fn fetch(&self) -> Result<Instruction, Fault> {
        let known = &self.decoded[self.position()];
        match known.get() {
            Some(&instruction) => Ok(instruction),
            None => self.code.decode(self.position()).map(|new| *known.get_or_init(|| new)).map_err(Fault),
        }
    }

    /// Returns the address of the next instruction.
    #[inline(always)]
    fn execute<P: Probe + ?Sized>(&mut self, instruction: Instruction, probe: &mut P) -> Result<i32, Fault> {
        let length = instruction.length() as i32;
        let following = self.registers[INST_PTR] + length;
        let register = instruction.register.unwrap_or_default();
        let own = self.registers[register];
        let is_only_written = matches!(instruction.mnemonic, Mnemonic::Set | Mnemonic::Pop | Mnemonic::Read);
        if instruction.register.is_some() && !is_only_written {
            probe.reads(Location::Register(register), own);
        }
        let value = match instruction.operand {
            Some(Operand::Register(number)) => {
                probe.reads(Location::Register(number), self.registers[number])
            }
            Some(Operand::Constant(value)) => value,
            None => 0,
        };
        let cell = || {
            usize::try_from(value)
                .ok()
                .filter(|&cell| cell < CELLS)
                .ok_or_else(|| BAD_ADDRESS.with(&[&value]))
        };
        let mut result = None;
        match instruction.mnemonic {
            Mnemonic::Noop | Mnemonic::Label => {}
            Mnemonic::Set => result = Some(value),
            Mnemonic::Add => result = Some(own.wrapping_add(value)),
            Mnemonic::Sub => result = Some(own.wrapping_sub(value)),
            Mnemonic::Mul => result = Some(own.wrapping_mul(value)),
            Mnemonic::Div if value == 0 => return Err(DIVISION_BY_ZERO.with(&[&own])),
            Mnemonic::Div => {
                result = Some(own.checked_div(value).ok_or_else(|| QUOTIENT_TOO_LARGE.with(&[]))?)
            }
            Mnemonic::Inc => result = Some(own.wrapping_add(1)),
            Mnemonic::Dec => result = Some(own.wrapping_sub(1)),
            Mnemonic::Pop => result = Some(self.values.pop().ok_or_else(|| VALUES_EMPTY.with(&[]))?),
            Mnemonic::Read => result = Some(probe.reads(Location::Cell(value.into()), self.memory[cell()?])),
            Mnemonic::Write => {
                let index = cell()?;
                (self.memory[index], self.written) =
                    (probe.writes(Location::Cell(value.into()), own), one_cell(index));
            }
            Mnemonic::Compare => {
                let bits = [own == value, own != value, own > value, own >= value, own < value, own <= value];
                let bits: i32 = (1..).zip(bits).map(|(bit, holds)| i32::from(holds) << bit).sum();
                self.registers[FLAGS] =
                    probe.writes(Location::Register(FLAGS), self.registers[FLAGS] & !0b111_1110 | bits);
            }
            Mnemonic::Push if self.values.len() == STACK_DEPTH => return Err(VALUES_FULL.with(&[])),
            Mnemonic::Push => self.values.push(value),
            Mnemonic::Call if !self.code.is_label(value.into()) => return Err(BAD_CALL.with(&[&value])),
            Mnemonic::Call if self.calls.len() == STACK_DEPTH => return Err(CALLS_FULL.with(&[])),
            Mnemonic::Call => {
                self.calls.push(following);
                return Ok(value);
            }
            Mnemonic::Return => return self.calls.pop().ok_or_else(|| CALLS_EMPTY.with(&[])),
            Mnemonic::Jump(None) => return Ok(value),
            Mnemonic::Jump(Some(bit)) => {
                probe.reads(Location::Register(FLAGS), self.registers[FLAGS]);
                probe.branch(self.is_set(bit.into()));
                if self.is_set(bit.into()) {
                    return Ok(value);
                }
            }
            Mnemonic::Halt => {
                self.registers[FLAGS] = probe.writes(Location::Register(FLAGS), self.registers[FLAGS] | 1)
            }
        }
        match result {
            Some(address) if register == INST_PTR => return Ok(address.wrapping_add(length)),
            Some(result) => self.registers[register] = probe.writes(Location::Register(register), result),
            None => {}
        }
        Ok(following)
    }

    fn is_set(&self, bit: usize) -> bool {
        self.registers[FLAGS] >> bit & 1 == 1
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let instruction = self.fetch()?;
        let next = self.execute(instruction, probe)?;
        let size = self.code.bytes.len();
        if self.exit_status().is_some() {
            for number in GENERAL {
                console.write(format!("{} = {}\n", REGISTERS[number], self.registers[number]).as_bytes());
            }
        } else if self.code.position(next.into()).is_none() {
            return Err(if next as usize == size { NO_HALT } else { BAD_JUMP }.with(&[&next, &size]));
        }
        self.registers[INST_PTR] = next;
        match instruction.mnemonic {
            Mnemonic::Call => probe.enter(self.position(), None),
            Mnemonic::Return => probe.leave(),
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        // The step goes first, since it forgets the cell that the one before wrote, even if it faults.
        let instruction = self.fetch();
        self.step(probe, console)?;
        let instruction = instruction?;
        match (instruction.mnemonic, instruction.register) {
            (Mnemonic::Call, _) => tracker.enter(self.position(), 0),
            (Mnemonic::Return, _) => tracker.leave(),
            (Mnemonic::Compare | Mnemonic::Halt, _) => tracker.write_plainly(FLAGS),
            (Mnemonic::Write, _) | (_, None) => {}
            (_, Some(register)) => tracker.write_plainly(register),
        }
        Ok(())
    }

    fn exit_status(&self) -> Option<u8> {
        self.is_set(0).then_some(0)
    }

    fn position(&self) -> Position {
        self.registers[INST_PTR] as Position
    }

    fn registers(&self) -> Vec<(&'static str, Value)> {
        REGISTERS.into_iter().zip(self.registers.map(Value::from)).collect()
    }

    fn program_counter(&self) -> Option<&'static str> {
        Some(REGISTERS[INST_PTR])
    }

    fn register(&self, number: usize) -> Value {
        self.registers[number].into()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        change_word(&mut self.registers, FLAGS + 1, &mut self.memory, location, value)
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

    fn stacks(&self) -> Vec<(&'static str, Vec<Value>)> {
        let values = |stack: &[i32]| stack.iter().map(|&word| word.into()).collect();
        vec![("values", values(&self.values)), ("calls", values(&self.calls))]
    }

    fn flags(&self) -> Option<Vec<&'static str>> {
        Some((0..FLAG_NAMES.len()).filter(|&bit| self.is_set(bit)).map(|bit| FLAG_NAMES[bit]).collect())
    }
}
