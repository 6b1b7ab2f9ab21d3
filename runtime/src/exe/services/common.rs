//! Services for any language.

use core::slice;

use super::replay::{PreparedReplay, reading};
use crate::exe::{CONSOLE, Global, fail, note_slow_path, place, stop_at, sys, text_at};
use crate::fault::{BUG_STATUS, Message, STEPS_NOTE, STEPS_VARIABLE, Stop};
use crate::io::Output;
use crate::{numbers, process, slow_path};

pub fn exit(status: i64) -> ! {
    CONSOLE.with(|console| console.close());
    sys::exit(status as u8)
}

pub unsafe fn fault(message: *const u8, position: usize, first: i64, second: i64) -> ! {
    // SAFETY: the compiler passes one of the program's constants.
    let fault = Message(unsafe { text_at(message.cast()) }).with(&[&first, &second]);
    CONSOLE.with(|console| stop_at(console, &fault.into(), place(position)))
}

pub fn bug() -> ! {
    process::abandon(
        "error: gfsc has a bug; please report it with this program, and try -O0 meanwhile\n",
        BUG_STATUS,
    )
}

pub unsafe fn take_steps(left: *mut u8, first: usize, count: usize, times: i64, limit: i64) {
    // SAFETY: the compiler passes a region of one word.
    let left = unsafe { &mut *left.cast::<usize>() };
    *left =
        left.checked_sub(count * times as usize).unwrap_or_else(|| step_limit(first, count, *left, limit));
}

pub fn step_limit(first: usize, count: usize, left: usize, limit: i64) -> ! {
    CONSOLE.with(|console| stop_at(console, &Stop::StepLimit(limit as u64), place(first + left % count)))
}

pub fn note_steps(left: i64, limit: i64) {
    if sys::has_variable(STEPS_VARIABLE) {
        let mut note = alloc::vec::Vec::from(STEPS_NOTE);
        note.write_integer(limit - left);
        sys::write_error(&note);
    }
}

pub fn enter_general_copy() {
    static HAS_ENTERED: Global<bool> = Global::new(false);
    if !HAS_ENTERED.with(|has_entered| core::mem::replace(has_entered, true)) {
        note_slow_path(slow_path::GENERAL_COPY);
    }
}

pub unsafe fn fill(target: *mut u8, source: *const u8, count: usize, total: usize) {
    // SAFETY: the IR verifier keeps a fill inside its region, and the source is a constant of `count` bytes.
    unsafe {
        target.copy_from_nonoverlapping(source, count);
        target.add(count).write_bytes(0, total - count);
    }
}

pub unsafe fn set_cells(cells: *mut u8, width: usize, first: usize, count: usize, value: i64) {
    // SAFETY: this stands for a loop whose stores were all shown to be inside the region.
    unsafe {
        match width {
            4 => slice::from_raw_parts_mut(cells.cast::<i32>().add(first), count).fill(value as i32),
            _ => slice::from_raw_parts_mut(cells.cast::<i64>().add(first), count).fill(value),
        }
    }
}

pub unsafe fn copy_cells(cells: *mut u8, width: usize, first: usize, count: usize, from: usize) {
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

pub fn write_integer(value: i64) {
    CONSOLE.with(|console| console.write_integer(value));
}

pub fn write_character(code: i64) {
    CONSOLE.with(|console| console.write_character(char::from_u32(code as u32).unwrap_or_default()));
}

pub unsafe fn write_text(text: *const u8, length: usize) {
    // SAFETY: the compiler passes one of the program's constants and its length.
    CONSOLE.with(|console| console.write(unsafe { slice::from_raw_parts(text, length) }));
}

pub fn open_input() {
    // A replay is given what has been read already, and then has to read on from there.
    static IS_OPEN: Global<bool> = Global::new(false);
    if IS_OPEN.with(|is_open| core::mem::replace(is_open, true)) {
        return;
    }
    match sys::open_first_argument() {
        Some(Ok(descriptor)) => CONSOLE.with(|console| console.input_descriptor = descriptor),
        Some(Err(error)) => fail(&[b"cannot read ", &sys::first_argument(), b": ", sys::describe(error)]),
        None => {}
    }
}

static LATEST_INTEGER: Global<i64> = Global::new(0);

pub fn next_integer(position: usize) -> Result<i64, PreparedReplay> {
    let value = reading(position, |console| numbers::read_integer(console))?;
    LATEST_INTEGER.with(|latest| *latest = value.unwrap_or_default());
    Ok(value.is_some().into())
}

pub fn latest_integer() -> i64 {
    LATEST_INTEGER.with(|latest| *latest)
}
