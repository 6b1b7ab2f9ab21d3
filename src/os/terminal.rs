//! The terminal: whether there is one, and taking over its screen.

use std::io::{self, BufWriter, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crossterm::event::{self, Event};
use crossterm::{cursor, terminal};
use ratatui::backend::CrosstermBackend;

use super::stream::{self, Stream};
use super::{interrupt, process};

/// Rust's own standard output fails on a terminal that another program has left non-blocking.
pub type Screen = ratatui::Terminal<CrosstermBackend<BufWriter<Stream>>>;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Whether someone can both see and type.
pub fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

pub fn wants_colour(stream: &Stream) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        && process::enable_escapes()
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
    crossterm::execute!(stream::output(), terminal::EnterAlternateScreen)?;
    Screen::new(CrosstermBackend::new(BufWriter::new(stream::output())))
}

/// Puts the terminal back as it was, if it has been taken over.
pub fn restore() -> io::Result<()> {
    if !IS_TAKEN.swap(false, Relaxed) {
        return Ok(());
    }
    terminal::disable_raw_mode()?;
    crossterm::execute!(stream::output(), terminal::LeaveAlternateScreen, cursor::Show)
}

/// A key or a change of size, if one comes in time.
pub fn next_event(patience: Duration) -> io::Result<Option<Event>> {
    event::poll(patience)?.then(event::read).transpose()
}
