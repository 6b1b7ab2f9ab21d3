//! Starting a program again, when its first code meets something that it was not compiled for.
//!
//! The second code has regions of its own, so only the runtime's state has to be put back.

use core::convert::Infallible;

use crate::exe::console::Console;
use crate::exe::{CONSOLE, Global, attempt};
use crate::fault::Fault;
use crate::sys;

/// More stack than this is not used even where it is allowed.
const LARGEST_STACK: usize = 256 << 20;

/// A service's request for a replay.
pub struct Replay;

/// The same from a service that reads input, which it makes only if a replay has been prepared.
pub struct PreparedReplay;

pub static ENTRY: Global<Option<extern "C" fn() -> !>> = Global::new(None);

/// A routine asks for a replay if the stack pointer is below this.
#[unsafe(export_name = crate::slow_path::stack_floor!())]
static STACK_FLOOR: Global<usize> = Global::new(0);

/// # Safety
/// `entry` must be the address of a compiled program's start.
pub unsafe fn prepare_replay(entry: usize) {
    // SAFETY: passed on to the caller.
    let entry = unsafe { core::mem::transmute::<usize, extern "C" fn() -> !>(entry) };
    ENTRY.with(|kept| *kept = Some(entry));
    CONSOLE.with(|console| console.keep_input());
    // Arguments may have taken a quarter of the stack, and the last quarter is for services and the replay.
    let here = &raw const entry as usize;
    STACK_FLOOR.with(|floor| *floor = here.saturating_sub(sys::stack_size().min(LARGEST_STACK) / 2));
}

pub fn replay() -> Result<Infallible, Replay> {
    Err(Replay)
}

/// Runs the instruction at `position`, which reads input, and ends the process if it faults.
///
/// If too much input has been kept, the instruction may have seen it end early. Its result is then not used.
#[inline]
pub fn reading<T>(
    position: usize,
    instruction: impl FnOnce(&mut Console) -> Result<T, Fault>,
) -> Result<T, PreparedReplay> {
    attempt(position, |console| match instruction(console) {
        _ if console.has_kept_too_much() => Ok(Err(PreparedReplay)),
        result => result.map(Ok),
    })
}
