//! Whether two names or streams lead to the same file.

use std::io::{self, IsTerminal};
use std::path::Path;

use same_file::Handle;

/// Whether both lead to one ordinary file. `-` as the second is standard input.
pub fn are_one_file(first: &Path, second: &Path) -> bool {
    let open_second = || if second == "-" { Handle::stdin() } else { Handle::from_path(second) };
    is_file_of(first, open_second)
}

/// Whether standard output and standard error are one terminal, pipe or file.
pub fn output_and_errors_meet() -> bool {
    (io::stdout().is_terminal() && io::stderr().is_terminal())
        || matches!((Handle::stdout(), Handle::stderr()), (Ok(output), Ok(errors)) if output == errors)
}

/// Whether `path` is the ordinary file that `open` gives.
pub(super) fn is_file_of(path: &Path, open: impl FnOnce() -> io::Result<Handle>) -> bool {
    path.is_file() && Handle::from_path(path).is_ok_and(|named| open().is_ok_and(|other| other == named))
}
