//! The debugger as a state machine. It knows no screen and no keys: whatever shows it calls its methods.

mod history;
mod listing;

use std::collections::BTreeSet;
use std::time::Duration;

pub use history::{Clock, History};
pub use listing::{Listing, Row};

use crate::lang::Loaded;

/// Steps a second.
const SPEEDS: [u32; 10] = [1, 2, 5, 10, 20, 50, 100, 500, 2_000, 10_000];

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Paused,
    Playing,
    /// At full speed.
    Continuing,
}

/// Something that has just happened, and that the state alone does not show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notice {
    Breakpoint,
    EndOfHistory,
    NoInstruction,
}

pub struct Debugger<'a> {
    loaded: &'a Loaded,
    clock: Clock<'a>,
    input_file: Option<Vec<u8>>,
    pub history: History<'a>,
    pub listing: Listing<'a>,
    pub motion: Motion,
    speed: usize,
    /// Time that has passed while playing and has not yet become steps.
    owed: Duration,
    pub breakpoints: BTreeSet<Row>,
    /// Whether the next step needs a line that has not been given. The motion goes on once it has.
    pub is_waiting: bool,
    pub notice: Option<Notice>,
}

impl<'a> Debugger<'a> {
    /// Without `input_file`, the program's input is given a line at a time.
    pub fn new(loaded: &'a Loaded, input_file: Option<Vec<u8>>, clock: Clock<'a>) -> Self {
        Self {
            loaded,
            clock,
            history: History::new(loaded, input_file.clone(), clock),
            input_file,
            listing: Listing::of(loaded),
            motion: Motion::Paused,
            speed: 3,
            owed: Duration::ZERO,
            breakpoints: BTreeSet::new(),
            is_waiting: false,
            notice: None,
        }
    }

    pub fn speed(&self) -> u32 {
        SPEEDS[self.speed]
    }

    pub fn change_speed(&mut self, notches: isize) {
        self.speed = self.speed.saturating_add_signed(notches).min(SPEEDS.len() - 1);
    }

    pub fn is_moving(&self) -> bool {
        self.motion != Motion::Paused && !self.is_waiting
    }

    pub fn is_at_full_speed(&self) -> bool {
        self.is_moving() && self.motion == Motion::Continuing
    }

    pub fn input_is_typed(&self) -> bool {
        self.input_file.is_none()
    }

    /// The row of the next instruction, or of the one that faulted.
    pub fn current_row(&self) -> Option<Row> {
        let machine = &self.history.now.run.machine;
        self.listing.row(machine.position()).filter(|_| machine.exit_status().is_none())
    }

    /// Where the next step lands, unless that is simply the next instruction.
    pub fn landing_row(&self) -> Option<Row> {
        let ((file, row), next) = (self.current_row()?, self.history.next());
        let landing = self.listing.row(next.machine.position()).filter(|_| next.stop.is_none())?;
        (Some(landing) != self.listing.instruction_from((file, row + 1))).then_some(landing)
    }

    /// Also stops waiting for input.
    pub fn pause(&mut self) {
        (self.motion, self.is_waiting) = (Motion::Paused, false);
    }

    pub fn restart(&mut self) {
        self.history = History::new(self.loaded, self.input_file.clone(), self.clock);
        self.pause();
    }

    /// Moves the program on after `elapsed` has passed, for no longer than `budget`. Says whether it moved.
    pub fn tick(&mut self, elapsed: Duration, budget: Duration) -> bool {
        let (deadline, interval) = ((self.clock)() + budget, Duration::from_secs(1) / self.speed());
        self.owed = if self.motion == Motion::Playing {
            (self.owed + elapsed).min(interval + 4 * budget)
        } else {
            Duration::ZERO
        };
        let mut has_moved = false;
        while self.is_moving()
            && (self.clock)() < deadline
            && (self.is_at_full_speed() || self.owed >= interval)
        {
            self.owed = self.owed.saturating_sub(interval);
            has_moved |= self.step();
        }
        has_moved
    }

    /// Returns false, and starts waiting, if the step needs more input.
    pub fn step(&mut self) -> bool {
        self.is_waiting = self.history.now.run.stop.is_none() && self.history.step().is_err();
        if self.history.now.run.stop.is_some() {
            self.pause();
        } else if self.is_moving() && self.current_row().is_some_and(|row| self.breakpoints.contains(&row)) {
            self.pause();
            self.notice = Some(Notice::Breakpoint);
        }
        !self.is_waiting
    }

    pub fn step_back(&mut self) {
        self.pause();
        if !self.history.step_back() && self.history.steps() > 0 {
            self.notice = Some(Notice::EndOfHistory);
        }
    }

    /// Sets or clears the breakpoint on the first instruction at or after `row`.
    pub fn toggle_breakpoint(&mut self, row: Row) {
        match self.listing.instruction_from(row) {
            Some(row) if !self.breakpoints.remove(&row) => _ = self.breakpoints.insert(row),
            Some(_) => {}
            None => self.notice = Some(Notice::NoInstruction),
        }
    }
}

#[cfg(test)]
#[test]
fn it_runs_with_no_screen_and_no_clock() {
    let loaded = crate::run::testing::loaded("echo.asm", "read $0\n# Twice.\nwrite $0\nwrite $0");
    let mut debugger = Debugger::new(&loaded, None, &|| Duration::ZERO);
    debugger.toggle_breakpoint((0, 1));
    debugger.motion = Motion::Continuing;
    assert!(!debugger.tick(Duration::ZERO, Duration::from_secs(1)) && debugger.is_waiting);
    debugger.history.give_line("7");
    debugger.step();
    assert_eq!((debugger.current_row(), debugger.notice), (Some((0, 2)), Some(Notice::Breakpoint)));
    debugger.step();
    assert_eq!(debugger.history.now.output, b"$ [ 0 ] 7\n");
    debugger.step_back();
    assert_eq!(debugger.history.now.output, b"");
}
