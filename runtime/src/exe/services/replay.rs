//! Starting a program again, when its first code meets something that it was not compiled for.
//!
//! The second code has regions of its own, so only the runtime's state has to be put back.

use crate::exe::{CONSOLE, Global, note_slow_path};
use crate::{slow_path, sys};

/// More stack than this is not used even where it is allowed.
const LARGEST_STACK: usize = 256 << 20;

static ENTRY: Global<Option<extern "C" fn() -> !>> = Global::new(None);

/// A routine asks for a replay if the stack pointer is below this.
#[unsafe(export_name = crate::slow_path::stack_floor!())]
static STACK_FLOOR: Global<usize> = Global::new(0);

/// # Safety
/// `entry` must be the address of a compiled program's start.
pub unsafe fn prepare_replay(entry: usize) {
    // SAFETY: passed on to the caller.
    let entry = unsafe { core::mem::transmute::<usize, extern "C" fn() -> !>(entry) };
    ENTRY.with(|kept| *kept = Some(entry));
    CONSOLE.with(|console| console.keep_input(replay));
    // Arguments may have taken a quarter of the stack, and the last quarter is for services and the replay.
    let here = &raw const entry as usize;
    STACK_FLOOR.with(|floor| *floor = here.saturating_sub(sys::stack_size().min(LARGEST_STACK) / 2));
}

/// It may be called from inside any service. That never goes on, so the references that it holds are not used again.
pub fn replay() -> ! {
    note_slow_path(slow_path::REPLAY);
    CONSOLE.with(|console| console.start_again());
    ENTRY.with(Option::take).expect("the compiler has prepared a replay")()
}
