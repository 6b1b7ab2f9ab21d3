//! gfsc as a library: compiles a program, runs the executable, and checks it against the reference interpreter.
//!
//! Run it with `cargo run --example library`.

#![expect(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::print_stdout,
    reason = "it is a program"
)]

use std::error::Error;
use std::process::Command;

use gfsc::Options;

/// The product of the numbers from 1 to 30, which needs more than 64 bits.
const SOURCE: &[u8] = b"set r0 1\nadd r1 1\nmul r0 r1\njne -2 r1 30\nlog r0\n";

fn main() -> Result<(), Box<dyn Error>> {
    // The name chooses the language, and appears in messages. No such file has to exist.
    let (name, options) = ("factorial.gfs", Options::default().max_steps(1000));

    let interpreted = gfsc::interpret(name, SOURCE, b"", &options)?;
    print!("{} steps give {}", interpreted.steps, String::from_utf8_lossy(&interpreted.output));

    let executable = gfsc::compile(name, SOURCE, &options)?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("factorial").with_extension(std::env::consts::EXE_EXTENSION);
    std::fs::write(&path, &executable.bytes)?;
    #[cfg(unix)]
    std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    assert_eq!(Command::new(&path).output()?.stdout, interpreted.output);
    println!("an executable of {} bytes prints the same", executable.bytes.len());

    // An error displays as the command line would show it.
    if let Err(error) = gfsc::compile("typo.gfs", b"ad r0 1", &options) {
        print!("{error}");
    }
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Box<dyn Error>> {
    main()
}
