//! The interface that every reference interpreter implements. Runs, traces, dumps and the debugger are
//! written once, over it.

mod conventions;
pub mod meter;
pub mod probe;
pub mod shadow;
mod stepping;
mod value;

use std::ops::Range;

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;

use crate::base::source::Span;
use crate::ir::Position;
pub use conventions::{Conventions, Conversions, Location};
use probe::Probe;
use shadow::Tracker;
pub use stepping::{Batch, Stepping};
pub use value::Value;

pub trait Machine: Snapshot + Stepping {
    /// Executes one instruction. After a fault, the position is still that instruction's.
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault>
    where
        Self: Sized;

    /// Describes the next instruction to the tracker, and executes it unless the tracker has found a mistake.
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault>
    where
        Self: Sized;

    #[inline(always)]
    fn may_be_at(&self, landmark: &Landmark) -> bool {
        Some(self.position()) == landmark.position
            && landmark.witnesses.iter().all(|(location, value)| self.value_at(*location) == *value)
    }

    /// The exit status, once the program has ended.
    fn exit_status(&self) -> Option<u8>;

    /// Completes the output, however the run ended.
    fn finish(&mut self, _console: &mut dyn Console) {}

    /// Whether [`Machine::finish`] adds a newline to an unfinished last line.
    fn ends_last_line(&self) -> bool {
        false
    }

    /// The next instruction.
    fn position(&self) -> Position;

    /// The next instruction's place, if the program has changed that instruction since it was loaded.
    fn changed_place(&self) -> Option<Place> {
        None
    }

    fn registers(&self) -> Vec<(&'static str, Value)>;

    /// One register, by its index in [`Machine::registers`].
    fn register(&self, number: usize) -> Value;

    /// The value of a register or a cell, or `None` for a cell that does not exist.
    #[inline]
    fn value_at(&self, location: Location) -> Option<Value> {
        match location {
            Location::Register(number) => Some(self.register(number)),
            Location::Cell(address) => self.cell(address),
        }
    }

    /// Changes a value from outside the program, or says why that cannot be done.
    fn change(&mut self, location: Location, value: &Value) -> Result<(), String>;

    /// The name of the register that only follows the position, if the machine has one.
    fn program_counter(&self) -> Option<&'static str> {
        None
    }

    /// Memory, in order of address. Cells that are in no run are zero.
    fn memory(&self) -> Vec<MemoryRun>;

    fn cell(&self, address: i64) -> Option<Value>;

    /// The addresses that the latest step wrote.
    fn written(&self) -> Range<i64>;

    /// Each stack that is separate from memory, with its values from the bottom up.
    fn stacks(&self) -> Vec<(&'static str, Vec<Value>)> {
        Vec::new()
    }

    /// The names of the flags that are set, for a machine that has any.
    fn flags(&self) -> Option<Vec<&'static str>> {
        None
    }
}

/// Where an instruction is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Source(Span),
    /// An instruction that no source line describes: it is in a binary, or was written while the program ran.
    Decoded {
        address: String,
        text: String,
    },
}

/// A cheap summary of an earlier state. The search for endless loops compares whole states only when this
/// matches.
#[derive(Clone, Default)]
pub struct Landmark {
    pub position: Option<Position>,
    /// A few of the state's values: those that differed the last times that the machine came to the position.
    pub witnesses: Vec<(Location, Option<Value>)>,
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

/// A copy of a machine that shares what memory it can, for stepping back.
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

pub const NO_SUCH_CELL: &str = "there is no cell at that address that can be written";

/// For [`Machine::change`]: `value` as a word of this many bits. It may be written as signed or as unsigned.
pub fn fitted(value: &Value, bits: u32) -> Result<i64, String> {
    let wide =
        i128::try_from(&*value.exact()).ok().filter(|wide| (-(1 << (bits - 1))..1 << bits).contains(wide));
    let wide = wide.ok_or_else(|| format!("{} does not fit in {bits} bits", value.brief()))?;
    Ok((wide as i64) << (64 - bits) >> (64 - bits))
}

/// [`Machine::change`] for a machine of two arrays of 32-bit words. Its first `fixed` registers cannot be set.
pub fn change_word(
    registers: &mut [i32],
    fixed: usize,
    memory: &mut [i32],
    location: Location,
    value: &Value,
) -> Result<(), String> {
    let word = match location {
        Location::Register(number) if number < fixed => return Err("that register cannot be set".to_owned()),
        Location::Register(number) => &mut registers[number],
        Location::Cell(address) => {
            usize::try_from(address).ok().and_then(|index| memory.get_mut(index)).ok_or(NO_SUCH_CELL)?
        }
    };
    *word = fitted(value, 32)? as i32;
    Ok(())
}
