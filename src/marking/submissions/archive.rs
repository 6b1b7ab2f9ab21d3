//! Lists and reads the members of a zip or tar file. Nothing is ever extracted to disk.

use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use crate::base::text::reason;
use crate::marking::host::OpenFile;

/// How much of a file's start [`Format::of`] needs.
pub const SIGNATURE_BYTES: u64 = 262;

pub const LONGEST_PATH: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Zip,
    Tar,
    /// A tar file, or any one file, compressed as a whole.
    Gzip,
}

pub struct Archive {
    pub members: Vec<Member>,
    /// Students are marked in parallel, and take turns to read.
    contents: Mutex<Contents>,
}

enum Contents {
    Zip(ZipArchive<BufReader<Box<dyn OpenFile>>>),
    /// Each member lies in the file as it is, at its offset.
    Plain {
        file: Box<dyn OpenFile>,
        offsets: Vec<u64>,
    },
}

/// What an archive may take, since a small one can hold far more than its size.
pub struct Allowance {
    /// What is left for decompressing a gzip file, which has to be done all at once.
    pub bytes: u64,
    /// What to say when that runs out.
    pub exceeded: &'static str,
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
    /// It stands for the files of a zip file that a later one of the same name hides.
    Shadowed,
    /// Such as a device.
    Other,
}

impl Format {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            // Text could have these letters there too, but no zeros.
            _ if start.get(257..262) == Some(b"ustar") && start.contains(&0) => Some(Self::Tar),
            _ => None,
        }
    }
}

/// What to say of a file with this start, if it is an archive of a kind that is not read.
pub fn unsupported(start: &[u8]) -> Option<String> {
    let kinds: [(&[u8], &str); 5] = [
        (b"7z\xbc\xaf\x27\x1c", "a 7-Zip"),
        (b"Rar!\x1a\x07", "a RAR"),
        (b"\xfd7zXZ\0", "an xz"),
        (b"BZh91AY&SY", "a bzip2"),
        (b"\x28\xb5\x2f\xfd", "a Zstandard"),
    ];
    let (_, kind) = kinds.iter().find(|(signature, _)| start.starts_with(signature))?;
    Some(format!("it is {kind} archive, which gfsc cannot open"))
}

impl Archive {
    /// `name` is the file's own, without its folder.
    pub fn open(
        format: Format,
        file: Box<dyn OpenFile>,
        name: &str,
        allowance: &mut Allowance,
    ) -> Result<Self, String> {
        match format {
            Format::Zip => Self::of_zip(file),
            Format::Tar => Self::of_tar(file).map_err(|error| explained(&error, "tar")),
            Format::Gzip => Self::of_gzip(file, name, allowance),
        }
    }

    fn of_gzip(file: Box<dyn OpenFile>, name: &str, allowance: &mut Allowance) -> Result<Self, String> {
        let mut bytes = Vec::new();
        let result = MultiGzDecoder::new(file).take(allowance.bytes + 1).read_to_end(&mut bytes);
        let size = bytes.len() as u64;
        let is_allowed = size <= allowance.bytes;
        allowance.bytes = allowance.bytes.saturating_sub(size);
        if !is_allowed {
            return Err(allowance.exceeded.to_owned());
        }
        result.map_err(|error| explained(&error, "gzip"))?;
        let is_tar = Format::of(&bytes) == Some(Format::Tar);
        let file = Box::new(Cursor::new(bytes));
        if is_tar {
            return Self::of_tar(file).map_err(|error| explained(&error, "tar"));
        }
        let only = Member { path: name.trim_end_matches(".gz").to_owned(), kind: Kind::File, size };
        Ok(Self { members: vec![only], contents: Mutex::new(Contents::Plain { file, offsets: vec![0] }) })
    }

    fn of_tar(file: Box<dyn OpenFile>) -> io::Result<Self> {
        let mut tar = tar::Archive::new(file);
        let mut members = Vec::new();
        let mut offsets = Vec::new();
        for entry in tar.entries_with_seek()? {
            let entry = entry?;
            let kind = match entry.header().entry_type() {
                // `git archive` starts with one, and it is no file.
                tar::EntryType::XGlobalHeader => continue,
                tar::EntryType::Regular => Kind::File,
                tar::EntryType::Directory => Kind::Folder,
                tar::EntryType::Link | tar::EntryType::Symlink => Kind::Link,
                _ => Kind::Other,
            };
            // It may be megabytes long. This much is enough for it to be refused.
            let whole = entry.path_bytes();
            let path = String::from_utf8_lossy(&whole[..whole.len().min(2 * LONGEST_PATH)]).into_owned();
            members.push(Member { path, kind, size: entry.size() });
            offsets.push(entry.raw_file_position());
        }
        Ok(Self { members, contents: Mutex::new(Contents::Plain { file: tar.into_inner(), offsets }) })
    }

