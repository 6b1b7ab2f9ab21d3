//! The reference interpreter for GFSsembly.

use std::ops::Range;

use gfsc_runtime::decimal::abbreviated;
use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault};
use gfsc_runtime::gfs::{self, Opcode, Revision};
use gfsc_runtime::io::Console;
use num_integer::Integer;

use super::{Code, Instruction, Operand, REGISTERS, landing};
use crate::base::paged::Paged;
use crate::ir::Position;
use crate::machine::probe::Probe;
use crate::machine::shadow::Tracker;
use crate::machine::{Location, Machine, MemoryRun, NO_SUCH_CELL, Value, one_cell};

const ZERO: &Value = &Value::Small(0);

#[derive(Clone)]
pub struct Interpreter<'a> {
    code: &'a Code,
    position: Position,
    registers: [Value; 4],
    memory: Paged<Value>,
    /// The number of cells.
    length: Value,
    /// The bytes in all values beyond 64 bits.
    wide_bytes: u64,
    last_output: Option<char>,
    written: Range<i64>,
}

fn wide_bytes(value: &Value) -> u64 {
    if let Value::Wide(wide) = value { gfs::wide_bytes(wide.bits()) } else { 0 }
}

/// Puts `value` in a register or a cell, unless that breaks a limit. `total` is the bytes in all wide values.
#[inline(always)]
fn replace(place: &mut Value, value: Value, total: &mut u64) -> Result<(), Fault> {
    match (&mut *place, &value) {
        (Value::Small(old), Value::Small(new)) => *old = *new,
        (_, Value::Wide(wide)) if wide.bits() > gfs::MAX_BITS => return Err(gfs::TOO_MANY_BITS.with(&[])),
        _ => {
            account(total, wide_bytes(place), wide_bytes(&value))?;
            *place = value;
        }
    }
    Ok(())
}

fn account(total: &mut u64, released: u64, taken: u64) -> Result<(), Fault> {
    *total = *total - released + taken;
    if *total > gfs::MAX_WIDE_BYTES { Err(gfs::TOO_MANY_WIDE_BYTES.with(&[])) } else { Ok(()) }
}

impl<'a> Interpreter<'a> {
    pub fn new(code: &'a Code) -> Self {
        let (registers, memory) = Default::default();
        let mut machine = Self {
            code,
            position: 0,
            registers,
            memory,
            length: Value::default(),
            wide_bytes: 0,
            last_output: None,
            written: 0..0,
        };
        for Instruction { opcode, operands, .. } in &code.prelude {
            let mut values: Vec<Value> =
                operands.iter().map(|operand| machine.value(operand).clone()).collect();
            let result = match (opcode, operands.first()) {
                (Opcode::Set, Some(&Operand::Register(number))) => {
                    machine.change(Location::Register(number), &values.remove(1)).ok()
                }
                _ => machine.replace_memory(values, &mut ()).ok(),
            };
            result.expect("starting values are far within the limit on all integers");
        }
        machine
    }

    #[inline(always)]
    fn value<'v>(&'v self, operand: &'v Operand) -> &'v Value {
        match operand {
            Operand::Register(number) => &self.registers[*number],
            Operand::Length => &self.length,
            Operand::Literal(value) => value,
        }
    }

