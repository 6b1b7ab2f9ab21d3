//! Services for mini-MIPS.

use core::slice;

use super::replay::{PreparedReplay, reading};
use crate::exe::{CONSOLE, attempt, place, stop_at};
use crate::fault::Steps;
use crate::minimips::{self, WORDS, fallback::Machine};
use crate::numbers;

pub fn scan_integer(position: usize) -> Result<i64, PreparedReplay> {
    reading(position, |console| numbers::scan_integer(console))
}

pub unsafe fn mips_write_string(memory: *const u8, position: usize, address: i64) {
    // SAFETY: the compiler passes the machine's memory.
    let memory = unsafe { &*memory.cast::<[i32; WORDS]>() };
    attempt(position, |console| minimips::write_string(console, memory, address as i32));
}

pub unsafe fn mips_step(
    memory: *mut u8,
    registers: *mut u8,
    address: usize,
    image: *const u8,
    length: usize,
    step_limit: i64,
    steps_left: i64,
) -> Result<i64, PreparedReplay> {
    // SAFETY: the compiler passes one of the program's constants and the number of words in it.
    let image = unsafe { slice::from_raw_parts(image.cast::<i32>(), length) };
    // SAFETY: these are two regions of the machine's own sizes.
    let (memory, registers) = unsafe { (&mut *memory.cast(), &mut *registers.cast()) };
    let mut machine =
        Machine { registers, memory, address, length, steps: Steps::remaining(steps_left, step_limit) };
    CONSOLE.with(|console| {
        // A store may overwrite itself and then fault, so this is the word to report.
        let word = machine.memory[address];
        let stop = match machine.step(console) {
            _ if console.has_kept_too_much() => return Err(PreparedReplay),
            Ok(()) => return Ok(machine.address as i64),
            Err(stop) => stop,
        };
        let word = if machine.address == address { word } else { machine.memory[machine.address] };
        if image.get(machine.address) == Some(&word) {
            stop_at(console, &stop, place(machine.address));
        }
        // The position after the program is no instruction, so its location is the file's name alone.
        let location = alloc::format!("{}: address {}", place(length).0, machine.address);
        stop_at(console, &stop, (&location, &minimips::disassemble(word)))
    })
}
