//! A scratch folder to run commands in.

use std::fs;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};

pub const GFSC: &str = env!("CARGO_BIN_EXE_gfsc");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder of the project, in order.
pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(project(folder)).expect("a folder").map(|entry| entry.expect("an entry").path());
    let mut files: Vec<PathBuf> = entries.filter(|path| path.is_file()).collect();
    files.sort();
    files
}

/// A stand-in for `cc`, to run as `CC='sh FILE'`. Its executable is a shell script with this body.
pub fn linker_of_script(body: &str) -> String {
    format!("for output; do :; done\ncat > \"$output\" <<'END'\n#!/bin/sh\n{body}\nEND\n")
}

#[derive(Debug, PartialEq)]
pub struct Ran {
    /// -1 if a signal ended it.
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn ran(status: i32, out: &str, err: &str) -> Ran {
    Ran { status, out: out.to_owned(), err: err.to_owned() }
}

/// A shell command in `folder`, where `gfsc` is the one under test.
pub fn command_in(folder: &Path, script: &str) -> Command {
    let path = format!(
        "{}:{}",
        Path::new(GFSC).parent().expect("a folder").display(),
        std::env::var("PATH").unwrap_or_default()
    );
    let mut command = Command::new("bash");
    command.args(["-c", script]).current_dir(folder).env("PATH", path).stdin(Stdio::null());
    // The tests themselves may have been started with signals ignored, which a shell cannot undo.
    #[expect(unsafe_code, reason = "nothing safe resets a signal")]
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
                libc::signal(signal, libc::SIG_DFL);
            }
            Ok(())
        });
    }
    command
}

pub fn shell_in(folder: &Path, script: &str) -> Ran {
    let output = command_in(folder, script).output().expect("bash runs");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().expect("a scratch folder"));
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().expect("a folder"))
            .and_then(|()| fs::write(path, bytes))
            .expect("a writable folder");
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).expect("the file exists")
    }

    pub fn shell(&self, script: &str) -> Ran {
        shell_in(self.path(), script)
    }

    /// Runs a shell command as a user whom permissions and limits bind, which they do not for root.
    pub fn shell_unprivileged(&self, script: &str) -> Ran {
        if !rustix::process::geteuid().is_root() {
            return self.shell(script);
        }
        // Each folder has a user of its own, since a limit on processes counts all of one user's.
        static NEXT_USER: AtomicU32 = AtomicU32::new(61_000);
        let user = NEXT_USER.fetch_add(1, Ordering::Relaxed);
        // That user may have no way into the folder that gfsc was built in.
        let tools = Self::with(&[("script", script)]);
        let path = tools.path().display();
        self.shell(&format!(
            "cp '{GFSC}' '{path}' && chown -R {user} . '{path}' && PATH='{path}':/usr/bin:/bin \
             setpriv --reuid {user} --regid {user} --clear-groups bash '{path}/script'"
        ))
    }

    /// Runs `gfsc run` with these arguments at -O0, at -O2 and interpreted, which must all agree.
    pub fn run(&self, arguments: &str) -> Ran {
        let [first, others @ ..] =
            ["--interpret", "-O0", "-O2"].map(|mode| self.shell(&format!("gfsc run {mode} {arguments}")));
        others.iter().for_each(|other| assert_eq!(other, &first, "{arguments}"));
        first
    }

    /// Every name in it, hidden ones too.
    pub fn names(&self) -> String {
        self.shell("ls -A | xargs").out.trim().to_owned()
    }
}

/// Whether a test that needs `tool` can run.
pub fn is_installed(tool: &str) -> bool {
    shell_in(&project(""), &format!("command -v {tool}")).status == 0 || skip(tool)
}

/// Gives `false`, for a test that lacks something. Under `.ci/run` that is a failure; elsewhere a note says so.
pub fn skip(missing: &str) -> bool {
    assert!(std::env::var_os("GFSC_SKIP_NOTHING").is_none(), "this test needs {missing}");
    // Written past the test harness, which would hide it.
    let _ = writeln!(std::io::stderr(), "skipped a test: {missing} is not installed");
    false
}
