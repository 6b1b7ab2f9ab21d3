//! Services for GFSsembly.

use core::slice;

use crate::exe::{CONSOLE, note_slow_path, place, stop_at};
use crate::fault::Steps;
use crate::gfs::{Revision, exact};
use crate::slow_path;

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

pub unsafe fn interpret(program: *const u8, length: usize, revision: i64, step_limit: i64) -> ! {
    // SAFETY: the compiler passes one of the program's constants and its length.
    let program = unsafe { slice::from_raw_parts(program, length) };
    note_slow_path(slow_path::INTERPRETER);
    let revision = if revision == Revision::First as i64 { Revision::First } else { Revision::Second };
    CONSOLE.with(|console| {
        console.start_again();
        let (stop, position) =
            exact::run(program, revision, Steps::remaining(step_limit, step_limit), console);
        stop_at(console, &stop, place(position))
    })
}
