//! Memory as rows to show: numbers side by side, a string as text, and the stack a word to a row with its frames.

use std::ops::Range;

use super::moment::Moment;
use super::{Debugger, Shown};
use crate::machine::{Location, MemoryRun, Value};

pub struct MemoryRow {
    pub address: i64,
    /// The address after its last.
    pub end: i64,
    pub cells: Vec<Shown>,
    /// If its one cell is a part of a string, the addresses of the whole string.
    pub text: Option<Range<i64>>,
    /// On the stack: which frame it is in, and whether it is the top.
    pub note: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Numbers,
    Text,
    Stack,
}

/// Adjacent cells that are shown in one way.
struct Stretch {
    start: i64,
    count: usize,
    form: Form,
}

pub struct MemoryView<'d, 'a> {
    debugger: &'d Debugger<'a>,
    stretches: Vec<Stretch>,
    stride: i64,
    stack_top: Option<i64>,
    /// How many numbers go in a row, and how many characters.
    pub columns: usize,
    pub characters: usize,
}

impl<'d, 'a> MemoryView<'d, 'a> {
    pub fn of(debugger: &'d Debugger<'a>) -> Self {
        let conventions = debugger.conventions();
        let stack_top = debugger.history.now.stack_top();
        let (stride, mut stretches) = (conventions.stride, Vec::<Stretch>::new());
        for run in runs(&debugger.history.now) {
            for (index, value) in run.values.iter().enumerate() {
                let address = run.start + index as i64 * stride;
                let last = stretches.last_mut().filter(|_| index > 0);
                let is_text = debugger.is_text(address) && !debugger.choices.is_hexadecimal;
                let form = match stack_top {
                    Some(top) if address >= top => Form::Stack,
                    _ if is_text && value.small() != Some(0) => Form::Text,
                    // The zero that ends a string is part of it.
                    _ if value.small() == Some(0)
                        && index > 0
                        && run.values[index - 1].small() != Some(0)
                        && last.as_ref().is_some_and(|last| last.form == Form::Text) =>
                    {
                        Form::Text
                    }
                    _ => Form::Numbers,
                };
                let follows_end = form == Form::Text && index > 0 && run.values[index - 1].small() == Some(0);
                match last.filter(|last| last.form == form && !follows_end) {
                    Some(last) => last.count += 1,
                    None => stretches.push(Stretch { start: address, count: 1, form }),
                }
            }
        }
        Self { debugger, stretches, stride, stack_top, columns: 1, characters: 16 }
    }

    /// Gives the cell at `address` a row, if it is among the zeros that are left out.
    pub fn include(&mut self, address: i64) {
        let index = self.stretches.partition_point(|stretch| stretch.start <= address);
        let is_shown = self.stretches[..index]
            .last()
            .is_some_and(|last| address < last.start + last.count as i64 * self.stride);
        if !is_shown {
            self.stretches.insert(index, Stretch { start: address, count: 1, form: Form::Numbers });
        }
    }

    /// The address to keep in view: the latest change, or the top of the stack if that has just moved.
    pub fn focus(&self) -> i64 {
        let (now, pointer) = (&self.debugger.history.now, self.debugger.conventions().stack_pointer);
        let has_stack_moved =
            pointer.is_some_and(|number| now.changed.contains(Location::Register(number), 1));
        self.stack_top.filter(|_| has_stack_moved).unwrap_or(now.latest_address)
    }

    pub fn last_address(&self) -> Option<i64> {
        self.stretches.last().map(|last| last.start + (last.count as i64 - 1) * self.stride)
    }

    fn cells_in_row(&self, form: Form) -> usize {
        match form {
            Form::Numbers => self.columns,
            Form::Text => self.characters,
            Form::Stack => 1,
        }
    }

    fn rows_in(&self, stretch: &Stretch) -> usize {
        stretch.count.div_ceil(self.cells_in_row(stretch.form))
    }

    pub fn len(&self) -> usize {
        self.stretches.iter().map(|stretch| self.rows_in(stretch)).sum()
    }

