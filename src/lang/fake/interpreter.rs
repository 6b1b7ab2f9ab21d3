//! The reference interpreter for Fake assembly.

use std::ops::Range;

use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault};
use gfsc_runtime::io::Console;
use gfsc_runtime::{fake, numbers};

use super::{
    BAD_REFERENCE, Code, Comparison, Connective, Instruction, Machine, NO_INPUT, Operand, Operator, Position,
    SLOTS, Slot, Span,
};
use crate::machine::shadow::{Location, Tracker};
use crate::machine::{MemoryRun, NO_SUCH_CELL, Value, fitted, one_cell};

#[derive(Clone)]
pub struct Interpreter<'a> {
    instructions: &'a [(Instruction, Span)],
    position: Position,
    slots: [i64; SLOTS],
    written: Range<i64>,
}

impl<'a> Interpreter<'a> {
    pub fn new(code: &'a Code) -> Self {
        Self { instructions: &code.instructions, position: 0, slots: [0; SLOTS], written: 0..0 }
    }

    #[inline(always)]
    fn index(&self, slot: Slot) -> Result<usize, Fault> {
        match slot {
            Slot::Direct(number) => Ok(number),
            Slot::Indirect(number) => {
                let held = self.slots[number];
                usize::try_from(held)
                    .ok()
                    .filter(|&index| index < SLOTS)
                    .ok_or_else(|| BAD_REFERENCE.with_numbers(number as i64, held))
            }
        }
    }

    #[inline(always)]
    fn value(&self, operand: Operand) -> Result<i64, Fault> {
        match operand {
            Operand::Constant(value) => Ok(value),
            Operand::Slot(slot) => Ok(self.slots[self.index(slot)?]),
        }
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, value: i64) -> Result<(), Fault> {
        let index = self.index(slot)?;
        self.slots[index] = value;
        self.written = one_cell(index);
        Ok(())
    }

    #[inline(always)]
    fn holds(&self, condition: &[(Connective, Comparison)]) -> Result<bool, Fault> {
        let mut so_far = true;
        for &(connective, Comparison { left, relation, right }) in condition {
            let holds = relation.holds(self.value(left)?, self.value(right)?);
            so_far = if connective == Connective::And { so_far && holds } else { so_far || holds };
        }
        Ok(so_far)
    }
}

#[inline(always)]
fn compute(left: i64, operator: Operator, right: i64) -> Result<i64, Fault> {
    Ok(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide if right == 0 => return Err(DIVISION_BY_ZERO.with_numbers(left, 0)),
        Operator::Divide => left.wrapping_div(right),
    })
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step(&mut self, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let mut next = self.position + 1;
        match self.instructions[self.position].0 {
            Instruction::Assign { target, left, rest: None } => self.set(target, self.value(left)?)?,
            Instruction::Assign { target, left, rest: Some((operator, right)) } => {
                self.set(target, compute(self.value(left)?, operator, self.value(right)?)?)?;
            }
            Instruction::Jump { target, ref condition } => {
                if self.holds(condition)? {
                    next = target;
                }
            }
            Instruction::Write(operand) => {
                let path = match operand {
                    Operand::Constant(_) => vec![],
                    Operand::Slot(Slot::Direct(number)) => vec![number as i64],
                    Operand::Slot(Slot::Indirect(number)) => vec![number as i64, self.slots[number]],
                };
                fake::write(console, &path, self.value(operand)?);
            }
            Instruction::Read { target, at_end } => match numbers::read_integer(console)? {
                Some(value) => self.set(target, value)?,
                None => next = at_end.ok_or_else(|| NO_INPUT.with(&[]))?,
            },
        }
        self.position = next;
        Ok(())
    }

    #[inline(always)]
    fn tracked_step(&mut self, tracker: &mut Tracker, console: &mut dyn Console) -> Result<(), Fault> {
        if matches!(self.instructions[self.position].0, Instruction::Read { .. }) {
            tracker.progress();
        }
        self.step(console)
    }

    fn exit_status(&self) -> Option<u8> {
        (self.position == self.instructions.len()).then_some(0)
    }

    fn position(&self) -> Position {
        self.position
    }

    fn registers(&self) -> Vec<(&'static str, Value)> {
        Vec::new()
    }

    fn register(&self, _number: usize) -> Value {
        unreachable!("it has none")
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        let Location::Cell(address) = location else { unreachable!("it has no registers") };
        let slot =
            usize::try_from(address).ok().and_then(|index| self.slots.get_mut(index)).ok_or(NO_SUCH_CELL)?;
        *slot = fitted(value, 64)?;
        Ok(())
    }

    fn memory(&self) -> Vec<MemoryRun> {
        MemoryRun::whole(self.slots)
    }

    fn cell(&self, address: i64) -> Option<Value> {
        self.slots.get(usize::try_from(address).ok()?).map(|&value| value.into())
    }

    fn written(&self) -> Range<i64> {
        self.written.clone()
    }
}
