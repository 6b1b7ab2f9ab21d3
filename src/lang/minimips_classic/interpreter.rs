//! The reference interpreter for classic mini-MIPS.

use std::ops::Range;

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;
use gfsc_runtime::minimips::Operand;
use gfsc_runtime::numbers::scan_integer;

use super::encoding::Instruction;
use super::{BAD_JUMP, BAD_LIMIT, BOUNDS, CALL_REGISTER, Code, LIMIT_REGISTER, SEED, WORDS};
use crate::ir::Position;
use crate::lang::mips::REGISTERS;
use crate::lang::mips::file::RegisterFile;
use crate::machine::probe::{Probe, Words};
use crate::machine::shadow::Tracker;
use crate::machine::{Location, Machine, MemoryRun, Value, change_word, one_cell};

#[derive(Clone)]
pub struct Interpreter<'a> {
    instructions: &'a [Instruction],
    ends_lines: bool,
    position: Position,
    registers: RegisterFile,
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
            registers: RegisterFile::default(),
            memory: code.data,
            random: SEED as u32,
            stopped: false,
            written: 0..0,
        }
    }

    #[inline(always)]
    fn index<P: Probe + ?Sized>(&self, base: usize, offset: Operand, probe: &mut P) -> Result<usize, Fault> {
        BOUNDS.index(base, self.registers.get(base, probe), offset, self.registers.value(offset, probe))
    }

    fn system_call<P: Probe + ?Sized>(
        &mut self,
        number: i32,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        let mut argument = || self.registers.get(CALL_REGISTER, probe);
        match number {
            0 => self.registers.set(CALL_REGISTER, scan_integer(console)? as i32, probe),
            1 if self.ends_lines => console.write(format!("{}\n", argument()).as_bytes()),
            1 => console.write(argument().to_string().as_bytes()),
            3 | 4 => console.write(&[argument() as u8 & 127]),
            5 => {
                let limit = self.registers.get(LIMIT_REGISTER, probe);
                if limit <= 0 {
                    return Err(BAD_LIMIT.with_numbers(limit.into(), 0));
                }
                self.random ^= self.random << 13;
                self.random ^= self.random >> 17;
                self.random ^= self.random << 5;
                self.registers.set(CALL_REGISTER, (self.random >> 1) as i32 % limit, probe);
            }
            _ => {}
        }
        Ok(())
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let mut next = self.position as i32 + 1;
        let count = self.instructions.len();
        let landing = |address: i32| {
            let position = usize::try_from(address).ok().filter(|&position| position <= count);
            position.ok_or_else(|| BAD_JUMP.with_numbers(address.into(), count as i64))
        };
        match self.instructions[self.position] {
            Instruction::Compute { operation, left, right, result } => {
                let value =
                    operation.apply(self.registers.get(left, probe), self.registers.value(right, probe))?;
                self.registers.set(result, value, probe);
            }
            Instruction::Load { base, offset, result } => {
                let index = self.index(base, offset, probe)?;
                self.registers.set(
                    result,
                    probe.reads(Location::Cell(index as i64), self.memory[index]),
                    probe,
                );
            }
            Instruction::Store { base, offset, value } => {
                let index = self.index(base, offset, probe)?;
                let value = self.registers.get(value, probe);
                self.memory[index] = probe.writes(Location::Cell(index as i64), value);
                self.written = one_cell(index);
            }
            Instruction::Jump { target, link } => {
                let address = self.registers.value(target, probe);
                self.registers.set(link, next, probe);
                probe.jump(landing(address)?, link != 0, matches!(target, Operand::Register(_)));
                next = address;
            }
            Instruction::Branch { if_zero, tested, target } => {
                let is_taken = (self.registers.get(tested, probe) == 0) == if_zero;
                probe.branch(is_taken);
                if is_taken {
                    next = target;
                }
            }
            Instruction::SystemCall(number) => self.system_call(number, probe, console)?,
            Instruction::Stop => (self.stopped, next) = (true, self.position as i32),
        }
        self.position = landing(next)?;
        Ok(())
    }

    #[inline(always)]
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        let instruction = self.instructions[self.position];
        self.step(probe, console)?;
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
        REGISTERS.into_iter().zip(self.registers.0.map(Value::from)).collect()
    }

    fn register(&self, number: usize) -> Value {
        self.registers.0[number].into()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        change_word(&mut self.registers.0, 1, &mut self.memory, location, value)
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
