//! The terminal: whether there is one, and taking over its screen.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crossterm::event::{self, Event};
use crossterm::terminal;
use gfsc_runtime::process::stream::{INPUT, OUTPUT, is_terminal};

use super::interrupt;
use super::stream::Stream;
use super::system::display;
pub use super::system::display::write_coloured;

pub type Screen = ratatui::Terminal<display::Backend>;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Whether someone can both see and type. Rust's own test would also take the pipes of Git Bash and MSYS for a terminal,
/// although keys cannot be read from them.
pub fn is_interactive() -> bool {
    is_terminal(INPUT) && is_terminal(OUTPUT)
}

pub fn wants_colour(stream: &Stream) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Gives `work` the whole screen and every key. It has to return once a signal is pending.
pub fn with_screen(work: impl FnOnce(&mut Screen) -> io::Result<()>) -> io::Result<()> {
    let _deferred = interrupt::defer();
    let result = take_over().and_then(|screen| {
        // Its destructor would report a closed terminal on that same terminal, and panic.
        work(&mut std::mem::ManuallyDrop::new(screen))
    });
    result.and(restore())
}

fn take_over() -> io::Result<Screen> {
    IS_TAKEN.store(true, Relaxed);
    terminal::enable_raw_mode()?;
    Screen::new(display::enter()?)
}

/// Puts the terminal back as it was, if it has been taken over.
pub fn restore() -> io::Result<()> {
    if !IS_TAKEN.swap(false, Relaxed) {
        return Ok(());
    }
    terminal::disable_raw_mode()?;
    display::leave()
}

/// A key or a change of size, if one comes in time.
pub fn next_event(patience: Duration) -> io::Result<Option<Event>> {
    event::poll(patience)?.then(event::read).transpose()
}
