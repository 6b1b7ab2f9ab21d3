//! The operating system: called directly on x86-64 Linux, and through the C library elsewhere.

#[cfg_attr(freestanding, path = "linux_x86_64.rs")]
#[cfg_attr(not(freestanding), path = "libc.rs")]
mod calls;
#[cfg(freestanding)]
mod memory_routines;

pub use calls::{exit, is_terminal, map, open, read, wait, write};

pub type Errno = i32;

pub const INTERRUPTED: Errno = 4;
pub const CLOSED: Errno = 9;
pub const BROKEN_PIPE: Errno = 32;
pub const WOULD_BLOCK: Errno = if cfg!(target_os = "linux") { 11 } else { 35 };

pub const READABLE: i16 = 1;
pub const WRITABLE: i16 = 4;

/// C's `struct pollfd`.
#[repr(C)]
pub struct Poll {
    pub descriptor: i32,
    pub event: i16,
    pub happened: i16,
}

/// Makes a closed pipe or a limit on file size fail the write instead of killing the process.
pub fn ignore_write_signals() {
    const SIGPIPE: i32 = 13;
    const SIGXFSZ: i32 = 25;
    calls::ignore(SIGPIPE);
    calls::ignore(SIGXFSZ);
}
