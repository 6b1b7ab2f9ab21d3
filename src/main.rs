//! The `gfsc` command. Its work starts in `cli/mod.rs`, and the stages of compilation are in `compile.rs`.

gfsc_runtime::keep_stdout_closed!();

fn main() -> std::process::ExitCode {
    gfsc::cli::main()
}