    fn of_zip(file: Box<dyn OpenFile>) -> Result<Self, String> {
        let zip = ZipArchive::new(BufReader::new(file)).map_err(damage)?;
        let mut members = Vec::new();
        for number in 0..zip.len() {
            let file = zip.by_index_data(number).map_err(damage)?;
            // macOS writes names in UTF-8, and does not set the flag that says so.
            let path = str::from_utf8(file.name_raw())
                .map_or_else(|_| file.name().unwrap_or_default().into_owned(), str::to_owned);
            let kind = match () {
                _ if file.is_symlink() => Kind::Link,
                _ if path.ends_with(['/', '\\']) => Kind::Folder,
                _ => Kind::File,
            };
            members.push(Member { path, kind, size: file.size() });
        }
        if zip.has_duplicate_names() {
            members.push(Member { path: "(a repeated name)".to_owned(), kind: Kind::Shadowed, size: 0 });
        }
        Ok(Self { members, contents: Mutex::new(Contents::Zip(zip)) })
    }

    /// The number of the member that has this path.
    pub fn find(&self, path: &str) -> Option<usize> {
        self.members.iter().position(|member| member.path == path)
    }

    /// What it is, if it is a document and not a collection of files.
    pub fn document_title(&self) -> Option<&'static str> {
        let signs = [
            ("word/document.xml", "a Word document"),
            ("[Content_Types].xml", "an Office document"),
            ("META-INF/manifest.xml", "an OpenDocument file"),
            ("Index/Document.iwa", "a Pages document"),
        ];
        // A student's project might have a `content.xml` too, but not only XML.
        let is_of_a_document = |member: &Member| member.path.ends_with(".xml") || member.path == "mimetype";
        if self.find("content.xml").is_some() && self.members.iter().all(is_of_a_document) {
            return Some("an OpenDocument file");
        }
        signs.into_iter().find(|(member, _)| self.find(member).is_some()).map(|(_, title)| title)
    }

    /// Reads up to `limit` bytes of the member with this number. `bytes` also has what was read before any error.
    pub fn read(&self, number: usize, limit: u64, bytes: &mut Vec<u8>) -> Result<(), String> {
        match &mut *self.contents.lock().unwrap_or_else(PoisonError::into_inner) {
            Contents::Zip(zip) => {
                let file = zip.by_index(number).map_err(damage)?;
                // An unknown method shows only once reading has begun.
                let unwrapped = |error: io::Error| error.downcast().unwrap_or_else(ZipError::Io);
                file.take(limit).read_to_end(bytes).map(drop).map_err(|error| damage(unwrapped(error)))
            }
            Contents::Plain { file, offsets } => {
                let wanted = limit.min(self.members[number].size);
                let read = file
                    .seek(SeekFrom::Start(offsets[number]))
                    .and_then(|_| file.take(wanted).read_to_end(bytes));
                match read.map_err(|error| explained(&error, "tar"))? as u64 == wanted {
                    true => Ok(()),
                    false => Err("the tar file has been cut short".to_owned()),
                }
            }
        }
    }
}

fn damage(error: ZipError) -> String {
    /// The numbers are those of PKWARE's APPNOTE, section 4.4.5.
    const METHODS: [(u16, &str); 7] = [
        (1, "Shrink"),
        (6, "Implode"),
        (12, "bzip2"),
        (14, "LZMA"),
        (93, "Zstandard"),
        (95, "xz"),
        (98, "PPMd"),
    ];
    const ENCRYPTED_WITH_AES: u16 = 99;
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED)
        | ZipError::CompressionMethodNotSupported(ENCRYPTED_WITH_AES) => "it needs a password".to_owned(),
        ZipError::CompressionMethodNotSupported(number) => {
            let known = METHODS.iter().find(|(known, _)| *known == number);
            let method = known.map_or_else(|| format!("method {number}"), |(_, name)| (*name).to_owned());
            format!("it is zipped with {method}, which gfsc cannot open")
        }
        ZipError::UnsupportedArchive(_) => "it is zipped in a way that gfsc cannot open".to_owned(),
        ZipError::Io(error) => explained(&error, "zip"),
        _ => "the zip file is damaged".to_owned(),
    }
}

/// An error that is not the system's is a decoder's.
fn explained(error: &io::Error, format: &str) -> String {
    match error.raw_os_error() {
        Some(_) => format!("it cannot be read: {}", reason(error)),
        None => format!("the {format} file is damaged"),
    }
}
