//! Arranges the screen.

use gfsc_runtime::fault::{Fault, Stop};
use ratatui::Frame;
use ratatui::layout::{Constraint::*, Layout, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph, Wrap};

use super::app::App;
use super::panels;
use crate::debugger::{Motion, Notice};
use crate::text::{printable, shortened};

const KEYS: &str = "→ step  ← back  p play  +- speed  c continue  ↑↓ b breakpoint  r restart  q quit";
const TYPING_KEYS: &str = "Enter gives the line  Ctrl-D ends the input  Esc cancels";

pub fn draw(frame: &mut Frame<'_>, app: &App<'_>, colour: bool) {
    let area = frame.area();
    if area.width < 40 || area.height < 12 {
        return frame.render_widget(
            Paragraph::new("The terminal is too small. Enlarge it, or press q.").wrap(Wrap::default()),
            area,
        );
    }
    let message = message(app, area.width.into());
    let message_rows = (message.width() as u16).div_ceil(area.width - 8).clamp(1, 3);
    let rows = [Length(1), Fill(3), Length((area.height / 4).max(3)), Length(message_rows), Length(1)];
    let [header, middle, output, status, keys] = Layout::vertical(rows).areas(area);
    let [source, state] = Layout::horizontal([Fill(11), Fill(9)]).areas(middle);

    frame.render_widget(heading(app), header);
    panel(frame, source, app.debugger.listing.name(app.cursor.0), |_, height| panels::source(app, height));
    let mut rest = state;
    let width = state.width.saturating_sub(2).into();
    for (title, lines) in
        [("Registers", panels::registers(app, width)), ("Stacks and flags", panels::stacks(app, width))]
    {
        if !lines.is_empty() {
            let [own, below] = Layout::vertical([
                Length((lines.len() as u16 + 2).min(rest.height.saturating_sub(4))),
                Fill(1),
            ])
            .areas(rest);
            panel(frame, own, title, |_, height| panels::around_change(lines, height));
            rest = below;
        }
    }
    panel(frame, rest, "Memory  [ ] scroll", |width, height| panels::memory(app, width, height));
    panel(frame, output, "Output", |width, height| {
        panels::output(&app.debugger.history.now.output, width, height)
    });
    if app.typing().is_some() {
        frame.set_cursor_position((status.x + (message.width() as u16).min(status.width - 1), status.y));
    }
    frame.render_widget(Paragraph::new(message).wrap(Wrap { trim: false }), status);
    frame.render_widget(Line::from(if app.typing().is_some() { TYPING_KEYS } else { KEYS }).dim(), keys);
    if !colour {
        frame.buffer_mut().content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
}

/// Draws a box around the lines that `lines` gives for the width and height inside it.
fn panel(
    frame: &mut Frame<'_>,
    area: Rect,
    title: &str,
    lines: impl FnOnce(usize, usize) -> Vec<Line<'static>>,
) {
    let block = Block::bordered().title(format!(" {} ", tail(title, area.width.saturating_sub(4).into())));
    let inside = block.inner(area);
    frame.render_widget(Paragraph::new(lines(inside.width.into(), inside.height.into())).block(block), area);
}

/// The last `count` characters.
fn tail(text: &str, count: usize) -> &str {
    text.char_indices().rev().take(count).last().map_or("", |(start, _)| &text[start..])
}

fn heading(app: &App<'_>) -> Line<'static> {
    let run = &app.debugger.history.now.run;
    let state = match (&run.stop, app.debugger.motion) {
        (Some(Stop::Exit(_)), _) => "ended",
        (Some(_), _) => "faulted",
        _ if app.typing().is_some() => "waiting for input",
        (_, Motion::Paused) => "paused",
        (_, Motion::Playing) => "playing",
        (_, Motion::Continuing) => "running",
    };
    Line::from(format!(
        " step {}   {state}   speed {}/s   {}",
        run.steps.taken,
        app.debugger.speed(),
        run.loaded.language.title
    ))
    .reversed()
}

fn message(app: &App<'_>, width: usize) -> Line<'static> {
    let run = &app.debugger.history.now.run;
    let unread = String::from_utf8_lossy(
        &app.debugger.history.unread()[..app.debugger.history.unread().len().min(200)],
    )
    .replace(['\r', '\n'], " ");
    match (app.typing(), &run.stop) {
        (Some(line), _) => Line::from(format!("Input: {}", tail(&printable(line), width - 16))).bold(),
        _ if let Some(notice) = app.debugger.notice => wording(notice).into(),
        (_, Some(Stop::Fault(Fault(text)))) => Line::from(format!("Fault: {}", printable(text))).red().bold(),
        (_, Some(stop)) => {
            Line::from(format!("The program has ended, with status {}.", stop.status())).green()
        }
        _ if app.debugger.current_row().is_none() || run.machine.changed_place().is_some() => {
            let description = run.describe();
            format!("Next, and not as listed: {} {}", description.short_location, description.text).into()
        }
        _ if unread.trim().is_empty() => Line::default(),
        _ => format!(
            "Unread input: {}{}",
            shortened(unread.trim(), 30),
            if app.debugger.input_is_typed() { "  (Backspace drops it)" } else { "" }
        )
        .into(),
    }
}

fn wording(notice: Notice) -> &'static str {
    match notice {
        Notice::Breakpoint => "Stopped at a breakpoint.",
        Notice::EndOfHistory => "This is as far back as the history goes. Press r to restart.",
        Notice::NoInstruction => "There is no instruction at or after this line.",
    }
}
