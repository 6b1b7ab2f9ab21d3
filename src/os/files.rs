//! Reading files and folders.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::base::limits;
use crate::base::source::{Files, SourceFile};
use crate::base::text::{shown, unreadable};

/// This machine's files.
pub struct Disk;

impl Files for Disk {
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        let name = shown(path);
        if path.is_dir() {
            return Err(format!("{name} is a folder, not a program"));
        }
        let bytes = File::open(path).and_then(read_limited).map_err(|error| {
            // Notepad adds this unasked, and Explorer hides it.
            let as_text = path.with_added_extension("txt");
            let is_misnamed = error.kind() == io::ErrorKind::NotFound && as_text.is_file();
            let hint =
                if is_misnamed { format!("; did you mean {}?", shown(&as_text)) } else { String::new() };
            unreadable(path, &error) + &hint
        })?;
        Ok(SourceFile { name, path: Some(path.to_owned()), bytes })
    }
}

#[cfg(feature = "cli")]
impl crate::marking::host::Storage for Disk {
    fn entries(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        entries(folder)
    }

    fn is_folder(&self, path: &Path) -> io::Result<bool> {
        Ok(fs::metadata(path)?.is_dir())
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn size(&self, path: &Path) -> u64 {
        fs::metadata(path).map_or(0, |metadata| metadata.len())
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn crate::marking::host::OpenFile>> {
        Ok(Box::new(Input::open(path)?.0))
    }
}

/// Reads one byte more than the limit on source at most, which is enough to refuse it.
pub fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file that is open for reading.
pub struct Input(pub(super) File);

impl Input {
    /// One that gives these bytes, and can be handed to another process.
    #[cfg(feature = "cli")]
    pub fn holding(bytes: &[u8]) -> io::Result<Self> {
        use std::io::{Seek, Write};

        /// Every system's pipes hold this much, so that no folder has to be writable.
        const IN_A_PIPE: usize = 2048;
        if bytes.len() <= IN_A_PIPE {
            let (reader, mut writer) = io::pipe()?;
            writer.write_all(bytes)?;
            #[cfg(unix)]
            return Ok(Self(std::os::fd::OwnedFd::from(reader).into()));
            #[cfg(windows)]
            return Ok(Self(std::os::windows::io::OwnedHandle::from(reader).into()));
        }
        let mut file = tempfile::tempfile()?;
        file.write_all(bytes)?;
        file.rewind().map(|()| Self(file))
    }

    pub fn open(path: &Path) -> io::Result<Self> {
        if path.is_dir() { Err(io::Error::other("it is a folder")) } else { File::open(path).map(Self) }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Makes it, and any above it that are missing.
pub fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// What is in a folder, in order.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// It is empty if the folder has been removed.
pub fn current_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}
