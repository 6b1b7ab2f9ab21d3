//! The routines that compiled Rust expects of a C library, for x86-64.
//!
//! They are assembly, because the optimiser would turn the same loops in Rust into calls to themselves.

// SAFETY: each follows the System V convention and its contract in C, and leaves the direction flag clear.
#[cfg(unix)]
core::arch::global_asm!(
    ".pushsection .text.memory_routines, \"ax\"",
    // None of the routines touches the stack, so one unwind rule finds the caller of them all.
    ".cfi_startproc",
    include_str!("x86_64.s"),
    ".cfi_endproc",
    ".irp name, memcpy, memmove, memset, memcmp, strlen",
    ".globl \\name",
    ".type \\name, @function",
    ".set \\name, .L\\name",
    ".endr",
    ".globl bcmp",
    ".set bcmp, memcmp",
    ".size memmove, memcpy - memmove",
    ".size memcpy, memset - memcpy",
    ".size memset, memcmp - memset",
    ".size memcmp, strlen - memcmp",
    ".size strlen, . - strlen",
    ".popsection",
);

// SAFETY: each moves its arguments to where System V has them, and saves the two registers that only Windows keeps.
#[cfg(windows)]
core::arch::global_asm!(
    ".text",
    include_str!("x86_64.s"),
    ".irp name, memcpy, memmove, memset, memcmp, strlen",
    ".globl \\name",
    "\\name:",
    "    push rdi",
    "    push rsi",
    "    mov rdi, rcx",
    "    mov rsi, rdx",
    "    mov rdx, r8",
    "    call .L\\name",
    "    pop rsi",
    "    pop rdi",
    "    ret",
    ".endr",
);
