//! Where an instruction is, as JSON has it.

use serde::Serialize;

use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::Place;

#[derive(Clone, Serialize)]
pub struct Site<'a> {
    pub file: &'a str,
    /// From 1. An instruction has none if it is in a binary, or the program wrote it past its own end.
    pub line: Option<usize>,
    /// It takes the place of a line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<Position>,
}

impl<'a> Site<'a> {
    pub fn of(loaded: &'a Loaded, position: Position) -> Self {
        match loaded.program.place(position) {
            Some(Place::Source(span)) => {
                let line = Some(loaded.sources.line_number(span));
                Self { file: &loaded.sources.holding(span).name, line, address: None }
            }
            _ => Self { file: &loaded.name, line: None, address: Some(position) },
        }
    }

    /// `7`, or `@7` for an address.
    pub fn number(&self) -> String {
        self.line.map_or_else(|| format!("@{}", self.address.unwrap_or_default()), |line| line.to_string())
    }
}
