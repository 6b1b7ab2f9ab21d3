//! A run that can go backward.
//!
//! A run depends only on its input, so going back means starting from a recent copy and stopping one
//! step sooner.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use gfsc_runtime::io::{Input, Output};

use crate::lang::Loaded;
use crate::run::Run;

/// A copy is kept after this many steps, or this much time in steps, which bounds the time to go back.
const STEPS_BETWEEN_COPIES: u64 = 1024;
const TIME_BETWEEN_COPIES: Duration = Duration::from_millis(100);
const MOST_COPIES: usize = 100;
/// At least this much of the latest output is kept.
const OUTPUT_KEPT: usize = 8 << 10;

/// Gives the time since any fixed moment.
pub type Clock<'a> = &'a dyn Fn() -> Duration;

#[derive(Clone)]
pub struct Moment<'a> {
    pub run: Run<'a>,
    pub output: Vec<u8>,
    /// How much of the input has been read.
    consumed: usize,
    /// How much has been looked at. That part must stay the same, so that the steps so far can be repeated.
    looked_at: usize,
    /// What the latest step that changed anything changed.
    pub changed_registers: Vec<&'static str>,
    pub changed_cells: Range<i64>,
    /// The latest address written, for the view of memory to follow.
    pub latest_address: i64,
}

pub struct History<'a> {
    pub now: Moment<'a>,
    copies: VecDeque<Moment<'a>>,
    clock: Clock<'a>,
    time_since_copy: Duration,
    input: Vec<u8>,
    input_has_ended: bool,
}

/// The next step would read more than has been typed.
pub struct NeedsInput;

impl<'a> History<'a> {
    /// Without `input`, it has to be given piece by piece.
    pub fn new(loaded: &'a Loaded, input: Option<Vec<u8>>, clock: Clock<'a>) -> Self {
        let run = Run::new(loaded, None);
        let now = Moment {
            run,
            output: Vec::new(),
            consumed: 0,
            looked_at: 0,
            changed_registers: Vec::new(),
            changed_cells: 0..0,
            latest_address: 0,
        };
        let (input_has_ended, input) = (input.is_some(), input.unwrap_or_default());
        Self {
            copies: [now.clone()].into(),
            now,
            clock,
            time_since_copy: Duration::ZERO,
            input,
            input_has_ended,
        }
    }

    pub fn steps(&self) -> u64 {
        self.now.run.steps.taken
    }

    pub fn oldest_step(&self) -> u64 {
        self.copies[0].run.steps.taken
    }

    pub fn step(&mut self) -> Result<(), NeedsInput> {
        let (before, started) = (self.steps(), (self.clock)());
        self.now.step(&self.input);
        if self.now.looked_at > self.input.len() && !self.input_has_ended {
            self.return_to(before);
            return Err(NeedsInput);
        }
        self.time_since_copy += (self.clock)().saturating_sub(started);
        let latest_copy = self.copies.back().map_or(0, |copy| copy.run.steps.taken);
        if self.steps() - latest_copy >= STEPS_BETWEEN_COPIES || self.time_since_copy >= TIME_BETWEEN_COPIES {
            self.copies.drain(..(self.copies.len() + 1).saturating_sub(MOST_COPIES));
            self.copies.push_back(self.now.clone());
            self.time_since_copy = Duration::ZERO;
        }
        Ok(())
    }

    /// Returns whether there was a step left to undo.
    pub fn step_back(&mut self) -> bool {
        let can = self.oldest_step() < self.steps();
        if can {
            self.return_to(self.steps() - 1);
        }
        can
    }

    fn return_to(&mut self, steps: u64) {
        self.copies.retain(|copy| copy.run.steps.taken <= steps);
        self.now = self.copies[self.copies.len() - 1].clone();
        while self.steps() < steps {
            self.now.step(&self.input);
        }
    }

    /// The run as it would be after the next step.
    pub fn next(&self) -> Run<'a> {
        let mut next = self.now.clone();
        next.step(&self.input);
        next.run
    }

    pub fn unread(&self) -> &[u8] {
        &self.input[self.now.consumed..]
    }

    pub fn give_line(&mut self, line: &str) {
        self.input.extend(line.bytes().chain([b'\n']));
    }

    pub fn end_input(&mut self, last: &str) {
        self.input.extend(last.bytes());
        self.input_has_ended = true;
    }

    /// Forgets the input that no step so far has seen, so that something else can be typed.
    pub fn drop_unread(&mut self) {
        self.input.truncate(self.now.looked_at.min(self.input.len()));
        self.input_has_ended = self.now.looked_at > self.input.len();
    }
}

impl Moment<'_> {
    fn step(&mut self, input: &[u8]) {
        let before = self.run.machine.registers();
        let Self { run, output, consumed, looked_at, .. } = self;
        run.step(&mut Console { input, output, consumed, looked_at });
        let machine = &*self.run.machine;
        let registers: Vec<_> =
            machine.changed_registers(&before).into_iter().map(|(name, _)| name).collect();
        if !registers.is_empty() || !machine.written().is_empty() {
            (self.changed_registers, self.changed_cells) = (registers, machine.written());
            self.latest_address = self.changed_cells.clone().next().unwrap_or(self.latest_address);
        }
        if self.output.len() > 2 * OUTPUT_KEPT {
            self.output.drain(..self.output.len() - OUTPUT_KEPT);
        }
    }
}

struct Console<'a> {
    input: &'a [u8],
    consumed: &'a mut usize,
    looked_at: &'a mut usize,
    output: &'a mut Vec<u8>,
}

impl Input for Console<'_> {
    fn peek(&mut self) -> Option<u8> {
        *self.looked_at = *self.consumed + 1;
        self.input.get(*self.consumed).copied()
    }

    fn advance(&mut self) {
        *self.consumed += 1;
    }
}

impl Output for Console<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.output.extend(bytes);
    }
}
