//! Deoptimisation by re-execution: starts a program again, when a guard in its speculative code has failed.
//!
//! At its start the program gives [`prepare`] the address of its *replay*, the version that does not
//! speculate. From then on the console keeps all input. A failed guard calls the service `replay`, which
//! comes to [`start`]. That rewinds the input, has the output buffer drop as many bytes as were already
//! written, and calls the replay, which never returns. A run depends only on its input, so the two runs look
//! like one.
//!
//! The replay has regions of its own, which nothing has touched, so only the streams have to be rewound here.
//! A language whose services keep state resets it in the service that its programs start with, such as
//! `ez_start`.

use super::{CONSOLE, Global};
use crate::services::Host;
use crate::{slow_path, sys};

/// The most native stack that is used, even where the system allows more.
const LARGEST_STACK: usize = 256 << 20;

/// The address of the replay's code. Zero if the program has none.
static ENTRY: Global<usize> = Global::new(0);

/// A routine asks for a replay if the stack pointer is below this.
#[unsafe(export_name = crate::slow_path::stack_floor!())]
static STACK_FLOOR: Global<usize> = Global::new(0);

pub fn prepare(entry: usize) {
    ENTRY.with(|kept| *kept = entry);
    // The command line and the environment may have taken a quarter of the stack, and the last quarter is for
    // services and the replay.
    let stack_pointer = &raw const entry as usize;
    STACK_FLOOR.with(|floor| *floor = stack_pointer.saturating_sub(sys::stack_size().min(LARGEST_STACK) / 2));
}

#[cold]
pub fn start() -> ! {
    CONSOLE.with(|console| {
        console.note_slow_path(slow_path::REPLAY);
        console.start_again();
    });
    let entry = ENTRY.with(core::mem::take);
    // SAFETY: only `prepare_replay` sets the address, and compiled code gives that the start of its replay.
    let entry = unsafe { core::mem::transmute::<usize, Option<extern "C" fn() -> !>>(entry) };
    entry.expect("the compiler has prepared a replay")()
}
