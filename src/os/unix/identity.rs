//! Whether two names or streams lead to the same file.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fs, io};

/// Whether both lead to one ordinary file. `-` as the second is standard input.
pub fn are_one_file(first: &Path, second: &Path) -> bool {
    let second = if second == "-" { Path::new("/dev/stdin") } else { second };
    let identity =
        |path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    identity(first).is_some_and(|found| identity(second) == Some(found))
}

/// Whether standard output and standard error are one terminal, pipe or file.
pub fn output_and_errors_meet() -> bool {
    let identity = |file: rustix::fs::Stat| (file.st_dev, file.st_ino);
    let [output, errors] =
        [rustix::fs::fstat(io::stdout()), rustix::fs::fstat(io::stderr())].map(|file| file.map(identity));
    output.is_ok() && output == errors
}
