//! The atomic operations that Rust calls instead of writing them out, on AArch64 Linux.
//!
//! Rust's own helpers ask the C library what the processor supports. These helpers work on every processor,
//! and treat every memory ordering as the strongest.

// SAFETY: each is a loop of exclusive loads and stores, and changes only `x0`, `x16`, `x17` and the flags.
core::arch::global_asm!(
    r#"
    .macro helper operation, size
    .pushsection .text.__aarch64_\operation\size, "ax"
    .balign 4
    .irp ordering, relax, acq, rel, acq_rel
    .globl __aarch64_\operation\size\()_\ordering
    __aarch64_\operation\size\()_\ordering:
    .endr
    .endm

    .macro helpers size, suffix, r, extension
    helper swp, \size
        mov x16, x0
    2:  ldaxr\suffix \r\()0, [x1]
        stlxr\suffix w17, \r\()16, [x1]
        cbnz w17, 2b
        ret
    .popsection

    helper ldadd, \size
        mov x16, x0
    2:  ldaxr\suffix \r\()0, [x1]
        add x16, x16, x0
        stlxr\suffix w17, \r\()16, [x1]
        sub x16, x16, x0
        cbnz w17, 2b
        ret
    .popsection

    helper cas, \size
        mov x16, x0
    2:  ldaxr\suffix \r\()0, [x2]
        cmp \r\()0, \r\()16, \extension
        b.ne 3f
        stlxr\suffix w17, \r\()1, [x2]
        cbnz w17, 2b
    3:  ret
    .popsection
    .endm

    helpers 1, b, w, uxtb
    helpers 4, , w, uxtw
    helpers 8, , x, uxtx
    "#
);
