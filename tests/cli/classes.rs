//! Making a class for `gfsc grade`, and reading its report.

use std::io::{Cursor, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;

use crate::support::Folder;

pub const TWICE: &str =
    "version = 1\nlang = \"ezasm\"\n[[case]]\nname = \"four\"\ninput = \"4\\n\"\noutput = \"8\\n\"\n";
pub const RIGHT: &str = "readi $r0\nadd $r0 $r0 $r0\nprinti $r0";
pub const WRONG: &str = "printi 7";
pub const LIBRARY: &str = "twice:\nadd $r0 $a0 $a0\nreturn";

pub fn importing(path: &str) -> String {
    format!("import \"{path}\"\nreadi $a0\ncall twice\nprinti $r0")
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, SimpleFileOptions::default()).expect("a new name");
        writer.write_all(bytes).expect("it is in memory");
    }
    writer.finish().expect("it is in memory").into_inner()
}

/// These files both in the folder `class` and in `class.zip`.
pub fn class(assignment: &str, files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::with(&[("a.toml", assignment)]);
    files.iter().for_each(|(name, bytes)| folder.write(&format!("class/{name}"), bytes));
    folder.write("class.zip", zipped(files));
    folder
}

pub fn report(folder: &Folder, arguments: &str) -> Value {
    let result = folder.shell(&format!("gfsc grade a.toml {arguments} --format json"));
    assert_eq!((result.status, &*result.err), (0, ""));
    serde_json::from_str(&result.out).expect("JSON")
}

pub fn list<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().expect("a list")
}

pub fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value[key].as_str().unwrap_or("none")
}

/// A line for each student and for each thing that was skipped.
pub fn summary(report: &Value) -> String {
    let student = |one: &Value| {
        format!(
            "{} | {} | {} | {}\n",
            text(one, "name"),
            one["score"],
            text(one, "program"),
            text(one, "note")
        )
    };
    let skipped = |one: &Value| format!("skipped {}: {}\n", text(one, "path"), text(one, "reason"));
    list(report, "students").iter().map(student).chain(list(report, "skipped").iter().map(skipped)).collect()
}

pub fn verdicts(report: &Value) -> Vec<&str> {
    list(report, "students")
        .iter()
        .flat_map(|student| list(student, "cases"))
        .map(|case| text(case, "verdict"))
        .collect()
}

/// A line for each student: their name, ID and score.
pub fn marks(report: &Value) -> String {
    let line = |one: &Value| format!("{} | {} | {}\n", text(one, "name"), text(one, "id"), one["score"]);
    list(report, "students").iter().map(line).collect()
}

pub fn docx(body: &str) -> Vec<u8> {
    let xml =
        format!("<?xml version=\"1.0\"?>\n<w:document xmlns:w=\"w\"><w:body>{body}</w:body></w:document>");
    zipped(&[("[Content_Types].xml", b"<Types/>"), ("word/document.xml", xml.as_bytes())])
}

pub fn odt(body: &str) -> Vec<u8> {
    let xml = format!("<office:document-content><office:text>{body}</office:text></office:document-content>");
    zipped(&[("META-INF/manifest.xml", b"<manifest/>"), ("content.xml", xml.as_bytes())])
}
