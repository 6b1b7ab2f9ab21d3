//! What only an executable needs: its entry point, its streams and the services that compiled code calls.
//!
//! An executable has one thread, its signal handlers touch nothing here, and no service calls compiled code
//! that returns. The `unsafe` code here relies on those three facts, and on the compiler passing what
//! `services/list.rs` says it passes.

mod allocator;
mod console;
mod exports;
mod replay;

use core::cell::UnsafeCell;
use core::ffi::{CStr, c_char};

use crate::fault::{BUG_STATUS, FAILURE_STATUS, Stop};
use crate::{process, sys};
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

/// Where an instruction is, and its text.
struct Place<'a> {
    location: &'a str,
    instruction: &'a str,
}

/// Looks up `position` in the table of places, which must have an entry for it.
#[cold]
fn place(position: usize) -> Place<'static> {
    let mut cursor = &raw const gfsc_places;
    let mut next_string = || {
        // SAFETY: the table has two C strings for every position up to this one.
        let text = unsafe { CStr::from_ptr(cursor) };
        cursor = cursor.wrapping_add(text.count_bytes() + 1);
        text.to_str().unwrap_or_default()
    };
    for _ in 0..2 * position {
        next_string();
    }
    Place { location: next_string(), instruction: next_string() }
}

/// Says why the run has stopped, and ends the process. The output must be complete.
///
/// A debugger stops in here, and shows the name.
#[cold]
#[unsafe(export_name = "gfsc_report_and_stop")]
fn stop_at(stop: &Stop, place: Place<'_>) -> ! {
    let report = stop.report(place.location, place.instruction);
    if !report.is_empty() && CONSOLE.with(|console| console.outbox.is_in_the_way()) {
        sys::write_error(b"\n");
    }
    sys::write_error(report.as_bytes());
    if !report.is_empty() {
        sys::signals::alert_debugger();
    }
    sys::exit(stop.status())
}

/// Ends the process for a reason that is no fault of the program.
#[cold]
fn fail(parts: &[&[u8]]) -> ! {
    sys::write_error(b"error: ");
    for part in parts {
        sys::write_error(part);
    }
    sys::write_error(b"\n");
    sys::exit(FAILURE_STATUS)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    process::abandon("error: the runtime of gfsc has a bug; please report it with this program\n", BUG_STATUS)
}

// The prebuilt `core` and `alloc` name these two functions, although nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[cfg(freestanding)]
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    sys::exit(BUG_STATUS)
}
