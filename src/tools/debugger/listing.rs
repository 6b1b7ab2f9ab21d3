//! The program as rows to show: the lines of its files, or for a binary its listing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use similar::Algorithm;

use crate::base::diagnostic::{Diagnostics, Refusal, Severity};
use crate::base::source::{Source, Sources};
use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::Place;

/// A line of one of the files. Both count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    pub file: usize,
    pub line: usize,
}

/// An error or a warning.
#[derive(Clone)]
pub struct Remark {
    pub row: Option<Row>,
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Default)]
pub struct Listing {
    name: String,
    /// None for a binary.
    sources: Vec<Arc<Source>>,
    disassembly: Vec<String>,
    /// By position.
    rows: Vec<Option<Row>>,
    instructions: BTreeSet<Row>,
    /// In the order of their rows.
    pub remarks: Vec<Remark>,
}

impl Listing {
    pub fn of(loaded: &Loaded) -> Self {
        let program = &loaded.program;
        let (name, remarks) = (loaded.name.clone(), remarks(&loaded.warnings, &loaded.sources));
        let mut listing = Self { name, rows: vec![None; program.positions()], remarks, ..Self::default() };
        if loaded.is_decoded() {
            for (line, (position, text)) in program.listing().unwrap_or_default().into_iter().enumerate() {
                if let Some(position) = position {
                    listing.rows[position] = Some(Row { file: 0, line });
                }
                listing.disassembly.push(text);
            }
        } else {
            listing.sources = loaded.sources.to_vec();
            for (position, row) in listing.rows.iter_mut().enumerate() {
                if let Some(Place::Source(span)) = program.place(position) {
                    *row = Some(Row { file: span.file as usize, line: loaded.sources.line_number(span) - 1 });
                }
            }
        }
        listing.instructions = listing.rows.iter().flatten().copied().collect();
        listing
    }

    /// As much as was read of a program that has errors.
    pub fn of_refusal(name: &str, refusal: &Refusal) -> Self {
        let remarks = remarks(&refusal.diagnostics, &refusal.sources);
        Self { name: name.to_owned(), sources: refusal.sources.to_vec(), remarks, ..Self::default() }
    }

    pub fn files(&self) -> usize {
        self.sources.len().max(1)
    }

    pub fn name(&self, file: usize) -> &str {
        self.sources.get(file).map_or(&self.name, |source| &source.name)
    }

    /// `None` for a binary's listing.
    pub fn path(&self, file: usize) -> Option<&Path> {
        self.sources.get(file)?.path.as_deref()
    }

    pub fn length(&self, file: usize) -> usize {
        self.sources.get(file).map_or(self.disassembly.len(), |source| source.line_count())
    }

    pub fn text(&self, row: Row) -> &str {
        self.sources
            .get(row.file)
            .map_or_else(|| &*self.disassembly[row.line], |source| source.line(row.line + 1).1)
    }

    pub fn row(&self, position: Position) -> Option<Row> {
        *self.rows.get(position)?
    }

    /// `line 7`, with the file's name unless that is `file`.
    pub fn describe(&self, row: Row, file: usize) -> String {
        let name = if row.file == file { String::new() } else { format!(" of {}", self.name(row.file)) };
        format!("line {}{name}", row.line + 1)
    }

    /// The first instruction at or after `row` in its file.
    pub fn instruction_from(&self, row: Row) -> Option<Row> {
        self.instructions.range(row..).next().copied().filter(|found| found.file == row.file)
    }

    /// Where the instructions at these rows of an `older` listing are now, after its files have been edited.
    pub fn follow(&self, older: &Listing, rows: &BTreeSet<Row>) -> BTreeMap<Row, Row> {
        let mut followed = BTreeMap::new();
        for old_file in (0..older.files()).filter(|&file| rows.iter().any(|row| row.file == file)) {
            let Some(file) = (0..self.files()).find(|&file| self.name(file) == older.name(old_file)) else {
                continue;
            };
            let edits =
                similar::capture_diff_slices(Algorithm::Myers, &older.lines(old_file), &self.lines(file));
            for row in rows.iter().filter(|row| row.file == old_file) {
                let Some(edit) = edits.iter().find(|edit| edit.old_range().contains(&row.line)) else {
                    continue;
                };
                let (inside, new) = (row.line - edit.old_range().start, edit.new_range());
                let line = new.start + inside.min(new.len().saturating_sub(1));
                followed.extend(self.instruction_from(Row { file, line }).map(|new| (*row, new)));
            }
        }
        followed
    }

    fn lines(&self, file: usize) -> Vec<&str> {
        (0..self.length(file)).map(|line| self.text(Row { file, line }).trim()).collect()
    }
}

fn remarks(diagnostics: &Diagnostics, sources: &Sources) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for said in diagnostics.shown() {
        let row = said.span.map(|span| Row { file: span.file as usize, line: sources.line_number(span) - 1 });
        remarks.push(Remark {
            row,
            severity: said.severity,
            message: said.message.clone(),
            help: said.help.clone(),
        });
    }
    remarks.sort_by_key(|remark| remark.row);
    remarks
}
