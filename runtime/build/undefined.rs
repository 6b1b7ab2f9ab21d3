//! Checks that the freestanding runtime needs nothing but the program.
//!
//! A new Rust may start calling another routine of the C library. That has to fail here, and not when a student
//! first writes a program that reaches it.

use std::error::Error;

use object::{Object, ObjectSymbol};

/// What every compiled program defines.
const FROM_THE_PROGRAM: [&str; 2] = ["gfsc_main", "gfsc_places"];

pub fn check(runtime: &[u8]) -> Result<(), Box<dyn Error>> {
    let mut missing = Vec::new();
    for symbol in object::File::parse(runtime)?.symbols().filter(ObjectSymbol::is_undefined) {
        let name = symbol.name()?;
        // The second kind are the imports that `src/sys/windows/kernel32.rs` declares.
        if !FROM_THE_PROGRAM.contains(&name) && !name.starts_with("__imp_") {
            missing.push(name);
        }
    }
    if missing.is_empty() {
        return Ok(());
    }
    Err(format!("the freestanding runtime uses {}, which it has to define in src/sys", missing.join(", "))
        .into())
}
