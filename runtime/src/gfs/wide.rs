//! The values that do not fit in compiled code's words.
//!
//! Exact compiled code keeps a word for each register and cell. The least and the greatest word are
//! *markers*: they say that the value is at least that far from zero, and is in the [`Table`] under the same
//! register or cell. So a word has the sign of its value, and two words compare as their values do unless
//! they are the same marker.
//!
//! Compiled code runs an instruction itself if no marker is involved, and otherwise asks the table to run it.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::RangeInclusive;

use super::exact::{Instruction, Machine};
use super::{Opcode, Revision, TOO_MANY_WIDE_BYTES};
use crate::big::Integer::{self, Small};
use crate::decimal::abbreviated;
use crate::fault::{Fault, Message};
use crate::io::Output;

/// The words that are not markers.
pub const PLAIN: RangeInclusive<i64> = i64::MIN + 1..=i64::MAX - 1;

/// The exact value of each register and cell whose word is a marker. The table's value for any other register
/// or cell is out of date.
pub struct Table {
    machine: Machine,
    code: Vec<Instruction>,
}

/// Why the table has not run an instruction.
pub enum Refusal {
    /// The program has gone wrong.
    Fault(Fault),
    /// The table has reached [`super::MAX_WIDE_BYTES`]. Its count includes values that are out of date, so
    /// only an interpreter can tell whether the program has reached the limit.
    Full,
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        if fault.0 == TOO_MANY_WIDE_BYTES.0 { Refusal::Full } else { Refusal::Fault(fault) }
    }
}

impl Table {
    /// `program` is as [`super::exact`] reads it.
    pub fn new(program: &[u8], revision: Revision) -> Self {
        let (machine, code) = Machine::load(program, revision);
        Self { machine, code }
    }

    /// Runs the instruction at `position`, which is not a jump, and gives the new word of its first operand.
    ///
    /// `words` are the words of its first two operands, with a marker for an operand that it does not read.
    /// Any index has already been checked.
    pub fn step(
        &mut self,
        position: usize,
        words: [i64; 2],
        has_written: bool,
        output: &mut dyn Output,
    ) -> Result<i64, Refusal> {
        let machine = &mut self.machine;
        let instruction = &self.code[position];
        for (slot, word) in instruction.first.into_iter().zip(words) {
            if PLAIN.contains(&word) {
                machine.assign(slot, Small(word))?;
            }
        }
        if matches!(instruction.opcode, Opcode::Load | Opcode::Store) {
            machine.memory.resize(machine.memory.len().max(words[1] as usize + 1), Small(0));
        }
        machine.has_written = has_written;
        machine.execute(instruction, position, self.code.len(), output)?;
        Ok(word(&machine.slots[instruction.first[0]]))
    }

    /// Compares the last two operands of the instruction at `position`. Both have markers.
    pub fn compare(&self, position: usize) -> Ordering {
        match self.code[position].operands[..] {
            [.., left, right] => self.machine.slots[left].compare(&self.machine.slots[right]),
            _ => Ordering::Equal,
        }
    }

    /// A fault of the instruction at `position`. `word` is the word of the operand to blame, and may be a
    /// marker.
    pub fn fault(&self, message: Message<'_>, position: usize, word: i64, second: i64) -> Fault {
        let Instruction { opcode, first, .. } = self.code[position];
        let blamed = first[usize::from(matches!(opcode, Opcode::Load | Opcode::Store))];
        let value = if PLAIN.contains(&word) { &Small(word) } else { &self.machine.slots[blamed] };
        message.with(&[&abbreviated(value), &second])
    }
}

fn word(value: &Integer) -> i64 {
    value.small().unwrap_or_else(|| if value.is_negative() { i64::MIN } else { i64::MAX })
}
