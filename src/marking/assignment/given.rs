//! How a case's start meets the data that a GFSsembly program opens with.

use super::{Problem, Starter};
use crate::base::text::shortened;
use crate::ir::Position;
use crate::lang::Loaded;
use crate::lang::common::start::{DataLine, Named, Preset, Request};
use crate::machine::{Location, Value};

fn own_cells(loaded: &Loaded) -> Option<Vec<Value>> {
    loaded.program.data_lines().into_iter().find(|line| line.register.is_none()).map(|line| line.values)
}

impl Problem {
    /// The cells that a student has added at the end of the starter's `mem`, as room to work in.
    pub fn added_cells(&self, loaded: &Loaded) -> Vec<String> {
        let original = self.starter.as_ref().and_then(|starter| own_cells(starter.loaded.as_ref()?));
        let (Some(original), Some(cells)) = (original, own_cells(loaded)) else { return Vec::new() };
        let added = cells.strip_prefix(&original[..]).unwrap_or_default();
        added.iter().map(|value| value.exact().to_string()).collect()
    }
}

/// `start`, with the `added` cells after the given ones.
pub fn with_cells(start: &Request, added: &[String]) -> Request {
    let mut start = start.clone();
    for memory in start.values.iter_mut().filter(|named| named.name == "memory") {
        memory.values.extend_from_slice(added);
    }
    start
}

/// Says which of the starter's data lines the program still has, but in a place where they take no given value.
pub fn undone(loaded: &Loaded, starter: Option<&Starter>, start: &Request) -> String {
    let Some(starter) = starter.and_then(|starter| starter.loaded.as_ref()) else { return String::new() };
    let data_lines = loaded.program.data_lines();
    let mut text = String::new();
    for original in starter.program.data_lines() {
        if !start.values.iter().any(|named| takes(starter, &original, named)) {
            continue;
        }
        let wanted = starter.describe_position(original.position).text;
        let is_data = |position: Position| data_lines.iter().any(|line| line.position == position);
        let mut others = (0..loaded.program.positions()).filter(|&position| !is_data(position));
        if let Some(line) = others
            .find_map(|position| Some(loaded.describe_position(position)).filter(|line| line.text == wanted))
        {
            text += &format!(
                "line {}, `{wanted}`, kept its own data, since it comes after a jump, a jump's target or another use\n",
                line.short_location
            );
        }
    }
    text
}

fn takes(loaded: &Loaded, line: &DataLine, named: &Named) -> bool {
    match Preset::of(named, &loaded.conventions()).map(|preset| preset.first) {
        Ok(Location::Register(number)) => line.register == Some(number),
        Ok(Location::Cell(_)) => line.register.is_none(),
        Err(_) => false,
    }
}

/// Says which lines took which values. A student would otherwise look for the failure in their own data.
pub fn explained(loaded: &Loaded, start: &Request) -> String {
    const LONGEST: usize = 80;
    let mut text = String::new();
    for line in loaded.program.data_lines() {
        for named in &start.values {
            if takes(loaded, &line, named) {
                let written = loaded.describe_position(line.position);
                let given = shortened(&named.to_string(), LONGEST);
                text += &format!(
                    "line {}, `{}`, took the case's {given}\n",
                    written.short_location, written.text
                );
            }
        }
    }
    text
}
