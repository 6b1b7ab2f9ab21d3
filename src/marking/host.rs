//! What marking asks of the machine that it runs on. It does no I/O of its own, so that a web page can mark too.

use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use crate::base::source::Files;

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
