//! Writing a file that the user named, with the effect that the shell's `>` would have, but whole or not at all.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, RawFd};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use crate::os::interrupt;
use crate::os::stream::Stream;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// What a name leads to.
enum Destination {
    /// A file that the process was given open, such as `/dev/stdout`. Opening it again would lose its offset,
    /// and with that whatever `>>` was meant to keep.
    Open(File),
    /// A path whose last part is not a link. It need not exist.
    Path(PathBuf),
}

pub fn write(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    match destination(path)? {
        Destination::Open(file) => write_open(&file, bytes, executable),
        Destination::Path(path) => match fs::metadata(&path) {
            // A device or a pipe has to be written to, and a folder gives the right error that way.
            Ok(old) if !old.is_file() => File::options().write(true).open(path)?.write_all(bytes),
            Ok(old) => match replace(&path, bytes, Some(&old), executable) {
                Err(error) if forbids_renaming(&error) => overwrite(&path, bytes, executable),
                result => result,
            },
            Err(_) => replace(&path, bytes, None, executable),
        },
    }
}

/// Whether `path` names one of the process's own streams, and that is a terminal.
pub fn is_terminal(path: &Path) -> bool {
    matches!(destination(path), Ok(Destination::Open(file)) if file.is_terminal())
}

/// The name to give an executable that was asked for as `path`.
pub fn runnable_name(path: &Path) -> PathBuf {
    path.to_owned()
}

/// Follows links one at a time, so that one whose target is missing still leads there.
fn destination(path: &Path) -> io::Result<Destination> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(file) = named_descriptor(&path)? {
            return Ok(Destination::Open(file));
        }
        let Ok(target) = fs::read_link(&path) else {
            return Ok(redirected_stream(&path).map_or(Destination::Path(path), Destination::Open));
        };
        // A link in /proc to a pipe holds no path, yet it can be opened.
        if fs::metadata(&path).is_ok_and(|end| !end.is_file()) && !folder_of(&path).join(&target).exists() {
            return Ok(Destination::Path(path));
        }
        path = folder_of(&path).join(target);
    }
    Err(rustix::io::Errno::LOOP.into())
}

/// A copy of descriptor N, if `path` is `/dev/fd/N` by any name.
fn named_descriptor(path: &Path) -> io::Result<Option<File>> {
    let number = path.file_name().and_then(|name| name.to_str()?.parse::<RawFd>().ok());
    let is_in = |listing: &str| {
        Path::new(listing).canonicalize().is_ok_and(|own| folder_of(path).canonicalize().ok() == Some(own))
    };
    let Some(number) = number.filter(|_| is_in("/dev/fd") || is_in("/proc/self/fd")) else { return Ok(None) };
    fs::symlink_metadata(path)?;
    #[expect(unsafe_code, reason = "only the system knows which descriptors the process was given")]
    // SAFETY: the system has just listed it as open, and no other thread runs while an output is written.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
    Ok(Some(descriptor.try_clone_to_owned()?.into()))
}

/// Standard output or error, if it has been sent to the file at `path`, as in `--dump log >> log`.
fn redirected_stream(path: &Path) -> Option<File> {
    let named = fs::metadata(path).ok().filter(Metadata::is_file)?;
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    streams.into_iter().flatten().map(File::from).find(|stream| {
        stream.metadata().is_ok_and(|open| (open.dev(), open.ino()) == (named.dev(), named.ino()))
    })
}

fn write_open(file: &File, bytes: &[u8], executable: bool) -> io::Result<()> {
    let old = file.metadata()?;
    Stream(file.as_raw_fd()).write_all(bytes)?;
    if executable && old.is_file() && old.len() == 0 {
        // Some file systems have no modes, and the bytes are what matters.
        let _ = file.set_permissions(permissions(&old, executable));
    }
    Ok(())
}

/// Renames a finished file into place. That also works while the old one runs, or another build writes it.
fn replace(path: &Path, bytes: &[u8], old: Option<&Metadata>, executable: bool) -> io::Result<()> {
    let mode = match old {
        // Private, until it has the old file's owner and mode.
        Some(_) => 0o600,
        None if executable => 0o777,
        None => 0o666,
    };
    let _deferred = interrupt::defer();
    let create = |path: &Path| File::options().write(true).create_new(true).mode(mode).open(path);
    let mut file = tempfile::Builder::new().prefix(".gfsc-").make_in(folder_of(path), create)?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        // Only root may give a file away, and some file systems have no owners or modes.
        let _ = fchown(file.as_file(), None, Some(old.gid()));
        let _ = fchown(file.as_file(), Some(old.uid()), None);
        let _ = file.as_file().set_permissions(permissions(old, executable));
    }
    file.into_temp_path().persist(path).map_err(|failure| failure.error)
}

/// The errors of a folder that may not be changed, and of a file that is mounted by itself.
fn forbids_renaming(error: &io::Error) -> bool {
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

/// Writes in place. The part that needs new space goes first, so a full disk leaves the old contents.
fn overwrite(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let file = File::options().write(true).open(path)?;
    let old = file.metadata()?;
    let (overlap, extension) = bytes.split_at(old.len().min(bytes.len() as u64) as usize);
    let _deferred = interrupt::defer();
    if let Err(error) = file.write_all_at(extension, old.len()) {
        let _ = file.set_len(old.len());
        return Err(error);
    }
    file.write_all_at(overlap, 0)?;
    // Only its owner may change its mode.
    let _ = file.set_permissions(permissions(&old, executable));
    file.set_len(bytes.len() as u64)
}

/// The old file's permissions. Whoever could read it may run an executable that takes its place.
fn permissions(old: &Metadata, executable: bool) -> Permissions {
    let mode = old.mode() & 0o777;
    Permissions::from_mode(if executable { mode | (mode & 0o444) >> 2 } else { mode })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}
