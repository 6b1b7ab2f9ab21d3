//! Linking with the system's C compiler.

use std::process::{Command, Stdio};
use std::{fs, io};

use super::scratch::Scratch;
use crate::text::{printable, reason};

#[derive(Debug, thiserror::Error)]
pub enum CcError {
    #[error(
        "cannot run the linker `{0}`: {reason}\n\
         Install a C compiler (`apt install gcc`, `dnf install gcc`, or `xcode-select --install` on macOS), \
         or name one in $CC.",
        reason = reason(.1)
    )]
    Missing(String, io::Error),
    #[error("the linker `{0}` failed:\n{1}")]
    Failed(String, String),
    #[error("cannot use a temporary folder for linking: {}", reason(.0))]
    Scratch(#[from] io::Error),
    #[error("gfsc has no runtime for this system")]
    Unsupported,
}

pub fn link(program: &[u8], debug_info: bool) -> Result<Vec<u8>, CcError> {
    let runtime = gfsc_runtime::host::RUNTIMES[0].hosted.ok_or(CcError::Unsupported)?;
    let scratch = Scratch::new()?;
    let [program_path, runtime_path, output_path] =
        ["program.o", "runtime.o", "program"].map(|name| scratch.path().join(name));
    fs::write(&program_path, program)?;
    fs::write(&runtime_path, runtime)?;

    // As with make, $CC may have arguments, such as `zig cc`; but a path with spaces in it is one word.
    let compiler = std::env::var("CC")
        .ok()
        .filter(|compiler| !compiler.trim().is_empty())
        .unwrap_or_else(|| "cc".to_owned());
    let words: Vec<&str> = if std::path::Path::new(&compiler).is_file() {
        vec![&compiler]
    } else {
        compiler.split_whitespace().collect()
    };
    let flags: &[&str] = if cfg!(target_os = "macos") {
        &["-Wl,-dead_strip"]
    } else {
        &["-Wl,--gc-sections", "-Wl,-z,noexecstack"]
    };
    let result = Command::new(words[0])
        .args(&words[1..])
        .args([&program_path, &runtime_path])
        .args(flags)
        // The runtime carries the debug information of Rust's own libraries.
        .args((!debug_info).then_some("-Wl,-S"))
        .arg("-o")
        .arg(&output_path)
        .env("TMPDIR", scratch.path())
        .stdin(Stdio::null())
        .output()
        .map_err(|error| CcError::Missing(compiler.clone(), error))?;
    let failure = || {
        let messages: Vec<String> = String::from_utf8_lossy(&result.stderr).lines().map(printable).collect();
        CcError::Failed(
            compiler.clone(),
            if messages.is_empty() { result.status.to_string() } else { messages.join("\n") },
        )
    };
    result.status.success().then(|| fs::read(output_path).ok()).flatten().ok_or_else(failure)
}
