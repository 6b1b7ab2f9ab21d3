//! Finds a loop that can never end: the whole state comes round again, and no input has been read.
//!
//! This is Brent's method. A copy of the machine is kept after 1, 2, 4... thousand steps, and the run is compared with
//! the latest copy whenever it is at the same instruction.

use std::io;
use std::rc::Rc;

use super::Streams;
use crate::ir::Position;
use crate::machine::shadow::{Finding, Tracker};
use crate::machine::{Batch, Landmark, Location, Machine};

const FIRST_COPY: u64 = 1024;
/// How many of the values that differed are looked at first the next time.
const WITNESSES: usize = 3;

#[derive(Clone, Default)]
pub struct Repeats<'a> {
    pub landmark: Landmark,
    copy: Option<Rc<dyn Machine + 'a>>,
    /// The step of that copy, and of the latest progress.
    copied_at: u64,
    progressed_at: u64,
    /// Comparing everything is slow, so it waits until the steps since the last time have taken longer.
    next_comparison: u64,
}

impl<'a> Repeats<'a> {
    /// Looks at a machine that has taken `steps`. If it has been in this state before, gives the steps since.
    pub fn look(&mut self, machine: &(dyn Machine + 'a), tracker: &mut Tracker, steps: u64) -> Option<u64> {
        if std::mem::take(&mut tracker.has_progressed) {
            *self = Self { copied_at: steps, progressed_at: steps, ..Self::default() };
        }
        if let Some(copy) = self
            .copy
            .as_deref()
            .filter(|_| steps >= self.next_comparison && machine.may_be_at(&self.landmark))
        {
            let registers = (0..tracker.conventions.registers.len()).map(Location::Register);
            let mut locations = registers.chain(tracker.written_cells().map(Location::Cell));
            let mut compared = 0;
            let differing = locations.find(|&location| {
                compared += 1;
                machine.value_at(location) != copy.value_at(location)
            });
            match differing {
                Some(location) => {
                    self.landmark.witnesses.truncate(WITNESSES - 1);
                    self.landmark.witnesses.insert(0, (location, copy.value_at(location)));
                }
                None if machine.stacks() == copy.stacks() => return Some(steps - self.copied_at),
                None => {}
            }
            self.next_comparison = steps + 2 * compared;
        }
        if steps - self.copied_at >= FIRST_COPY.max(self.copied_at - self.progressed_at) {
            self.landmark = Landmark { position: Some(machine.position()), witnesses: Vec::new() };
            (self.copy, self.copied_at, self.next_comparison) = (Some(machine.snapshot().into()), steps, 0);
            tracker.forget_writes();
        }
        None
    }
}

/// Describes the loop that the machine is in, by going round it once more on a copy.
pub fn finding(machine: &dyn Machine, tracker: &Tracker, period: u64) -> Finding {
    let (mut machine, mut tracker) = (machine.snapshot(), tracker.clone());
    let mut nowhere = Streams::new(io::empty(), io::sink());
    // The loop is what lies outside all of the calls that it makes.
    let (mut depth, mut first, mut last) = (usize::MAX, Position::MAX, 0);
    for _ in 0..period {
        let position = machine.position();
        if tracker.depth() < depth {
            (depth, first, last) = (tracker.depth(), position, position);
        } else if tracker.depth() == depth {
            (first, last) = (first.min(position), last.max(position));
        }
        let one_step = Batch { console: &mut nowhere, most: 1, taken: &mut 0 };
        let _ = machine.take_tracked_steps(&mut tracker, None, &Landmark::default(), one_step);
    }
    let message = "this loop never ends: every register and cell is as it was in an earlier round, and it reads no input";
    let finding =
        Finding::new(last, message, "make the loop change what its way out tests, or give it a way out");
    if first < last { finding.because(first, "the loop starts here") } else { finding }
}
