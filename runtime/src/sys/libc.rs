//! The operating system through the C library.

use core::ffi::{CStr, c_char, c_int};

use super::{Errno, Poll};

mod c {
    use core::ffi::{c_char, c_int, c_ulong};

    unsafe extern "C" {
        pub fn read(descriptor: c_int, buffer: *mut u8, length: usize) -> isize;
        pub fn write(descriptor: c_int, bytes: *const u8, length: usize) -> isize;
        pub fn open(path: *const c_char, flags: c_int, ...) -> c_int;
        pub fn poll(descriptors: *mut super::Poll, count: c_ulong, timeout: c_int) -> c_int;
        pub fn signal(signal: c_int, handler: usize) -> usize;
        pub safe fn malloc(size: usize) -> *mut u8;
        pub safe fn isatty(descriptor: c_int) -> c_int;
        pub safe fn _exit(status: c_int) -> !;
        #[cfg_attr(target_os = "linux", link_name = "__errno_location")]
        #[cfg_attr(not(target_os = "linux"), link_name = "__error")]
        pub safe fn errno() -> *const c_int;
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: the C library passes the process's arguments.
    unsafe { crate::exe::start(count as usize, arguments) }
}

fn checked(result: isize) -> Result<usize, Errno> {
    // SAFETY: the C library keeps `errno` at a valid address.
    usize::try_from(result).map_err(|_| unsafe { *c::errno() })
}

pub fn read(descriptor: i32, buffer: &mut [u8]) -> Result<usize, Errno> {
    // SAFETY: the buffer is writable for its length.
    checked(unsafe { c::read(descriptor, buffer.as_mut_ptr(), buffer.len()) })
}

pub fn write(descriptor: i32, bytes: &[u8]) -> Result<usize, Errno> {
    // SAFETY: the bytes are readable for their length.
    checked(unsafe { c::write(descriptor, bytes.as_ptr(), bytes.len()) })
}

pub fn open(path: &CStr) -> Result<i32, Errno> {
    // SAFETY: the path is a C string, and opening to read takes no mode.
    checked(unsafe { c::open(path.as_ptr(), 0) } as isize).map(|descriptor| descriptor as i32)
}

pub fn wait(mut poll: Poll) {
    // SAFETY: this is one writable `pollfd`. If the wait fails, so will the read or write after it.
    unsafe { c::poll(&raw mut poll, 1, -1) };
}

pub fn map(size: usize) -> Option<*mut u8> {
    Some(c::malloc(size)).filter(|start| !start.is_null())
}

pub fn ignore(signal: i32) {
    const SIG_IGN: usize = 1;
    // SAFETY: ignoring a signal installs no code.
    unsafe { c::signal(signal, SIG_IGN) };
}

pub fn is_terminal(descriptor: i32) -> bool {
    c::isatty(descriptor) == 1
}

pub fn exit(status: u8) -> ! {
    c::_exit(status.into())
}
