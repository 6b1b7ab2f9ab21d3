//! System calls made directly, so that an executable needs no library.

use core::arch::{asm, naked_asm};
use core::ffi::{CStr, c_char};

use super::{Errno, Poll};

/// The kernel starts here, with the argument count on top of the stack and the arguments after it.
// SAFETY: the stack is aligned at entry, as a call needs, and `enter` never returns.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!("xor ebp, ebp", "mov rdi, [rsp]", "lea rsi, [rsp + 8]", "call {}", sym enter)
}

unsafe extern "C" fn enter(count: usize, arguments: *const *const c_char) -> ! {
    // SAFETY: `_start` passes what the kernel gave it.
    unsafe { crate::exe::start(count, arguments) }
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

pub fn wait(mut poll: Poll) {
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

pub fn ignore(signal: i32) {
    let action: [usize; 4] = [1, 0, 0, 0];
    // SAFETY: this is the kernel's `sigaction` with the handler `SIG_IGN`, and its mask has 8 bytes.
    let _ = unsafe { call(13, [signal as usize, action.as_ptr() as usize, 0, 8, 0]) };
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
