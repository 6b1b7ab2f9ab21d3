//! The operating system through the C library.

use core::ffi::CStr;
use core::ptr;

use super::{DEFAULT_ACTION, Errno, IGNORING, Poll, STACK_RESOURCE};

mod c {
    use core::ffi::{c_char, c_int, c_ulong};

    /// Room for a `sigaction` or a `sigset_t`. On Linux and macOS the first starts with its handler.
    pub type Opaque = [usize; 32];

    unsafe extern "C" {
        pub fn read(descriptor: c_int, buffer: *mut u8, length: usize) -> isize;
        pub fn write(descriptor: c_int, bytes: *const u8, length: usize) -> isize;
        pub fn open(path: *const c_char, flags: c_int, ...) -> c_int;
        pub(super) fn poll(descriptors: *mut super::Poll, count: c_ulong, timeout: c_int) -> c_int;
        pub fn signal(signal: c_int, handler: usize) -> usize;
        pub fn sigaction(signal: c_int, new: *const Opaque, old: *mut Opaque) -> c_int;
        pub fn sigprocmask(how: c_int, new: *const Opaque, old: *mut Opaque) -> c_int;
        pub fn getrlimit(resource: c_int, limits: *mut [u64; 2]) -> c_int;
        pub safe fn raise(signal: c_int) -> c_int;
        pub safe fn alarm(seconds: u32) -> u32;
        pub safe fn malloc(size: usize) -> *mut u8;
        pub safe fn isatty(descriptor: c_int) -> c_int;
        pub safe fn _exit(status: c_int) -> !;
        #[cfg_attr(target_os = "linux", link_name = "__errno_location")]
        #[cfg_attr(not(target_os = "linux"), link_name = "__error")]
        pub safe fn errno() -> *const c_int;
    }
}

#[cfg(executable)]
#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: i32, arguments: *const *const core::ffi::c_char) -> i32 {
    // SAFETY: the C library passes the process's arguments.
    unsafe { super::start::enter(count as usize, arguments) }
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

pub(super) fn wait(mut poll: Poll) {
    // SAFETY: this is one writable `pollfd`. If the wait fails, so will the read or write after it.
    unsafe { c::poll(&raw mut poll, 1, -1) };
}

pub fn map(size: usize) -> Option<*mut u8> {
    Some(c::malloc(size)).filter(|start| !start.is_null())
}

pub fn stack_size() -> usize {
    let mut limits = [0; 2];
    // SAFETY: there is room for both limits.
    unsafe { c::getrlimit(STACK_RESOURCE, &raw mut limits) };
    limits[0] as usize
}

pub fn is_ignored(signal: i32) -> bool {
    let mut old = [DEFAULT_ACTION; _];
    // SAFETY: there is room for the old action, and no new one.
    unsafe { c::sigaction(signal, ptr::null(), &raw mut old) };
    old[0] == IGNORING
}

pub fn ignore(signal: i32) {
    // SAFETY: ignoring a signal installs no code.
    unsafe { c::signal(signal, IGNORING) };
}

pub fn handle(signal: i32, handler: extern "C" fn(i32)) {
    // SAFETY: the handler has the type that C expects. Those in `process` use only atomics and system calls.
    unsafe { c::signal(signal, handler as usize) };
}

/// Gives `signal` its usual effect at once, even inside its own handler.
pub fn restore(signal: i32) {
    const SET_MASK: i32 = if cfg!(target_os = "linux") { 2 } else { 3 };
    // SAFETY: the default action installs no code, and zeros are an empty set of signals.
    unsafe {
        c::signal(signal, DEFAULT_ACTION);
        c::sigprocmask(SET_MASK, &[0; _], ptr::null_mut());
    }
}

pub fn raise(signal: i32) {
    c::raise(signal);
}

pub fn alarm(seconds: u32) {
    c::alarm(seconds);
}

/// Whether a person is at the other end.
pub fn is_terminal(descriptor: i32) -> bool {
    c::isatty(descriptor) == 1
}

pub fn exit(status: u8) -> ! {
    c::_exit(status.into())
}
