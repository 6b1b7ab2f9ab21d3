//! Services for EzASM.

use super::replay::{PreparedReplay, Replay, reading};
use crate::exe::console::Console;
use crate::exe::{CONSOLE, Global, attempt, place, stop_at};
use crate::ezasm::heap::{Heap, Room, allocation_refused};
use crate::ezasm::reader::{Reader, Text};
use crate::ezasm::text::{self, Printer};
use crate::ezasm::{Layout, Memory, float};
use crate::fault::Fault;
use crate::io::Output;

static LAYOUT: Global<Layout> = Global::new(Layout { word: 0, end: 0 });
static HEAP: Global<Heap> = Global::new(Heap::NEW);
static READER: Global<Reader> = Global::new(Reader::NEW);

fn layout() -> Layout {
    LAYOUT.with(|layout| *layout)
}

/// Compiled code keeps memory back to front, so that a little-endian access gives a big-endian word.
struct Reversed {
    start: *mut u8,
    /// Whether a store has been refused.
    has_strayed: bool,
}

impl Reversed {
    fn at(start: *const u8) -> Self {
        Self { start: start.cast_mut(), has_strayed: false }
    }

    fn word_at(&self, address: i64) -> *mut u8 {
        self.start.wrapping_add((layout().last() - address) as usize)
    }
}

impl Memory for Reversed {
    fn layout(&self) -> Layout {
        layout()
    }

    fn load(&self, address: i64) -> Result<i64, Fault> {
        layout().check_read(address)?;
        let word = self.word_at(address);
        // SAFETY: the compiler's region holds every readable word.
        Ok(unsafe {
            if layout().word == 4 {
                word.cast::<i32>().read_unaligned().into()
            } else {
                word.cast::<i64>().read_unaligned()
            }
        })
    }

    fn store(&mut self, address: i64, value: i64) -> Result<(), Fault> {
        layout().check_write(address).inspect_err(|_| self.has_strayed = true)?;
        let word = self.word_at(address);
        // SAFETY: the compiler's region holds every writable word.
        unsafe {
            if layout().word == 4 {
                word.cast::<i32>().write_unaligned(value as i32)
            } else {
                word.cast::<i64>().write_unaligned(value)
            }
        }
        Ok(())
    }
}

#[inline]
fn printing<T>(console: &mut Console, action: impl FnOnce(&mut Printer, &mut Console) -> T) -> T {
    let mut printer = console.printer;
    let result = action(&mut printer, console);
    console.printer = printer;
    result
}

pub fn ez_start(word: i64, end: i64) {
    LAYOUT.with(|layout| *layout = Layout { word, end });
    // This may be a replay.
    HEAP.with(|heap| *heap = Heap::NEW);
    READER.with(|reader| *reader = Reader::NEW);
}

pub fn ez_bad_read(position: usize, index: i64, offset: i64) -> ! {
    CONSOLE.with(|console| {
        stop_at(console, &layout().bad_read(layout().address_of(index, offset)).into(), place(position))
    })
}

pub fn ez_bad_write(position: usize, index: i64, offset: i64) -> ! {
    CONSOLE.with(|console| {
        stop_at(console, &layout().bad_write(layout().address_of(index, offset)).into(), place(position))
    })
}

pub fn ez_bad_push(position: usize, index: i64, count: i64, heap_pointer: i64) -> ! {
    let fault = layout().bad_push(index, count, heap_pointer);
    CONSOLE.with(|console| stop_at(console, &fault.into(), place(position)))
}

pub fn ez_print_integer(value: i64) {
    CONSOLE.with(|console| {
        printing(console, |printer, console| printer.settle(console));
        console.write_integer(value);
    });
}

pub fn ez_print_float(word: i64) {
    CONSOLE.with(|console| {
        printing(console, |printer, console| printer.settle(console));
        console.write(float::format(layout().to_float(word)).as_bytes());
    });
}

pub fn ez_print_character(word: i64) {
    CONSOLE.with(|console| printing(console, |printer, console| printer.character(console, word)));
}

fn print_string(console: &mut Console, memory: Reversed, address: i64, limit: i64) -> Result<(), Fault> {
    printing(console, |printer, console| printer.string(console, &memory, address, limit))
}

pub unsafe fn ez_print_string(memory: *const u8, position: usize, address: i64, limit: i64) {
    attempt(position, |console| print_string(console, Reversed::at(memory), address, limit));
}

