//! One page of memory.

use super::protocol::{self, Addresses, Cell, MemoryPage, MemoryWindow};
use crate::lang::common::naming;
use crate::machine::shadow::Location;
use crate::tools::debugger::{Debugger, MemoryRow, MemoryView, Shown};

const CELLS_IN_A_PAGE: usize = 100;
const MOST_ROWS: usize = 20;

pub fn page(debugger: &Debugger<'_>, window: &MemoryWindow) -> MemoryPage {
    let (mut view, machine) = (MemoryView::of(debugger), &*debugger.history.now.run.machine);
    view.columns = window.columns.clamp(1, CELLS_IN_A_PAGE);
    view.characters = 4 * view.columns;
    let asked = match naming::location(debugger.conventions(), machine, &window.at) {
        Ok(Location::Cell(address)) => Some(address),
        Ok(Location::Register(number)) => machine.register(number).small(),
        Err(_) => None,
    };
    let height = MOST_ROWS.min(CELLS_IN_A_PAGE / view.columns);
    let pages = view.len().div_ceil(height).max(1);
    let number = window.page.unwrap_or_else(|| view.row_of(asked.unwrap_or_else(|| view.focus())) / height);
    let number = number.min(pages - 1);
    let rows = view.rows(number * height, height).into_iter().map(|own| row(debugger, own)).collect();
    MemoryPage { rows, page: number, pages, is_understood: asked.is_some() || window.at.trim().is_empty() }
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
