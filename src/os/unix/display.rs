//! Colours and the whole screen, through escape sequences.

use std::io::{self, BufWriter, Write};

use crossterm::{cursor, event, terminal};
use ratatui::backend::CrosstermBackend;

use crate::os::stream::{self, Stream};

/// Rust's own standard output fails on a terminal that another program has left non-blocking.
pub type Backend = CrosstermBackend<BufWriter<Stream>>;

/// Writes text that has escape sequences for colours to a terminal.
pub fn write_coloured(mut stream: Stream, text: &str) -> io::Result<()> {
    stream.write_all(text.as_bytes())
}

/// Shows an empty screen, and keeps the old one for [`leave`]. The terminal is asked to mark what is pasted.
pub fn enter() -> io::Result<Backend> {
    crossterm::execute!(stream::output(), terminal::EnterAlternateScreen, event::EnableBracketedPaste)?;
    Ok(CrosstermBackend::new(BufWriter::new(stream::output())))
}

pub fn leave() -> io::Result<()> {
    crossterm::execute!(
        stream::output(),
        event::DisableBracketedPaste,
        terminal::LeaveAlternateScreen,
        cursor::Show
    )
}
