//! Services for GFSsembly.

use core::slice;

use crate::exe::{CONSOLE, Global, note_slow_path, place, stop_at, text_at};
use crate::fault::{Message, Steps};
use crate::gfs::wide::{Refusal, Table};
use crate::gfs::{Revision, exact};
use crate::slow_path;

/// What the interpreter is started with.
#[derive(Clone, Copy)]
struct Program {
    text: &'static [u8],
    revision: Revision,
    step_limit: i64,
}

static WIDE: Global<Option<(Table, Program)>> = Global::new(None);

pub fn end_last_line() {
    CONSOLE.with(|console| console.outbox.end_last_line());
}

pub fn log(value: i64) {
    CONSOLE.with(|console| console.write_line_and_integer(console.outbox.written() > 0, value));
}

pub unsafe fn scatter(memory: *mut u8, indices: *const u8, count: usize, value: i64) {
    let (memory, indices) = (memory.cast::<i64>(), indices.cast::<usize>());
    // SAFETY: the compiler passes a constant of `count` indices, all from a `mem` that fits in `memory`.
    unsafe { slice::from_raw_parts(indices, count).iter().for_each(|&index| memory.add(index).write(value)) }
}

impl Program {
    /// # Safety
    /// `text` must be one of the program's constants, and `length` its length.
    unsafe fn new(text: *const u8, length: usize, revision: i64, step_limit: i64) -> Self {
        // SAFETY: passed on to the caller.
        let text = unsafe { slice::from_raw_parts(text, length) };
        Self { text, revision: Revision::numbered(revision), step_limit }
    }

    fn interpret(self) -> ! {
        note_slow_path(slow_path::INTERPRETER);
        CONSOLE.with(|console| {
            console.start_again();
            let steps = Steps::remaining(self.step_limit, self.step_limit);
            let (stop, position) = exact::run(self.text, self.revision, steps, console);
            stop_at(console, &stop, place(position))
        })
    }
}

pub unsafe fn interpret(program: *const u8, length: usize, revision: i64, step_limit: i64) -> ! {
    // SAFETY: the compiler passes one of the program's constants and its length.
    unsafe { Program::new(program, length, revision, step_limit) }.interpret()
}

pub unsafe fn wide_start(program: *const u8, length: usize, revision: i64, step_limit: i64) {
    // SAFETY: the compiler passes one of the program's constants and its length.
    let program = unsafe { Program::new(program, length, revision, step_limit) };
    WIDE.with(|wide| *wide = Some((Table::new(program.text, program.revision), program)));
}

fn with_table<T>(action: impl FnOnce(&mut Table) -> T) -> T {
    WIDE.with(|wide| action(&mut wide.as_mut().expect("compiled code makes the table first").0))
}

pub fn wide_step(position: usize, first: i64, second: i64) -> i64 {
    let result = with_table(|table| {
        CONSOLE.with(|console| table.step(position, [first, second], console.outbox.written() > 0, console))
    });
    match result {
        Ok(word) => word,
        Err(Refusal::Fault(fault)) => {
            CONSOLE.with(|console| stop_at(console, &fault.into(), place(position)))
        }
        Err(Refusal::Full) => {
            // The table is dropped, so that the interpreter can use its memory.
            let program = WIDE.with(Option::take).map(|(_, program)| program);
            program.expect("it has just been used").interpret()
        }
    }
}

pub fn wide_compare(position: usize) -> i64 {
    with_table(|table| table.compare(position)) as i64
}

pub unsafe fn wide_fault(message: *const u8, position: usize, first: i64, second: i64) -> ! {
    // SAFETY: the compiler passes one of the program's constants.
    let message = Message(unsafe { text_at(message.cast()) });
    let fault = with_table(|table| table.fault(message, position, first, second));
    CONSOLE.with(|console| stop_at(console, &fault.into(), place(position)))
}
