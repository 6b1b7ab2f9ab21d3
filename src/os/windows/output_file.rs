//! Writing a file that the user named, whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::identity::is_file_of;
use super::{SHARING_VIOLATION, persist};
use crate::os::{interrupt, stream};

pub fn write(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    if is_device(path) {
        return open(path)?.write_all(bytes);
    }
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    // As in `--dump log >> log`.
    if is_file_of(path, Handle::stdout) {
        return stream::output().write_all(bytes);
    }
    if is_file_of(path, Handle::stderr) {
        return stream::errors().write_all(bytes);
    }
    // A link is kept, and what it points to is replaced.
    let path = if path.is_symlink() { path.canonicalize()? } else { std::path::absolute(path)? };
    replace(&path, bytes).map_err(|error| match open(&path) {
        // Renaming says only that access is denied. Opening the file tells why.
        Err(cause) if cause.raw_os_error() == Some(SHARING_VIOLATION) => io::Error::other(if executable {
            "it is still running; stop it with Ctrl-C or close its window, and then build again"
        } else {
            "another program has it open; close it there, and then try again"
        }),
        _ => error,
    })
}

/// Whether `path` names the console.
pub fn is_terminal(path: &Path) -> bool {
    is_device(path) && open(path).is_ok_and(|device| device.is_terminal())
}

/// The name to give an executable that was asked for as `path`. No shell would run one that has no extension.
pub fn runnable_name(path: &Path) -> PathBuf {
    let lacks_one = path.extension().is_none() && !path.is_dir() && !is_device(path);
    if lacks_one { path.with_extension("exe") } else { path.to_owned() }
}

/// Such as `NUL` or `CON`.
fn is_device(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|whole| whole.as_os_str().as_encoded_bytes().starts_with(br"\\.\"))
}

fn open(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// Renames a finished file into place. `path` is absolute.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let _deferred = interrupt::defer();
    let folder = path.parent().unwrap_or(path);
    let mut file =
        tempfile::Builder::new().prefix(".gfsc-").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    let finished = file.into_temp_path();
    persist(|| fs::rename(&finished, path))
}
