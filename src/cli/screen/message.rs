//! The lines at the foot of the screen: a question, or what has just happened.

use gfsc_runtime::fault::{Fault, Stop};
use ratatui::style::Style;
use ratatui::text::Line;

use super::app::{App, Question};
use super::wrap;
use crate::base::diagnostic::Severity;
use crate::base::text::{counted, printable, shortened, wrapped};

/// What the user is typing, after its prompt.
pub fn prompt(app: &App<'_>, width: usize) -> Option<String> {
    let (prompt, typed) = match app.question {
        Some(Question::Writer) => ("Go to what last wrote", &app.answer),
        Some(Question::Watch) => ("Watch", &app.answer),
        Some(Question::Change) => ("Change", &app.answer),
        Some(Question::Memory) => ("Show memory at", &app.answer),
        Some(Question::Line) => ("Go to", &app.answer),
        Some(Question::Condition) => ("Stop here when", &app.answer),
        None if app.debugger.is_waiting => ("Input", &app.typed),
        None => return None,
    };
    Some(format!("{prompt}: {}", printable(wrap::tail(typed, width.saturating_sub(prompt.len() + 8)))))
}

/// The last line: the keys that matter most just now.
pub fn keys(app: &App<'_>) -> String {
    let conventions = app.debugger.conventions();
    let subject =
        app.debugger.subject().map(|subject| format!("  Enter alone: {}", conventions.name(subject)));
    let offset = conventions.stack_pointer.map(|number| format!(", or 4({})", conventions.registers[number]));
    let places = format!("A register or an address{}", offset.unwrap_or_default());
    match app.question {
        Some(Question::Change) => format!("{places}, then = and a value  Esc cancels"),
        Some(Question::Memory) => format!("{places}  Enter alone follows the changes"),
        Some(Question::Line) => "A line's number or a label  Then t runs to it, and b stops there".to_owned(),
        Some(Question::Condition) => {
            format!("A condition, as in {} == 5, or a count of visits: 5, >= 5 or %5", app.debugger.example())
        }
        Some(_) => format!("{places}{}", subject.as_deref().unwrap_or("  Esc cancels")),
        None if app.shows_help => "Any key closes this".to_owned(),
        None if app.debugger.is_refused() => "r load again  ↑↓ scroll  q quit".to_owned(),
        None if app.debugger.is_waiting => {
            "Enter gives the line  Ctrl-D ends the input  Esc cancels".to_owned()
        }
        None => "→ step  ← back  o over  c continue  b breakpoint  r reload  ? all keys  q quit".to_owned(),
    }
}

pub fn news(app: &App<'_>, width: usize) -> Vec<Line<'static>> {
    let (debugger, run) = (&app.debugger, &app.debugger.history.now.run);
    let mut lines = Vec::new();
    let mut say = |text: &str, style: Style| {
        lines.extend(wrapped(text, width).into_iter().map(|row| Line::styled(row, style)));
    };
    let remarks = &debugger.listing().remarks;
    if debugger.is_refused() || run.steps.taken == 0 {
        for remark in remarks.iter().filter(|remark| remark.row.is_none()) {
            say(&remark.message, Style::new().yellow());
        }
    }
    match (&debugger.notice, &run.stop) {
        _ if debugger.is_refused() => {
            let errors = remarks.iter().filter(|remark| remark.severity == Severity::Error).count();
            say(
                &format!("The program now has {}. Edit it, and press r.", counted(errors, "error")),
                Style::new().red().bold(),
            );
        }
        (Some(notice), _) => say(&debugger.wording(notice, app.cursor.file), Style::new()),
        (_, Some(Stop::Fault(Fault(text)))) => {
            say(&format!("Fault: {text}"), Style::new().red().bold());
            for cause in run.finding().iter().flat_map(|finding| &finding.causes) {
                let row = debugger.listing().row(cause.at);
                let place = row.map_or_else(
                    || cause.at.to_string(),
                    |row| debugger.listing().describe(row, app.cursor.file),
                );
                say(&format!("! {place}: {}", cause.text), Style::new().red());
            }
            for finding in run.finding().iter() {
                say(&format!("Help: {}", finding.help), Style::new());
            }
        }
        (_, Some(stop)) => {
            say(&format!("The program has ended, with status {}.", stop.status()), Style::new().green())
        }
        _ if debugger.current_row().is_none() || run.machine.changed_place().is_some() => {
            let description = run.describe();
            say(
                &format!("Next, and not as listed: {} {}", description.short_location, description.text),
                Style::new(),
            );
        }
        _ => say(&unread(app), Style::new()),
    }
    lines
}

fn unread(app: &App<'_>) -> String {
    let bytes = app.debugger.history.unread();
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).replace(['\r', '\n'], " ");
    if start.trim().is_empty() {
        return String::new();
    }
    let remedy = if app.debugger.input_is_typed { "  (Backspace drops it)" } else { "" };
    format!("Unread input: {}{remedy}", shortened(start.trim(), 30))
}
