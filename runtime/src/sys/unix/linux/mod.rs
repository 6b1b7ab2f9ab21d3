//! System calls made directly, so that an executable needs no library.

use core::arch::{asm, naked_asm};
use core::ffi::CStr;

use super::{DEFAULT_ACTION, Errno, IGNORING, Poll, STACK_RESOURCE};

/// The kernel starts here, with the argument count on top of the stack and the arguments after it.
// SAFETY: the stack is aligned at entry, as a call needs, and `enter` never returns.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!(
        // Having no return address tells a debugger that the stack ends here.
        ".cfi_startproc",
        ".cfi_undefined rip",
        "xor ebp, ebp",
        "mov rdi, [rsp]",
        "lea rsi, [rsp + 8]",
        "call {}",
        ".cfi_endproc",
        sym super::start::enter
    )
}

/// # Safety
/// The arguments must be valid for the call with this number.
unsafe fn call(number: usize, [a, b, c, d, e]: [usize; 5]) -> Result<usize, Errno> {
    let result: isize;
    // SAFETY: the kernel changes only the registers named, and memory that the caller vouches for.
    unsafe {
        asm!(
            "syscall",
            inlateout("rax") number => result,
            in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d, in("r8") e, in("r9") 0_usize,
            lateout("rcx") _, lateout("r11") _,
            options(nostack),
        );
    }
    usize::try_from(result).map_err(|_| -result as Errno)
}

pub fn read(descriptor: i32, buffer: &mut [u8]) -> Result<usize, Errno> {
    // SAFETY: the buffer is writable for its length.
    unsafe { call(0, [descriptor as usize, buffer.as_mut_ptr() as usize, buffer.len(), 0, 0]) }
}

pub fn write(descriptor: i32, bytes: &[u8]) -> Result<usize, Errno> {
    // SAFETY: the bytes are readable for their length.
    unsafe { call(1, [descriptor as usize, bytes.as_ptr() as usize, bytes.len(), 0, 0]) }
}

pub fn open(path: &CStr) -> Result<i32, Errno> {
    // SAFETY: the path is a C string.
    unsafe { call(2, [path.as_ptr() as usize, 0, 0, 0, 0]) }.map(|descriptor| descriptor as i32)
}

pub(super) fn wait(mut poll: Poll) {
    // SAFETY: this is one writable `pollfd`. If the wait fails, so will the read or write after it.
    let _ = unsafe { call(7, [&raw mut poll as usize, 1, usize::MAX, 0, 0]) };
}

pub fn map(size: usize) -> Option<*mut u8> {
    const READ_WRITE: usize = 3;
    const PRIVATE_ANONYMOUS: usize = 0x22;
    // SAFETY: a new anonymous mapping disturbs nothing.
    unsafe { call(9, [0, size, READ_WRITE, PRIVATE_ANONYMOUS, usize::MAX]) }
        .ok()
        .map(|start| start as *mut u8)
}

pub fn stack_size() -> usize {
    let mut limits = [0; 2];
    // SAFETY: there is room for both limits.
    let _ = unsafe { call(97, [STACK_RESOURCE as usize, &raw mut limits as usize, 0, 0, 0]) };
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
        restorer: return_from_handler as *const () as usize,
        mask: 0,
    });
    let mut old = Action::default();
    let new = new.as_ref().map_or(0, |action| &raw const *action as usize);
    // SAFETY: both are the kernel's structure or null, and its mask has 8 bytes.
    let _ = unsafe { call(13, [signal as usize, new, &raw mut old as usize, 8, 0]) };
    old.handler
}

// SAFETY: the kernel makes a handler return here, with the state that `rt_sigreturn` restores on the stack.
#[unsafe(naked)]
unsafe extern "C" fn return_from_handler() -> ! {
    naked_asm!("mov rax, 15", "syscall")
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
    let _ = unsafe { call(39, [0; 5]).and_then(|process| call(62, [process, signal as usize, 0, 0, 0])) };
}

pub fn alarm(seconds: u32) {
    // SAFETY: `alarm` takes no pointer.
    let _ = unsafe { call(37, [seconds as usize, 0, 0, 0, 0]) };
}

pub fn is_terminal(descriptor: i32) -> bool {
    const TCGETS: usize = 0x5401;
    let mut settings = [0_u32; 16];
    // SAFETY: the buffer is larger than a `termios`.
    unsafe { call(16, [descriptor as usize, TCGETS, settings.as_mut_ptr() as usize, 0, 0]) }.is_ok()
}

pub fn exit(status: u8) -> ! {
    // SAFETY: `exit_group` takes no pointer and does not return.
    unsafe { asm!("syscall", in("rax") 231, in("rdi") usize::from(status), options(noreturn, nostack)) }
}