    /// The number of the row that has `address`, or of the next after it.
    pub fn row_of(&self, address: i64) -> usize {
        let mut row = 0;
        for stretch in self.stretches.iter().take_while(|stretch| stretch.start <= address) {
            let cell = ((address - stretch.start) / self.stride) as usize;
            row += if cell < stretch.count {
                cell / self.cells_in_row(stretch.form)
            } else {
                self.rows_in(stretch)
            };
        }
        row
    }

    /// The stack's rows come last. Without any, this is the number of rows.
    pub fn first_row_of_stack(&self) -> usize {
        let before = self.stretches.iter().take_while(|stretch| stretch.form != Form::Stack);
        before.map(|stretch| self.rows_in(stretch)).sum()
    }

    pub fn rows(&self, mut first: usize, count: usize) -> Vec<MemoryRow> {
        let mut rows = Vec::new();
        for stretch in &self.stretches {
            let (length, width) = (self.rows_in(stretch), self.cells_in_row(stretch.form));
            for number in (first..length).take(count - rows.len()) {
                let address = stretch.start + (number * width) as i64 * self.stride;
                rows.push(self.row(address, width.min(stretch.count - number * width), stretch));
            }
            first = first.saturating_sub(length);
        }
        rows
    }

    fn row(&self, address: i64, count: usize, stretch: &Stretch) -> MemoryRow {
        let (form, end) = (stretch.form, stretch.start + stretch.count as i64 * self.stride);
        let locations = (0..count as i64).map(|index| Location::Cell(address + index * self.stride));
        let mut cells: Vec<Shown> = locations.map(|location| self.debugger.show(location)).collect();
        if form == Form::Text {
            let (has_changed, is_watched) =
                (cells.iter().any(|cell| cell.has_changed), cells.iter().any(|cell| cell.is_watched));
            cells = vec![Shown {
                text: self.debugger.text_at(address, count),
                has_changed,
                is_watched,
                ..cells.remove(0)
            }];
        }
        let note = if form == Form::Stack { self.frame_note(address) } else { String::new() };
        MemoryRow {
            address,
            end: address + count as i64 * self.stride,
            cells,
            text: (form == Form::Text).then_some(stretch.start..end),
            note,
        }
    }

    /// A frame runs from a routine's latest push to the two words that its call left.
    fn frame_note(&self, address: i64) -> String {
        let (tracker, conventions) = (self.debugger.history.now.tracker(), self.debugger.conventions());
        let frame = match tracker.call_holding(address - self.stride) {
            Some(call) if address == call.stack_pointer() + self.stride => {
                format!("╰ {}", self.debugger.routine(call.entry()))
            }
            Some(call) if address == call.stack_pointer() => "│ return address".to_owned(),
            Some(_) => "│".to_owned(),
            None => String::new(),
        };
        match conventions.stack_pointer {
            Some(number) if Some(address) == self.stack_top => {
                format!("{frame} ◂ {}", conventions.registers[number])
            }
            _ => frame,
        }
    }
}

/// The machine's own runs, which may leave out zeros, and the zeros that the program has stored.
fn runs(now: &Moment<'_>) -> Vec<MemoryRun> {
    let (mut runs, stride) = (now.run.machine.memory(), now.tracker().conventions.stride);
    let end = |run: &MemoryRun| run.start + run.values.len() as i64 * stride;
    let is_left_out = |&address: &i64| {
        let before = runs[..runs.partition_point(|run| run.start <= address)].last();
        before.is_none_or(|run| end(run) <= address)
            && !now.is_popped(address)
            && now.run.machine.cell(address).is_some()
    };
    let zeros: Vec<i64> =
        now.stored_cells().map(|address| address - address % stride).filter(is_left_out).collect();
    runs.extend(zeros.into_iter().map(|start| MemoryRun { start, values: vec![Value::default()] }));
    runs.sort_by_key(|run| run.start);
    let mut joined: Vec<MemoryRun> = Vec::new();
    for run in runs {
        match joined.last_mut() {
            Some(last) if end(last) == run.start => last.values.extend(run.values),
            _ => joined.push(run),
        }
    }
    joined
}
