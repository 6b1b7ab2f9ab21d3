//! How a case's start meets the data that a GFSsembly program opens with.

use crate::base::text::shortened;
use crate::lang::Loaded;
use crate::lang::common::start::{Preset, Request};
use crate::machine::Value;
use crate::machine::shadow::Location;
use crate::marking::assignment::Starter;

fn own_cells(loaded: &Loaded) -> Option<Vec<Value>> {
    loaded.program.data_lines().into_iter().find(|line| line.register.is_none()).map(|line| line.values)
}

/// The cells that a student has added at the end of the starter's `mem`, as room to work in.
pub fn added_cells(loaded: &Loaded, starter: Option<&Starter>) -> Option<Vec<String>> {
    let original = own_cells(starter?.loaded.as_ref()?)?;
    let cells = own_cells(loaded)?;
    Some(cells.strip_prefix(&original[..])?.iter().map(|value| value.exact().to_string()).collect())
}

/// `start`, with the `added` cells after the given ones.
pub fn with_cells(start: &Request, added: &[String]) -> Request {
    let mut start = start.clone();
    for memory in start.values.iter_mut().filter(|named| named.name == "memory") {
        memory.values.extend_from_slice(added);
    }
    start
}

/// Says which lines took which values. A student would otherwise look for the failure in their own data.
pub fn explained(loaded: &Loaded, start: &Request) -> String {
    const LONGEST: usize = 80;
    let mut text = String::new();
    for line in loaded.program.data_lines() {
        for named in &start.values {
            let is_taken = match Preset::of(named, &loaded.conventions()).map(|preset| preset.first) {
                Ok(Location::Register(number)) => line.register == Some(number),
                Ok(Location::Cell(_)) => line.register.is_none(),
                Err(_) => false,
            };
            if is_taken {
                let written = loaded.describe(loaded.program.place(line.position).as_ref());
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
