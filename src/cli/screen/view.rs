//! Arranges the screen.

use gfsc_runtime::fault::Stop;
use ratatui::Frame;
use ratatui::layout::{
    Constraint::{Fill, Length},
    Layout, Rect,
};
use ratatui::style::{Color, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph, Wrap};
use unicode_width::UnicodeWidthStr;

use super::app::{App, HELP};
use super::{message, panels, source, wrap};
use crate::tools::debugger::Motion;

/// What memory keeps for itself, with its box, when the other panels want more than there is.
const LEAST_FOR_MEMORY: u16 = 5;

pub fn draw(frame: &mut Frame<'_>, app: &App<'_>, colour: bool) {
    let area = frame.area();
    if area.width < 40 || area.height < 12 {
        return frame.render_widget(
            Paragraph::new("The terminal is too small. Enlarge it, or press q.").wrap(Wrap::default()),
            area,
        );
    }
    let prompt = message::prompt(app, area.width.into());
    let message = match &prompt {
        Some(prompt) => vec![prompt.clone().bold().into()],
        None if app.shows_help => Vec::new(),
        None => message::news(app, area.width.into()),
    };
    let message_rows = message.len().clamp(usize::from(!app.shows_help), usize::from(area.height / 3)) as u16;
    let [header, middle, status, keys] =
        Layout::vertical([Length(1), Fill(1), Length(message_rows), Length(1)]).areas(area);

    frame.render_widget(heading(app), header);
    if app.shows_help {
        let line = |(keys, meaning): (&str, &str)| {
            Line::from(vec![format!(" {keys:<11}").bold(), meaning.to_owned().into()])
        };
        panel(frame, middle, "Keys", |_, _| HELP.map(line).to_vec());
    } else if app.debugger.is_refused() {
        draw_source(frame, middle, app);
    } else {
        let [left, right] = Layout::horizontal([Fill(11), Fill(9)]).areas(middle);
        let [source, output] =
            Layout::vertical([Fill(1), Length((middle.height * 2 / 7).max(3))]).areas(left);
        draw_source(frame, source, app);
        panel(frame, output, "Output  { } scroll", |width, height| panels::output(app, width, height));
        draw_state(frame, right, app);
    }
    frame.render_widget(Paragraph::new(message), status);
    frame.render_widget(Line::from(message::keys(app)).dim(), keys);
    if let Some(prompt) = prompt {
        frame.set_cursor_position((status.x + (prompt.width() as u16).min(status.width - 1), status.y));
    }
    if !colour {
        for cell in frame.buffer_mut().content.iter_mut() {
            cell.fg = Color::Reset;
        }
    }
}

fn draw_source(frame: &mut Frame<'_>, area: Rect, app: &App<'_>) {
    let name = app.debugger.listing().name(app.cursor.file);
    panel(frame, area, name, |width, height| source::panel(app, width, height));
}

fn draw_state(frame: &mut Frame<'_>, mut rest: Rect, app: &App<'_>) {
    let width = rest.width.saturating_sub(2).into();
    let panels = [
        ("Registers", panels::registers(app, width)),
        ("Stacks and flags", panels::stacks(app, width)),
        ("Cache", panels::cache(app)),
        ("Calls", panels::calls(app, usize::from(rest.height / 7).max(2))),
    ];
    for (title, lines) in panels {
        let height = (lines.len() as u16 + 2).min(rest.height.saturating_sub(LEAST_FOR_MEMORY));
        if height > 2 {
            let [own, below] = Layout::vertical([Length(height), Fill(1)]).areas(rest);
            panel(frame, own, title, |_, height| panels::around_change(lines, height));
            rest = below;
        }
    }
    panel(frame, rest, "Memory  [ ] scroll", |width, height| panels::memory(app, width, height));
}

/// Draws a box around the lines that `lines` gives for the width and height inside it.
fn panel(
    frame: &mut Frame<'_>,
    area: Rect,
    title: &str,
    lines: impl FnOnce(usize, usize) -> Vec<Line<'static>>,
) {
    let block =
        Block::bordered().title(format!(" {} ", wrap::tail(title, area.width.saturating_sub(4).into())));
    let inside = block.inner(area);
    frame.render_widget(Paragraph::new(lines(inside.width.into(), inside.height.into())).block(block), area);
}

fn heading(app: &App<'_>) -> Line<'static> {
    let (debugger, now) = (&app.debugger, &app.debugger.history.now);
    let state = match (debugger.motion(), &now.run.stop) {
        _ if debugger.is_refused() => "has errors",
        (Motion::Rewinding | Motion::Tracing { .. }, _) => "going back",
        (_, Some(Stop::Exit(_))) => "ended",
        (_, Some(_)) => "faulted",
        _ if debugger.is_waiting => "waiting for input",
        (Motion::Paused, _) => "paused",
        (Motion::Playing, _) => "playing",
        (Motion::Running(_), _) => "running",
    };
    let (steps, speed, language) = (now.steps(), debugger.speed(), now.run.loaded.language.title);
    let checks = if now.tracker().is_checking { ", with checks" } else { "" };
    Line::from(format!(" step {steps}   {state}   speed {speed}/s   {language}{checks}")).reversed()
}
