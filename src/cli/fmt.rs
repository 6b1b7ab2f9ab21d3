//! `gfsc fmt`.

use std::path::Path;

use gfsc_runtime::fault::FAILURE_STATUS;

use super::arguments::FmtArguments;
use super::{Failure, Outcome, output, read};
use crate::base::source::Files;
use crate::base::text::shown;
use crate::os::files::Disk;
use crate::tools::editor::format;

/// One file's errors do not keep the others from being laid out.
pub fn fmt(arguments: &FmtArguments) -> Outcome {
    let mut status = 0;
    for path in &arguments.files {
        match one(path, arguments) {
            Ok(true) => {}
            Ok(false) => status = FAILURE_STATUS,
            Err(Failure::Reported(refusal)) => {
                output::refuse(&refusal);
                status = FAILURE_STATUS;
            }
            Err(other) => return Err(other),
        }
    }
    Ok(status)
}

/// Says whether the file is now as it should be.
fn one(path: &Path, arguments: &FmtArguments) -> Result<bool, Failure> {
    let (is_filter, settings) = (path == "-", arguments.language.settings());
    let file = read(path).map_err(Failure::Reported)?;
    if !is_filter && !Disk.is_file(path) {
        return Err(Failure::of(format!(
            "{} is not an ordinary file; `-` filters standard input",
            shown(path)
        )));
    }
    let formatted = format::file(&file, &settings, &Disk).map_err(Failure::Reported);
    if is_filter && !arguments.check {
        // An editor puts whatever comes out in place of its text, so text with errors has to come out too.
        output::print(formatted.as_ref().unwrap_or(&file.bytes))?;
        return formatted.map(|_| true);
    }
    match formatted? {
        same if same == file.bytes => Ok(true),
        _ if arguments.check => {
            output::print_verdict(format!("{} would change\n", file.name).as_bytes()).map(|()| false)
        }
        bytes => output::write_file(path, &bytes, false).map(|()| true),
    }
}
