//! An executable that exists only to be run.

#[cfg(target_os = "linux")]
use std::fs::File;
use std::io::{self, Write};
#[cfg(target_os = "linux")]
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::child;
use crate::os::files::Input;
use crate::os::interrupt::{self, Deferred};

/// The most time between looks at a program that this process waits for.
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

pub struct Executable {
    path: PathBuf,
    storage: Storage,
}

enum Storage {
    /// Needs no writable folder, and nothing can be left behind.
    #[cfg(target_os = "linux")]
    Memory {
        file: File,
    },
    File {
        _path: tempfile::TempPath,
        _deferred: Deferred,
    },
}

impl Executable {
    pub fn new(bytes: &[u8]) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(executable) = Self::in_memory(bytes) {
            return Ok(executable);
        }
        let _deferred = interrupt::defer();
        let mut file = tempfile::Builder::new()
            .prefix("gfsc-")
            .permissions(PermissionsExt::from_mode(0o700))
            .tempfile()?;
        file.write_all(bytes)?;
        let _path = file.into_temp_path();
        Ok(Self { path: _path.to_path_buf(), storage: Storage::File { _path, _deferred } })
    }

    #[cfg(target_os = "linux")]
    fn in_memory(bytes: &[u8]) -> Option<Self> {
        let mut file =
            File::from(rustix::fs::memfd_create("gfsc-program", rustix::fs::MemfdFlags::CLOEXEC).ok()?);
        file.write_all(bytes).ok()?;
        let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        // /proc may be missing, and a system may forbid executing memory.
        rustix::fs::access(&path, rustix::fs::Access::EXEC_OK).ok()?;
        Some(Self { path, storage: Storage::Memory { file } })
    }

    pub fn command(&self) -> Command {
        #[cfg_attr(not(target_os = "linux"), expect(unused_mut, reason = "only Linux runs one from memory"))]
        let mut command = Command::new(&self.path);
        // Under binfmt, qemu or valgrind, another program starts first and then opens the path.
        #[cfg(target_os = "linux")]
        if let Storage::Memory { file } = &self.storage {
            child::pass_on(&mut command, file.as_raw_fd());
        }
        command
    }

    /// Runs it in place of this process, with `input` or else our own standard input.
    pub fn take_over(self, input: Option<&Input>) -> io::Result<u8> {
        let mut command = self.command();
        if let Some(Input(file)) = input {
            command.stdin(file.try_clone()?);
        }
        // Becoming the program means that whatever stops gfsc stops it too.
        if !matches!(self.storage, Storage::File { .. }) {
            return Err(child::become_it(&mut command));
        }
        // A file has to be removed afterwards, so this process stays, and passes on a signal.
        let mut program = child::spawn(&mut command)?;
        let mut pause = Duration::from_micros(100);
        loop {
            if let Some(status) = program.try_wait()? {
                let by_signal = status.signal().map(|signal| 128 + signal);
                return Ok(status.code().or(by_signal).unwrap_or_default() as u8);
            }
            if let Some(signal) = interrupt::pending().and_then(Signal::from_named_raw) {
                kill_process(Pid::from_child(&program), signal)?;
            }
            std::thread::sleep(pause);
            pause = LONGEST_PAUSE.min(2 * pause);
        }
    }
}

/// Whether `error` is the system's refusal to run what gfsc makes. An emulator gives it, for its own kind of code.
pub fn is_forbidden(error: &io::Error) -> bool {
    error.raw_os_error() == Some(libc::ENOEXEC)
}
