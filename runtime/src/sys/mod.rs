//! The operating system. Each system's folder offers the same functions.

#[cfg(freestanding)]
#[cfg_attr(target_arch = "aarch64", path = "memory_routines/aarch64.rs")]
#[cfg_attr(target_arch = "x86_64", path = "memory_routines/x86_64.rs")]
mod memory_routines;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

#[cfg(all(windows, not(executable)))]
pub use system::hold_window;
#[cfg(executable)]
pub use system::start::{first_argument, has_variable, open_first_argument};
pub use system::{BROKEN_PIPE, CLOSED, describe, exit, is_terminal, map, read, signals, stack_size};

/// The system's number for an error.
pub type Errno = i32;
/// An open file.
pub type Descriptor = i32;

/// Standard input.
pub const INPUT: Descriptor = 0;
/// Standard output.
pub const OUTPUT: Descriptor = 1;
/// Standard error.
pub const ERRORS: Descriptor = 2;

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn write_error(bytes: &[u8]) {
    let _ = write_all(ERRORS, bytes);
}

/// Writes with no buffer, and waits for as long as that takes.
pub fn write_all(descriptor: Descriptor, mut bytes: &[u8]) -> Result<(), Errno> {
    while !bytes.is_empty() {
        let count = system::write(descriptor, bytes)?;
        bytes = bytes.get(count..).unwrap_or_default();
    }
    Ok(())
}
