//! What each panel shows. A change is starred as well as coloured, so that it shows without colour.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthChar;

use super::app::App;
use crate::lang::{MemoryRun, Value};
use crate::text::{printable, shortened};

/// A machine with more registers than this shows only those that are not zero.
const FEW_REGISTERS: usize = 8;
const CHANGED: Style = Style::new().yellow().bold();

/// The first of `height` rows to show, so that `focus` is near the middle.
fn window(focus: usize, length: usize, height: usize) -> usize {
    focus.saturating_sub(height / 2).min(length.saturating_sub(height))
}

pub fn source(app: &App<'_>, height: usize) -> Vec<Line<'static>> {
    let ((file, cursor), listing) = (app.cursor, &app.debugger.listing);
    let (current, landing, length) =
        (app.debugger.current_row(), app.debugger.landing_row(), listing.length(file));
    let first = window(cursor, length, height);
    let shown = first..length.min(first + height);
    let line = |number: usize| {
        let row = (file, number);
        let marker = if current == Some(row) {
            '▶'
        } else if landing == Some(row) {
            '↳'
        } else {
            ' '
        };
        let mut text =
            shortened(&listing.text(row).chars().take(400).collect::<String>().replace('\t', "    "), 300);
        if let Some((other, target)) = landing
            .filter(|&(other, target)| current == Some(row) && (other != file || !shown.contains(&target)))
        {
            let name = if other == file { String::new() } else { format!(" of {}", listing.name(other)) };
            text = format!(
                "{} ↳ line {}{name}",
                shortened(text.split("  ").find(|part| !part.is_empty()).unwrap_or_default(), 24),
                target + 1
            );
        }
        let label = format!("{:>width$}", number + 1, width = length.to_string().len());
        Line::from(vec![
            if app.debugger.breakpoints.contains(&row) { "●".red() } else { " ".into() },
            if number == cursor { label.reversed() } else { label.dim() },
            Span::styled(
                format!(" {marker} {text}"),
                match marker {
                    '▶' => Style::new().green().bold(),
                    '↳' => Style::new().cyan(),
                    _ => Style::new(),
                },
            ),
        ])
    };
    shown.clone().map(line).collect()
}

fn starred(text: String, has_changed: bool) -> Span<'static> {
    if has_changed { Span::styled(text + "*", CHANGED) } else { (text + " ").into() }
}

pub fn registers(app: &App<'_>, width: usize) -> Vec<Line<'static>> {
    let now = &app.debugger.history.now;
    let mut registers = now.run.machine.registers();
    if registers.len() > FEW_REGISTERS {
        registers.retain(|(name, value)| *value != Value::default() || now.changed_registers.contains(name));
        if registers.is_empty() {
            return vec!["All are zero.".dim().into()];
        }
    }
    let values: Vec<String> = registers.iter().map(|(_, value)| value.brief()).collect();
    let name_width = registers.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let value_width = values.iter().map(String::len).max().unwrap_or(0).max(4);
    let show = |(&(name, _), value): (&(&str, Value), &String)| {
        starred(format!(" {name:<name_width$} {value:>value_width$}"), now.changed_registers.contains(&name))
    };
    let spans: Vec<Span<'static>> = registers.iter().zip(&values).map(show).collect();
    spans
        .chunks((width / (name_width + value_width + 3)).clamp(1, 4))
        .map(|row| row.to_vec().into())
        .collect()
}

/// As many of `lines` as fit, including the first that shows a change.
pub fn around_change(mut lines: Vec<Line<'static>>, height: usize) -> Vec<Line<'static>> {
    let changed = lines.iter().position(|line| line.spans.iter().any(|span| span.style == CHANGED));
    lines.split_off(window(changed.unwrap_or(0), lines.len(), height))
}

/// A stack that is too long for its line loses its bottom.
pub fn stacks(app: &App<'_>, width: usize) -> Vec<Line<'static>> {
    let machine = &app.debugger.history.now.run.machine;
    let stack = |(name, values): (&str, Vec<Value>)| {
        let (text, room) =
            (values.iter().map(Value::brief).collect::<Vec<_>>().join(" "), width.saturating_sub(10));
        let cut = text.len().saturating_sub(room);
        format!(" {name:<7}{}{}", if cut > 0 { "…" } else { "" }, &text[cut..])
    };
    let flags = machine.flags().map(|flags| format!(" flags  {}", flags.join(" ")));
    machine.stacks().into_iter().map(stack).chain(flags).map(Line::from).collect()
}

pub fn memory(app: &App<'_>, width: usize, height: usize) -> Vec<Line<'static>> {
    let now = &app.debugger.history.now;
    let (runs, stride) = (now.run.machine.memory(), now.run.machine.stride() as i64);
    let end = |run: &MemoryRun| run.start + run.values.len() as i64 * stride;
    let Some(last) = runs.iter().rfind(|run| !run.values.is_empty()) else {
        return vec!["Nothing is stored.".dim().into()];
    };
    let address_width = (end(last) - 1).to_string().len();
    // The most columns for which every value on show fits.
    let rows_of = |columns: usize| {
        let rows = || {
            runs.iter().flat_map(|run| {
                (0..)
                    .zip(run.values.chunks(columns))
                    .map(|(row, values)| (run.start + row * columns as i64 * stride, values))
            })
        };
        let focus = rows().take_while(|&(start, _)| start <= now.latest_address).count().saturating_sub(1);
        let length = rows().count();
        let first = window(focus, length, height)
            .saturating_add_signed(app.memory_scroll)
            .min(length.saturating_sub(height));
        let rows: Vec<(i64, Vec<String>)> = rows()
            .skip(first)
            .take(height)
            .map(|(start, values)| (start, values.iter().map(Value::brief).collect()))
            .collect();
        let value_width =
            rows.iter().flat_map(|(_, values)| values).map(String::len).max().unwrap_or(0).max(3);
        (columns == 1 || address_width + 2 + columns * (value_width + 1) <= width)
            .then_some((rows, value_width))
    };
    let (rows, value_width) = [10, 5, 4, 2, 1].into_iter().find_map(rows_of).unwrap_or_default();
    let line = |(start, values): (i64, Vec<String>)| {
        let cell = |(column, value): (i64, String)| {
            starred(format!("{value:>value_width$}"), now.changed_cells.contains(&(start + column * stride)))
        };
        std::iter::once(format!("{start:>address_width$}: ").dim())
            .chain((0..).zip(values).map(cell))
            .collect()
    };
    rows.into_iter().map(line).collect()
}

/// The last lines of the output, wrapped.
pub fn output(bytes: &[u8], width: usize, height: usize) -> Vec<Line<'static>> {
    let mut rows = Vec::new();
    for line in String::from_utf8_lossy(bytes).lines() {
        let (mut row, mut used) = (String::new(), 0);
        for character in printable(line).chars() {
            let columns = character.width().unwrap_or(0);
            if used + columns > width {
                rows.push(std::mem::take(&mut row));
                used = 0;
            }
            row.push(character);
            used += columns;
        }
        rows.push(row);
    }
    rows.drain(rows.len().saturating_sub(height)..).map(Line::from).collect()
}
