//! Unix: called directly in a freestanding runtime, and otherwise through the C library.

#[cfg_attr(freestanding, path = "linux/mod.rs")]
#[cfg_attr(not(freestanding), path = "libc.rs")]
mod calls;
pub mod signals;
#[cfg(executable)]
pub mod start;

pub use calls::{exit, is_terminal, map, stack_size};

use super::{Descriptor, Errno};

const INTERRUPTED: Errno = 4;
/// The error of a descriptor that is not open.
pub const CLOSED: Errno = 9;
pub const BROKEN_PIPE: Errno = 32;
const WOULD_BLOCK: Errno = if cfg!(target_os = "linux") { 11 } else { 35 };

/// The two values that stand in for a handler in `sigaction`.
const DEFAULT_ACTION: usize = 0;
const IGNORING: usize = 1;
/// What stands for the stack in `getrlimit`.
const STACK_RESOURCE: i32 = 3;

const READABLE: i16 = 1;
const WRITABLE: i16 = 4;

/// C's `struct pollfd`.
#[repr(C)]
struct Poll {
    descriptor: Descriptor,
    event: i16,
    happened: i16,
}

/// Waits until there is something to read, and gives its length. That is zero at the end.
pub fn read(descriptor: Descriptor, buffer: &mut [u8]) -> Result<usize, Errno> {
    persist(descriptor, READABLE, || calls::read(descriptor, buffer))
}

pub fn write(descriptor: Descriptor, bytes: &[u8]) -> Result<usize, Errno> {
    persist(descriptor, WRITABLE, || calls::write(descriptor, bytes))
}

/// Repeats `attempt` while it is interrupted, or finds a non-blocking descriptor not ready.
fn persist(
    descriptor: Descriptor,
    event: i16,
    mut attempt: impl FnMut() -> Result<usize, Errno>,
) -> Result<usize, Errno> {
    loop {
        match attempt() {
            Err(INTERRUPTED) => {}
            Err(WOULD_BLOCK) => calls::wait(Poll { descriptor, event, happened: 0 }),
            result => return result,
        }
    }
}

/// The words for an error. These errors have the same numbers on Linux and macOS.
pub fn describe(error: Errno) -> &'static [u8] {
    match error {
        2 => b"there is no such file",
        CLOSED => b"it is closed",
        13 => b"permission is denied",
        21 => b"it is a folder",
        27 => b"the file is too large",
        28 => b"no space is left on the device",
        _ => b"the device reported an error",
    }
}
