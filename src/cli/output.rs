//! Writing to the standard streams and to files, without losing anything or leaving half of it.

use std::io::Write;
use std::path::Path;

use super::Failure;
use crate::base::diagnostic::{Diagnostics, Refusal};
use crate::base::source::Sources;
use crate::base::text::{reason, shown};
use crate::lang::Loaded;
use crate::os::stream::{self, Stream};
use crate::os::{files, identity, output_file, terminal};
use crate::tools::run::StreamError;

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    Ok(stream::output().write_all(bytes).map_err(StreamError::Write)?)
}

/// If standard error cannot be written, there is nowhere to say so.
pub fn print_error(text: &str) {
    let _ = stream::errors().write_all(text.as_bytes());
}

/// Says that all went well, if a person is watching. Pipes and files get nothing.
pub fn reassure(text: &str) {
    if stream::output().is_terminal() && stream::errors().is_terminal() {
        print_error(&format!("{text}\n"));
    }
}

/// Writes what `render` gives when it is told whether to use colour.
pub fn print_in_style(mut stream: Stream, render: impl FnOnce(bool) -> String) -> Result<(), Failure> {
    let colour = terminal::wants_colour(&stream);
    let text = render(colour);
    let result =
        if colour { terminal::write_coloured(stream, &text) } else { stream.write_all(text.as_bytes()) };
    Ok(result.map_err(StreamError::Write)?)
}

pub fn report(diagnostics: &Diagnostics, sources: &Sources) {
    if diagnostics.errors + diagnostics.warnings > 0 {
        let _ = print_in_style(stream::errors(), |colour| diagnostics.render(sources, colour));
    }
}

pub fn refuse(refusal: &Refusal) {
    report(&refusal.diagnostics, &refusal.sources);
}

/// Refuses to write over any file that the command reads: the program, its imports and `others`.
pub fn protect_sources(target: &Path, loaded: &Loaded, others: &[&Path]) -> Result<(), Failure> {
    protect(
        target,
        loaded.sources.iter().filter_map(|source| source.path.as_deref()).chain(others.iter().copied()),
    )
}

/// Refuses to write over any of the `sources`.
pub fn protect<'a>(target: &Path, mut sources: impl Iterator<Item = &'a Path>) -> Result<(), Failure> {
    if target == "-" {
        return Ok(());
    }
    match sources.find(|&path| identity::are_one_file(target, path)) {
        Some(source) => Err(Failure::of(format!(
            "writing to {} would overwrite {}; choose another name",
            shown(target),
            if source == "-" { "standard input".to_owned() } else { shown(source) }
        ))),
        None => Ok(()),
    }
}

/// Writes `bytes` to `path`, or to standard output for `-`.
pub fn write_file(path: &Path, bytes: &[u8], executable: bool) -> Result<(), Failure> {
    if path == "-" {
        return print(bytes);
    }
    output_file::write(path, bytes, executable)
        .map_err(|error| Failure::of(format!("cannot write {}: {}", shown(path), reason(&error))))
}

pub fn make_folder(folder: &Path) -> Result<(), Failure> {
    files::make_folder(folder)
        .map_err(|error| Failure::of(format!("cannot make the folder {}: {}", shown(folder), reason(&error))))
}

/// Makes any folders that are missing on the way to the file.
pub fn write_in_folder(folder: &Path, name: &str, bytes: &[u8]) -> Result<(), Failure> {
    let path = folder.join(name);
    make_folder(path.parent().unwrap_or(folder))?;
    write_file(&path, bytes, false)
}

/// As [`print`], for a command whose status still matters after its reader has gone.
pub fn print_verdict(bytes: &[u8]) -> Result<(), Failure> {
    print(bytes).or_else(|failure| if matches!(failure, Failure::ClosedPipe) { Ok(()) } else { Err(failure) })
}
