//! A row for each step, with the whole state after it, as a class fills in on paper.

use std::collections::VecDeque;
use std::io;

use unicode_width::UnicodeWidthStr;

use crate::machine::shadow::Location;
use crate::tools::run::step::Step;
use crate::tools::run::{Run, Streams};

/// A memory of this many cells is shown whole. Of a larger one, this many of the cells that were written last are.
const MOST_CELLS: usize = 16;
/// Rows are written as they come, so the columns get their widths from a rehearsal of this many steps.
const REHEARSED: usize = 1000;

pub struct Table {
    /// The numbers of those that have a column.
    registers: Vec<usize>,
    headings: Vec<String>,
    widths: Vec<usize>,
    /// Addresses, the latest last.
    written: VecDeque<i64>,
}

impl Table {
    /// `run` has not started.
    pub fn new(run: &Run<'_>) -> Self {
        const FEW: usize = 4;
        let (names, named) = (run.loaded.conventions().registers, run.loaded.named_registers());
        let mut table = Self {
            registers: Vec::new(),
            headings: Vec::new(),
            widths: Vec::new(),
            written: VecDeque::new(),
        };
        table.registers =
            (0..names.len()).filter(|number| names.len() <= FEW || named >> number & 1 == 1).collect();
        let stacks = run.machine.stacks().into_iter().map(|(name, _)| name);
        let state = table
            .registers
            .iter()
            .map(|&number| names[number])
            .chain(stacks)
            .chain(run.machine.flags().map(|_| "flags"));
        let headings = ["step", "line", "instruction"].into_iter().chain(state).chain(["memory", "output"]);
        table.headings = headings.map(str::to_owned).collect();
        table.widths = table.headings.iter().map(|heading| heading.len()).collect();

        let (mut rehearsal, mut nowhere) = (run.clone(), Streams::new(io::empty(), io::sink()));
        for _ in 0..REHEARSED {
            let Some(step) = Step::take(&mut rehearsal, &mut nowhere) else { break };
            table.row(&step, &rehearsal);
        }
        // The rehearsal has no input, so it may have ended early.
        let places =
            (0..run.loaded.program.positions()).filter_map(|position| run.loaded.program.place(position));
        for description in places.take(REHEARSED).map(|place| run.loaded.describe(Some(&place))) {
            table.widen(&[String::new(), description.short_location, description.text]);
        }
        table.written.clear();
        table
    }

    pub fn heading(&self) -> String {
        self.padded(&self.headings)
    }

    pub fn row(&mut self, step: &Step<'_>, run: &Run<'_>) -> String {
        let (machine, description) = (&run.machine, &step.description);
        let mut cells =
            vec![run.steps.taken.to_string(), description.short_location.clone(), description.text.clone()];
        cells.extend(self.registers.iter().map(|&number| machine.register(number).brief()));
        for (_, values) in machine.stacks() {
            cells.push(values.iter().map(|value| value.brief()).collect::<Vec<_>>().join(" "));
        }
        cells.extend(machine.flags().map(|flags| flags.join(" ")));
        cells.push(self.memory(step, run));
        cells.push(step.spelt_output());
        self.widen(&cells);
        self.padded(&cells)
    }

    fn memory(&mut self, step: &Step<'_>, run: &Run<'_>) -> String {
        for access in &step.accesses.writes {
            if let Location::Cell(address) = access.location {
                self.written.retain(|&other| other != address);
                self.written.push_back(address);
                self.written.drain(..self.written.len().saturating_sub(MOST_CELLS));
            }
        }
        let value = |address: i64| Some(run.machine.cell(address)?.brief());
        let is_small = run.machine.cell(0).is_some() && run.machine.cell(MOST_CELLS as i64).is_none();
        let cells: Vec<String> = if is_small {
            (0..).map_while(value).collect()
        } else {
            let mut addresses = Vec::from(self.written.clone());
            addresses.sort_unstable();
            addresses
                .into_iter()
                .filter_map(|address| Some(format!("[{address}]={}", value(address)?)))
                .collect()
        };
        cells.join(" ")
    }

    fn widen(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = cell.width().max(*width);
        }
    }

    fn padded(&self, cells: &[String]) -> String {
        let padded = |(cell, width): (&String, &usize)| format!("{cell}{}", " ".repeat(width - cell.width()));
        cells.iter().zip(&self.widths).map(padded).collect::<Vec<_>>().join(" | ").trim_end().to_owned()
            + "\n"
    }
}
