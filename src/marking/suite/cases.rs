//! A case is `NAME.in`, `NAME.out` and `NAME.status`, of which one of the last two must exist.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use crate::base::limits;
use crate::base::text::{quoted, shown, unreadable};
use crate::marking::host::{Feed, Storage};
use crate::marking::judge::saved::{self, Saved};
use crate::marking::judge::{Compare, Expectation, Status, TOLERANCE};

const PARTS: [&str; 3] = ["in", "out", "status"];

pub struct Case {
    pub name: String,
    /// Or why its files could not be read.
    pub demand: Result<Demand, String>,
}

pub struct Demand {
    input: Option<PathBuf>,
    pub expectation: Expectation,
}

/// A file whose name makes it part of a case.
pub struct Part {
    pub path: PathBuf,
    pub stem: String,
    /// An index into [`PARTS`].
    kind: usize,
}

impl Part {
    /// Its extension may be in either case, and Notepad may have added `.txt`.
    pub fn of(path: &Path) -> Option<Self> {
        let is_text = path.extension()?.eq_ignore_ascii_case("txt");
        let name = Path::new(if is_text { path.file_stem()? } else { path.file_name()? });
        let extension = name.extension()?;
        let kind = PARTS.iter().position(|part| extension.eq_ignore_ascii_case(part))?;
        Some(Self { path: path.to_owned(), stem: shown(name.file_stem()?.as_ref()), kind })
    }
}

/// The parts in one folder, by their stems in lower case.
#[derive(Default)]
pub struct Parts(BTreeMap<String, Vec<Part>>);

impl Parts {
    pub fn among(storage: &dyn Storage, paths: &[PathBuf]) -> Self {
        let mut parts = Self::default();
        for part in paths.iter().filter(|path| storage.is_file(path)).filter_map(|path| Part::of(path)) {
            parts.0.entry(part.stem.to_lowercase()).or_default().push(part);
        }
        parts
    }

    pub fn all(&self) -> impl Iterator<Item = &Part> {
        self.0.values().flatten()
    }

    /// The input, the output and the status for `stem`. A name in another case will do, unless that `is_another` one's.
    pub fn named(&self, stem: &str, is_another: impl Fn(&str) -> bool) -> [Option<&Part>; 3] {
        let alike = self.0.get(&stem.to_lowercase()).map_or(&[][..], Vec::as_slice);
        std::array::from_fn(|kind| {
            let fitting = alike
                .iter()
                .filter(|part| part.kind == kind && (part.stem == stem || !is_another(&part.stem)));
            fitting
                .min_by_key(|part| (part.stem != stem, part.path.extension() != Some(PARTS[kind].as_ref())))
        })
    }

    /// The name of each case, in order. Names that differ only in case are one, unless both have the same part.
    pub fn stems(&self) -> Vec<&str> {
        let mut stems = Vec::new();
        for alike in self.0.values() {
            let has_twin =
                |part: &Part| alike.iter().any(|other| other.kind == part.kind && other.stem != part.stem);
            let distinct = if alike.iter().any(has_twin) { alike.len() } else { 1 };
            stems.extend(alike[..distinct].iter().map(|part| &*part.stem));
        }
        stems.sort_by_key(|stem| format!("{stem}.in"));
        stems.dedup();
        stems
    }
}

impl Case {
    pub fn of(
        storage: &dyn Storage,
        name: &str,
        parts: [Option<&Part>; 3],
        compare: Compare,
    ) -> Option<Self> {
        let [input, output, status] = parts.map(|part| part.map(|part| &*part.path));
        let read = || {
            let output = output
                .map(|path| storage.bytes(path, u64::MAX).map_err(|error| unreadable(path, &error)))
                .transpose()?;
            let status = status.map_or(Ok(Status::Exactly(0)), |path| read_status(storage, path))?;
            let expectation = Expectation {
                output: Some(Saved::of(output.unwrap_or_default())),
                compare,
                tolerance: TOLERANCE,
                status,
            };
            Ok(Demand { input: input.map(Path::to_owned), expectation })
        };
        (output.is_some() || status.is_some()).then(|| Self { name: name.to_owned(), demand: read() })
    }
}

fn read_status(storage: &dyn Storage, path: &Path) -> Result<Status, String> {
    let file = storage.read(path)?;
    match &*file.decode().ok_or_else(|| file.not_text())?.text.trim().to_lowercase() {
        "" => Ok(Status::Exactly(0)),
        word => Status::named(word).ok_or_else(|| {
            format!(
                "{} holds {}, but should hold a status, `any`, `fault` or `reject`",
                file.name,
                quoted(word)
            )
        }),
    }
}

impl Demand {
    /// The input as plain text. If the file is not that, its very bytes come second, since a case may be about those.
    pub fn feeds(&self, storage: &dyn Storage) -> io::Result<Vec<Feed<'_>>> {
        let Some(path) = &self.input else { return Ok(vec![Feed::Nothing]) };
        let bytes = storage.bytes(path, limits::SOURCE_BYTES as u64 + 1)?;
        if bytes.len() <= limits::SOURCE_BYTES {
            let plain = saved::plain(&bytes);
            if plain != bytes {
                return Ok(vec![Feed::Bytes(plain.into()), Feed::File(path)]);
            }
        }
        Ok(vec![Feed::File(path)])
    }
}
