//! All that passes between WebAssembly and JavaScript. `playground/src/core/instance.ts` is the other side.
//!
//! It is one string each way. `wasm-bindgen` would save these few lines, and cost the build a tool of its own.

#![expect(unsafe_code, reason = "this is the edge to the browser; no pointer is followed here")]

use std::cell::{Cell, RefCell};
use std::time::Duration;

use super::Playground;

/// The debugger looks at the clock around each step, and asking JavaScript takes longer than most steps.
const LOOKS_FOR_ONE_READING: u32 = 64;

// SAFETY: the page gives functions of these types, and neither writes to our memory.
#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;

    /// Is told of a panic, just before the trap that ends the instance.
    safe fn panicked(message: *const u8, length: usize);
}

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::new(Playground::new(&clock, exact_clock));
    /// A request, and then its answer. The page reads and writes it only between calls.
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static LOOKS: Cell<u32> = const { Cell::new(0) };
    static READING: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

fn exact_clock() -> Duration {
    Duration::from_secs_f64(milliseconds() / 1000.0)
}

fn clock() -> Duration {
    if LOOKS.replace((LOOKS.get() + 1) % LOOKS_FOR_ONE_READING) == 0 {
        READING.set(exact_clock());
    }
    READING.get()
}

/// Gives the message this length, and says where it is.
// SAFETY: no other symbol starts with `gfsc_playground_`.
#[unsafe(export_name = "gfsc_playground_message")]
extern "C" fn message(length: usize) -> *mut u8 {
    MESSAGE.with_borrow_mut(|message| {
        message.resize(length, 0);
        message.as_mut_ptr()
    })
}

/// Replaces the message with its answer, and gives the length of that.
// SAFETY: as above.
#[unsafe(export_name = "gfsc_playground_answer")]
extern "C" fn answer() -> usize {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        panicked(message.as_ptr(), message.len());
    }));
    // Any time may have passed since the last request.
    LOOKS.set(0);
    // JSON has no zero byte, so one comes between the request and its attachment.
    let message = MESSAGE.take();
    let mut parts = message.splitn(2, |&byte| byte == 0);
    let request = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let attachment = parts.next().unwrap_or_default();
    let answer = PLAYGROUND.with_borrow_mut(|playground| playground.answer(&request, attachment));
    let length = answer.len();
    MESSAGE.set(answer.into_bytes());
    length
}
