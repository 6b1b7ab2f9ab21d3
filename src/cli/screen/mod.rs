//! `gfsc debug`: draws the debugger in a terminal, and passes it the keys.

mod app;
mod panels;
mod view;

use std::io;
use std::time::Duration;

use crossterm::event::{Event, KeyEventKind};

use crate::debugger::Debugger;
use crate::lang::Loaded;
use crate::os::terminal::{self, Screen};
use crate::os::{clock, interrupt};
use app::App;

/// The time between frames while the program runs, and between looks for a signal while it does not.
const FRAME: Duration = Duration::from_millis(30);
const IDLE: Duration = Duration::from_millis(200);
/// Given no time at all, crossterm would not look for a key.
const GLANCE: Duration = Duration::from_millis(1);

/// Takes over the terminal until the user quits. Without `input`, the program's input is typed.
pub fn run(loaded: &Loaded, input: Option<Vec<u8>>, colour: bool) -> io::Result<()> {
    terminal::with_screen(|screen| {
        interact(screen, App::new(Debugger::new(loaded, input, &clock::now)), colour)
    })
}

fn interact(screen: &mut Screen, mut app: App<'_>, colour: bool) -> io::Result<()> {
    let (mut latest_tick, mut is_stale) = (clock::now(), true);
    while !app.has_quit && !interrupt::is_pending() {
        if !terminal::is_interactive() {
            return Err(io::Error::other("it was closed"));
        }
        if is_stale {
            screen.draw(|frame| view::draw(frame, &app, colour))?;
        }
        is_stale = app.debugger.is_moving();
        let mut patience = if app.debugger.is_at_full_speed() {
            GLANCE
        } else if is_stale {
            FRAME
        } else {
            IDLE
        };
        while let Some(event) = terminal::next_event(std::mem::replace(&mut patience, GLANCE))? {
            is_stale = true;
            if let Event::Key(key) = event
                && key.kind != KeyEventKind::Release
            {
                app.press(key);
                latest_tick = clock::now();
            }
        }
        let now = clock::now();
        app.tick(now - std::mem::replace(&mut latest_tick, now), FRAME);
    }
    Ok(())
}

#[cfg(test)]
mod tests;
