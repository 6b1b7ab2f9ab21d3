//! `gfsc debug`: draws the debugger in a terminal, and passes it the keys.

mod app;
mod keys;
mod message;
mod panels;
mod source;
mod view;
mod wrap;

use std::io;
use std::rc::Rc;
use std::time::Duration;

use crate::base::diagnostic::Refusal;
use crate::lang::Loaded;
use crate::os::terminal::{self, Screen};
use crate::os::{clock, interrupt};
use crate::tools::debugger::{Debugger, Setup};
use app::{App, Exit};
use keys::Keys;

/// The time between frames while the program runs, and between looks for a signal while it does not.
const FRAME: Duration = Duration::from_millis(30);
const IDLE: Duration = Duration::from_millis(200);
/// Given no time at all, crossterm would not look for a key.
const GLANCE: Duration = Duration::from_millis(1);
/// A paste that has begun may pause for this long. A key that is held down repeats more slowly.
const GAP_IN_A_PASTE: Duration = Duration::from_millis(8);

#[derive(Clone)]
pub struct Session {
    pub loaded: Rc<Loaded>,
    pub setup: Setup,
}

type Reload<'a> = &'a dyn Fn(&Session) -> Result<Session, Refusal>;

/// Takes over the terminal until the user quits.
pub fn run(mut session: Session, reload: Reload<'_>, colour: bool) -> io::Result<()> {
    terminal::with_screen(|screen| {
        let (mut earlier, mut keys) = (None, Keys::default());
        loop {
            let loaded = Rc::clone(&session.loaded);
            let mut debugger = Debugger::new(&loaded, session.setup.clone(), &clock::now);
            if let Some(earlier) = earlier {
                debugger.resume(earlier);
            }
            let mut app = App::new(debugger);
            let next = loop {
                match interact(screen, &mut app, &mut keys, colour)? {
                    Exit::Quit => return Ok(()),
                    Exit::Reload => match reload(&session) {
                        Ok(next) => break next,
                        Err(refusal) => app.refuse(&refusal),
                    },
                }
            };
            earlier = Some(app.debugger.end());
            session = next;
        }
    })
}

fn interact(screen: &mut Screen, app: &mut App<'_>, keys: &mut Keys, colour: bool) -> io::Result<Exit> {
    let (mut latest_tick, mut is_stale) = (clock::now(), true);
    while !interrupt::is_pending() {
        if !terminal::is_interactive() {
            return Err(io::Error::other("it was closed"));
        }
        if keys.len() > 0 {
            latest_tick = clock::now();
        }
        if let Some(exit) = keys.pass_to(app) {
            return Ok(exit);
        }
        let now = clock::now();
        is_stale |= app.debugger.is_moving();
        app.tick(now - std::mem::replace(&mut latest_tick, now), FRAME);
        if std::mem::take(&mut is_stale) {
            screen.draw(|frame| view::draw(frame, app, colour))?;
        }
        let mut patience = match app.debugger.is_moving() {
            true if app.debugger.is_at_full_speed() => GLANCE,
            true => FRAME,
            false => IDLE,
        };
        while let Some(event) = terminal::next_event(patience)? {
            is_stale = true;
            keys.add(event);
            patience = if keys.len() > 1 { GAP_IN_A_PASTE } else { GLANCE };
            if keys.is_full() {
                break;
            }
        }
    }
    Ok(Exit::Quit)
}

#[cfg(test)]
mod tests;
