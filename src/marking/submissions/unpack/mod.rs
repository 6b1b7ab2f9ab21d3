//! Reads one student's folders and archives into memory, within limits that `docs/limits.md` lists.

mod documents;

use std::io::Cursor;

use super::archive::{self, Allowance, Archive, Format};
use super::extract;
use super::handed_in::{self, DEBRIS, Entry, Stored};
use super::work::{self, Concern, File, LeftOut, Work, joined};
use crate::base::limits::{STUDENT_FILE_BYTES, TOO_LARGE_A_STUDENT_FILE};
use crate::base::text::reason;
use crate::lang::Settings;
use crate::marking::host::Storage;

const MOST_ENTRIES: usize = 2000;
const DEEPEST_ZIP: usize = 4;
/// All that is read or unzipped, and the largest zip file.
const MOST_BYTES: u64 = 64 << 20;
const LARGEST_ZIP: u64 = 32 << 20;
/// Debris counts here, since the whole list has to be in memory before any of it can be told apart.
const MOST_IN_A_ZIP: usize = 20_000;
/// All that could be a program or an import.
const MOST_KEPT: usize = 4 << 20;

/// A file or a folder of one student's.
pub struct Part {
    pub entry: Entry,
    /// The path that it had on their own computer, which is empty for the folder that holds all of their work.
    pub own_path: String,
}

struct Unpacker<'a> {
    storage: &'a dyn Storage,
    work: Work,
    entries: usize,
    allowance: Allowance,
    kept: usize,
}

pub fn work_of(parts: &[Part], storage: &dyn Storage, settings: &Settings) -> Work {
    let mut unpacker = Unpacker {
        storage,
        work: Work::default(),
        entries: 0,
        allowance: Allowance {
            bytes: MOST_BYTES,
            exceeded: "it is past the limit of 64 MiB on what is unzipped for one student",
        },
        kept: 0,
    };
    unpacker.add_all(parts.iter().map(|part| (part.entry.clone(), part.own_path.clone())).collect(), 0);
    extract::programs(&mut unpacker.work, settings);
    unpacker.work
}

