//! What a teacher has downloaded: a folder, an archive that is read where it lies, or one file.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{self, Allowance, Archive, Format, Kind, LONGEST_PATH};
use super::work::{file_name, normalised};
use crate::base::text::{reason, shown, unreadable};
use crate::marking::host::{OpenFile, Storage};

const LINK: &str = "it is a link, and links are not followed";
const NOT_ORDINARY: &str = "it is not an ordinary file";

/// For an archive of a whole class.
const FOR_A_CLASS: Allowance = Allowance {
    bytes: 256 << 20,
    exceeded: "it holds more than 256 MiB, the limit; unpack it, and name the folder",
};

pub struct HandedIn<'a> {
    pub storage: &'a dyn Storage,
    pub path: PathBuf,
    /// For a folder, what is at its top. For an archive, everything in it.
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
    Archived {
        archive: Arc<Archive>,
        number: usize,
        size: u64,
    },
    /// Why it will not be read.
    Refused(&'static str),
}

impl Entry {
    /// What an archive claims may be false.
    pub fn size(&self, storage: &dyn Storage) -> u64 {
        match &self.stored {
            Stored::OnDisk(path) => storage.size(path),
            Stored::Archived { size, .. } => *size,
            Stored::Refused(_) => 0,
        }
    }

    /// Reads up to `limit` bytes. `bytes` also has what was read before any error.
    pub fn read(&self, storage: &dyn Storage, limit: u64, bytes: &mut Vec<u8>) -> Result<(), String> {
        match &self.stored {
            Stored::Archived { archive, number, .. } => archive.read(*number, limit, bytes),
            // Opening a pipe or a device could wait for ever.
            Stored::OnDisk(path) if storage.is_file(path) => {
                *bytes = storage
                    .bytes(path, limit)
                    .map_err(|error| format!("it cannot be read: {}", reason(&error)))?;
                Ok(())
            }
            Stored::OnDisk(_) => Err(NOT_ORDINARY.to_owned()),
            Stored::Refused(reason) => Err((*reason).to_owned()),
        }
    }

    /// Opens it within the limits for a whole class. `None` if it is no archive, or is a document.
    pub fn as_class(&self, storage: &dyn Storage) -> Result<Option<Archive>, String> {
        let mut start = Vec::new();
        self.read(storage, archive::SIGNATURE_BYTES, &mut start)?;
        let Some(format) = Format::of(&start) else {
            return archive::unsupported(&start)
                .map_or(Ok(None), |problem| Err(problem + "; unpack it, and name the folder"));
        };
        let mut allowance = FOR_A_CLASS;
        let file: Box<dyn OpenFile> = if let Stored::OnDisk(path) = &self.stored {
            storage.open(path).map_err(|error| reason(&error))?
        } else {
            let mut bytes = Vec::new();
            self.read(storage, allowance.bytes + 1, &mut bytes)?;
            allowance.bytes = allowance.bytes.checked_sub(bytes.len() as u64).ok_or(allowance.exceeded)?;
            Box::new(Cursor::new(bytes))
        };
        let archive = Archive::open(format, file, file_name(&self.path), &mut allowance)?;
        Ok(archive.document_title().is_none().then_some(archive))
    }
}

impl<'a> HandedIn<'a> {
    pub fn open(storage: &'a dyn Storage, path: &Path) -> Result<Self, String> {
        let failed = |error: io::Error| unreadable(path, &error);
        let mut handed_in = Self { storage, path: path.to_owned(), entries: Vec::new() };
        if storage.is_folder(path).map_err(failed)? {
            handed_in.entries = in_folder(storage, path, "").map_err(failed)?;
            return Ok(handed_in);
        }
        let name = normalised(path.file_name().unwrap_or_default());
        let target = if storage.is_link(path) { storage.canonical(path) } else { None };
        let file = Entry {
            path: name,
            is_folder: false,
            stored: Stored::OnDisk(target.unwrap_or_else(|| path.to_owned())),
        };
        let archive =
            file.as_class(storage).map_err(|problem| format!("cannot read {}: {problem}", shown(path)))?;
        handed_in.entries = archive.map_or_else(|| vec![file], |archive| in_archive(archive, ""));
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
}

/// What is directly in `folder`. `prefix` goes before each name.
pub fn in_folder(storage: &dyn Storage, folder: &Path, prefix: &str) -> io::Result<Vec<Entry>> {
    let entry = |path: PathBuf| {
        let name = format!("{prefix}{}", normalised(path.file_name().unwrap_or_default()));
        let is_folder = storage.is_folder(&path).unwrap_or(false);
        let stored = if storage.is_link(&path) { Stored::Refused(LINK) } else { Stored::OnDisk(path) };
        Entry { path: name, is_folder, stored }
    };
    Ok(storage.entries(folder)?.into_iter().map(entry).collect())
}

/// All that is in `archive`, in order. `prefix` goes before each path.
pub fn in_archive(archive: Archive, prefix: &str) -> Vec<Entry> {
    let archive = Arc::new(archive);
    let mut entries = Vec::new();
    for (number, member) in archive.members.iter().enumerate() {
        let parts: Vec<&str> =
            member.path.split(['/', '\\']).filter(|&part| !matches!(part, "" | ".")).collect();
        let path = parts.join("/");
        let stored = match member.kind {
            _ if parts.contains(&"..") => Stored::Refused("its path leads out of the zip file"),
            _ if path.len() > LONGEST_PATH => Stored::Refused("its path is longer than 1,024 bytes"),
            Kind::Shadowed => {
                Stored::Refused("the zip file has two files of one name, and only the later can be read")
            }
            Kind::Other => Stored::Refused(NOT_ORDINARY),
            Kind::Link => Stored::Refused(LINK),
            Kind::File | Kind::Folder => {
                Stored::Archived { archive: Arc::clone(&archive), number, size: member.size }
            }
        };
        if !path.is_empty() {
            let path = format!("{prefix}{}", normalised(&path[..path.floor_char_boundary(LONGEST_PATH)]));
            entries.push(Entry { path, is_folder: member.kind == Kind::Folder, stored });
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
            || ["._", "~$", ".~lock."].iter().any(|start| part.starts_with(start))
        {
            return Some(&path[..end - 1]);
        }
    }
    None
}

pub const DEBRIS: &str = "it is a system's or a tool's own";
