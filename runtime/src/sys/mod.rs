//! The operating system: called directly on x86-64 Linux, and through the C library elsewhere.

#[cfg_attr(freestanding, path = "linux_x86_64.rs")]
#[cfg_attr(not(freestanding), path = "libc.rs")]
mod calls;
#[cfg(freestanding)]
mod memory_routines;

pub use calls::{
    alarm, exit, handle, ignore, is_ignored, is_terminal, map, open, raise, read, restore, stack_size,
};
use calls::{wait, write};

pub type Errno = i32;

pub const INTERRUPTED: Errno = 4;
pub const CLOSED: Errno = 9;
pub const BROKEN_PIPE: Errno = 32;
pub const WOULD_BLOCK: Errno = if cfg!(target_os = "linux") { 11 } else { 35 };

/// What stands for a handler in `sigaction`.
const DEFAULT_ACTION: usize = 0;
const IGNORING: usize = 1;
/// What stands for the stack in `getrlimit`.
const STACK_RESOURCE: i32 = 3;

pub const READABLE: i16 = 1;
pub const WRITABLE: i16 = 4;

/// C's `struct pollfd`.
#[repr(C)]
pub struct Poll {
    pub descriptor: i32,
    pub event: i16,
    pub happened: i16,
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn write_error(bytes: &[u8]) {
    let _ = write_all(2, bytes);
}

pub fn write_all(descriptor: i32, mut bytes: &[u8]) -> Result<(), Errno> {
    while !bytes.is_empty() {
        let count = persist(descriptor, WRITABLE, || write(descriptor, bytes))?;
        bytes = bytes.get(count..).unwrap_or_default();
    }
    Ok(())
}

/// Repeats `attempt` while it is interrupted, or finds a non-blocking descriptor not ready.
pub fn persist(
    descriptor: i32,
    event: i16,
    mut attempt: impl FnMut() -> Result<usize, Errno>,
) -> Result<usize, Errno> {
    loop {
        match attempt() {
            Err(INTERRUPTED) => {}
            Err(WOULD_BLOCK) => wait(Poll { descriptor, event, happened: 0 }),
            result => return result,
        }
    }
}
