//! What the panels of the machine's state show. A change is starred as well as coloured, so that it shows without colour.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::app::{App, Scroll};
use super::wrap::window;
use crate::base::text::{printable, split_at_width};
use crate::machine::Value;
use crate::tools::debugger::{MemoryRow, MemoryView, Shown};

const CHANGED: Style = Style::new().yellow().bold();
/// A longer value would waste the room of every other, so it gets a line of its own.
const WIDEST_IN_A_GRID: usize = 10;

fn marked(text: String, value: &Shown) -> Span<'static> {
    match (value.has_changed, value.is_watched) {
        (true, _) => Span::styled(text + "*", CHANGED),
        (_, true) => (text + "◆").magenta(),
        _ => (text + " ").into(),
    }
}

pub fn registers(app: &App<'_>, width: usize) -> Vec<Line<'static>> {
    let registers = app.debugger.registers();
    if registers.is_empty() && !app.debugger.conventions().registers.is_empty() {
        return vec![" All are zero.".dim().into()];
    }
    let name_width = registers.iter().map(|register| register.name.len()).max().unwrap_or(0);
    let (grid, long): (Vec<_>, Vec<_>) = registers.iter().partition(|register| {
        register.points_to.is_none() && register.value.text.width() <= WIDEST_IN_A_GRID
    });
    let value_width = grid.iter().map(|register| register.value.text.width()).max().unwrap_or(0).max(4);
    let show = |name: &str, value: &Shown| {
        marked(format!(" {name:<name_width$} {:>value_width$}", value.text), value)
    };
    let mut lines: Vec<Line<'static>> = Vec::new();
    for row in grid.chunks((width / (name_width + value_width + 3)).clamp(1, 4)) {
        lines.push(row.iter().map(|register| show(register.name, &register.value)).collect());
    }
    for register in long {
        let text = register.points_to.as_ref().map_or(String::new(), |text| format!("→ {text}"));
        lines.push(vec![show(register.name, &register.value), text.cyan()].into());
    }
    lines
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

pub fn cache(app: &App<'_>) -> Vec<Line<'static>> {
    let Some(view) = app.debugger.cache() else { return Vec::new() };
    let mut lines = vec![Line::from(format!(" {}", view.totals))];
    for line in view.lines {
        let addresses = line.addresses.as_deref().unwrap_or("empty");
        let text = format!(" {:>2}: {addresses}{}", line.number, if line.is_dirty { ", dirty" } else { "" });
        lines.push(match line.has_hit {
            Some(has_hit) => Span::styled(text + if has_hit { "  hit" } else { "  miss" }, CHANGED).into(),
            None if line.addresses.is_none() => text.dim().into(),
            None => text.into(),
        });
    }
    lines
}

/// The innermost first, in `height` rows at most.
pub fn calls(app: &App<'_>, height: usize) -> Vec<Line<'static>> {
    let mut groups = app.debugger.calls(height + 1);
    if groups.len() > height {
        groups.truncate(height - 1);
    }
    let hidden =
        app.debugger.history.now.tracker().depth() - groups.iter().map(|calls| calls.count).sum::<usize>();
    let mut lines: Vec<Line<'static>> = Vec::new();
    for calls in groups {
        let times = if calls.count > 1 { format!(" ×{}", calls.count) } else { String::new() };
        let site = calls
            .site
            .map(|site| format!(" from {}", app.debugger.listing().describe(site, app.cursor.file)));
        lines.push(
            vec![format!(" {}{times}", printable(&calls.routine)).into(), site.unwrap_or_default().dim()]
                .into(),
        );
    }
    lines.extend((hidden > 0).then(|| format!(" and {hidden} more").dim().into()));
    lines
}

/// The first row to show, `scroll` away from `usual` if there is that far to go.
fn scrolled(usual: usize, scroll: &Scroll, length: usize, height: usize) -> usize {
    let first = usual.saturating_add_signed(scroll.get()).min(length.saturating_sub(height));
    scroll.set(first as isize - usual as isize);
    first
}

pub fn memory(app: &App<'_>, width: usize, height: usize) -> Vec<Line<'static>> {
    let mut view = MemoryView::of(&app.debugger);
    let Some(last) = view.last_address() else { return vec![" Nothing is stored.".dim().into()] };
    let spelt = |address| app.debugger.spelt_address(address);
    let address_width = spelt(last).len();
    let room = width.saturating_sub(address_width + 2);
    view.characters = room.saturating_sub(6).max(1);
    let (focus, asked) = (app.memory_focus.unwrap_or_else(|| view.focus()), app.memory_scroll.get());
    let (mut rows, mut value_width) = (Vec::new(), 0);
    // The most columns for which every value on show fits.
    for columns in [10, 5, 4, 2, 1] {
        view.columns = columns;
        app.memory_scroll.set(asked);
        let usual = window(view.row_of(focus), view.len(), height);
        rows = view.rows(scrolled(usual, &app.memory_scroll, view.len(), height), height);
        let numbers = rows.iter().filter(|row| row.text.is_none()).flat_map(|row| &row.cells);
        value_width = numbers.map(|cell| cell.text.width()).max().unwrap_or(0).max(3);
        if columns * (value_width + 1) <= room {
            break;
        }
    }
    let line = |row: MemoryRow| {
        let width = if row.text.is_some() { 0 } else { value_width };
        let mut line = Line::from(format!("{:>address_width$}: ", spelt(row.address)).dim());
        line.extend(row.cells.iter().map(|cell| marked(format!("{:>width$}", cell.text), cell)));
        line + printable(&row.note).cyan()
    };
    rows.into_iter().map(line).collect()
}

/// The last lines of the output, wrapped, unless the user has scrolled back.
pub fn output(app: &App<'_>, width: usize, height: usize) -> Vec<Line<'static>> {
    let text = app.debugger.history.now.output.text();
    let wanted = height + app.output_scroll.get().unsigned_abs();
    let mut rows = Vec::new();
    for line in text.lines().rev().take(wanted).map(printable) {
        let (mut rest, later) = (line.as_str(), rows.len());
        while !rest.is_empty() || rows.len() == later {
            let (row, after) = split_at_width(rest, width);
            rows.push(row.to_owned());
            rest = after;
        }
        rows[later..].reverse();
    }
    let first = scrolled(rows.len().saturating_sub(height), &app.output_scroll, rows.len(), height);
    rows.into_iter().rev().skip(first).take(height).map(Line::from).collect()
}
