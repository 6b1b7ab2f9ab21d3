//! What a teacher has downloaded: a folder, or a zip file that is read where it lies.

use std::io::{self, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::base::text::{reason, shown, unreadable};
use crate::marking::host::{OpenFile, Storage};

pub const LINK: &str = "it is a link, and links are not followed";

type Archive = ZipArchive<BufReader<Box<dyn OpenFile>>>;

pub struct HandedIn<'a> {
    pub storage: &'a dyn Storage,
    path: PathBuf,
    archive: Option<Mutex<Archive>>,
    /// For a folder, what is at its top. For a zip file, everything in it.
    pub entries: Vec<Entry>,
}

#[derive(Clone)]
pub struct Entry {
    /// From the top of what was handed in, with `/` between folders. It is printable, and is only ever a name.
    pub path: String,
    pub is_folder: bool,
    pub stored: Stored,
}

#[derive(Clone)]
pub enum Stored {
    OnDisk(PathBuf),
    /// Its number in the zip file, and the size that it claims to have.
    Zipped(usize, u64),
    /// Why it will not be read.
    Refused(&'static str),
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

impl<'a> HandedIn<'a> {
    /// If it `is_one` student's, it may also be any one file.
    pub fn open(storage: &'a dyn Storage, path: &Path, is_one: bool) -> Result<Self, String> {
        let failed = |error: io::Error| unreadable(path, &error);
        let mut handed_in = Self { storage, path: path.to_owned(), archive: None, entries: Vec::new() };
        if storage.is_folder(path).map_err(failed)? {
            handed_in.entries = in_folder(storage, path, "").map_err(failed)?;
            return Ok(handed_in);
        }
        if is_zip(&storage.bytes(path, 4).map_err(failed)?) {
            let mut archive = ZipArchive::new(BufReader::new(storage.open(path).map_err(failed)?))
                .map_err(|error| format!("cannot read {}: {}", shown(path), damage(error)))?;
            handed_in.entries = in_archive(&mut archive, "");
            handed_in.archive = Some(Mutex::new(archive));
        } else if is_one {
            let name = shown(path.file_name().unwrap_or_default().as_ref());
            let target = if storage.is_link(path) { storage.canonical(path) } else { None };
            let stored = Stored::OnDisk(target.unwrap_or_else(|| path.to_owned()));
            handed_in.entries.push(Entry { path: name, is_folder: false, stored });
        } else {
            return Err(format!(
                "{} is neither a folder nor a zip file; for one student's file, add --one",
                shown(path)
            ));
        }
        Ok(handed_in)
    }

    /// What to call the student whose work all of it is.
    pub fn name(&self) -> String {
        // A path such as `.` has no name until it is resolved.
        let resolved =
            if self.path.file_name().is_none() { self.storage.canonical(&self.path) } else { None };
        let path = resolved.unwrap_or_else(|| self.path.clone());
        let is_folder = self.storage.is_folder(&path).unwrap_or(false);
        shown(if is_folder { path.file_name() } else { path.file_stem() }.unwrap_or_default().as_ref())
    }

    /// Up to `limit` bytes of the entry with this number.
    pub fn unzip(&self, number: usize, limit: u64, bytes: &mut Vec<u8>) -> Result<(), String> {
        let archive = self.archive.as_ref().expect("only a zip file has numbered entries");
        unzip(&mut archive.lock().unwrap_or_else(PoisonError::into_inner), number, limit, bytes)
    }
}

/// `bytes` also has what was read before any error.
pub fn unzip(
    archive: &mut ZipArchive<impl Read + Seek>,
    number: usize,
    limit: u64,
    bytes: &mut Vec<u8>,
) -> Result<(), String> {
    let file = archive.by_index(number).map_err(damage)?;
    file.take(limit).read_to_end(bytes).map(drop).map_err(|error| damage(error.into()))
}

pub fn damage(error: ZipError) -> String {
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

/// What is directly in `folder`. `prefix` goes before each name.
pub fn in_folder(storage: &dyn Storage, folder: &Path, prefix: &str) -> io::Result<Vec<Entry>> {
    let entry = |path: PathBuf| {
        let name = format!("{prefix}{}", shown(path.file_name().unwrap_or_default().as_ref()));
        let is_folder = storage.is_folder(&path).unwrap_or(false);
        let stored = if storage.is_link(&path) { Stored::Refused(LINK) } else { Stored::OnDisk(path) };
        Entry { path: name, is_folder, stored }
    };
    Ok(storage.entries(folder)?.into_iter().map(entry).collect())
}

pub fn in_archive(archive: &mut ZipArchive<impl Read + Seek>, prefix: &str) -> Vec<Entry> {
    const LONGEST_PATH: usize = 1024;
    let mut entries = Vec::new();
    for number in 0..archive.len() {
        let Ok(file) = archive.by_index_data(number) else { continue };
        let name = file.name().unwrap_or_default().replace('\\', "/");
        let parts: Vec<&str> = name.split('/').filter(|&part| !matches!(part, "" | ".")).collect();
        let path = parts.join("/");
        let stored = match () {
            _ if parts.contains(&"..") => Stored::Refused("its path leads out of the zip file"),
            _ if path.len() > LONGEST_PATH => Stored::Refused("its path is longer than 1,024 bytes"),
            _ if file.is_symlink() => Stored::Refused(LINK),
            _ => Stored::Zipped(number, file.size()),
        };
        if !path.is_empty() {
            let path = format!("{prefix}{}", shown(path[..path.floor_char_boundary(LONGEST_PATH)].as_ref()));
            entries.push(Entry { path, is_folder: name.ends_with('/'), stored });
        }
    }
    entries.sort_by(|first, second| first.path.cmp(&second.path));
    entries
}

/// The start of `path` that names what a system or a tool has left there, if it has any.
pub fn debris(path: &str) -> Option<&str> {
    let mut end = 0;
    for part in path.split('/') {
        end += part.len() + 1;
        if matches!(part, "__MACOSX" | ".DS_Store" | ".git" | "Thumbs.db" | "desktop.ini")
            || part.starts_with("._")
        {
            return Some(&path[..end - 1]);
        }
    }
    None
}

pub const DEBRIS: &str = "it is a system's or a tool's own";