impl Unpacker<'_> {
    fn leave_out(&mut self, entry: &Entry, own_path: &str, reason: &str, concern: Concern) {
        let (handed_in_as, own_path, reason) = (entry.path.clone(), own_path.to_owned(), reason.to_owned());
        self.work.left_out.push(LeftOut { handed_in_as, own_path, reason, concern });
    }

    /// Each entry comes with its own path. The smallest files are read first, so that no limit costs a program its turn.
    fn add_all(&mut self, entries: Vec<(Entry, String)>, depth: usize) {
        let (mut pending, mut found) = (std::collections::VecDeque::from(entries), Vec::new());
        while let Some((entry, own_path)) = pending.pop_front() {
            if let Some(debris) = handed_in::debris(&entry.path) {
                if self.work.left_out.last().is_none_or(|last| last.handed_in_as != debris) {
                    self.leave_out(&Entry { path: debris.to_owned(), ..entry }, "", DEBRIS, Concern::None);
                }
                continue;
            }
            self.entries += 1;
            match &entry.stored {
                _ if self.entries > MOST_ENTRIES => {
                    let more = format!(
                        "it and {} more are past the limit of 2,000 files and folders",
                        pending.len()
                    );
                    self.leave_out(&entry, &own_path, &more, Concern::Always);
                    break;
                }
                Stored::Refused(reason) => self.leave_out(&entry, &own_path, reason, Concern::Always),
                Stored::OnDisk(folder) if entry.is_folder => {
                    match handed_in::in_folder(self.storage, folder, &format!("{}/", entry.path)) {
                        Ok(inside) => pending.extend(inside.into_iter().map(|inner| {
                            let own_path = joined(&own_path, work::file_name(&inner.path));
                            (inner, own_path)
                        })),
                        Err(error) => self.leave_out(
                            &entry,
                            &own_path,
                            &format!("it cannot be read: {}", reason(&error)),
                            Concern::Always,
                        ),
                    }
                }
                _ if entry.is_folder => {}
                _ => found.push((entry, own_path)),
            }
        }
        found.sort_by_cached_key(|(entry, _)| entry.size(self.storage));
        for (entry, own_path) in found {
            if let Err(reason) = self.add(&entry, &own_path, depth) {
                self.leave_out(&entry, &own_path, &reason, Concern::Always);
            }
        }
    }

    fn add(&mut self, entry: &Entry, own_path: &str, depth: usize) -> Result<(), String> {
        let start = self.read(entry, archive::SIGNATURE_BYTES)?;
        if let Some(problem) = archive::unsupported(&start) {
            return Err(problem);
        }
        if let Some(format) = Format::of(&start) {
            if entry.size(self.storage) > LARGEST_ZIP {
                return Err("it is larger than 32 MiB, the limit on a student's zip file".to_owned());
            }
            let bytes = self.read(entry, LARGEST_ZIP)?;
            return self.add_archive(entry, own_path, format, bytes, depth + 1);
        }
        if let Some(result) = self.add_if_a_document(entry, own_path, &start) {
            return result;
        }
        if entry.size(self.storage) > STUDENT_FILE_BYTES {
            return Err(TOO_LARGE_A_STUDENT_FILE.to_owned());
        }
        // An archive may lie about a size.
        let bytes = self.read(entry, STUDENT_FILE_BYTES + 1)?;
        let on_disk = if let Stored::OnDisk(path) = &entry.stored { Some(path.clone()) } else { None };
        self.keep(own_path, File { handed_in_as: entry.path.clone(), on_disk, bytes, ..File::default() })
    }

    fn keep(&mut self, own_path: &str, file: File) -> Result<(), String> {
        let size = file.bytes.len() + file.targets.len();
        if size as u64 > STUDENT_FILE_BYTES {
            return Err(TOO_LARGE_A_STUDENT_FILE.to_owned());
        }
        if self.kept + size > MOST_KEPT {
            return Err("it is past the limit of 4 MiB on all of a student's files".to_owned());
        }
        // Neither of two files with one name takes the other's place.
        let mut own_path = own_path.to_owned();
        while self.work.files.contains_key(&own_path) {
            own_path = format!("{}/{own_path}", self.work.files.len());
        }
        self.kept += size;
        self.work.files.insert(own_path, file);
        Ok(())
    }

    fn read(&mut self, entry: &Entry, limit: u64) -> Result<Vec<u8>, String> {
        let allowed = limit.min(self.allowance.bytes + 1);
        let mut bytes = Vec::new();
        let result = entry.read(self.storage, allowed, &mut bytes);
        let left = self.allowance.bytes.checked_sub(bytes.len() as u64);
        self.allowance.bytes = left.unwrap_or(0);
        left.ok_or(self.allowance.exceeded)?;
        result.map(|()| bytes)
    }

    fn add_archive(
        &mut self,
        entry: &Entry,
        own_path: &str,
        format: Format,
        bytes: Vec<u8>,
        depth: usize,
    ) -> Result<(), String> {
        if depth > DEEPEST_ZIP {
            return Err("it is past the limit of 4 zip files, one inside another".to_owned());
        }
        let is_record = |bytes: &&[u8]| matches!(bytes, [b'P', b'K', 1, 2] | [b'P', b'K', 5, 6]);
        if bytes.windows(4).filter(is_record).count() > MOST_IN_A_ZIP {
            return Err("it has more than 20,000 entries, the limit".to_owned());
        }
        let archive = Archive::open(
            format,
            Box::new(Cursor::new(bytes)),
            work::file_name(own_path),
            &mut self.allowance,
        )?;
        if let Some(title) = archive.document_title() {
            return self.add_office_document(entry, own_path, title, archive);
        }
        let prefix = format!("{}/", entry.path);
        let inside = handed_in::in_archive(archive, &prefix).into_iter().map(|inner| {
            let own_path = joined(own_path, &inner.path[prefix.len()..]);
            (inner, own_path)
        });
        let inside: Vec<_> = inside.collect();
        if inside.iter().all(|(inner, _)| inner.is_folder) {
            self.leave_out(entry, own_path, "it is a zip file with no files in it", Concern::IfMarksAreLost);
        }
        self.add_all(inside, depth);
        Ok(())
    }
}
