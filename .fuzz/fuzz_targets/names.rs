//! Marks a zip file that has a file under each line's name. After a form feed come the text of each file, and a gradebook.

#![no_main]

use std::io::Write;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = input.split('\x0c');
    let names = parts.next().unwrap_or_default();
    let text = parts.next().unwrap_or("load r0 0");
    let gradebook = parts.next().unwrap_or_default();

    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    let mut zip = ZipWriter::new(file.as_file());
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for name in names.split('\n') {
        // The writer refuses a name that it has had before.
        if zip.start_file(name, options).is_ok() {
            zip.write_all(text.as_bytes()).expect("it has room");
        }
    }
    zip.finish().expect("it has room");
    let assignment = "examples/assignments/largest/assignment.toml".as_ref();
    for report in gfsc::test_support::fuzzing::reports(assignment, file.path(), gradebook.as_bytes()) {
        let is_unsafe = |character: char| character.is_control() && !"\r\n".contains(character);
        assert!(!report.contains(is_unsafe), "{report:?}");
    }
});
