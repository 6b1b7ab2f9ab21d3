//! Services for EzASM.

use crate::exe::console::Console;
use crate::exe::{CONSOLE, Global, attempt, place, stop_at};
use crate::ezasm::heap::{Heap, Room, allocation_refused};
use crate::ezasm::reader::Reader;
use crate::ezasm::text::{self, Printer};
use crate::ezasm::{Layout, Memory, STACK_OVERFLOW, float};
use crate::fault::Fault;
use crate::io::{Input, Output};

static LAYOUT: Global<Layout> = Global::new(Layout { word: 0, end: 0 });
static HEAP: Global<Heap> = Global::new(Heap::NEW);
static READER: Global<Reader> = Global::new(Reader::NEW);

fn layout() -> Layout {
    LAYOUT.with(|layout| *layout)
}

/// The address `offset` bytes above the word at `index` in [`Reversed`] memory.
fn address_of(index: i64, offset: i64) -> i64 {
    layout().wrap(layout().last().wrapping_sub(index).wrapping_add(offset))
}

/// Compiled code keeps memory back to front, so that a little-endian access gives a big-endian word.
#[repr(transparent)]
struct Reversed(*mut u8);

impl Reversed {
    fn word_at(&self, address: i64) -> *mut u8 {
        self.0.wrapping_add((layout().last() - address) as usize)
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
        layout().check_write(address)?;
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

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_start(word: i64, end: i64) {
    LAYOUT.with(|layout| *layout = Layout { word, end });
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_bad_read(position: usize, index: i64, offset: i64) -> ! {
    CONSOLE.with(|console| {
        stop_at(console, &layout().bad_read(address_of(index, offset)).into(), place(position))
    })
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_bad_write(position: usize, index: i64, offset: i64) -> ! {
    CONSOLE.with(|console| {
        stop_at(console, &layout().bad_write(address_of(index, offset)).into(), place(position))
    })
}

/// Says why `count` words could not be pushed, the first of them at `index`.
#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_bad_push(position: usize, index: i64, count: i64, heap_pointer: i64) -> ! {
    let stack_pointer = address_of(index, (1 - count) * layout().word);
    if stack_pointer > heap_pointer {
        gfsc_ez_bad_write(position, index, 0);
    }
    let fault = STACK_OVERFLOW.with(&[&stack_pointer, &heap_pointer]);
    CONSOLE.with(|console| stop_at(console, &fault.into(), place(position)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_print_integer(value: i64) {
    CONSOLE.with(|console| {
        printing(console, |printer, console| printer.settle(console));
        console.write_integer(value);
    });
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_print_float(word: i64) {
    CONSOLE.with(|console| {
        printing(console, |printer, console| printer.settle(console));
        console.write(float::format(layout().to_float(word)).as_bytes());
    });
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_print_character(word: i64) {
    CONSOLE.with(|console| printing(console, |printer, console| printer.character(console, word)));
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_print_string(memory: Reversed, position: usize, address: i64, limit: i64) {
    attempt(position, |console| {
        printing(console, |printer, console| printer.string(console, &memory, address, limit))
    });
}

fn read<T>(position: usize, read: impl FnOnce(&mut dyn Input) -> Result<T, Fault>) -> T {
    attempt(position, |console| READER.with(|reader| reader.read(console, read)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_read_integer(position: usize) -> i64 {
    read(position, text::read_integer)
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_read_float(position: usize) -> i64 {
    layout().to_word(read(position, float::read))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_read_character(position: usize) -> i64 {
    read(position, text::read_character)
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_read_word(mut memory: Reversed, position: usize, address: i64, limit: i64) {
    read(position, |input| text::read_word(input, &mut memory, address, limit));
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_read_line(mut memory: Reversed, position: usize, address: i64, limit: i64) {
    read(position, |input| text::read_line(input, &mut memory, address, limit));
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_float_remainder(dividend: i64, divisor: i64) -> i64 {
    let layout = layout();
    layout.to_word(float::remainder(layout.to_float(dividend), layout.to_float(divisor)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_bad_alloc(position: usize, size: i64) -> ! {
    CONSOLE.with(|console| stop_at(console, &allocation_refused(size).into(), place(position)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_malloc(position: usize, size: i64, heap_pointer: i64, stack_pointer: i64) -> i64 {
    let room = Room { layout: layout(), heap_pointer, stack_pointer };
    attempt(position, |_| HEAP.with(|heap| heap.allocate(size, room)))
}

#[unsafe(no_mangle)]
extern "C" fn gfsc_ez_free(position: usize, address: i64) {
    attempt(position, |_| HEAP.with(|heap| heap.release(address)));
}
