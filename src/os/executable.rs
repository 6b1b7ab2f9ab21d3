//! An executable that exists only to be run.

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command};

use crate::os::interrupt::{self, Deferred};

pub struct Executable {
    path: PathBuf,
    storage: Storage,
}

/// Held only to be dropped.
enum Storage {
    /// Needs no writable folder, and nothing can be left behind.
    #[cfg(target_os = "linux")]
    Memory {
        _file: std::fs::File,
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
        use std::os::fd::AsRawFd;

        let mut file = std::fs::File::from(
            rustix::fs::memfd_create("gfsc-program", rustix::fs::MemfdFlags::CLOEXEC).ok()?,
        );
        file.write_all(bytes).ok()?;
        let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        // /proc may be missing, and a system may forbid executing memory.
        rustix::fs::access(&path, rustix::fs::Access::EXEC_OK).ok()?;
        Some(Self { path, storage: Storage::Memory { _file: file } })
    }

    /// Whether the process may be replaced by it, with nothing left to clean up.
    pub fn is_in_memory(&self) -> bool {
        !matches!(self.storage, Storage::File { .. })
    }

    pub fn command(&self) -> Command {
        Command::new(&self.path)
    }
}

/// Starts `command`. A child that another thread is starting can briefly hold a new file open for writing.
pub fn spawn(command: &mut Command) -> io::Result<Child> {
    for _ in 0..200 {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(std::time::Duration::from_millis(5))
            }
            result => return result,
        }
    }
    command.spawn()
}
