//! What the keys do, and the state that belongs to the screen and not to the program.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::debugger::{Debugger, Motion, Row};

pub struct App<'a> {
    pub debugger: Debugger<'a>,
    /// The selected row. It follows the program until the user moves it.
    pub cursor: Row,
    /// How many rows of memory the user has scrolled from the latest change.
    pub memory_scroll: isize,
    /// The line being typed, while the program waits for one.
    typed: String,
    pub has_quit: bool,
}

impl<'a> App<'a> {
    pub fn new(debugger: Debugger<'a>) -> Self {
        let mut app =
            Self { debugger, cursor: (0, 0), memory_scroll: 0, typed: String::new(), has_quit: false };
        app.follow();
        app
    }

    pub fn typing(&self) -> Option<&str> {
        self.debugger.is_waiting.then_some(&self.typed)
    }

    pub fn press(&mut self, key: KeyEvent) {
        let debugger = &mut self.debugger;
        debugger.notice = None;
        // Windows reports AltGr, which types `@` and `[` on many keyboards, as Ctrl with Alt.
        let is_control =
            key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        match key.code {
            KeyCode::Char('c') if is_control && !debugger.is_moving() => self.has_quit = true,
            KeyCode::Char('c') if is_control => debugger.pause(),
            code if debugger.is_waiting => self.type_input(code, is_control),
            KeyCode::Char('q') => self.has_quit = true,
            KeyCode::Right | KeyCode::Char('s' | 'n') => {
                debugger.pause();
                self.step();
            }
            KeyCode::Left | KeyCode::Char('u') => {
                debugger.step_back();
                self.follow();
            }
            KeyCode::Char('p' | ' ') if !debugger.is_moving() => debugger.motion = Motion::Playing,
            KeyCode::Char('p' | ' ') | KeyCode::Esc => debugger.pause(),
            KeyCode::Char('c') => debugger.motion = Motion::Continuing,
            KeyCode::Char('+' | '=') => debugger.change_speed(1),
            KeyCode::Char('-') => debugger.change_speed(-1),
            KeyCode::Char('b') => debugger.toggle_breakpoint(self.cursor),
            KeyCode::Char('r') => {
                debugger.restart();
                self.follow();
            }
            KeyCode::Up | KeyCode::Char('k') => self.move_cursor(-1),
            KeyCode::Down | KeyCode::Char('j') => self.move_cursor(1),
            KeyCode::PageUp => self.move_cursor(-10),
            KeyCode::PageDown => self.move_cursor(10),
            KeyCode::Tab => self.cursor = ((self.cursor.0 + 1) % debugger.listing.files(), 0),
            KeyCode::Char('[') => self.memory_scroll -= 1,
            KeyCode::Char(']') => self.memory_scroll += 1,
            KeyCode::Backspace if debugger.input_is_typed() => debugger.history.drop_unread(),
            _ => {}
        }
    }

    /// As [`Debugger::tick`].
    pub fn tick(&mut self, elapsed: Duration, budget: Duration) {
        if self.debugger.tick(elapsed, budget) {
            self.follow();
        }
    }

    fn step(&mut self) {
        if self.debugger.step() {
            self.follow();
        }
    }

    fn type_input(&mut self, code: KeyCode, is_control: bool) {
        match code {
            KeyCode::Enter => {
                self.debugger.history.give_line(&std::mem::take(&mut self.typed));
                self.step();
            }
            KeyCode::Char('d' | 'z') if is_control => {
                self.debugger.history.end_input(&std::mem::take(&mut self.typed));
                self.step();
            }
            KeyCode::Esc => {
                self.typed.clear();
                self.debugger.pause();
            }
            KeyCode::Backspace => _ = self.typed.pop(),
            KeyCode::Char(character) if !is_control => self.typed.push(character),
            _ => {}
        }
    }

    fn move_cursor(&mut self, rows: isize) {
        let (file, row) = self.cursor;
        let last = self.debugger.listing.length(file).saturating_sub(1);
        self.cursor = (file, row.saturating_add_signed(rows).min(last));
    }

    fn follow(&mut self) {
        self.cursor = self.debugger.current_row().unwrap_or(self.cursor);
        self.memory_scroll = 0;
    }
}