pub unsafe fn ez_try_print_string(memory: *const u8, address: i64, limit: i64) -> Result<(), Replay> {
    CONSOLE.with(|console| print_string(console, Reversed::at(memory), address, limit)).map_err(|_| Replay)
}

fn read<T>(
    position: usize,
    read: impl FnOnce(&mut Text<'_>) -> Result<T, Fault>,
) -> Result<T, PreparedReplay> {
    reading(position, |console| READER.with(|reader| reader.read(console, read)))
}

pub fn ez_read_integer(position: usize) -> Result<i64, PreparedReplay> {
    read(position, text::read_integer)
}

pub fn ez_read_float(position: usize) -> Result<i64, PreparedReplay> {
    Ok(layout().to_word(read(position, |input| float::read(input))?))
}

pub fn ez_read_character(position: usize) -> Result<i64, PreparedReplay> {
    read(position, text::read_character)
}

pub unsafe fn ez_read_word(
    memory: *mut u8,
    position: usize,
    address: i64,
    limit: i64,
) -> Result<(), PreparedReplay> {
    read(position, |input| text::read_word(input, &mut Reversed::at(memory), address, limit))
}

pub unsafe fn ez_read_line(
    memory: *mut u8,
    position: usize,
    address: i64,
    limit: i64,
) -> Result<(), PreparedReplay> {
    read(position, |input| text::read_line(input, &mut Reversed::at(memory), address, limit))
}

/// Reads a string into `memory`. A bad address asks for a replay, and any other fault is reported at once.
fn try_reading(
    position: usize,
    mut memory: Reversed,
    store: impl FnOnce(&mut Text<'_>, &mut Reversed) -> Result<(), Fault>,
) -> Result<(), Replay> {
    let outcome = read(position, |input| match store(input, &mut memory) {
        Err(_) if memory.has_strayed => Ok(()),
        result => result,
    });
    if outcome.is_err() || memory.has_strayed { Err(Replay) } else { Ok(()) }
}

pub unsafe fn ez_try_read_word(
    memory: *mut u8,
    position: usize,
    address: i64,
    limit: i64,
) -> Result<(), Replay> {
    try_reading(position, Reversed::at(memory), |input, memory| {
        text::read_word(input, memory, address, limit)
    })
}

pub unsafe fn ez_try_read_line(
    memory: *mut u8,
    position: usize,
    address: i64,
    limit: i64,
) -> Result<(), Replay> {
    try_reading(position, Reversed::at(memory), |input, memory| {
        text::read_line(input, memory, address, limit)
    })
}

pub fn ez_float_remainder(dividend: i64, divisor: i64) -> i64 {
    let layout = layout();
    layout.to_word(float::remainder(layout.to_float(dividend), layout.to_float(divisor)))
}

pub fn ez_bad_alloc(position: usize, size: i64) -> ! {
    CONSOLE.with(|console| stop_at(console, &allocation_refused(size).into(), place(position)))
}

pub fn ez_malloc(position: usize, size: i64, heap_pointer: i64, stack_pointer: i64) -> i64 {
    let reused = HEAP.with(|heap| heap.reuse(size, heap_pointer));
    reused.unwrap_or_else(|| allocate(position, size, heap_pointer, stack_pointer))
}

pub fn ez_try_malloc(size: i64, heap_pointer: i64) -> Result<i64, Replay> {
    let reused = HEAP.with(|heap| heap.reuse(size, heap_pointer));
    reused.map_or_else(|| try_allocating(size, heap_pointer), Ok)
}

/// This and the next are not inlined, so that the quick ways above have no registers to save.
#[inline(never)]
fn allocate(position: usize, size: i64, heap_pointer: i64, stack_pointer: i64) -> i64 {
    let room = Room { layout: layout(), heap_pointer, stack_pointer };
    attempt(position, |_| HEAP.with(|heap| heap.allocate(size, room)))
}

#[inline(never)]
fn try_allocating(size: i64, heap_pointer: i64) -> Result<i64, Replay> {
    let room = Room { layout: layout(), heap_pointer, stack_pointer: layout().end };
    HEAP.with(|heap| heap.allocate(size, room)).map_err(|_| Replay)
}

pub fn ez_free(position: usize, address: i64) {
    attempt(position, |_| HEAP.with(|heap| heap.release(address)));
}
