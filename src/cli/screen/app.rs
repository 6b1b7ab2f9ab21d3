//! What the keys do, and the state that belongs to the screen and not to the program.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::base::diagnostic::{Refusal, Severity};
use crate::base::text::with_line_feeds;
use crate::machine::Location;
use crate::tools::debugger::{Command, Debugger, Notice, Row};

pub const HELP: [(&str, &str); 20] = [
    ("→ s n", "Step"),
    ("← u", "Step back"),
    ("o", "Step over a call"),
    ("f", "Finish this routine"),
    ("c C", "Continue to a breakpoint or a watched change; C goes backward"),
    ("t", "Run to the chosen line"),
    ("p Space", "Play or pause.  + and - change the speed"),
    ("↑ ↓ k j", "Choose a line.  Tab goes to the next file"),
    ("l", "Choose a line by its number or its label"),
    ("b", "Set or clear a breakpoint there"),
    ("B", "Stop there only on a condition or a count"),
    ("g", "Go back to the instruction that last wrote a value"),
    ("w", "Watch a register or an address, or stop watching it"),
    ("e", "Change a value"),
    ("x", "Hexadecimal, on or off"),
    ("m", "Show memory at an address"),
    ("[ ] { }", "Scroll memory, and the output"),
    ("Backspace", "Drop the input that has not been read"),
    ("r", "Load the file again, and restart"),
    ("q", "Quit"),
];

#[derive(Debug, PartialEq)]
pub enum Exit {
    Quit,
    Reload,
}

/// A command that needs some text.
#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Writer,
    Watch,
    Change,
    Memory,
    Line,
    Condition,
}

impl Question {
    pub fn of(key: char) -> Option<Self> {
        match key {
            'g' => Some(Self::Writer),
            'w' => Some(Self::Watch),
            'e' => Some(Self::Change),
            'm' => Some(Self::Memory),
            'l' => Some(Self::Line),
            'B' => Some(Self::Condition),
            _ => None,
        }
    }
}

pub struct App<'a> {
    pub debugger: Debugger<'a>,
    /// The selected row. It follows the program until the user moves it.
    pub cursor: Row,
    /// The address that the user has asked to see. Without one, memory shows the latest change.
    pub memory_focus: Option<i64>,
    /// How many rows the user has scrolled from there, and back from the end of the output.
    pub memory_scroll: Scroll,
    pub output_scroll: Scroll,
    pub shows_help: bool,
    pub question: Option<Question>,
    /// The answer to that so far.
    pub answer: String,
    /// The unfinished line of the program's input.
    pub typed: String,
}

/// Only drawing finds out how far there is to go, so it pulls this back from beyond either end.
pub type Scroll = std::cell::Cell<isize>;

/// Windows reports AltGr, which types `@` and `[` on many keyboards, as Ctrl with Alt.
pub fn is_control(key: KeyEvent) -> bool {
    key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT)
}

impl<'a> App<'a> {
    pub fn new(debugger: Debugger<'a>) -> Self {
        Self {
            cursor: debugger.current_row().unwrap_or_default(),
            debugger,
            memory_focus: None,
            memory_scroll: Scroll::default(),
            output_scroll: Scroll::default(),
            shows_help: false,
            question: None,
            answer: String::new(),
            typed: String::new(),
        }
    }

    pub fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    /// Shows the errors of a program that could not be loaded again.
    pub fn refuse(&mut self, refusal: &Refusal) {
        self.debugger.refuse(refusal);
        let errors = self.debugger.listing().remarks.iter().filter(|said| said.severity == Severity::Error);
        self.cursor = errors.filter_map(|error| error.row).next().unwrap_or_default();
    }

    pub fn press(&mut self, key: KeyEvent) -> Option<Exit> {
        self.debugger.notice = None;
        let showed_help = std::mem::take(&mut self.shows_help);
        match key.code {
            KeyCode::Char('c') if is_control(key) && !self.debugger.is_moving() => return Some(Exit::Quit),
            KeyCode::Char('c') if is_control(key) => self.obey(Command::Pause),
            _ if showed_help => {}
            _ if let Some(question) = self.question => self.type_answer(question, key),
            _ if self.debugger.is_waiting => self.type_input(key),
            KeyCode::Char('q') => return Some(Exit::Quit),
            KeyCode::Char('r') => return Some(Exit::Reload),
            code => match self.command(code) {
                Some(command) => self.obey(command),
                None => self.look(code),
            },
        }
        None
    }

    fn command(&self, code: KeyCode) -> Option<Command> {
        Some(match code {
            KeyCode::Right | KeyCode::Char('s' | 'n') => Command::Step,
            KeyCode::Left | KeyCode::Char('u') => Command::StepBack,
            KeyCode::Char('o') => Command::StepOver,
            KeyCode::Char('f') => Command::StepOut,
            KeyCode::Char('c') => Command::Continue,
            KeyCode::Char('C') => Command::ContinueBack,
            KeyCode::Char('t') => Command::RunTo(self.cursor),
            KeyCode::Char('p' | ' ') if !self.debugger.is_moving() => Command::Play,
            KeyCode::Char('p' | ' ') | KeyCode::Esc => Command::Pause,
            KeyCode::Char('+' | '=') => Command::ChangeSpeed(1),
            KeyCode::Char('-') => Command::ChangeSpeed(-1),
            KeyCode::Char('b') => Command::ToggleBreakpoint(self.cursor),
            KeyCode::Char('x') => Command::ToggleHexadecimal,
            KeyCode::Backspace => Command::DropUnread,
            _ => return None,
        })
    }

