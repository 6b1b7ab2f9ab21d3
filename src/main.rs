//! The `gfsc` command. Its work starts in `cli/mod.rs`, and the stages of compilation are in `compiler/mod.rs`.

use std::alloc::System;

use gfsc_runtime::command::Orderly;

#[global_allocator]
static ALLOCATOR: Orderly<System> = Orderly(System);

gfsc_runtime::keep_stdout_closed!();

fn main() -> std::process::ExitCode {
    gfsc::cli::main()
}
