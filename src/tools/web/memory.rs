//! One page of memory.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::lang::common::naming;
use crate::machine::shadow::Location;
use crate::tools::debugger::{Debugger, MemoryRow, MemoryView, Shown};

const CELLS_IN_A_PAGE: usize = 100;
const MOST_ROWS: usize = 20;

#[derive(Deserialize)]
pub struct Window {
    columns: usize,
    /// An address, or a register that holds one. If it is neither, the latest change is kept in view.
    at: String,
    /// The number of a page, which takes the place of both.
    page: Option<usize>,
}

pub fn shown(value: &Shown) -> Value {
    json!({ "text": value.text, "hasChanged": value.has_changed, "location": value.location })
}

pub fn page(debugger: &Debugger<'_>, window: &Window) -> Value {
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
    let rows: Value = view.rows(number * height, height).iter().map(|own| row(debugger, own)).collect();
    let is_understood = asked.is_some() || window.at.trim().is_empty();
    json!({ "rows": rows, "page": number, "pages": pages, "isUnderstood": is_understood })
}

fn row(debugger: &Debugger<'_>, row: &MemoryRow) -> Value {
    let cell = |value: &Shown| {
        let mut cell = shown(value);
        cell["size"] = json!(value.location.filter(|_| !row.is_text).and_then(|own| debugger.size_at(own)));
        cell
    };
    json!({
        "address": debugger.spelt_address(row.address),
        "cells": row.cells.iter().map(cell).collect::<Value>(),
        "isText": row.is_text,
        "note": row.note,
    })
}
