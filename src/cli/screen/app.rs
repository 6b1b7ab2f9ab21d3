//! What the keys do.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::debugger::history::History;
use crate::debugger::listing::{Listing, Row};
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

pub struct App<'a> {
    loaded: &'a Loaded,
    input_file: Option<Vec<u8>>,
    pub history: History<'a>,
    pub listing: Listing<'a>,
    pub motion: Motion,
    speed: usize,
    /// Time that has passed while playing and has not yet become steps.
    owed: Duration,
    pub breakpoints: BTreeSet<Row>,
    /// The selected row. It follows the program until the user moves it.
    pub cursor: Row,
    /// How many rows of memory the user has scrolled from the latest change.
    pub memory_scroll: isize,
    /// The line being typed, while the program waits for one.
    pub typing: Option<String>,
    pub notice: &'static str,
    pub has_quit: bool,
}

impl<'a> App<'a> {
    pub fn new(loaded: &'a Loaded, input_file: Option<Vec<u8>>) -> Self {
        let mut app = Self {
            loaded,
            history: History::new(loaded, input_file.clone()),
            input_file,
            listing: Listing::of(loaded),
            motion: Motion::Paused,
            speed: 3,
            owed: Duration::ZERO,
            breakpoints: BTreeSet::new(),
            cursor: (0, 0),
            memory_scroll: 0,
            typing: None,
            notice: "",
            has_quit: false,
        };
        app.follow();
        app
    }

    pub fn speed(&self) -> u32 {
        SPEEDS[self.speed]
    }

    pub fn is_moving(&self) -> bool {
        self.motion != Motion::Paused && self.typing.is_none()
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

    pub fn press(&mut self, key: KeyEvent) {
        self.notice = "";
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            KeyCode::Char('c') if is_control && !self.is_moving() => self.has_quit = true,
            KeyCode::Char('c') if is_control => self.motion = Motion::Paused,
            code if self.typing.is_some() => self.type_input(code, is_control),
            KeyCode::Char('q') => self.has_quit = true,
            KeyCode::Right | KeyCode::Char('s' | 'n') => {
                self.motion = Motion::Paused;
                self.step();
            }
            KeyCode::Left | KeyCode::Char('u') => self.step_back(),
            KeyCode::Char('p' | ' ') => {
                self.motion = if self.is_moving() { Motion::Paused } else { Motion::Playing }
            }
            KeyCode::Char('c') => self.motion = Motion::Continuing,
            KeyCode::Esc => self.motion = Motion::Paused,
            KeyCode::Char('+' | '=') => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
            KeyCode::Char('-') => self.speed = self.speed.saturating_sub(1),
            KeyCode::Char('b') => self.toggle_breakpoint(),
            KeyCode::Char('r') => {
                (self.history, self.motion) =
                    (History::new(self.loaded, self.input_file.clone()), Motion::Paused);
                self.follow();
            }
            KeyCode::Up | KeyCode::Char('k') => self.move_cursor(-1),
            KeyCode::Down | KeyCode::Char('j') => self.move_cursor(1),
            KeyCode::PageUp => self.move_cursor(-10),
            KeyCode::PageDown => self.move_cursor(10),
            KeyCode::Tab => self.cursor = ((self.cursor.0 + 1) % self.listing.files(), 0),
            KeyCode::Char('[') => self.memory_scroll -= 1,
            KeyCode::Char(']') => self.memory_scroll += 1,
            KeyCode::Backspace if self.input_is_typed() => self.history.drop_unread(),
            _ => {}
        }
    }

    /// Moves the program on after `elapsed` has passed, for no longer than `budget`.
    pub fn tick(&mut self, elapsed: Duration, budget: Duration) {
        let (started, interval) = (Instant::now(), Duration::from_secs(1) / self.speed());
        self.owed = if self.motion == Motion::Playing {
            (self.owed + elapsed).min(interval + 4 * budget)
        } else {
            Duration::ZERO
        };
        while self.is_moving()
            && started.elapsed() < budget
            && (self.motion == Motion::Continuing || self.owed >= interval)
        {
            self.owed = self.owed.saturating_sub(interval);
            self.step();
        }
    }

    fn step(&mut self) {
        if self.history.now.run.stop.is_none() && self.history.step().is_err() {
            self.typing = Some(String::new());
            return;
        }
        self.follow();
        if self.history.now.run.stop.is_some() {
            self.motion = Motion::Paused;
        } else if self.is_moving() && self.current_row().is_some_and(|row| self.breakpoints.contains(&row)) {
            (self.motion, self.notice) = (Motion::Paused, "Stopped at a breakpoint.");
        }
    }

    fn step_back(&mut self) {
        self.motion = Motion::Paused;
        if !self.history.step_back() && self.history.steps() > 0 {
            self.notice = "This is as far back as the history goes. Press r to restart.";
        }
        self.follow();
    }

    fn type_input(&mut self, code: KeyCode, is_control: bool) {
        let mut line = self.typing.take().unwrap_or_default();
        match code {
            KeyCode::Enter => self.history.give_line(&line),
            KeyCode::Char('d') if is_control => self.history.end_input(&line),
            KeyCode::Esc => return self.motion = Motion::Paused,
            other => {
                match other {
                    KeyCode::Backspace => _ = line.pop(),
                    KeyCode::Char(character) if !is_control => line.push(character),
                    _ => {}
                }
                return self.typing = Some(line);
            }
        }
        self.step();
    }

    fn toggle_breakpoint(&mut self) {
        match self.listing.instruction_from(self.cursor) {
            Some(row) if !self.breakpoints.remove(&row) => _ = self.breakpoints.insert(row),
            Some(_) => {}
            None => self.notice = "There is no instruction at or after this line.",
        }
    }

    fn move_cursor(&mut self, rows: isize) {
        self.cursor.1 = self
            .cursor
            .1
            .saturating_add_signed(rows)
            .min(self.listing.length(self.cursor.0).saturating_sub(1));
    }

    fn follow(&mut self) {
        self.cursor = self.current_row().unwrap_or(self.cursor);
        self.memory_scroll = 0;
    }
}
