//! Tells pasted text from keys, so that a `q` in a program's input does not quit.
//!
//! Most terminals mark a paste. For the others, and for Windows, a line that arrives all at once is taken for one.

use std::collections::VecDeque;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind};

use super::app::{App, Exit, Question, is_control};

const MOST_AT_ONCE: usize = 1 << 16;

enum Arrival {
    Key(KeyEvent),
    Paste(String),
}

/// What has arrived at once.
#[derive(Default)]
pub struct Keys {
    arrivals: VecDeque<Arrival>,
    /// Without one, there is no need to look for a paste before each key.
    has_line_end: bool,
}

impl Keys {
    pub fn add(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                let arrival = Arrival::Key(key);
                self.has_line_end &= !self.arrivals.is_empty();
                self.has_line_end |= matches!(character(&arrival), Some('\r' | '\n'));
                self.arrivals.push_back(arrival);
            }
            Event::Paste(text) => self.arrivals.push_back(Arrival::Paste(text)),
            _ => {}
        }
    }

    pub fn len(&self) -> usize {
        self.arrivals.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= MOST_AT_ONCE
    }

    /// What comes after a key that ends the session is kept for the next.
    pub fn pass_to(&mut self, app: &mut App<'_>) -> Option<Exit> {
        loop {
            if self.has_line_end && !app.is_asking() {
                self.gather_paste(app.debugger.is_waiting);
            }
            match self.arrivals.pop_front()? {
                Arrival::Paste(text) => app.paste(&text),
                Arrival::Key(key) => match app.press(key) {
                    None => {}
                    exit => return exit,
                },
            }
        }
    }

    /// Turns the characters at the front into a paste, if a line ends among them.
    fn gather_paste(&mut self, is_waiting: bool) {
        let text: String = self.arrivals.iter().map_while(character).collect();
        let is_command =
            !is_waiting && (text.trim().is_empty() || text.starts_with(|key| Question::of(key).is_some()));
        if text.contains(['\r', '\n']) && !is_command {
            self.arrivals.drain(..text.chars().count());
            self.arrivals.push_front(Arrival::Paste(text));
        }
    }
}

fn character(arrival: &Arrival) -> Option<char> {
    let Arrival::Key(key) = arrival else { return None };
    match key.code {
        KeyCode::Enter => Some('\r'),
        KeyCode::Tab => Some('\t'),
        // That is how a line feed arrives.
        KeyCode::Char('j') if is_control(*key) => Some('\n'),
        KeyCode::Char(character) if !is_control(*key) => Some(character),
        _ => None,
    }
}
