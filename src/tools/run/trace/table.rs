//! A row for each step, with the whole state after it, as a class fills in on paper.

use std::collections::VecDeque;
use std::io;

use unicode_width::UnicodeWidthStr;

use crate::machine::Location;
use crate::tools::run::step::Step;
use crate::tools::run::{Run, Streams};

/// A memory of this many cells is shown whole.
const SMALL_MEMORY: i64 = 16;
/// Of a larger one, this many of the cells that were written last are.
const MOST_CELLS: usize = 16;
/// A machine with this many has a column for each.
const FEW_REGISTERS: usize = 4;
/// Rows are written as they come, so the columns are chosen and measured in a rehearsal of this many steps.
const REHEARSED: usize = 1000;

pub struct Table {
    /// The numbers of those that have a column.
    registers: Vec<usize>,
    headings: Vec<String>,
    widths: Vec<usize>,
    /// Addresses, the latest last.
    written: VecDeque<i64>,
}

/// The real input can be read only once, so this has a made-up one.
fn rehearse(run: &Run<'_>, mut after_each: impl FnMut(&Step<'_>, &Run<'_>)) {
    let input = "1000\n".repeat(REHEARSED);
    let (mut run, mut streams) = (run.clone(), Streams::new(input.as_bytes(), io::sink()));
    for _ in 0..REHEARSED {
        let Some(step) = Step::take(&mut run, &mut streams) else { break };
        after_each(&step, &run);
    }
}

/// Those that the program names, and those that it changes without naming them, as a `push` does.
fn registers_of(run: &Run<'_>) -> Vec<usize> {
    let (start, mut wanted) = (run.machine.registers(), run.loaded.named_registers());
    rehearse(run, |step, _| {
        for access in &step.accesses.writes {
            if let Location::Register(number) = access.location {
                wanted |= u64::from(access.value != start[number].1) << number;
            }
        }
    });
    (0..start.len()).filter(|number| start.len() <= FEW_REGISTERS || wanted >> number & 1 == 1).collect()
}

impl Table {
    /// `run` has not started.
    pub fn new(run: &Run<'_>) -> Self {
        let (names, registers) = (run.loaded.conventions().registers, registers_of(run));
        let mut headings = vec!["step", "line", "instruction"];
        headings.extend(registers.iter().map(|&number| names[number]));
        headings.extend(run.machine.stacks().into_iter().map(|(name, _)| name));
        headings.extend(run.machine.flags().map(|_| "flags"));
        headings.extend(["memory", "output"]);
        let widths = headings.iter().map(|heading| heading.len()).collect();
        let headings = headings.into_iter().map(str::to_owned).collect();
        let mut table = Self { registers, headings, widths, written: VecDeque::new() };
        rehearse(run, |step, run| _ = table.row(step, run));
        table.written.clear();
        // The real input may lead to other lines.
        for (_, place) in run.loaded.written_instructions() {
            let description = run.loaded.describe(Some(&place));
            table.widen(&[String::new(), description.short_location, description.text]);
        }
        table
    }

    pub fn heading(&self) -> String {
        self.padded(&self.headings)
    }

    pub fn row(&mut self, step: &Step<'_>, run: &Run<'_>) -> String {
        let (machine, description) = (&run.machine, &step.description);
        let mut cells =
            vec![run.steps.taken.to_string(), description.short_location.clone(), description.text.clone()];
        cells.extend(
            self.registers
                .iter()
                .map(|&number| run.spelt(Location::Register(number), &machine.register(number))),
        );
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
        let value = |address: i64| Some(run.spelt(Location::Cell(address), &run.machine.cell(address)?));
        let is_small = run.machine.cell(0).is_some() && run.machine.cell(SMALL_MEMORY).is_none();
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
