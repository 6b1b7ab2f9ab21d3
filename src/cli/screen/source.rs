//! The panel that shows the program, with its errors and warnings under their lines.

use std::ops::Range;

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::app::App;
use super::wrap;
use crate::base::diagnostic::Severity;
use crate::base::text::{printable, wrapped};
use crate::tools::debugger::{Breakpoint, Remark, Row};

/// No terminal is wider.
const LONGEST_LINE: usize = 1000;

pub fn panel(app: &App<'_>, width: usize, height: usize) -> Vec<Line<'static>> {
    let (listing, file) = (app.debugger.listing(), app.cursor.file);
    let digits = listing.length(file).to_string().len();
    let room = width.saturating_sub(digits + 4);
    let remarks = |line: usize| -> Vec<Line<'static>> {
        let row = Row { file, line };
        let own = listing.remarks.iter().filter(|remark| remark.row == Some(row));
        let with_help = app.debugger.is_refused() || row == app.cursor;
        let occasions =
            breakpoints(app, row).iter().map(Breakpoint::occasion).filter(|text| !text.is_empty());
        let occasions =
            occasions.map(|text| format!("{:1$}stops {2}", "", digits + 4, printable(&text)).red().into());
        occasions.chain(own.flat_map(|remark| remark_lines(remark, with_help, digits + 4, room))).collect()
    };
    let shown = lines_to_show(app.cursor.line, listing.length(file), height, |line| 1 + remarks(line).len());
    let (current, landing) = (app.debugger.current_row(), app.debugger.landing_row());
    let mut lines = Vec::new();
    for line in shown.clone() {
        let row = Row { file, line };
        let (marker, style) = match Some(row) {
            own if own == current => ('▶', Style::new().green().bold()),
            own if own == landing => ('↳', Style::new().cyan()),
            _ if app.debugger.is_cause(row) => ('!', Style::new().red()),
            _ => (' ', Style::new()),
        };
        let start: String = listing.text(row).chars().take(LONGEST_LINE).collect();
        let mut text = printable(&start.replace('\t', "    "));
        if let Some(far) =
            landing.filter(|far| marker == '▶' && (far.file != file || !shown.contains(&far.line)))
        {
            text = with_suffix(&text, &format!(" ↳ {}", listing.describe(far, file)), room);
        }
        let number = format!("{:>digits$}", line + 1);
        lines.push(Line::from(vec![
            if breakpoints(app, row).is_empty() { " ".into() } else { "●".red() },
            if row == app.cursor { number.reversed() } else { number.dim() },
            Span::styled(format!(" {marker} {text}"), style),
        ]));
        lines.extend(remarks(line));
    }
    lines
}

/// They belong to the program that was last loaded, so one that has since been refused has none.
fn breakpoints<'d>(app: &'d App<'_>, row: Row) -> &'d [Breakpoint] {
    if app.debugger.is_refused() { &[] } else { app.debugger.choices.breakpoints.at(row) }
}

/// The lines around `cursor` that fill `height` rows.
fn lines_to_show(cursor: usize, length: usize, height: usize, rows: impl Fn(usize) -> usize) -> Range<usize> {
    let mut shown = cursor.min(length)..(cursor + 1).min(length);
    let mut used: usize = shown.clone().map(&rows).sum();
    loop {
        let before = shown.clone();
        if shown.start > 0 && used + rows(shown.start - 1) <= height {
            shown.start -= 1;
            used += rows(shown.start);
        }
        if shown.end < length && used < height {
            used += rows(shown.end);
            shown.end += 1;
        }
        if shown == before {
            return shown;
        }
    }
}

/// To make room, a line first loses its spare blanks, and then its end.
fn with_suffix(text: &str, suffix: &str, room: usize) -> String {
    let room = room.saturating_sub(suffix.width());
    let text = match text.width() <= room {
        true => text.to_owned(),
        false => wrap::cut(&text.split_whitespace().collect::<Vec<_>>().join(" "), room),
    };
    text + suffix
}

fn remark_lines(remark: &Remark, with_help: bool, indent: usize, room: usize) -> Vec<Line<'static>> {
    let (word, style) = match remark.severity {
        Severity::Error => ("error", Style::new().red().bold()),
        Severity::Warning => ("warning", Style::new().yellow()),
    };
    let mut rows = wrapped(&format!("{word}: {}", remark.message), room);
    if let Some(help) = remark.help.as_ref()
        && with_help
    {
        rows.extend(help.lines().enumerate().flat_map(|(number, line)| {
            wrapped(&format!("{}{line}", if number == 0 { "help: " } else { "" }), room)
        }));
    }
    rows.into_iter().map(|row| Line::styled(format!("{:indent$}{row}", ""), style)).collect()
}
