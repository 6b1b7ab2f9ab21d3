//! Writing a file that the user named.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::interrupt;

/// The file appears whole or not at all. Renaming also works while the old one runs, or another
/// build writes it.
pub fn write(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    // A device or a pipe has to be written to, and a folder gives the right error that way.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return File::options().write(true).open(path)?.write_all(bytes);
    }
    // A link is kept, and what it points to is replaced.
    let path: PathBuf = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let _deferred = interrupt::defer();
    let create = |path: &Path| {
        File::options().write(true).create_new(true).mode(if executable { 0o777 } else { 0o666 }).open(path)
    };
    let mut file = tempfile::Builder::new().prefix(".gfsc-").make_in(folder, create)?;
    file.as_file_mut().write_all(bytes)?;
    file.into_temp_path().persist(&path).map_err(|failure| failure.error)
}
