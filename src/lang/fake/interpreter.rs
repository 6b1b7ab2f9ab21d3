//! The reference interpreter for Fake assembly.

use std::ops::Range;

use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault};
use gfsc_runtime::io::Console;
use gfsc_runtime::{fake, numbers};

use super::{
    BAD_REFERENCE, Code, Comparison, Connective, Instruction, Machine, NO_INPUT, Operand, Operator, Position,
    SLOTS, Slot, Span,
};
use crate::machine::probe::{Probe, Words};
use crate::machine::shadow::Tracker;
use crate::machine::{Location, MemoryRun, NO_SUCH_CELL, Value, fitted, one_cell};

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
    fn index<P: Probe + ?Sized>(&self, slot: Slot, probe: &mut P) -> Result<usize, Fault> {
        match slot {
            Slot::Direct(number) => Ok(number),
            Slot::Indirect(number) => {
                let held = probe.reads(Location::Cell(number as i64), self.slots[number]);
                usize::try_from(held)
                    .ok()
                    .filter(|&index| index < SLOTS)
                    .ok_or_else(|| BAD_REFERENCE.with_numbers(number as i64, held))
            }
        }
    }

    #[inline(always)]
    fn value<P: Probe + ?Sized>(&self, operand: Operand, probe: &mut P) -> Result<i64, Fault> {
        match operand {
            Operand::Constant(value) => Ok(value),
            Operand::Slot(slot) => {
                let index = self.index(slot, probe)?;
                Ok(probe.reads(Location::Cell(index as i64), self.slots[index]))
            }
        }
    }

    #[inline(always)]
    fn set<P: Probe + ?Sized>(&mut self, slot: Slot, value: i64, probe: &mut P) -> Result<(), Fault> {
        let index = self.index(slot, probe)?;
        self.slots[index] = probe.writes(Location::Cell(index as i64), value);
        self.written = one_cell(index);
        Ok(())
    }

    #[inline(always)]
    fn holds<P: Probe + ?Sized>(
        &self,
        condition: &[(Connective, Comparison)],
        probe: &mut P,
    ) -> Result<bool, Fault> {
        let mut so_far = true;
        for &(connective, Comparison { left, relation, right }) in condition {
            let holds = relation.holds(self.value(left, probe)?, self.value(right, probe)?);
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
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault> {
        self.written = 0..0;
        let mut next = self.position + 1;
        match self.instructions[self.position].0 {
            Instruction::Assign { target, left, rest: None } => {
                self.set(target, self.value(left, probe)?, probe)?
            }
            Instruction::Assign { target, left, rest: Some((operator, right)) } => {
                self.set(
                    target,
                    compute(self.value(left, probe)?, operator, self.value(right, probe)?)?,
                    probe,
                )?;
            }
            Instruction::Jump { target, ref condition } => {
                let is_taken = self.holds(condition, probe)?;
                probe.branch(is_taken);
                if is_taken {
                    next = target;
                }
            }
            Instruction::Write(operand) => {
                let path = match operand {
                    Operand::Constant(_) => vec![],
                    Operand::Slot(Slot::Direct(number)) => vec![number as i64],
                    Operand::Slot(Slot::Indirect(number)) => vec![number as i64, self.slots[number]],
                };
                fake::write(console, &path, self.value(operand, probe)?);
            }
            Instruction::Read { target, at_end } => {
                let read = numbers::read_integer(console)?;
                probe.branch(read.is_none());
                match read {
                    Some(value) => self.set(target, value, probe)?,
                    None => next = at_end.ok_or_else(|| NO_INPUT.with(&[]))?,
                }
            }
        }
        self.position = next;
        Ok(())
    }

    #[inline(always)]
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        if matches!(self.instructions[self.position].0, Instruction::Read { .. }) {
            tracker.progress();
        }
        self.step(probe, console)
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
