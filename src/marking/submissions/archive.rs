//! Lists and reads the members of a zip file. Nothing is ever extracted to disk.

use std::io::{BufReader, Read};
use std::sync::{Mutex, PoisonError};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::base::text::reason;
use crate::marking::host::OpenFile;

pub struct Archive {
    pub members: Vec<Member>,
    /// Students are marked in parallel, and take turns to read.
    contents: Mutex<ZipArchive<BufReader<Box<dyn OpenFile>>>>,
}

pub struct Member {
    /// As the archive has it, so it may be anything.
    pub path: String,
    pub kind: Kind,
    pub size: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    File,
    Folder,
    Link,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

impl Archive {
    pub fn open(file: Box<dyn OpenFile>) -> Result<Self, String> {
        let zip = ZipArchive::new(BufReader::new(file)).map_err(damage)?;
        let mut members = Vec::new();
        for number in 0..zip.len() {
            let file = zip.by_index_data(number).map_err(damage)?;
            let path = file.name().unwrap_or_default().into_owned();
            let kind = match () {
                _ if file.is_symlink() => Kind::Link,
                _ if path.ends_with(['/', '\\']) => Kind::Folder,
                _ => Kind::File,
            };
            members.push(Member { path, kind, size: file.size() });
        }
        Ok(Self { members, contents: Mutex::new(zip) })
    }

    /// The number of the member that has this path.
    pub fn find(&self, path: &str) -> Option<usize> {
        self.members.iter().position(|member| member.path == path)
    }

    /// Reads up to `limit` bytes of the member with this number. `bytes` also has what was read before any error.
    pub fn read(&self, number: usize, limit: u64, bytes: &mut Vec<u8>) -> Result<(), String> {
        let mut zip = self.contents.lock().unwrap_or_else(PoisonError::into_inner);
        let file = zip.by_index(number).map_err(damage)?;
        file.take(limit).read_to_end(bytes).map(drop).map_err(|error| damage(error.into()))
    }
}

fn damage(error: ZipError) -> String {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => "it needs a password".to_owned(),
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            "it is zipped in a way that gfsc cannot open".to_owned()
        }
        ZipError::Io(error) if error.raw_os_error().is_some() => {
            format!("it cannot be read: {}", reason(&error))
        }
        _ => "the zip file is damaged".to_owned(),
    }
}