    /// The keys that change only what is shown.
    fn look(&mut self, code: KeyCode) {
        match code {
            KeyCode::Up | KeyCode::Char('k') => self.move_cursor(-1),
            KeyCode::Down | KeyCode::Char('j') => self.move_cursor(1),
            KeyCode::PageUp => self.move_cursor(-10),
            KeyCode::PageDown => self.move_cursor(10),
            KeyCode::Tab => {
                self.cursor = Row { file: (self.cursor.file + 1) % self.debugger.listing().files(), line: 0 }
            }
            KeyCode::Char('[') => *self.memory_scroll.get_mut() -= 1,
            KeyCode::Char(']') => *self.memory_scroll.get_mut() += 1,
            KeyCode::Char('{') => *self.output_scroll.get_mut() -= 1,
            KeyCode::Char('}') => *self.output_scroll.get_mut() += 1,
            KeyCode::Char('?') | KeyCode::F(1) => self.shows_help = true,
            KeyCode::Char(key) if Question::of(key).is_some() && !self.debugger.is_refused() => {
                self.obey(Command::Pause);
                self.question = Question::of(key);
            }
            _ => {}
        }
    }

    /// Whole lines go to the program, which reads them when it likes. The rest waits for Enter.
    pub fn paste(&mut self, text: &str) {
        let text = with_line_feeds(text);
        if self.is_asking() {
            return self.answer.push_str(text.lines().next().unwrap_or_default());
        }
        self.shows_help = false;
        self.typed += &text;
        if let Some(end) = self.typed.rfind('\n') {
            let lines = self.typed.drain(..=end).collect();
            self.obey(Command::Give(lines));
        }
    }

    /// As [`Debugger::tick`].
    pub fn tick(&mut self, elapsed: Duration, budget: Duration) {
        if self.debugger.tick(elapsed, budget) {
            self.follow();
        }
    }

    fn obey(&mut self, command: Command) {
        let steps = self.debugger.history.steps();
        self.debugger.obey(command);
        if self.debugger.history.steps() != steps {
            self.follow();
        }
    }

    fn type_input(&mut self, key: KeyEvent) {
        match key.code {
            KeyCode::Enter => self.paste("\n"),
            KeyCode::Char('d' | 'z') if is_control(key) => {
                let rest = std::mem::take(&mut self.typed);
                self.obey(Command::EndInput(rest));
            }
            KeyCode::Esc => {
                self.typed.clear();
                self.obey(Command::Pause);
            }
            _ => edit(&mut self.typed, key),
        }
    }

    fn type_answer(&mut self, question: Question, key: KeyEvent) {
        if !matches!(key.code, KeyCode::Enter | KeyCode::Esc) {
            return edit(&mut self.answer, key);
        }
        let answer = std::mem::take(&mut self.answer);
        self.question = None;
        if key.code == KeyCode::Enter
            && let Err(problem) = self.carry_out(question, &answer)
        {
            self.debugger.notice = Some(Notice::Problem(problem));
        }
    }

    fn carry_out(&mut self, question: Question, answer: &str) -> Result<(), String> {
        let machine = &*self.debugger.history.now.run.machine;
        let location = |text: &str| match self.debugger.subject() {
            Some(subject) if text.trim().is_empty() => Ok(subject),
            _ => self.debugger.location(text),
        };
        let command = match question {
            Question::Writer => Command::GoToWriter(location(answer)?),
            Question::Watch => Command::ToggleWatch(location(answer)?),
            Question::Change => {
                let parts = answer.split_once('=').or_else(|| answer.trim().split_once(' '));
                let (target, value) =
                    parts.ok_or("give a register or an address, then `=` and its new value")?;
                self.debugger.changing(location(target)?, value)?
            }
            Question::Condition => Command::SetBreakpoint(self.cursor, self.debugger.breakpoint(answer)?),
            Question::Line => {
                self.cursor = self.debugger.row_named(answer, self.cursor.file)?;
                return Ok(());
            }
            Question::Memory => {
                self.memory_focus = match answer.trim().is_empty() {
                    true => None,
                    false => match location(answer)? {
                        Location::Cell(address) => Some(address),
                        Location::Register(number) => machine.register(number).small(),
                    },
                };
                self.memory_scroll.set(0);
                return Ok(());
            }
        };
        self.obey(command);
        Ok(())
    }

    fn move_cursor(&mut self, rows: isize) {
        let last = self.debugger.listing().length(self.cursor.file).saturating_sub(1);
        self.cursor.line = self.cursor.line.saturating_add_signed(rows).min(last);
    }

    fn follow(&mut self) {
        self.cursor = self.debugger.current_row().unwrap_or(self.cursor);
        self.output_scroll.set(0);
        if self.memory_focus.is_none() {
            self.memory_scroll.set(0);
        }
    }
}

fn edit(line: &mut String, key: KeyEvent) {
    match key.code {
        KeyCode::Backspace => _ = line.pop(),
        KeyCode::Char(character) if !is_control(key) => line.push(character),
        _ => {}
    }
}
