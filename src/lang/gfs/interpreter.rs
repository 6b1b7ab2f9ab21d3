//! The reference interpreter for GFSsembly.

use std::ops::Range;

use gfsc_runtime::decimal::abbreviated;
use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault};
use gfsc_runtime::gfs::{self, Opcode, Revision};
use gfsc_runtime::io::Console;
use num_integer::Integer;

use super::{Code, Instruction, Operand, REGISTERS, landing};
use crate::ir::Position;
use crate::lang::machine::one_cell;
use crate::lang::paged::Paged;
use crate::lang::{Machine, MemoryRun, Value};

const ZERO: Value = Value::Small(0);

#[derive(Clone)]
pub struct Interpreter<'a> {
    code: &'a Code,
    position: Position,
    registers: [Value; 4],
    memory: Paged<Value>,
    length: usize,
    /// The bytes in all values beyond 64 bits.
    wide_bytes: u64,
    last_output: Option<char>,
    written: Range<i64>,
}

fn wide_bytes(value: &Value) -> u64 {
    if let Value::Wide(wide) = value { gfs::wide_bytes(wide.bits()) } else { 0 }
}

impl<'a> Interpreter<'a> {
    pub fn new(code: &'a Code) -> Self {
        let (registers, memory) = Default::default();
        Self {
            code,
            position: 0,
            registers,
            memory,
            length: 0,
            wide_bytes: 0,
            last_output: None,
            written: 0..0,
        }
    }

    fn value(&self, operand: &Operand) -> Value {
        match operand {
            Operand::Register(number) => self.registers[*number].clone(),
            Operand::Length => Value::Small(self.length as i64),
            Operand::Literal(value) => value.clone(),
        }
    }

    /// Returns the position of the next instruction.
    fn execute(&mut self, instruction: &Instruction, console: &mut dyn Console) -> Result<Position, Fault> {
        let operands = &instruction.operands;
        let operand = |index: usize| operands.get(index).map_or(ZERO, |operand| self.value(operand));
        let (a, b) = (operand(0), operand(1));
        let mut result = None;
        match instruction.opcode {
            Opcode::Add => result = Some(a.combine(&b, i64::checked_add, |a, b| a + b)),
            Opcode::Sub => result = Some(a.combine(&b, i64::checked_sub, |a, b| a - b)),
            Opcode::Mul => result = Some(a.combine(&b, i64::checked_mul, |a, b| a * b)),
            Opcode::Div | Opcode::Mod if b == ZERO => return Err(DIVISION_BY_ZERO.with(&[&abbreviated(&a)])),
            Opcode::Div | Opcode::Mod => result = Some(self.divide(instruction.opcode, &a, &b)),
            Opcode::Eq => result = Some((a == b).into()),
            Opcode::Lt => result = Some(a.is_less_than(&b).into()),
            Opcode::Gt => result = Some(b.is_less_than(&a).into()),
            Opcode::And => result = Some((a != ZERO && b != ZERO).into()),
            Opcode::Or => result = Some((a != ZERO || b != ZERO).into()),
            Opcode::Not => result = Some((a == ZERO).into()),
            Opcode::Set => result = Some(b),
            Opcode::Load => result = Some(self.memory.get(self.index(&b)?)),
            Opcode::Jmp => return self.jump(&a),
            Opcode::Jeq if b == operand(2) => return self.jump(&a),
            Opcode::Jne if b != operand(2) => return self.jump(&a),
            Opcode::Jeq | Opcode::Jne => {}
            Opcode::Halt => return Ok(self.code.instructions.len()),
            Opcode::Log => self.log(&a, console),
            Opcode::Print => self.print(&a, console)?,
            Opcode::Store => self.store(a, self.index(&b)?)?,
            Opcode::Mem => {
                self.replace_memory(operands.iter().map(|operand| self.value(operand)).collect())?
            }
        }
        if let (Some(result), [Operand::Register(number), ..]) = (result, &operands[..]) {
            if matches!(&result, Value::Wide(wide) if wide.bits() > gfs::MAX_BITS) {
                return Err(gfs::TOO_MANY_BITS.with(&[]));
            }
            self.account(wide_bytes(&self.registers[*number]), wide_bytes(&result))?;
            self.registers[*number] = result;
        }
        Ok(self.position + 1)
    }

    fn divide(&self, opcode: Opcode, a: &Value, b: &Value) -> Value {
        match (self.code.revision, opcode) {
            (Revision::First, Opcode::Div) => a.combine(b, i64::checked_div, |a, b| a / b),
            (Revision::First, _) => a.combine(b, i64::checked_rem, |a, b| a % b),
            (Revision::Second, Opcode::Div) => a.exact().div_floor(&b.exact()).into(),
            (Revision::Second, _) => a.exact().mod_floor(&b.exact()).into(),
        }
    }

    fn jump(&self, offset: &Value) -> Result<Position, Fault> {
        let count = self.code.instructions.len();
        landing(self.position, offset.small(), count)
            .ok_or_else(|| gfs::BAD_JUMP.with(&[&abbreviated(offset), &count]))
    }

    fn index(&self, value: &Value) -> Result<usize, Fault> {
        let index =
            value.small().and_then(|index| usize::try_from(index).ok()).filter(|&index| index < self.length);
        index.ok_or_else(|| gfs::BAD_INDEX.with(&[&abbreviated(value), &self.length]))
    }

    fn store(&mut self, value: Value, index: usize) -> Result<(), Fault> {
        self.account(wide_bytes(&self.memory.get(index)), wide_bytes(&value))?;
        *self.memory.get_mut(index) = value;
        self.written = one_cell(index);
        Ok(())
    }

    fn replace_memory(&mut self, values: Vec<Value>) -> Result<(), Fault> {
        let released = self.memory.touched().map(|(_, value)| wide_bytes(value)).sum();
        self.account(released, values.iter().map(wide_bytes).sum())?;
        (self.memory, self.length, self.written) = (Paged::default(), values.len(), 0..values.len() as i64);
        values.into_iter().enumerate().for_each(|(index, value)| *self.memory.get_mut(index) = value);
        Ok(())
    }

    fn account(&mut self, released: u64, taken: u64) -> Result<(), Fault> {
        self.wide_bytes = self.wide_bytes - released + taken;
        if self.wide_bytes > gfs::MAX_WIDE_BYTES { Err(gfs::TOO_MANY_WIDE_BYTES.with(&[])) } else { Ok(()) }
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
    fn step(&mut self, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        self.position = self.execute(&self.code.instructions[self.position], console)?;
        Ok(())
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

    fn memory(&self) -> Vec<MemoryRun> {
        MemoryRun::whole(self.memory.touched().take(self.length).map(|(_, value)| value.clone()))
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
    use crate::run::testing::state_after;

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
