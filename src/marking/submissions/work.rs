//! One student's files, in memory. They are all that an import of theirs can reach.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::base::source::{Files, SourceFile};
use crate::base::text::shown;
use crate::lang::Language;

#[derive(Default)]
pub struct Work {
    /// By the paths that they had on the student's own computer.
    pub files: BTreeMap<String, File>,
    pub left_out: Vec<LeftOut>,
    /// The units that its hand-in files were saved from.
    pub units: Vec<String>,
    /// All that has been read from it so far, counting each time.
    pub bytes_read: Cell<usize>,
}

#[derive(Default)]
pub struct File {
    /// Its path in what was handed in.
    pub handed_in_as: String,
    /// Where it is, if it is a file on disk with just these bytes.
    pub on_disk: Option<PathBuf>,
    pub bytes: Vec<u8>,
    /// What the bytes were taken out of, such as "a Word document", if they are not the file's own.
    pub found_in: Option<&'static str>,
    /// Where a document's hyperlinks lead.
    pub targets: String,
    /// The one that its playground link or its hand-in file names.
    pub language: Option<&'static Language>,
    /// If it has come out of a hand-in file.
    pub part_of: Option<PartOfAnswer>,
    /// Says which of its lines were blanked, if any were.
    pub notes: Vec<String>,
}

pub struct PartOfAnswer {
    pub problem: String,
    pub is_main: bool,
}

pub struct LeftOut {
    pub handed_in_as: String,
    pub own_path: String,
    /// A sentence about it, such as "it is a Word document".
    pub reason: String,
    pub concern: Concern,
}

/// When a student's note should tell of a file that was left out.
#[derive(Clone, Copy, PartialEq)]
pub enum Concern {
    /// Never, since it is a system's or a site's.
    None,
    /// If the mark is not full, since a person might find the answer in it.
    IfMarksAreLost,
    /// It could not be read, so it may have been the program.
    Always,
}

/// A name as reports show it and as it is compared. macOS stores an accent apart from its letter, and other systems do not.
pub fn normalised(name: impl AsRef<Path>) -> String {
    shown(name.as_ref()).nfc().collect()
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub fn joined(folder: &str, name: &str) -> String {
    if folder.is_empty() || name.is_empty() { format!("{folder}{name}") } else { format!("{folder}/{name}") }
}

/// Whether it, or a folder that it is in, is one that a system does not show, such as an editor's `.history`.
pub fn is_hidden(path: &str) -> bool {
    path.split('/').any(|name| name.starts_with('.'))
}

/// A file's name without what Canvas adds to one that the student has used before: `-1` to `-7`, or after that a UUID.
/// It goes in front of all of the extensions, as in `lib-1.ez.txt`.
fn without_canvas_suffix(name: &str) -> String {
    const UUID_LENGTH: usize = 36;
    let is_uuid = |text: &str| text.split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    for (dash, _) in name.match_indices('-') {
        let after = &name[dash + 1..];
        let (suffix, extensions) = after.split_at(after.find('.').unwrap_or(after.len()));
        if suffix.len() <= UUID_LENGTH && (is_number(suffix) || is_uuid(suffix)) {
            return format!("{}{extensions}", &name[..dash]);
        }
    }
    name.to_owned()
}

/// What an editor adds to a name, or puts in place of its extension.
const ADDED_EXTENSIONS: [&str; 4] = [".txt", ".rtf", ".docx", ".odt"];

/// Whether `name` is `wanted`, after what Canvas, a browser and an editor do to names.
pub fn is_version_of(name: &str, wanted: &str) -> bool {
    let [name, wanted] = [name, wanted].map(|name| name.to_lowercase().replace([' ', '+'], "_"));
    let without_copy = |name: &str| {
        let (stem, rest) = name.split_once("_(")?;
        rest.split_once(')')
            .filter(|(number, _)| number.parse::<u32>().is_ok())
            .map(|(_, rest)| format!("{stem}{rest}"))
    };
    let plain = without_canvas_suffix(&name);
    let plain = without_copy(&plain).unwrap_or(plain);
    let fits = |name: &str| {
        let stem = wanted.split('.').next().unwrap_or_default();
        let without_extension = ADDED_EXTENSIONS.iter().find_map(|extension| name.strip_suffix(extension));
        name == wanted || without_extension.is_some_and(|rest| rest == wanted || rest == stem)
    };
    fits(&name) || fits(&plain)
}

impl Work {
    /// Whether to look at no more files, so that some reading is left for marking.
    pub fn has_been_read_too_much(&self) -> bool {
        self.bytes_read.get() > MOST_READ / 2
    }

    /// Course sites flatten folders and change names, and a student's own system may ignore case. So where a path
    /// leads to nothing, the file's name alone will do, if only one file fits it.
    fn find(&self, path: &Path) -> Option<(&String, &File)> {
        let path: String = path.to_string_lossy().nfc().collect();
        // A name may have a backslash of its own, where something in it had to be spelt out.
        if let Some(exact) = self.files.get_key_value(&path) {
            return Some(exact);
        }
        let (mut parts, mut has_left) = (Vec::new(), path.starts_with('/'));
        for part in path.split(std::path::is_separator).filter(|&part| !matches!(part, "" | ".")) {
            match part {
                ".." => has_left |= parts.pop().is_none(),
                _ => parts.push(part),
            }
        }
        let (whole, name) = (parts.join("/"), parts.last()?);
        if let Some(exact) = self.files.get_key_value(&whole)
            && !has_left
        {
            return Some(exact);
        }
        // Looking through every name is work too.
        self.bytes_read.set(self.bytes_read.get() + (64 + path.len()) * self.files.len());
        let only = |fits: &dyn Fn(&str) -> bool| {
            let mut fitting = self.files.iter().filter(|(own, _)| fits(own));
            fitting.next().filter(|_| fitting.next().is_none())
        };
        if self.bytes_read.get() >= MOST_READ {
            return None;
        }
        only(&|own| own.eq_ignore_ascii_case(&whole))
            .or_else(|| only(&|own| file_name(own).eq_ignore_ascii_case(name)))
            .or_else(|| only(&|own| is_version_of(file_name(own), name)))
    }
}

/// Files that all import a large one could have it parsed without end, so reading stops here.
const MOST_READ: usize = 64 << 20;

impl Files for Work {
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.find(path).map(|(own_path, _)| own_path.into())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        let (own_path, file) = self.find(path).ok_or("there is no such file in what was handed in")?;
        self.bytes_read.set(self.bytes_read.get() + file.bytes.len());
        Ok(SourceFile { name: own_path.clone(), path: Some(own_path.into()), bytes: file.bytes.clone() })
    }
}
