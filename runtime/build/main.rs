//! Compiles this crate a second time, as the object files that gfsc links into executables.
//!
//! Cargo cannot hand one crate's machine code to another, so this calls `rustc` directly. That works only
//! while the crate has no dependencies.

mod undefined;

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    if env::var_os("CARGO_CFG_UNIX").is_some() {
        compile("hosted", &[])?;
    }
    if env::var("CARGO_CFG_TARGET_OS")? == "linux" && env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64" {
        compile("freestanding", &["--cfg=freestanding", "-Crelocation-model=static"])?;
        undefined::check(&fs::read(Path::new(&env::var("OUT_DIR")?).join("freestanding.o"))?)?;
    }
    Ok(())
}

fn compile(name: &str, flags: &[&str]) -> Result<(), Box<dyn Error>> {
    let status = Command::new(env::var("RUSTC")?)
        .args(["src/lib.rs", "--crate-name", name, "--edition=2024", "--cfg=executable"])
        // Link-time optimisation of a static library folds `core` and `alloc` into the one object.
        // rustc does it only if the library is asked for too.
        .arg("--emit=obj,link")
        .args(["--crate-type=staticlib", "-Clto=fat", "-Ccodegen-units=1"])
        .args([
            "-Copt-level=3",
            "-Cpanic=abort",
            "-Cdebuginfo=0",
            "-Cforce-unwind-tables=yes",
            "--target",
            &env::var("TARGET")?,
        ])
        .args(flags)
        .arg("--out-dir")
        .arg(env::var("OUT_DIR")?)
        .status()?;
    if status.success() { Ok(()) } else { Err(format!("rustc could not build the {name} runtime").into()) }
}
