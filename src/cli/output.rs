//! Writing to the standard streams and to files, without losing anything or leaving half of it.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustix::event::{PollFd, PollFlags, poll};

use super::Failure;
use crate::diagnostic::Diagnostics;
use crate::interrupt;
use crate::lang::Loaded;
use crate::run::StreamError;
use crate::text::{reason, shown};

/// A standard stream with no buffer. Unlike Rust's own, it reports a closed descriptor, and waits for a
/// non-blocking one.
pub struct Stream<T>(pub T);

impl<T: AsFd> Stream<T> {
    fn persist(
        &self,
        event: PollFlags,
        mut attempt: impl FnMut() -> rustix::io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match attempt() {
                Err(rustix::io::Errno::AGAIN) => _ = poll(&mut [PollFd::new(&self.0, event)], None),
                Err(rustix::io::Errno::BADF) => return Err(io::Error::other("it is closed")),
                result => return Ok(result?),
            }
        }
    }
}

impl<T: AsFd> Write for Stream<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.persist(PollFlags::OUT, || rustix::io::write(&self.0, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<T: AsFd> Read for Stream<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.persist(PollFlags::IN, || rustix::io::read(&self.0, &mut *buffer))
    }
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    Ok(Stream(io::stdout()).write_all(bytes).map_err(StreamError::Write)?)
}

/// If standard error cannot be written, there is nowhere to say so.
pub fn print_error(text: &str) {
    let _ = Stream(io::stderr()).write_all(text.as_bytes());
}

pub fn report(diagnostics: &Diagnostics) {
    if diagnostics.errors + diagnostics.warnings > 0 {
        print_error(&diagnostics.render(wants_colour(&io::stderr())));
    }
}

/// Refuses to write over any file that the command reads: the program, its imports and `others`.
pub fn protect_sources(target: &Path, loaded: &Loaded, others: &[&Path]) -> Result<(), Failure> {
    let identity = |path: &Path| {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    let Some(target_identity) = identity(target).filter(|_| target != "-") else { return Ok(()) };
    let sources = loaded
        .diagnostics
        .sources
        .iter()
        .filter_map(|source| source.path.as_deref())
        .chain(others.iter().copied());
    match sources
        .map(|path| if path == "-" { Path::new("/dev/stdin") } else { path })
        .find(|&path| identity(path) == Some(target_identity))
    {
        Some(source) => Err(Failure::of(format!(
            "writing to {} would overwrite {}; choose another name",
            shown(target),
            shown(source)
        ))),
        None => Ok(()),
    }
}

/// Writes `bytes` to `path`, or to standard output for `-`.
pub fn write_file(path: &Path, bytes: &[u8], executable: bool) -> Result<(), Failure> {
    if path == "-" {
        return print(bytes);
    }
    replace(path, bytes, executable)
        .map_err(|error| Failure::of(format!("cannot write {}: {}", shown(path), reason(&error))))
}

/// The file appears whole or not at all. Renaming also works while the old one runs, or another
/// build writes it.
fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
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

/// As [`print`], for a command whose status still matters after its reader has gone.
pub fn print_verdict(bytes: &[u8]) -> Result<(), Failure> {
    print(bytes).or_else(|failure| if matches!(failure, Failure::ClosedPipe) { Ok(()) } else { Err(failure) })
}
