//! From a `file:` URI to a path, and back.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::base::source::tidied;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/', letter, b':', ..] if letter.is_ascii_alphabetic())
}

/// `None` for another scheme, such as that of a file that has never been saved.
pub fn path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let rest = rest.strip_prefix("//localhost").filter(|rest| rest.starts_with('/')).unwrap_or(rest);
    // With a host, the two slashes stay, as Windows names a share.
    let rest = rest.strip_prefix("//").filter(|rest| rest.starts_with('/')).unwrap_or(rest);
    let mut path = percent_decode_str(rest).decode_utf8_lossy().into_owned();
    if has_drive(&path) {
        // Editors disagree about the case of a drive's letter.
        path[1..2].make_ascii_lowercase();
        path.drain(..usize::from(cfg!(windows)));
    }
    Some(tidied(Path::new(&path)))
}

pub fn of(path: &Path) -> String {
    let path = tidied(path).to_string_lossy().into_owned();
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path };
    let slashes = if path.starts_with("//") {
        ""
    } else if path.starts_with('/') {
        "//"
    } else {
        "///"
    };
    format!("file:{slashes}{}", utf8_percent_encode(&path, ESCAPED))
}
