//! What marking asks of the machine that it runs on. It does no I/O of its own, so that a web page can mark too.

use std::borrow::Cow;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::judge::{Ending, Limits};
use crate::base::source::Files;
use crate::compiler::BuildOptions;
use crate::lang::Loaded;

/// Folders of cases and of students' work.
pub trait Storage: Files + Sync {
    /// What is in a folder, in order.
    fn entries(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;

    /// An error if there is nothing at `path`.
    fn is_folder(&self, path: &Path) -> io::Result<bool>;

    fn is_link(&self, path: &Path) -> bool;

    /// Zero if that cannot be found out.
    fn size(&self, path: &Path) -> u64;

    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>>;

    /// The start of a file, up to `limit` bytes.
    fn bytes(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open(path)?.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

pub trait OpenFile: Read + Seek + Send {}

impl<T: Read + Seek + Send> OpenFile for T {}

/// A clock, and a way to run executables.
pub trait Processor: Sync {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// The processor time that this thread has had.
    fn thread_time(&self) -> Duration;

    /// Whether the user has asked for marking to stop.
    fn is_interrupted(&self) -> bool;

    /// Whether `error` means that the machine has no more processes or open files to give.
    fn is_shortage(&self, error: &io::Error) -> bool;

    fn build(&self, loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, Failure>;

    fn run(&self, executable: &[u8], input: &Feed<'_>, limits: Limits) -> Result<Ending, Failure>;
}

/// The machine or gfsc has failed. That says nothing about the program.
pub struct Failure {
    pub error: io::Error,
    /// Why this machine can run no executable at all, if that is what the error means.
    pub lasting_cause: Option<String>,
}

/// A program's input.
pub enum Feed<'a> {
    Nothing,
    /// An executable reads it where it lies, however large it is.
    File(&'a Path),
    Bytes(Cow<'a, [u8]>),
}

impl Feed<'_> {
    /// All of it, for the interpreter.
    pub fn bytes(&self, storage: &dyn Storage) -> io::Result<Cow<'_, [u8]>> {
        Ok(match self {
            Feed::Nothing => Cow::default(),
            Feed::File(path) => storage.bytes(path, u64::MAX)?.into(),
            Feed::Bytes(bytes) => Cow::Borrowed(bytes),
        })
    }
}
