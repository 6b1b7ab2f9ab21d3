//! Linking with the system's C compiler.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

use gfsc_runtime::host::Runtime;
use target_lexicon::{Architecture, BinaryFormat, Triple};

use super::scratch::Scratch;
use crate::base::text::{printable, reason};
use crate::compiler::backend;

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
    #[error("cannot collect the debug information with `dsymutil`: {0}")]
    Dsymutil(String),
    #[error("cannot use a temporary folder for linking: {}", reason(.0))]
    Scratch(#[from] io::Error),
}

pub struct Linked {
    pub executable: Vec<u8>,
    /// macOS keeps debug information in a file of its own.
    pub debug_file: Option<Vec<u8>>,
}

pub fn link(program: &[u8], runtime: &Runtime, target: &Triple, debug_info: bool) -> Result<Linked, CcError> {
    let (compiler, is_apple) = (compiler(target)?, target.binary_format == BinaryFormat::Macho);
    let scratch = Scratch::new()?;
    // A compiler for Windows would add the extension itself.
    let output_name = if target.binary_format == BinaryFormat::Coff { "program.exe" } else { "program" };
    let [program_path, runtime_path, output_path] =
        ["program.o", "runtime.o", output_name].map(|name| scratch.path().join(name));
    fs::write(&program_path, program)?;
    fs::write(&runtime_path, object_of(runtime))?;

    // As with make, $CC may have arguments, such as `zig cc`; but a path with spaces in it is one word.
    let words: Vec<&str> =
        if Path::new(&compiler).is_file() { vec![&compiler] } else { compiler.split_whitespace().collect() };
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).args([&program_path, &runtime_path]);
    command.args(needed_flags(runtime, target)).args(tidying_flags(target));
    // The runtime carries the debug information of Rust's own libraries.
    command.args((!debug_info).then_some("-Wl,-S")).arg("-o").arg(&output_path);
    let executable = product(command, &output_path)
        .map_err(|error| CcError::Missing(compiler.clone(), error))?
        .map_err(|messages| CcError::Failed(compiler, messages))?;
    let debug_file = (debug_info && is_apple).then(|| collect_debug_info(&output_path)).transpose()?;
    Ok(Linked { executable, debug_file })
}

/// `$CC`, or else the usual name of a compiler for `target`.
fn compiler(target: &Triple) -> Result<String, CcError> {
    if let Some(named) = std::env::var("CC").ok().filter(|named| !named.trim().is_empty()) {
        return Ok(named);
    }
    let is_foreign = !backend::is_same_system(target, &Triple::host());
    Ok(match target.binary_format {
        BinaryFormat::Macho if lacks_apples_tools() => {
            let cause = io::Error::new(io::ErrorKind::NotFound, "Apple's tools are not installed");
            return Err(CcError::Missing("cc".to_owned(), cause));
        }
        BinaryFormat::Coff if is_foreign => "x86_64-w64-mingw32-gcc".to_owned(),
        BinaryFormat::Coff => "gcc".to_owned(),
        BinaryFormat::Elf if is_foreign => format!("{}-linux-gnu-gcc", target.architecture),
        _ => "cc".to_owned(),
    })
}

/// A Mac without them still has a `cc`, which only opens a window that offers to install them.
fn lacks_apples_tools() -> bool {
    let answer = Command::new("xcode-select").arg("--print-path").stdin(Stdio::null()).output();
    answer.is_ok_and(|answer| !answer.status.success())
}

/// The runtime as a C compiler takes it.
pub fn object_of(runtime: &Runtime) -> &'static [u8] {
    runtime.hosted.or(runtime.freestanding).unwrap_or_default()
}

/// The flags without which that object does not link, or does not run.
pub fn needed_flags(runtime: &Runtime, target: &Triple) -> &'static [&'static str] {
    match target.binary_format {
        // Apple's `cc` otherwise links for the processor that it runs on itself, which Rosetta may change.
        BinaryFormat::Macho if target.architecture == Architecture::X86_64 => &["-arch", "x86_64"],
        BinaryFormat::Macho => &["-arch", "arm64"],
        BinaryFormat::Coff => &["-nostdlib", "-Wl,--entry=_start", "-Wl,--stack,8388608", "-lkernel32"],
        _ if runtime.hosted.is_none() => &["-nostdlib", "-static"],
        _ => &[],
    }
}

/// The flags that leave out the services that the program does not call, and keep its stack from being executable.
fn tidying_flags(target: &Triple) -> &'static [&'static str] {
    match target.binary_format {
        BinaryFormat::Macho => &["-Wl,-dead_strip"],
        BinaryFormat::Coff => &[],
        _ => &["-Wl,--gc-sections", "-Wl,-z,noexecstack"],
    }
}

/// Apple's linker leaves debug information in the object files, so this has to run before they are removed.
fn collect_debug_info(executable: &Path) -> Result<Vec<u8>, CcError> {
    let (mut command, output) = (Command::new("dsymutil"), executable.with_extension("dwarf"));
    command.arg("--flat").arg(executable).arg("-o").arg(&output);
    product(command, &output).unwrap_or_else(|error| Err(reason(&error))).map_err(CcError::Dsymutil)
}

/// Runs a tool, and gives the file that it wrote or else its messages. The outer error is that it could not start.
fn product(mut tool: Command, file: &Path) -> io::Result<Result<Vec<u8>, String>> {
    // Whatever else it leaves goes with the scratch folder.
    let result = tool.env("TMPDIR", file.parent().unwrap_or(file)).stdin(Stdio::null()).output()?;
    if let Some(bytes) = result.status.success().then(|| fs::read(file).ok()).flatten() {
        return Ok(Ok(bytes));
    }
    let messages: Vec<String> = String::from_utf8_lossy(&result.stderr).lines().map(printable).collect();
    Ok(Err(if messages.is_empty() { result.status.to_string() } else { messages.join("\n") }))
}
