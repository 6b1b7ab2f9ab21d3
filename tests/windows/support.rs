//! A scratch folder to run commands in. Its name has a space and an accent.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

pub fn project(path: &str) -> PathBuf {
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).expect("a path")
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::Builder::new().prefix("élève un ").tempdir().expect("a scratch folder"));
        fs::create_dir(folder.path("temporary")).expect("a writable folder");
        for (name, text) in files {
            fs::write(folder.path(name), text).expect("a writable folder");
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `program` is `gfsc`, or an executable in the folder.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let gfsc = std::path::absolute(env!("CARGO_BIN_EXE_gfsc")).expect("a path");
        let mut command = Command::new(if program == "gfsc" { gfsc } else { self.path(program) });
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("TMP", self.path("temporary"))
            .stdin(Stdio::null());
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Ran {
        self.command(program, arguments).output().expect("it starts").into()
    }

    /// What gfsc has in its temporary folder.
    pub fn temporary_files(&self) -> Vec<PathBuf> {
        fs::read_dir(self.path("temporary")).expect("a folder").flatten().map(|entry| entry.path()).collect()
    }
}

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        ran(output.status.code().unwrap_or(-1), &text(&output.stdout), &text(&output.stderr))
    }
}

pub fn ran(status: i32, out: &str, err: &str) -> Ran {
    Ran { status, out: out.to_owned(), err: err.to_owned() }
}

/// Waits until `holds`. Only a hang takes as long as it is given.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Windows lets nothing write to an executable while it runs.
pub fn is_running(executable: &Path) -> bool {
    fs::File::options().write(true).open(executable).is_err_and(|error| error.raw_os_error() == Some(32))
}
