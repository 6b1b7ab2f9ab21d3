//! Compiles this crate again for each target, as the object files that gfsc links into executables.
//!
//! Cargo cannot hand one crate's machine code to another, so this calls `rustc` directly. That works only
//! while the crate has no dependencies. It links nothing, so another target needs only Rust's own libraries for it.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `GFSC_TARGETS` | Targets besides the one that is being built for, or `all` |
//! | `GFSC_TARGETS_RUSTC` | The compiler for those, if it is not the usual one |

mod undefined;

use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

type Outcome<T> = Result<T, Box<dyn Error>>;

const ALL: &str = "x86_64-unknown-linux-gnu x86_64-pc-windows-gnu aarch64-unknown-linux-gnu";

fn main() -> Outcome<()> {
    println!("cargo::rerun-if-changed=src");
    let (own, rustc) = (env::var("TARGET")?, env::var_os("RUSTC").ok_or("cargo names rustc")?);
    let others = setting("GFSC_TARGETS").unwrap_or_default().to_string_lossy().replace(',', " ");
    let others_rustc = setting("GFSC_TARGETS_RUSTC").unwrap_or(rustc.clone());

    let mut list = runtime(&own, &rustc, env::var_os("CARGO_CFG_UNIX").is_some())?;
    for target in others.split_whitespace().flat_map(|word| if word == "all" { ALL } else { word }.split(' '))
    {
        let is_hosted = target.ends_with("-apple-darwin");
        if !is_hosted && !can_be_freestanding(target) {
            return Err(format!("GFSC_TARGETS names {target}, but may name `all` or any of {ALL}").into());
        }
        if target != own {
            list += &runtime(target, &others_rustc, is_hosted)?;
        }
    }
    Ok(fs::write(output("runtimes.rs")?, format!("&[{list}]"))?)
}

fn setting(name: &str) -> Option<OsString> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).filter(|value| !value.is_empty())
}

fn output(name: &str) -> Outcome<PathBuf> {
    Ok(PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo names a folder")?).join(name))
}

/// Whether `src/sys` can call this system without a library.
fn can_be_freestanding(target: &str) -> bool {
    let is_linux = target.ends_with("-linux-gnu") || target.ends_with("-linux-musl");
    match target.split('-').next() {
        Some("x86_64") => is_linux || target.contains("-windows-"),
        Some("aarch64") => is_linux,
        _ => false,
    }
}

/// Compiles a target's objects, and gives the expression for its `host::Runtime`.
fn runtime(target: &str, rustc: &OsStr, is_hosted: bool) -> Outcome<String> {
    let embedded = |object: Option<PathBuf>| match object {
        Some(path) => format!("Some(&Aligned(*include_bytes!({path:?})).0)"),
        None => "None".to_owned(),
    };
    let hosted = is_hosted.then(|| compile("hosted", target, rustc, &[])).transpose()?;
    // Windows keeps nothing below the stack pointer safe, even for a function in the System V convention.
    let flag = if target.contains("-windows-") { "-Cno-redzone=yes" } else { "-Crelocation-model=static" };
    let freestanding = can_be_freestanding(target)
        .then(|| compile("freestanding", target, rustc, &["--cfg=freestanding", flag]))
        .transpose()?;
    if let Some(object) = &freestanding {
        undefined::check(&fs::read(object)?)?;
    }
    let (hosted, freestanding) = (embedded(hosted), embedded(freestanding));
    Ok(format!("Runtime {{ target: {target:?}, hosted: {hosted}, freestanding: {freestanding} }},"))
}

fn compile(name: &str, target: &str, rustc: &OsStr, flags: &[&str]) -> Outcome<PathBuf> {
    let folder = output(target)?;
    let status = Command::new(rustc)
        .args(["src/lib.rs", "--crate-name", name, "--edition=2024", "--cfg=executable"])
        // Link-time optimisation of a static library folds `core` and `alloc` into the one object.
        // rustc does it only if the library is asked for too.
        .arg("--emit=obj,link")
        .args(["--crate-type=staticlib", "-Clto=fat", "-Ccodegen-units=1"])
        .args(["-Copt-level=3", "-Cpanic=abort", "-Cdebuginfo=0", "-Cforce-unwind-tables=yes"])
        .args(["--target", target])
        .args(flags)
        .arg("--out-dir")
        .arg(&folder)
        .status()?;
    if !status.success() {
        return Err(format!(
            "rustc could not build the {name} runtime; it needs `rustup target add {target}`"
        )
        .into());
    }
    Ok(folder.join(name).with_extension("o"))
}
