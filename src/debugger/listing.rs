//! The program as rows to show: the lines of its files, or for a binary its listing.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::ir::Position;
use crate::lang::{Loaded, Place};
use crate::source::Source;

/// A file's number, and a line's from 0.
pub type Row = (usize, usize);

pub struct Listing<'a> {
    name: &'a str,
    /// None for a binary.
    sources: &'a [Arc<Source>],
    disassembly: Vec<String>,
    rows: BTreeMap<Position, Row>,
    instructions: BTreeSet<Row>,
}

impl<'a> Listing<'a> {
    pub fn of(loaded: &'a Loaded) -> Self {
        let program = &loaded.program;
        let is_binary = matches!(program.place(0), Some(Place::Decoded { .. }));
        let sources = if is_binary { &[][..] } else { &loaded.sources };
        let lines = program.listing().filter(|_| sources.is_empty()).unwrap_or_default();
        let listed = lines.iter().enumerate().filter_map(|(row, &(position, _))| Some((position?, (0, row))));
        let written = (0..program.positions()).filter(|_| !sources.is_empty()).filter_map(|position| {
            match program.place(position)? {
                Place::Source(span) => {
                    Some((position, (span.file as usize, loaded.sources.line_number(span) - 1)))
                }
                Place::Decoded { .. } => None,
            }
        });
        let rows: BTreeMap<Position, Row> = listed.chain(written).collect();
        let disassembly = lines.into_iter().map(|(_, line)| line).collect();
        Self {
            name: &loaded.name,
            sources,
            disassembly,
            instructions: rows.values().copied().collect(),
            rows,
        }
    }

    pub fn files(&self) -> usize {
        self.sources.len().max(1)
    }

    pub fn name(&self, file: usize) -> &str {
        self.sources.get(file).map_or(self.name, |source| &source.name)
    }

    pub fn length(&self, file: usize) -> usize {
        self.sources.get(file).map_or(self.disassembly.len(), |source| source.line_count())
    }

    pub fn text(&self, (file, row): Row) -> &str {
        self.sources.get(file).map_or_else(|| &*self.disassembly[row], |source| source.line(row + 1).1)
    }

    pub fn row(&self, position: Position) -> Option<Row> {
        self.rows.get(&position).copied()
    }

    /// The first instruction at or after `row` in its file.
    pub fn instruction_from(&self, row: Row) -> Option<Row> {
        self.instructions.range(row..).next().copied().filter(|found| found.0 == row.0)
    }
}
