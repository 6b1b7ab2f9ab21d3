//! What only an executable needs: its entry point, its streams and the services that compiled code calls.
//!
//! An executable has one thread, its signal handlers touch nothing here, and no service calls compiled code that returns. The
//! `unsafe` here leans on that, and on the compiler passing what `services.rs` says it passes.

mod allocator;
mod console;
mod services;

use core::cell::UnsafeCell;
use core::ffi::{CStr, c_char};

use crate::fault::{BUG_STATUS, FAILURE_STATUS, Fault, Stop};
use crate::{process, slow_path, sys};
use console::Console;

unsafe extern "C" {
    /// The compiled program. It takes nothing and never returns, so any convention can call it.
    fn gfsc_main() -> !;
    /// A location and an instruction for each position, as C strings one after another.
    static gfsc_places: c_char;
}

/// A static that services may change.
#[repr(transparent)]
struct Global<T>(UnsafeCell<T>);

// SAFETY: there is one thread.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// Runs `action` on the value. `action` must not come back to the same static.
    #[inline(always)]
    fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: there is one thread, and each caller passes the reference down instead of taking another.
        action(unsafe { &mut *self.0.get() })
    }
}

static CONSOLE: Global<Console> = Global::new(Console::NEW);

/// Runs the program. Each system's entry point comes here.
pub fn start() -> ! {
    process::handle_signals();
    CONSOLE.with(|console| console.outbox.start_buffering());
    // SAFETY: the compiler defines it with this signature.
    unsafe { gfsc_main() }
}

/// Writes one of the notes in [`slow_path`], if they are asked for.
#[cold]
fn note_slow_path(note: &str) {
    if sys::has_variable(slow_path::VARIABLE) {
        sys::write_error(note.as_bytes());
    }
}

/// The location and instruction at `position`, which the compiler must have given a place.
fn place(position: usize) -> (&'static str, &'static str) {
    let mut cursor = &raw const gfsc_places;
    let mut next = || {
        // SAFETY: the table has two strings for every position up to this one.
        let text = unsafe { text_at(cursor) };
        cursor = cursor.wrapping_add(text.len() + 1);
        text
    };
    for _ in 0..2 * position {
        next();
    }
    (next(), next())
}

/// # Safety
/// `text` must point to a C string in the program's constants.
unsafe fn text_at(text: *const c_char) -> &'static str {
    // SAFETY: passed on to the caller.
    unsafe { CStr::from_ptr(text) }.to_str().unwrap_or_default()
}

/// Ends the process: completes the output, and then says why.
#[cold]
fn stop_at(console: &mut Console, stop: &Stop, (location, instruction): (&str, &str)) -> ! {
    console.close();
    let report = stop.report(location, instruction);
    if !report.is_empty() && console.outbox.is_in_the_way() {
        sys::write_error(b"\n");
    }
    sys::write_error(report.as_bytes());
    sys::exit(stop.status())
}

/// Runs the instruction at `position`, and ends the process if it faults.
#[inline]
fn attempt<T>(position: usize, instruction: impl FnOnce(&mut Console) -> Result<T, Fault>) -> T {
    CONSOLE.with(|console| {
        instruction(console).unwrap_or_else(|fault| stop_at(console, &fault.into(), place(position)))
    })
}

/// Ends the process for a reason that is no fault of the program.
#[cold]
fn fail(parts: &[&[u8]]) -> ! {
    sys::write_error(b"error: ");
    parts.iter().for_each(|part| sys::write_error(part));
    sys::write_error(b"\n");
    sys::exit(FAILURE_STATUS)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    process::abandon("error: the runtime of gfsc has a bug; please report it with this program\n", BUG_STATUS)
}

// The prebuilt `core` and `alloc` name these two, although nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[cfg(freestanding)]
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    sys::exit(BUG_STATUS)
}
