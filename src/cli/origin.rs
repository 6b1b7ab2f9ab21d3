//! `--from` and `--student`: reading a program out of what was handed in.

use std::path::Path;

use super::arguments::OriginArguments;
use crate::base::diagnostic::Refusal;
use crate::base::source::Files;
use crate::base::text::{quoted, shown};
use crate::lang::{Loaded, Settings};
use crate::marking::submissions::handed_in::HandedIn;
use crate::marking::submissions::roster::Roster;
use crate::marking::submissions::{recognise, unpack};
use crate::os::files::Disk;

impl OriginArguments {
    /// Reads and parses a program, from wherever these say that it is.
    pub fn parse(&self, path: &Path, settings: Settings) -> Result<Loaded, Refusal> {
        let Some(download) = &self.from else { return super::parse(path, &settings) };
        let handed_in = HandedIn::open(&Disk, download)?;
        let roster = if self.student.is_some() { Roster::of_class } else { Roster::of_one }(&handed_in, &[]);
        let student = match &self.student {
            None => &roster.students[0],
            Some(name) => {
                let named = roster.students.iter().find(|student| student.name == *name);
                named.ok_or_else(|| format!("{} has no student {}", shown(download), quoted(name)))?
            }
        };
        let settings = Settings { is_handed_in: true, ..settings };
        let work = unpack::work_of(&student.parts, &Disk, &settings);
        let file = work.read(path).map_err(|problem| format!("cannot read {}: {problem}", shown(path)))?;
        recognise::load(&file, &settings, &work)
    }
}
