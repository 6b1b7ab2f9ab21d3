//! A run at one step, with what a debugger has to know besides its machine.

use std::ops::Range;

use super::transcript::Transcript;
use crate::base::paged::{Paged, Stack};
use crate::machine::shadow::Tracker;
use crate::machine::{Conventions, Location};
use crate::tools::run::{Held, Reading, Run};

#[derive(Clone)]
pub struct Moment<'a> {
    pub run: Run<'a>,
    pub output: Transcript,
    pub reading: Reading,
    /// What the latest step wrote, and what the latest step that wrote anything did.
    pub(super) written: Writes,
    pub changed: Writes,
    /// The latest address written, for the view of memory to follow.
    pub latest_address: i64,
    /// For each cell that has been given a value, by its number: how far into the cell that value starts.
    stored: Paged<Option<u8>>,
    /// The lowest that the stack pointer has been.
    deepest_stack: i64,
    /// Each stretch of the stack that was taken by moving the pointer alone, and is still in use. The lowest is last.
    reserved: Stack<Reserved>,
    /// How often the instruction at each position has been executed.
    executions: Paged<i64>,
}

#[derive(Clone, Copy, Default)]
struct Reserved {
    start: i64,
    end: i64,
}

#[derive(Clone, Default)]
pub struct Writes {
    registers: u64,
    cells: Range<i64>,
}

impl Writes {
    pub(super) fn only(location: Location) -> Self {
        match location {
            Location::Register(number) => Self { registers: 1 << number, cells: 0..0 },
            Location::Cell(address) => Self { registers: 0, cells: address..address + 1 },
        }
    }

    /// The stack pointer comes last, since it only moves on the way to something else.
    pub(super) fn first(&self, conventions: &Conventions) -> Option<Location> {
        let others = self.registers & !conventions.stack_pointer.map_or(0, |number| 1 << number);
        let lowest = |set: u64| (set != 0).then(|| Location::Register(set.trailing_zeros() as usize));
        lowest(others).or(self.cells.clone().next().map(Location::Cell)).or(lowest(self.registers))
    }

    /// The lowest of these addresses that was written.
    pub(super) fn first_among(&self, addresses: &Range<i64>) -> Option<i64> {
        (self.cells.start.max(addresses.start)..self.cells.end.min(addresses.end)).next()
    }

    /// A cell counts if any of its `stride` addresses was written.
    pub fn contains(&self, location: Location, stride: i64) -> bool {
        match location {
            Location::Register(number) => self.registers >> number & 1 == 1,
            Location::Cell(address) => {
                !self.cells.is_empty() && self.cells.start < address + stride && address < self.cells.end
            }
        }
    }
}

impl<'a> Moment<'a> {
    /// `run` must have a tracker.
    pub(super) fn new(run: Run<'a>) -> Self {
        let (output, reading, written, changed, stored, reserved, executions) = Default::default();
        let mut moment = Self {
            run,
            output,
            reading,
            written,
            changed,
            latest_address: 0,
            stored,
            deepest_stack: i64::MAX,
            reserved,
            executions,
        };
        for address in moment.given_cells() {
            moment.note_stored(address);
        }
        moment
    }

    /// The cells that have values before the first step, other than the program's instructions.
    fn given_cells(&self) -> Vec<i64> {
        let conventions = &self.tracker().conventions;
        let mut cells: Vec<i64> = self.tracker().tagged_cells().collect();
        // Where all of memory has a starting value, no instruction is kept in it.
        if conventions.unset_memory == i64::MAX {
            for run in self.run.machine.memory() {
                let addresses = (run.start..).step_by(conventions.stride as usize);
                let nonzero = addresses.zip(run.values).filter(|(_, value)| value.small() != Some(0));
                cells.extend(nonzero.map(|(address, _)| address));
            }
        }
        cells
    }

    pub(super) fn note_stored(&mut self, address: i64) {
        let stride = self.tracker().conventions.stride;
        if let Ok(cell) = usize::try_from(address / stride) {
            *self.stored.get_mut(cell) = Some((address % stride) as u8);
        }
    }

    pub fn steps(&self) -> u64 {
        self.run.steps.taken
    }

    /// Which visit to the next instruction this is, from 1.
    pub(super) fn visit(&self) -> i64 {
        self.executions.get(self.run.position()) + 1
    }

    pub fn tracker(&self) -> &Tracker {
        self.run.tracker.as_deref().expect("the debugger's run is tracked")
    }

    /// The address in the stack pointer, if the machine has one.
    pub(super) fn stack_top(&self) -> Option<i64> {
        self.run.machine.register(self.tracker().conventions.stack_pointer?).small()
    }

    /// The address of each value that memory has been given, in order. One need not be a multiple of the stride.
    pub(super) fn stored_cells(&self) -> impl Iterator<Item = i64> {
        let stride = self.tracker().conventions.stride;
        self.stored
            .touched()
            .filter_map(move |(cell, &offset)| Some(cell as i64 * stride + i64::from(offset?)))
    }

    pub(super) fn step(&mut self, input: &[u8]) {
        let (consumed, old_top) = (self.reading.consumed, self.stack_top());
        if self.run.stop.is_none() {
            *self.executions.get_mut(self.run.position()) += 1;
        }
        self.run.step(&mut Held { input, reading: &mut self.reading, output: &mut self.output });
        if self.reading.consumed > consumed && self.reading.consumed <= input.len() {
            self.output.note_read(self.reading.consumed);
        }
        // An instruction that faults may have been described without being carried out.
        let has_faulted = matches!(self.run.stop, Some(gfsc_runtime::fault::Stop::Fault(_)));
        self.written = match has_faulted {
            true => Writes::default(),
            false => {
                Writes { registers: self.tracker().written_registers, cells: self.run.machine.written() }
            }
        };
        if self.written.registers != 0 || !self.written.cells.is_empty() {
            self.changed = self.written.clone();
            self.latest_address = self.written.cells.clone().next().unwrap_or(self.latest_address);
        }
        let stride = self.tracker().conventions.stride;
        for address in self.written.cells.clone().step_by(stride as usize) {
            self.note_stored(address);
        }
        if let (Some(old_top), Some(top)) = (old_top, self.stack_top()) {
            self.follow_stack(old_top, top);
        }
    }

    fn follow_stack(&mut self, old_top: i64, top: i64) {
        self.deepest_stack = self.deepest_stack.min(top);
        while self.reserved.last().is_some_and(|lowest| lowest.start < top) {
            self.reserved.pop();
        }
        if (0..old_top).contains(&top) && self.written.cells.is_empty() {
            self.reserved.push(Reserved { start: top, end: old_top });
        }
    }

    /// The addresses that routines have taken on the stack for their own use, other than by pushing.
    pub(super) fn reserved_stack(&self) -> impl Iterator<Item = Range<i64>> {
        (0..self.reserved.len()).map(|index| self.reserved.get(index)).map(|own| own.start..own.end)
    }

    /// Whether the stack has held this address, and has since shrunk past it.
    pub(super) fn is_popped(&self, address: i64) -> bool {
        self.stack_top().is_some_and(|top| (self.deepest_stack..top).contains(&address))
    }
}
