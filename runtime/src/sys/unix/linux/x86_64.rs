//! How Linux on x86-64 starts a process and is called.

use core::arch::{asm, naked_asm};

pub const READ: usize = 0;
pub const WRITE: usize = 1;
pub const MMAP: usize = 9;
pub const RT_SIGACTION: usize = 13;
pub const IOCTL: usize = 16;
pub const SETITIMER: usize = 38;
pub const GETPID: usize = 39;
pub const KILL: usize = 62;
pub const GETRLIMIT: usize = 97;
pub const EXIT_GROUP: usize = 231;
pub const OPENAT: usize = 257;
pub const PPOLL: usize = 271;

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
        sym crate::sys::system::start::enter
    )
}

/// # Safety
/// The arguments must be valid for the call with this number.
pub unsafe fn call(number: usize, [a, b, c, d, e]: [usize; 5]) -> isize {
    let result;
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
    result
}

// SAFETY: the kernel makes a handler return here, with the state that `rt_sigreturn` restores on the stack.
#[unsafe(naked)]
pub unsafe extern "C" fn return_from_handler() -> ! {
    naked_asm!("mov rax, 15", "syscall")
}
