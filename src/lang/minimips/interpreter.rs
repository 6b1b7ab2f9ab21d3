//! The reference interpreter for mini-MIPS.

use std::ops::Range;

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;
use gfsc_runtime::minimips::{self, BAD_JUMP, BOUNDS, CALL_REGISTER, Instruction, Operand, WORDS};
use gfsc_runtime::numbers::scan_integer;

use super::tracking::State;
use super::{Image, decoded_place, instructions};
use crate::ir::Position;
use crate::lang::mips::REGISTERS;
use crate::lang::mips::file::RegisterFile;
use crate::machine::probe::{Probe, Words};
use crate::machine::shadow::Tracker;
use crate::machine::{Location, Machine, MemoryRun, Place, Value, change_word, one_cell};

#[derive(Clone)]
pub struct Interpreter<'a> {
    image: &'a Image,
    address: Position,
    /// The word at `address` as it was fetched. A store may overwrite itself and then fault.
    word: i32,
    registers: RegisterFile,
    memory: [i32; WORDS],
    stopped: bool,
    written: Range<i64>,
}

impl<'a> Interpreter<'a> {
    pub fn new(image: &'a Image) -> Self {
        let memory: [i32; WORDS] =
            std::array::from_fn(|address| image.words.get(address).copied().unwrap_or(0));
        Self {
            image,
            address: 0,
            word: memory[0],
            registers: RegisterFile::default(),
            memory,
            stopped: false,
            written: 0..0,
        }
    }

    #[inline(always)]
    fn index<P: Probe + ?Sized>(&self, base: usize, offset: i32, probe: &mut P) -> Result<usize, Fault> {
        BOUNDS.index(base, self.registers.get(base, probe), Operand::Immediate(offset), offset)
    }

    fn system_call<P: Probe + ?Sized>(
        &mut self,
        number: u32,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        let mut argument = || self.registers.get(CALL_REGISTER, probe);
        match number {
            0 => self.registers.set(CALL_REGISTER, scan_integer(console)? as i32, probe),
            1 => console.write(format!("{}\n", argument()).as_bytes()),
            3 => console.write(&[argument() as u8 & 127]),
            4 => {
                let start = argument();
                minimips::write_string(console, &self.memory, start)?;
                self.tell_of_string(start as usize, probe);
            }
            _ => {}
        }
        Ok(())
    }

    /// The words that [`minimips::write_string`] has read, up to the one that ends the string.
    fn tell_of_string<P: Probe + ?Sized>(&self, start: usize, probe: &mut P) {
        let is_packed = self.memory[start] as u32 > 255;
        for (address, &word) in self.memory.iter().enumerate().skip(start) {
            probe.reads(Location::Cell(address as i64), word);
            if word == 0 || (is_packed && word.to_le_bytes().contains(&0)) {
                break;
            }
        }
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let Some(instruction) = Instruction::decode(self.word) else {
            let fault = minimips::no_instruction(&mut self.address, self.word, self.image.words.len());
            self.word = self.memory[self.address];
            return Err(fault);
        };
        probe.decoded(instructions::entry_of(instruction));
        let mut next = self.address as i32 + 1;
        match instruction {
            Instruction::Compute { operation, result, left, right } => {
                let value =
                    operation.apply(self.registers.get(left, probe), self.registers.value(right, probe))?;
                self.registers.set(result, value, probe);
            }
            Instruction::Load { result, base, offset } => {
                let index = self.index(base, offset, probe)?;
                self.registers.set(
                    result,
                    probe.reads(Location::Cell(index as i64), self.memory[index]),
                    probe,
                );
            }
            Instruction::Store { value, base, offset } => {
                let (value, index) = (self.registers.get(value, probe), self.index(base, offset, probe)?);
                self.memory[index] = probe.writes(Location::Cell(index as i64), value);
                self.written = one_cell(index);
            }
            Instruction::Jump { link, target } => {
                self.registers.set(link, next, probe);
                next = self.registers.value(target, probe);
                // The link is written first, so a jump through it only goes on to the next instruction.
                let is_call = link != 0 && target != Operand::Register(link);
                probe.jump(minimips::index(next, BAD_JUMP)?, is_call, matches!(target, Operand::Register(_)));
            }
            Instruction::Branch { if_zero, tested, target } => {
                let is_taken = (self.registers.get(tested, probe) == 0) == if_zero;
                probe.branch(is_taken);
                if is_taken {
                    next = target;
                }
            }
            Instruction::SystemCall(number) => self.system_call(number, probe, console)?,
            Instruction::Stop => (self.stopped, next) = (true, self.address as i32),
        }
        self.address = minimips::index(next, BAD_JUMP)?;
        self.word = self.memory[self.address];
        Ok(())
    }

    #[inline(always)]
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        if let Some(instruction) = Instruction::decode(self.word) {
            State { registers: &self.registers.0, memory: &self.memory }.describe(tracker, instruction);
        }
        if tracker.finding.is_some() { Ok(()) } else { self.step(probe, console) }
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
        REGISTERS.into_iter().zip(self.registers.0.map(Value::from)).collect()
    }

    fn register(&self, number: usize) -> Value {
        self.registers.0[number].into()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        change_word(&mut self.registers.0, 1, &mut self.memory, location, value)?;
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
