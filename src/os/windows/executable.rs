//! An executable that exists only to be run.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

use windows_sys::Win32::Foundation as win32;

use super::{child, persist};
use crate::os::files::Input;
use crate::os::interrupt::{self, Deferred};

/// A temporary file. Ctrl-C waits for it to be removed.
pub struct Executable {
    path: PathBuf,
    _deferred: Deferred,
}

impl Executable {
    pub fn new(bytes: &[u8]) -> io::Result<Self> {
        let _deferred = interrupt::defer();
        let mut file = tempfile::Builder::new().prefix("gfsc-").suffix(".exe").tempfile()?;
        file.write_all(bytes)?;
        Ok(Self { path: file.into_temp_path().keep()?, _deferred })
    }

    pub fn command(&self) -> Command {
        Command::new(&self.path)
    }

    /// Runs it with `input` or else our own standard input, and gives its status.
    pub fn take_over(self, input: Option<&Input>) -> io::Result<u8> {
        let mut command = self.command();
        if let Some(Input(file)) = input {
            command.stdin(file.try_clone()?);
        }
        // It shares the console, so Ctrl-C reaches it too.
        let status = child::spawn(&mut command)?.wait()?.code().unwrap_or_default();
        drop(self);
        // Windows gives wider statuses than a program can, as it does for Ctrl-C.
        Ok(u8::try_from(status).unwrap_or_else(|_| std::process::exit(status)))
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        let _ = persist(|| std::fs::remove_file(&self.path));
    }
}

/// Whether `error` is the system's refusal to run what gfsc makes. Schools often allow only installed programs.
pub fn is_forbidden(error: &io::Error) -> bool {
    const REFUSALS: [win32::WIN32_ERROR; 15] = [
        win32::ERROR_BAD_EXE_FORMAT,
        win32::ERROR_EXE_MACHINE_TYPE_MISMATCH,
        win32::ERROR_VIRUS_INFECTED,
        win32::ERROR_VIRUS_DELETED,
        win32::ERROR_ACCESS_DISABLED_BY_POLICY,
        win32::ERROR_ACCESS_DISABLED_NO_SAFER_UI_BY_POLICY,
        win32::ERROR_INVALID_IMAGE_HASH,
        win32::ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION,
        // Smart App Control goes by a file's reputation, and a new executable has none.
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_MALICIOUS,
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_PUA,
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_DANGEROUS_EXT,
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_OFFLINE,
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_UNFRIENDLY_FILE,
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_UNATTAINABLE,
        win32::ERROR_SYSTEM_INTEGRITY_REPUTATION_EXPLICIT_DENY_FILE,
    ];
    error.raw_os_error().is_some_and(|number| REFUSALS.contains(&(number as u32)))
}

#[test]
fn application_control_is_told_from_a_shortage() {
    let error = io::Error::from_raw_os_error;
    for number in [577, 786, 1260, 4551].into_iter().chain(4556..=4559).chain(4580..=4582) {
        assert!(is_forbidden(&error(number)), "{number}");
    }
    assert!(!is_forbidden(&error(1455)) && super::shortage::is_shortage(&error(1455)));
}