    /// Returns the position of the next instruction.
    #[inline(always)]
    fn execute<P: Probe + ?Sized>(
        &mut self,
        instruction: &Instruction,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<Position, Fault> {
        let (operands, next) = (&instruction.operands, self.position + 1);
        let operand = |index: usize| operands.get(index).map_or(ZERO, |operand| self.value(operand));
        let (a, b) = (operand(0), operand(1));
        if probe.heeds_registers() {
            let results = usize::from(matches!(instruction.opcode, Opcode::Set | Opcode::Load));
            for operand in &operands[results..] {
                if let Operand::Register(number) = *operand {
                    probe.read(Location::Register(number), &self.registers[number]);
                }
            }
        }
        let result = match instruction.opcode {
            Opcode::Add => a.combine(b, i64::checked_add, |a, b| a + b),
            Opcode::Sub => a.combine(b, i64::checked_sub, |a, b| a - b),
            Opcode::Mul => a.combine(b, i64::checked_mul, |a, b| a * b),
            Opcode::Div | Opcode::Mod if b == ZERO => return Err(DIVISION_BY_ZERO.with(&[&abbreviated(a)])),
            Opcode::Div | Opcode::Mod => self.divide(instruction.opcode, a, b),
            Opcode::Eq => (a == b).into(),
            Opcode::Lt => a.is_less_than(b).into(),
            Opcode::Gt => b.is_less_than(a).into(),
            Opcode::And => (a != ZERO && b != ZERO).into(),
            Opcode::Or => (a != ZERO || b != ZERO).into(),
            Opcode::Not => (a == ZERO).into(),
            Opcode::Set => b.clone(),
            Opcode::Load => {
                let index = self.index(b)?;
                let value = self.memory.get(index);
                probe.read(Location::Cell(index as i64), &value);
                value
            }
            Opcode::Jmp => return self.jump(a),
            Opcode::Jeq => return self.branch(b == operand(2), a, probe),
            Opcode::Jne => return self.branch(b != operand(2), a, probe),
            Opcode::Halt => return Ok(self.code.instructions.len()),
            Opcode::Log => {
                self.log(&a.clone(), console);
                return Ok(next);
            }
            Opcode::Print => return self.print(&a.clone(), console).map(|()| next),
            Opcode::Store => return self.store(a.clone(), self.index(b)?, probe).map(|()| next),
            Opcode::Mem => {
                let values = operands.iter().map(|operand| self.value(operand).clone()).collect();
                return self.replace_memory(values, probe).map(|()| next);
            }
        };
        if let [Operand::Register(number), ..] = operands[..] {
            replace(&mut self.registers[number], result, &mut self.wide_bytes)?;
            probe.write(Location::Register(number), &self.registers[number]);
        }
        Ok(next)
    }

    #[inline(always)]
    fn divide(&self, opcode: Opcode, a: &Value, b: &Value) -> Value {
        match (self.code.revision, opcode) {
            (Revision::First, Opcode::Div) => a.combine(b, i64::checked_div, |a, b| a / b),
            (Revision::First, _) => a.combine(b, i64::checked_rem, |a, b| a % b),
            (Revision::Second, Opcode::Div) => {
                a.combine(b, |a, b| (b > 0).then(|| a.div_euclid(b)), Integer::div_floor)
            }
            (Revision::Second, _) => {
                a.combine(b, |a, b| (b > 0).then(|| a.rem_euclid(b)), Integer::mod_floor)
            }
        }
    }

    #[inline(always)]
    fn branch<P: Probe + ?Sized>(
        &self,
        is_taken: bool,
        offset: &Value,
        probe: &mut P,
    ) -> Result<Position, Fault> {
        probe.branch(is_taken);
        if is_taken { self.jump(offset) } else { Ok(self.position + 1) }
    }

    #[inline(always)]
    fn jump(&self, offset: &Value) -> Result<Position, Fault> {
        let count = self.code.instructions.len();
        landing(self.position, offset.small(), count)
            .ok_or_else(|| gfs::BAD_JUMP.with(&[&abbreviated(offset), &count]))
    }

    #[inline(always)]
    fn index(&self, value: &Value) -> Result<usize, Fault> {
        let index = value.small().filter(|&index| index >= 0 && value.is_less_than(&self.length));
        index
            .map(|index| index as usize)
            .ok_or_else(|| gfs::BAD_INDEX.with(&[&abbreviated(value), &self.length]))
    }

    #[inline(always)]
    fn store<P: Probe + ?Sized>(&mut self, value: Value, index: usize, probe: &mut P) -> Result<(), Fault> {
        let cell = self.memory.get_mut(index);
        replace(cell, value, &mut self.wide_bytes)?;
        probe.write(Location::Cell(index as i64), cell);
        self.written = one_cell(index);
        Ok(())
    }

    fn replace_memory<P: Probe + ?Sized>(&mut self, values: Vec<Value>, probe: &mut P) -> Result<(), Fault> {
        let released = self.memory.touched().map(|(_, value)| wide_bytes(value)).sum();
        account(&mut self.wide_bytes, released, values.iter().map(wide_bytes).sum())?;
        let length = values.len() as i64;
        (self.memory, self.length, self.written) = (Paged::default(), length.into(), 0..length);
        for (index, value) in values.into_iter().enumerate() {
            probe.write(Location::Cell(index as i64), &value);
            *self.memory.get_mut(index) = value;
        }
        Ok(())
    }

    fn log(&mut self, value: &Value, console: &mut dyn Console) {
        if self.code.revision == Revision::First && self.last_output.is_some() {
            console.write(b"\n");
        }
        let digits = value.to_string();
        console.write(digits.as_bytes());
        self.last_output = digits.chars().next_back();
    }

    fn print(&mut self, value: &Value, console: &mut dyn Console) -> Result<(), Fault> {
        let character = value.small().and_then(|code| char::from_u32(code.try_into().ok()?));
        console.write_character(character.ok_or_else(|| gfs::BAD_CHARACTER.with(&[&abbreviated(value)]))?);
        self.last_output = character;
        Ok(())
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        self.position = self.execute(&self.code.instructions[self.position], probe, console)?;
        Ok(())
    }

    #[inline(always)]
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        let Instruction { opcode, operands, .. } = &self.code.instructions[self.position];
        match (opcode, operands.first()) {
            // An empty one writes no cell, yet it changes memory.
            (Opcode::Mem, None) => tracker.note_written(0..0),
            (
                Opcode::Jmp
                | Opcode::Jeq
                | Opcode::Jne
                | Opcode::Log
                | Opcode::Print
                | Opcode::Store
                | Opcode::Mem,
                _,
            ) => {}
            (_, Some(&Operand::Register(number))) => tracker.write_plainly(number),
            _ => {}
        }
        self.step(probe, console)
    }

