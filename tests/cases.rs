//! Each program in `tests/cases` and `examples` is a test of its own: `cargo test --test cases ezasm/call_frame`.
//!
//! To add a case, add its files.

#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "tests use the system")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

use gfsc::test_support;
use libtest_mimic::{Arguments, Failed, Trial};

fn programs(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).expect("a folder").flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path.is_file()
            && path.extension().is_some_and(|own| !["in", "out", "status"].iter().any(|other| own == *other))
    });
    paths.sort();
    paths
}

fn gfsc(arguments: &[&str], program: &Path) -> Output {
    Command::new(env!("CARGO_BIN_EXE_gfsc")).args(arguments).arg(program).output().expect("gfsc starts")
}

/// The program gives its result, and the same as the interpreter.
fn passes(options: &[&str], program: &Path) -> Result<(), Failed> {
    let Output { stdout, stderr, .. } = gfsc(&[&["test", "--differential"], options].concat(), program);
    if stdout != b"1 passed, 0 failed\n" {
        return Err(
            format!("with {options:?}:\n{}", String::from_utf8_lossy(&[stdout, stderr].concat())).into()
        );
    }
    Ok(())
}

/// `gfsc test` adds a step limit, which changes the code. This is the output of the executable that a user gets.
fn output_with_no_options(language: &str, program: &Path) -> Result<Vec<u8>, Failed> {
    let folder = tempfile::tempdir()?;
    let built = folder.path().join("built.exe");
    if !gfsc(&["--lang", language, "-o", &built.to_string_lossy()], program).status.success() {
        return Ok(Vec::new());
    }
    let input = fs::File::open(program.with_extension("in")).map_or_else(|_| Stdio::null(), Stdio::from);
    Ok(Command::new(built).stdin(input).output()?.stdout)
}

fn case(language: &str, program: &Path) -> Result<(), Failed> {
    passes(&["--lang", language, "-O0"], program)?;
    passes(&["--lang", language, "-O2"], program)?;
    if cfg!(unix) {
        passes(&["--lang", language, "--linker", "cc", "--target-cpu", "native"], program)?;
    }
    if output_with_no_options(language, program)?
        != fs::read(program.with_extension("out")).unwrap_or_default()
    {
        return Err("built with no options, it prints something else".into());
    }
    let source = fs::read(program)?;
    let options = gfsc::Options::default().language(language);
    let limited = options.clone().max_steps(99);
    // Some cases are to be refused.
    if gfsc::interpret(program, &source, b"", &limited).is_ok() {
        test_support::round_trip(program, &source, &limited)?;
    }
    // A case that was written for one pass tests nothing once that pass leaves it alone.
    if let Some((_, rest)) = String::from_utf8_lossy(&source).split_once("For the pass `") {
        let pass = rest.split('`').next().unwrap_or_default();
        if !test_support::passes_that_change(program, &source, &options)?.contains(pass) {
            return Err(format!("`{pass}` does not change it").into());
        }
    }
    Ok(())
}

fn example(program: &Path) -> Result<(), Failed> {
    passes(&[], program)?;
    let warnings = gfsc(&["check"], program).stderr;
    if warnings.is_empty() { Ok(()) } else { Err(String::from_utf8_lossy(&warnings).into()) }
}

fn main() -> ExitCode {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let name = |folder: &str, program: &Path| {
        format!("{folder}/{}", program.file_name().unwrap_or_default().display())
    };
    let mut trials = Vec::new();
    for language in test_support::languages() {
        for program in programs(&project.join("tests/cases").join(language)) {
            trials.push(Trial::test(name(language, &program), move || case(language, &program)));
        }
        let examples = format!("examples/{language}");
        for program in programs(&project.join(&examples)) {
            trials.push(Trial::test(name(&examples, &program), move || example(&program)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
