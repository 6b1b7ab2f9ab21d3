//! Services for mini-MIPS.

use core::slice;

use crate::exe::{CONSOLE, attempt, note_slow_path, place, stop_at};
use crate::minimips::{self, WORDS, fallback::Machine};
use crate::numbers::scan_integer;
use crate::slow_path;

#[unsafe(no_mangle)]
extern "C" fn gfsc_scan_integer(position: usize) -> i64 {
    attempt(position, |console| scan_integer(console))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_mips_write_string(memory: &[i32; WORDS], position: usize, address: i64) {
    attempt(position, |console| minimips::write_string(console, memory, address as i32));
}

/// Runs the rest of the program in the fallback interpreter. `image` is the program as it was loaded.
#[unsafe(no_mangle)]
unsafe extern "C" fn gfsc_mips_hand_over(
    memory: &mut [i32; WORDS],
    registers: &mut [i32; 32],
    address: usize,
    image: *const i32,
    length: usize,
    step_limit: i64,
    steps_left: i64,
) -> ! {
    // SAFETY: the compiler passes one of the program's constants and the number of words in it.
    let image = unsafe { slice::from_raw_parts(image, length) };
    note_slow_path(slow_path::HAND_OVER);
    let mut machine = Machine { registers, memory, address, steps: super::steps(step_limit, steps_left) };
    CONSOLE.with(|console| {
        let (stop, word) = machine.run(console);
        if image.get(machine.address) == Some(&word) {
            stop_at(console, &stop, place(machine.address));
        }
        // The position after the program is no instruction, so its location is the file's name alone.
        let location = alloc::format!("{}: address {}", place(length).0, machine.address);
        stop_at(console, &stop, (&location, &minimips::disassemble(word)))
    })
}
