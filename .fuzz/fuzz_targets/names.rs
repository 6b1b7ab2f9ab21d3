//! Marks a zip file that has a program under each line's name.

#![no_main]

use std::io::Write;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

libfuzzer_sys::fuzz_target!(|names: &str| {
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    let mut zip = ZipWriter::new(file.as_file());
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for name in names.split('\n') {
        // The writer refuses a name that it has had before.
        if zip.start_file(name, options).is_ok() {
            zip.write_all(b"load r0 0").expect("it has room");
        }
    }
    zip.finish().expect("it has room");
    let assignment = "examples/assignments/largest/assignment.toml".as_ref();
    for report in gfsc::test_support::fuzzing::reports(assignment, file.path()) {
        let is_unsafe = |character: char| character.is_control() && !"\r\n".contains(character);
        assert!(!report.contains(is_unsafe), "{report:?}");
    }
});
