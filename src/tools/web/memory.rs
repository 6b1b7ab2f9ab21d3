//! One page of memory.

use super::protocol::{self, Addresses, Cell, MemoryPage, MemoryWindow};
use crate::lang::common::naming;
use crate::machine::shadow::Location;
use crate::tools::debugger::{Debugger, MemoryRow, MemoryView, Shown};

const CELLS_IN_A_PAGE: usize = 100;
const MOST_ROWS: usize = 20;
const BARS_IN_A_PAGE: usize = 200;

pub fn page(debugger: &Debugger<'_>, window: &MemoryWindow) -> MemoryPage {
    let machine = &*debugger.history.now.run.machine;
    let asked = match naming::location(debugger.conventions(), machine, &window.at) {
        Ok(Location::Cell(address)) => Some(address),
        Ok(Location::Register(number)) => machine.register(number).small(),
        Err(_) => None,
    };
    let Turned { rows, page, pages } =
        if window.as_bars { bars(debugger, window, asked) } else { table(debugger, window, asked) };
    let rows = rows.into_iter().map(|own| row(debugger, own)).collect();
    MemoryPage {
        rows,
        is_array: window.as_bars,
        page,
        pages,
        is_understood: asked.is_some() || window.at.trim().is_empty(),
    }
}

/// The rows on the page that has been turned to.
struct Turned {
    rows: Vec<MemoryRow>,
    page: usize,
    pages: usize,
}

fn table(debugger: &Debugger<'_>, window: &MemoryWindow, asked: Option<i64>) -> Turned {
    let mut view = MemoryView::of(debugger);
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
    let addresses = (address..array.end).step_by(stride as usize).take(BARS_IN_A_PAGE);
    let cells = addresses.map(|address| debugger.show(Location::Cell(address))).collect();
    Turned { rows: vec![MemoryRow { address, cells, text: None, note: String::new() }], page, pages }
}

fn row(debugger: &Debugger<'_>, MemoryRow { address, cells, text, note }: MemoryRow) -> protocol::MemoryRow {
    let is_text = text.is_some();
    let cell = |Shown { text, has_changed, location, .. }| {
        let size = if is_text { None } else { location.and_then(|location| debugger.size_at(location)) };
        Cell { text, has_changed, location, size }
    };
    protocol::MemoryRow {
        address: debugger.spelt_address(address),
        cells: cells.into_iter().map(cell).collect(),
        text: text.map(|text| Addresses { start: text.start, end: text.end }),
        note,
    }
}
