//! System calls made directly, so that an executable needs no library.

#[cfg(target_arch = "aarch64")]
mod aarch64_atomics;
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
mod kernel;

use core::ffi::CStr;

use super::{DEFAULT_ACTION, Errno, IGNORING, Poll, STACK_RESOURCE};

/// # Safety
/// The arguments must be valid for the call with this number.
unsafe fn call(number: usize, arguments: [usize; 5]) -> Result<usize, Errno> {
    // SAFETY: passed on to the caller.
    let result = unsafe { kernel::call(number, arguments) };
    usize::try_from(result).map_err(|_| -result as Errno)
}

pub fn read(descriptor: i32, buffer: &mut [u8]) -> Result<usize, Errno> {
    // SAFETY: the buffer is writable for its length.
    unsafe { call(kernel::READ, [descriptor as usize, buffer.as_mut_ptr() as usize, buffer.len(), 0, 0]) }
}

pub fn write(descriptor: i32, bytes: &[u8]) -> Result<usize, Errno> {
    // SAFETY: the bytes are readable for their length.
    unsafe { call(kernel::WRITE, [descriptor as usize, bytes.as_ptr() as usize, bytes.len(), 0, 0]) }
}

pub fn open(path: &CStr) -> Result<i32, Errno> {
    const CURRENT_FOLDER: usize = -100_isize as usize;
    // SAFETY: the path is a C string.
    unsafe { call(kernel::OPENAT, [CURRENT_FOLDER, path.as_ptr() as usize, 0, 0, 0]) }
        .map(|descriptor| descriptor as i32)
}

pub(super) fn wait(mut poll: Poll) {
    // SAFETY: this is one writable `pollfd`. If the wait fails, so will the read or write after it.
    let _ = unsafe { call(kernel::PPOLL, [&raw mut poll as usize, 1, 0, 0, 0]) };
}

pub fn map(size: usize) -> Option<*mut u8> {
    const READ_WRITE: usize = 3;
    const PRIVATE_ANONYMOUS: usize = 0x22;
    // SAFETY: a new anonymous mapping disturbs nothing.
    unsafe { call(kernel::MMAP, [0, size, READ_WRITE, PRIVATE_ANONYMOUS, usize::MAX]) }
        .ok()
        .map(|start| start as *mut u8)
}

pub fn stack_size() -> usize {
    let mut limits = [0; 2];
    // SAFETY: there is room for both limits.
    let _ = unsafe { call(kernel::GETRLIMIT, [STACK_RESOURCE as usize, &raw mut limits as usize, 0, 0, 0]) };
    limits[0]
}

/// The kernel's `struct sigaction`.
#[derive(Default)]
#[repr(C)]
struct Action {
    handler: usize,
    flags: usize,
    restorer: usize,
    mask: u64,
}

/// Gives `signal` the new `handler`, if there is one, and returns the old.
fn exchange_handler(signal: i32, handler: Option<usize>) -> usize {
    const HAS_RESTORER: usize = 0x0400_0000;
    const RESTARTS_CALLS: usize = 0x1000_0000;
    const STAYS_UNBLOCKED: usize = 0x4000_0000;
    let new = handler.map(|handler| Action {
        handler,
        flags: HAS_RESTORER | RESTARTS_CALLS | STAYS_UNBLOCKED,
        restorer: kernel::return_from_handler as *const () as usize,
        mask: 0,
    });
    let mut old = Action::default();
    let new = new.as_ref().map_or(0, |action| &raw const *action as usize);
    // SAFETY: both are the kernel's structure or null, and its mask has 8 bytes.
    let _ = unsafe { call(kernel::RT_SIGACTION, [signal as usize, new, &raw mut old as usize, 8, 0]) };
    old.handler
}

pub fn is_ignored(signal: i32) -> bool {
    exchange_handler(signal, None) == IGNORING
}

pub fn ignore(signal: i32) {
    exchange_handler(signal, Some(IGNORING));
}

pub fn handle(signal: i32, handler: extern "C" fn(i32)) {
    exchange_handler(signal, Some(handler as usize));
}

pub fn restore(signal: i32) {
    exchange_handler(signal, Some(DEFAULT_ACTION));
}

pub fn raise(signal: i32) {
    // SAFETY: `getpid` and `kill` take no pointer.
    let _ = unsafe {
        call(kernel::GETPID, [0; 5])
            .and_then(|process| call(kernel::KILL, [process, signal as usize, 0, 0, 0]))
    };
}

pub fn alarm(seconds: u32) {
    const REAL_TIME: usize = 0;
    // An `itimerval`: no interval, and then the seconds and microseconds to go.
    let timer = [0, 0, seconds as usize, 0];
    // SAFETY: the timer is readable, and the old one is not asked for.
    let _ = unsafe { call(kernel::SETITIMER, [REAL_TIME, timer.as_ptr() as usize, 0, 0, 0]) };
}

/// Whether a person is at the other end.
pub fn is_terminal(descriptor: i32) -> bool {
    const TCGETS: usize = 0x5401;
    let mut settings = [0_u32; 16];
    // SAFETY: the buffer is larger than a `termios`.
    unsafe { call(kernel::IOCTL, [descriptor as usize, TCGETS, settings.as_mut_ptr() as usize, 0, 0]) }
        .is_ok()
}

pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: `exit_group` takes no pointer. It does not return.
        let _ = unsafe { call(kernel::EXIT_GROUP, [status.into(), 0, 0, 0, 0]) };
    }
}
