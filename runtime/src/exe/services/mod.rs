//! The functions that compiled code calls. The linker keeps only those that a program names.
//!
//! Every argument and result is 64 bits wide. One that can fault takes the position of its instruction.

mod ezasm;
mod gfs;
mod minimips;

use core::ffi::c_char;
use core::slice;

use super::{
    CONSOLE, FIRST_ARGUMENT, Global, attempt, console, fail, note_slow_path, place, stop_at, sys, text_at,
};
use crate::fault::{Message, Steps, Stop};
use crate::io::Output;
use crate::{fake, numbers, slow_path};

/// The steps of a run with `left` of `limit` to go. A negative limit stands for none.
fn steps(limit: i64, left: i64) -> Steps {
    let limit = u64::try_from(limit).ok();
    Steps { taken: limit.map_or(0, |limit| limit - left as u64), limit }
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_exit(status: i64) -> ! {
    CONSOLE.with(|console| console.close());
    sys::exit(status as u8)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gfsc_fault(message: *const c_char, position: usize, first: i64, second: i64) -> ! {
    // SAFETY: the compiler passes one of the program's constants.
    let fault = Message(unsafe { text_at(message) }).with(&[&first, &second]);
    CONSOLE.with(|console| stop_at(console, &fault.into(), place(position)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_step_limit(position: usize, limit: u64) -> ! {
    CONSOLE.with(|console| stop_at(console, &Stop::StepLimit(limit), place(position)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_enter_general_copy() {
    static HAS_ENTERED: Global<bool> = Global::new(false);
    if !HAS_ENTERED.with(|has_entered| core::mem::replace(has_entered, true)) {
        note_slow_path(slow_path::GENERAL_COPY);
    }
}

/// Sets `total` bytes at `target`: the first `count` from `source`, and the rest to zero.
#[unsafe(no_mangle)]
unsafe extern "C" fn gfsc_fill(target: *mut u8, source: *const u8, count: usize, total: usize) {
    // SAFETY: the IR verifier keeps a fill inside its region, and the source is a constant of `count` bytes.
    unsafe {
        target.copy_from_nonoverlapping(source, count);
        target.add(count).write_bytes(0, total - count);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gfsc_set_cells(cells: *mut u8, width: usize, first: usize, count: usize, value: i64) {
    // SAFETY: this stands for a loop whose stores were all shown to be inside the region.
    unsafe {
        match width {
            4 => slice::from_raw_parts_mut(cells.cast::<i32>().add(first), count).fill(value as i32),
            _ => slice::from_raw_parts_mut(cells.cast::<i64>().add(first), count).fill(value),
        }
    }
}

/// Copies one cell after another, so where the two stretches overlap, a cell may be copied on again.
#[unsafe(no_mangle)]
unsafe extern "C" fn gfsc_copy_cells(cells: *mut u8, width: usize, first: usize, count: usize, from: usize) {
    let at_once = if first > from { count.min(first - from) } else { count };
    for done in (0..count).step_by(at_once) {
        // SAFETY: this stands for a loop whose loads and stores were all shown to be inside the region.
        unsafe {
            cells
                .add((first + done) * width)
                .copy_from(cells.add((from + done) * width), at_once.min(count - done) * width)
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_write_integer(value: i64) {
    CONSOLE.with(|console| console.write_integer(value));
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_write_character(code: i64) {
    CONSOLE.with(|console| console.write_character(char::from_u32(code as u32).unwrap_or_default()));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gfsc_write_text(text: *const u8, length: usize) {
    // SAFETY: the compiler passes one of the program's constants and its length.
    CONSOLE.with(|console| console.write(unsafe { slice::from_raw_parts(text, length) }));
}

/// Takes input from the file that the first argument names, if there is one.
#[unsafe(no_mangle)]
extern "C" fn gfsc_open_input() {
    if let Some(path) = FIRST_ARGUMENT.with(|argument| *argument) {
        match sys::open(path) {
            Ok(descriptor) => CONSOLE.with(|console| console.input_descriptor = descriptor),
            Err(error) => fail(&[b"cannot read ", path.to_bytes(), b": ", console::describe(error)]),
        }
    }
}

static LATEST_INTEGER: Global<i64> = Global::new(0);

/// Reads an integer for `gfsc_latest_integer` and returns 1, or returns 0 at the end of input.
#[unsafe(no_mangle)]
extern "C" fn gfsc_next_integer(position: usize) -> i64 {
    let value = attempt(position, |console| numbers::read_integer(console));
    LATEST_INTEGER.with(|latest| *latest = value.unwrap_or_default());
    value.is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_latest_integer() -> i64 {
    LATEST_INTEGER.with(|latest| *latest)
}

/// `count` says how many of the two slots are meant.
#[unsafe(no_mangle)]
extern "C" fn gfsc_fake_write(count: usize, first: i64, second: i64, value: i64) {
    CONSOLE.with(|console| fake::write(console, &[first, second][..count], value));
}
