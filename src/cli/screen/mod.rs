//! `gfsc debug`: a terminal interface on a reference interpreter.

mod app;
mod panels;
mod view;

use std::io::{self, BufWriter, IsTerminal};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyEventKind};
use crossterm::terminal;
use ratatui::backend::CrosstermBackend;

use crate::lang::Loaded;
use crate::os::interrupt;
use crate::os::stream::Stream;
use app::App;

/// The time between frames while the program runs, and between looks for a signal while it does not.
const FRAME: Duration = Duration::from_millis(30);
const IDLE: Duration = Duration::from_millis(200);
/// Given no time at all, crossterm would not look for a key.
const GLANCE: Duration = Duration::from_millis(1);

/// Takes over the terminal until the user quits. Without `input`, the program's input is typed.
pub fn run(loaded: &Loaded, input: Option<Vec<u8>>, colour: bool) -> io::Result<()> {
    // A signal ends the loop, so that the terminal is restored first.
    let _deferred = interrupt::defer();
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let _ = restore();
        report(panic);
    }));
    let result = take_over().and_then(|mut terminal| {
        let result = interact(&mut terminal, App::new(loaded, input), colour);
        if terminal.show_cursor().is_err() {
            // Its destructor would report that on the same closed terminal, and panic.
            std::mem::forget(terminal);
        }
        result
    });
    result.and(restore())
}

/// Rust's own standard output fails on a terminal that another program has left non-blocking.
type Terminal = ratatui::Terminal<CrosstermBackend<BufWriter<Stream<io::Stdout>>>>;

fn take_over() -> io::Result<Terminal> {
    terminal::enable_raw_mode()?;
    crossterm::execute!(Stream(io::stdout()), terminal::EnterAlternateScreen)?;
    Terminal::new(CrosstermBackend::new(BufWriter::new(Stream(io::stdout()))))
}

fn restore() -> io::Result<()> {
    terminal::disable_raw_mode()?;
    crossterm::execute!(Stream(io::stdout()), terminal::LeaveAlternateScreen)
}

fn interact(terminal: &mut Terminal, mut app: App<'_>, colour: bool) -> io::Result<()> {
    let (mut latest_tick, mut is_stale) = (Instant::now(), true);
    while !app.has_quit && !interrupt::is_pending() {
        if !io::stdin().is_terminal() {
            return Err(io::Error::other("it was closed"));
        }
        if is_stale {
            terminal.draw(|frame| view::draw(frame, &app, colour))?;
        }
        is_stale = app.is_moving();
        let mut patience = if app.is_at_full_speed() {
            GLANCE
        } else if is_stale {
            FRAME
        } else {
            IDLE
        };
        while event::poll(std::mem::replace(&mut patience, GLANCE))? {
            is_stale = true;
            if let Event::Key(key) = event::read()?
                && key.kind != KeyEventKind::Release
            {
                app.press(key);
                latest_tick = Instant::now();
            }
        }
        app.tick(std::mem::replace(&mut latest_tick, Instant::now()).elapsed(), FRAME);
    }
    Ok(())
}

#[cfg(test)]
mod tests;
