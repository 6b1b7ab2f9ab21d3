//! A temporary folder. The `tempfile` crate would bring the library a dependency on `rustix`.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// It is removed when this is dropped, and a signal waits for that.
pub struct Scratch {
    path: PathBuf,
    #[cfg(any(unix, windows))]
    _deferred: super::interrupt::Deferred,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        #[cfg_attr(not(unix), expect(unused_mut, reason = "only Unix has modes"))]
        let mut builder = fs::DirBuilder::new();
        #[cfg(any(unix, windows))]
        let _deferred = super::interrupt::defer();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        // Nobody can guess the name, and making a folder fails if anything has it already.
        let name = format!("gfsc-{:016x}", RandomState::new().hash_one(std::process::id()));
        let path = std::path::absolute(std::env::temp_dir().join(name))?;
        builder.create(&path)?;
        Ok(Self {
            path,
            #[cfg(any(unix, windows))]
            _deferred,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}
