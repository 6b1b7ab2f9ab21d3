//! What all the reference interpreters offer. Runs, traces, dumps and the debugger are built on it.

use std::ops::Range;

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;

use super::{Place, Value};
use crate::ir::Position;

pub trait Machine: Snapshot {
    /// Executes one instruction. After a fault, the position is still that instruction's.
    fn step(&mut self, console: &mut dyn Console) -> Result<(), Fault>;

    /// Takes steps until the program ends or faults, or it has taken `most`. Adds their number to `taken`.
    ///
    /// It is here so that each machine gets a copy of its own, in which `step` is inlined.
    fn take_steps(&mut self, console: &mut dyn Console, most: u64, taken: &mut u64) -> Result<(), Fault> {
        for _ in 0..most {
            if self.exit_status().is_some() {
                break;
            }
            *taken += 1;
            self.step(console)?;
        }
        Ok(())
    }

    /// The exit status, once the program has ended.
    fn exit_status(&self) -> Option<u8>;

    /// Completes the output, however the run ended.
    fn finish(&mut self, _console: &mut dyn Console) {}

    /// Whether that adds a newline to an unfinished last line.
    fn ends_last_line(&self) -> bool {
        false
    }

    /// The next instruction.
    fn position(&self) -> Position;

    /// Its place, if that is not what the program as loaded says.
    fn changed_place(&self) -> Option<Place> {
        None
    }

    fn registers(&self) -> Vec<(&'static str, Value)>;

    /// The register that only follows the position, if it has one.
    fn program_counter(&self) -> Option<&'static str> {
        None
    }

    /// The registers, other than that one, that differ from an earlier result of [`Machine::registers`].
    fn changed_registers(&self, before: &[(&'static str, Value)]) -> Vec<(&'static str, Value)> {
        let pairs = self.registers().into_iter().zip(before);
        pairs
            .filter(|(new, old)| new.1 != old.1 && Some(new.0) != self.program_counter())
            .map(|(new, _)| new)
            .collect()
    }

    /// Memory, in order of address. Cells that are in no run are zero.
    fn memory(&self) -> Vec<MemoryRun>;

    fn cell(&self, address: i64) -> Option<Value>;

    /// The distance between the addresses of adjacent cells.
    fn stride(&self) -> usize {
        1
    }

    /// The addresses that the latest step wrote.
    fn written(&self) -> Range<i64>;

    /// Each stack that is apart from memory, from the bottom up.
    fn stacks(&self) -> Vec<(&'static str, Vec<Value>)> {
        Vec::new()
    }

    /// The names of the flags that are set, for a machine that has any.
    fn flags(&self) -> Option<Vec<&'static str>> {
        None
    }
}

#[derive(serde::Serialize)]
pub struct MemoryRun {
    pub start: i64,
    pub values: Vec<Value>,
}

impl MemoryRun {
    /// A memory that is one array.
    pub fn whole<T: Into<Value>>(cells: impl IntoIterator<Item = T>) -> Vec<Self> {
        vec![Self { start: 0, values: cells.into_iter().map(Into::into).collect() }]
    }
}

/// A copy that shares what it can, for stepping back.
pub trait Snapshot {
    fn snapshot<'a>(&self) -> Box<dyn Machine + 'a>
    where
        Self: 'a;
}

impl<T: Machine + Clone> Snapshot for T {
    fn snapshot<'a>(&self) -> Box<dyn Machine + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }
}

/// The range for [`Machine::written`] after a write to one cell of an array.
pub fn one_cell(index: usize) -> Range<i64> {
    index as i64..index as i64 + 1
}
