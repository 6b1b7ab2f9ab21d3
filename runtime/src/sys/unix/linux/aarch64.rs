//! How Linux on AArch64 starts a process and is called.

use core::arch::{asm, naked_asm};

pub const IOCTL: usize = 29;
pub const OPENAT: usize = 56;
pub const READ: usize = 63;
pub const WRITE: usize = 64;
pub const PPOLL: usize = 73;
pub const EXIT_GROUP: usize = 94;
pub const SETITIMER: usize = 103;
pub const KILL: usize = 129;
pub const RT_SIGACTION: usize = 134;
pub const GETRLIMIT: usize = 163;
pub const GETPID: usize = 172;
pub const MMAP: usize = 222;

/// The kernel starts here, with the argument count on top of the stack and the arguments after it.
// SAFETY: the stack is aligned at entry, and `enter` never returns.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!(
        // Having no return address tells a debugger that the stack ends here.
        ".cfi_startproc",
        ".cfi_undefined x30",
        "mov x29, xzr",
        "ldr x0, [sp]",
        "add x1, sp, 8",
        "bl {}",
        ".cfi_endproc",
        sym crate::sys::system::start::enter
    )
}

/// # Safety
/// The arguments must be valid for the call with this number.
pub unsafe fn call(number: usize, [a, b, c, d, e]: [usize; 5]) -> isize {
    let result;
    // SAFETY: the kernel changes only `x0`, and memory that the caller vouches for.
    unsafe {
        asm!(
            "svc 0",
            in("x8") number,
            inlateout("x0") a => result,
            in("x1") b, in("x2") c, in("x3") d, in("x4") e, in("x5") 0_usize,
            options(nostack),
        );
    }
    result
}

// SAFETY: the kernel makes a handler return here, with the state that `rt_sigreturn` restores on the stack.
#[unsafe(naked)]
pub unsafe extern "C" fn return_from_handler() -> ! {
    naked_asm!("mov x8, 139", "svc 0")
}