    fn exit_status(&self) -> Option<u8> {
        (self.position == self.code.instructions.len()).then_some(0)
    }

    fn finish(&mut self, console: &mut dyn Console) {
        if self.ends_last_line() && self.last_output.is_some_and(|last| last != '\n') {
            console.write(b"\n");
        }
    }

    fn ends_last_line(&self) -> bool {
        self.code.revision == Revision::First
    }

    fn position(&self) -> Position {
        self.position
    }

    fn registers(&self) -> Vec<(&'static str, Value)> {
        REGISTERS.into_iter().zip(self.registers.clone()).collect()
    }

    fn register(&self, number: usize) -> Value {
        self.registers[number].clone()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        let place = match location {
            Location::Register(number) => &mut self.registers[number],
            Location::Cell(address) => {
                let index = self.index(&address.into()).map_err(|_| NO_SUCH_CELL)?;
                self.memory.get_mut(index)
            }
        };
        replace(place, value.clone(), &mut self.wide_bytes).map_err(|fault| fault.0)
    }

    fn memory(&self) -> Vec<MemoryRun> {
        MemoryRun::whole((0..).map_while(|address| self.cell(address)))
    }

    fn cell(&self, address: i64) -> Option<Value> {
        self.index(&address.into()).ok().map(|index| self.memory.get(index))
    }

    fn written(&self) -> Range<i64> {
        self.written.clone()
    }
}

#[cfg(test)]
mod tests {
    use crate::tools::run::testing::state_after;

    /// Each instruction runs with registers 7, -2, 0, 1 and memory 10 20 30.
    #[test]
    fn each_instruction_has_its_effect_and_no_other() {
        let unchanged = "r0=7 r1=-2 r2=0 r3=1 [10 20 30]";
        let effects = [
            ("add r0 r1", "r0=5 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("sub r0 r1", "r0=9 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("mul r1 r0", "r0=7 r1=-14 r2=0 r3=1 [10 20 30]"),
            ("div r0 r1", "r0=-3 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("mod r0 r1", "r0=1 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("eq r1 -2", "r0=7 r1=1 r2=0 r3=1 [10 20 30]"),
            ("lt r0 7", "r0=0 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("gt r2 r1", "r0=7 r1=-2 r2=1 r3=1 [10 20 30]"),
            ("and r0 r1", "r0=1 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("or r2 r1", "r0=7 r1=-2 r2=1 r3=1 [10 20 30]"),
            ("not r0", "r0=0 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("set r3 @", "r0=7 r1=-2 r2=0 r3=3 [10 20 30]"),
            ("load r2 r3", "r0=7 r1=-2 r2=20 r3=1 [10 20 30]"),
            ("store r0 2", "r0=7 r1=-2 r2=0 r3=1 [10 20 7]"),
            ("mem r1 @", "r0=7 r1=-2 r2=0 r3=1 [-2 3]"),
            ("jmp 2\nset r0 0", unchanged),
            ("jeq 2 r3 1\nset r0 0", unchanged),
            ("jne 2 r3 1\nset r0 0", "r0=0 r1=-2 r2=0 r3=1 [10 20 30]"),
            ("halt\nset r0 0", unchanged),
            ("log r0", unchanged),
            ("print 65", unchanged),
        ];
        for (instruction, expected) in effects {
            let program = format!("mem 10 20 30\nset r0 7\nset r1 -2\nset r3 1\n{instruction}");
            assert_eq!(state_after("test.gfs", &program), expected, "{instruction}");
        }
    }
}
