//! Windows, through `kernel32.dll` alone.
//!
//! A descriptor is 0, 1 or 2 for a standard stream, and otherwise a handle. Handles fit in 32 bits and are multiples
//! of four, so the two cannot be confused.

mod console;
mod kernel32;
pub mod signals;
#[cfg(executable)]
pub mod start;

use super::{Descriptor, ERRORS, Errno, INPUT, OUTPUT};
use kernel32::{Handle, Success};

/// The error of a descriptor that is not open.
pub const CLOSED: Errno = 6;
pub const BROKEN_PIPE: Errno = 109;
const PIPE_IS_CLOSING: Errno = 232;
const PIPE_IS_NOT_CONNECTED: Errno = 233;

fn handle(descriptor: Descriptor) -> Handle {
    const STD_INPUT_HANDLE: i32 = -10;
    match descriptor {
        INPUT..=ERRORS => (kernel32::GetStdHandle)(STD_INPUT_HANDLE - descriptor),
        _ => descriptor as Handle,
    }
}

fn last_error() -> Errno {
    (kernel32::GetLastError)() as Errno
}

fn checked(result: Success) -> Result<(), Errno> {
    if result == 0 { Err(last_error()) } else { Ok(()) }
}

fn clamped(length: usize) -> u32 {
    length.try_into().unwrap_or(u32::MAX)
}

/// Waits until there is something to read, and gives its length. That is zero at the end.
///
/// `buffer` must have at least 16 bytes, so that a character fits whole.
pub fn read(descriptor: Descriptor, buffer: &mut [u8]) -> Result<usize, Errno> {
    if is_terminal(descriptor) {
        return console::read(handle(descriptor), buffer);
    }
    let length = clamped(buffer.len());
    let mut count = 0;
    // SAFETY: the buffer is writable for its length.
    match checked(unsafe {
        (kernel32::ReadFile)(handle(descriptor), buffer.as_mut_ptr(), length, &mut count, 0)
    }) {
        // A broken pipe is how the input from a pipe ends.
        Ok(()) | Err(BROKEN_PIPE) => Ok(count as usize),
        Err(error) => Err(error),
    }
}

/// Writes some of `bytes`. A file or a pipe gets the same bytes as it would on any other system.
pub fn write(descriptor: Descriptor, bytes: &[u8]) -> Result<usize, Errno> {
    if is_terminal(descriptor) {
        return console::write(handle(descriptor), descriptor == ERRORS, bytes);
    }
    let length = clamped(bytes.len());
    let mut count = 0;
    // SAFETY: the bytes are readable for their length.
    match checked(unsafe { (kernel32::WriteFile)(handle(descriptor), bytes.as_ptr(), length, &mut count, 0) })
    {
        Ok(()) => Ok(count as usize),
        Err(PIPE_IS_CLOSING | PIPE_IS_NOT_CONNECTED) => Err(BROKEN_PIPE),
        Err(error) => Err(error),
    }
}

/// Whether a person is at the other end.
pub fn is_terminal(descriptor: Descriptor) -> bool {
    (kernel32::GetConsoleMode)(handle(descriptor), &mut 0) != 0
}

pub fn map(size: usize) -> Option<*mut u8> {
    const RESERVE_AND_COMMIT: u32 = 0x3000;
    const READ_WRITE: u32 = 4;
    // SAFETY: new pages disturb nothing.
    Some(unsafe { (kernel32::VirtualAlloc)(0, size, RESERVE_AND_COMMIT, READ_WRITE) })
        .filter(|start| !start.is_null())
}

pub fn stack_size() -> usize {
    let mut low = 0;
    let mut high = 0;
    (kernel32::GetCurrentThreadStackLimits)(&mut low, &mut high);
    high - low
}

/// After a double click, the window would close before anyone could read it.
pub fn hold_window() {
    if is_terminal(INPUT) && is_terminal(OUTPUT) && console::is_only_ours() {
        let _ = write(OUTPUT, b"\nPress any key to close this window.");
        console::await_key(handle(INPUT));
    }
}

pub fn exit(status: u8) -> ! {
    #[cfg(executable)]
    hold_window();
    (kernel32::ExitProcess)(status.into())
}

pub fn describe(error: Errno) -> &'static [u8] {
    match error {
        2 | 3 | 123 => b"there is no such file",
        5 => b"permission is denied, or it is a folder",
        CLOSED => b"it is closed",
        32 | 33 => b"another program is using it",
        39 | 112 => b"no space is left on the device",
        _ => b"the device reported an error",
    }
}
