//! One page of memory.

use super::protocol::{self, Addresses, Cell, MemoryPage, MemoryWindow};
use crate::machine::{Location, Value};
use crate::tools::debugger::{Debugger, MemoryRow, MemoryView, Shown};

const CELLS_IN_A_PAGE: usize = 100;
const MOST_ROWS: usize = 20;
const BARS_IN_A_PAGE: usize = 200;

pub fn page(debugger: &Debugger<'_>, window: &MemoryWindow) -> MemoryPage {
    let (asked, problem) = match asked_cell(debugger, &window.at) {
        Ok(asked) => (asked, None),
        Err(problem) => (None, Some(problem)),
    };
    let Turned { rows, page, pages } =
        if window.as_bars { bars(debugger, window, asked) } else { table(debugger, window, asked) };
    let rows = rows.into_iter().map(|own| row(debugger, own, asked)).collect();
    MemoryPage { rows, is_array: window.as_bars, page, pages, problem }
}

/// The address that `text` names, or that is in the register which it names.
fn asked_cell(debugger: &Debugger<'_>, text: &str) -> Result<Option<i64>, String> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    let machine = &debugger.history.now.run.machine;
    let address = match debugger.location(text)? {
        Location::Cell(address) => Value::from(address),
        Location::Register(number) => machine.register(number),
    };
    let cell = address.small().filter(|&cell| cell >= 0 && machine.cell(cell).is_some());
    cell.map(Some).ok_or_else(|| format!("memory has no address {}", address.brief()))
}

/// The rows on the page that has been turned to.
struct Turned {
    rows: Vec<MemoryRow>,
    page: usize,
    pages: usize,
}

fn table(debugger: &Debugger<'_>, window: &MemoryWindow, asked: Option<i64>) -> Turned {
    let mut view = MemoryView::of(debugger);
    if let Some(address) = asked {
        view.include(address - address % debugger.conventions().stride);
    }
    view.columns = window.columns.clamp(1, CELLS_IN_A_PAGE);
    view.characters = 4 * view.columns;
    let height = MOST_ROWS.min(CELLS_IN_A_PAGE / view.columns);
    let pages = view.len().div_ceil(height).max(1);
    let wanted = window.page.unwrap_or_else(|| view.row_of(asked.unwrap_or_else(|| view.focus())) / height);
    let page = wanted.min(pages - 1);
    Turned { rows: view.rows(page * height, height), page, pages }
}

fn bars(debugger: &Debugger<'_>, window: &MemoryWindow, asked: Option<i64>) -> Turned {
    let Some(array) = debugger.array(asked) else { return Turned { rows: Vec::new(), page: 0, pages: 1 } };
    let stride = debugger.conventions().stride;
    let page_of = |address: i64| ((address - array.start) / stride) as usize / BARS_IN_A_PAGE;
    let pages = page_of(array.end - 1) + 1;
    let followed = asked.unwrap_or(debugger.history.now.latest_address);
    let page =
        window.page.or(array.contains(&followed).then(|| page_of(followed))).unwrap_or(0).min(pages - 1);
    let address = array.start + (page * BARS_IN_A_PAGE) as i64 * stride;
    let end = array.end.min(address + BARS_IN_A_PAGE as i64 * stride);
    let addresses = (address..end).step_by(stride as usize);
    let cells = addresses.map(|address| debugger.show(Location::Cell(address))).collect();
    Turned { rows: vec![MemoryRow { address, end, cells, text: None, note: String::new() }], page, pages }
}

fn row(debugger: &Debugger<'_>, row: MemoryRow, asked: Option<i64>) -> protocol::MemoryRow {
    let MemoryRow { address, end, cells, text, note } = row;
    let cell = |value: Shown| {
        let (addresses, size) = match value.location {
            Some(location @ Location::Cell(start)) if text.is_none() => {
                (start..start + debugger.conventions().stride, debugger.size_at(location))
            }
            _ => (address..end, None),
        };
        Cell { size, is_asked: asked.is_some_and(|asked| addresses.contains(&asked)), value: shown(value) }
    };
    protocol::MemoryRow {
        address: debugger.spelt_address(address),
        cells: cells.into_iter().map(cell).collect(),
        text: text.map(|text| Addresses { start: text.start, end: text.end }),
        note,
    }
}

pub fn shown(Shown { text, has_changed, is_watched, location }: Shown) -> protocol::Shown {
    protocol::Shown { text, has_changed, is_watched, location }
}
