//! Finds the programs that are only a part of a student's file.

use std::path::Path;

use super::work::Work;
use super::{heading, recognise};
use crate::base::source::{Files, SourceFile};
use crate::base::text::quoted;
use crate::lang::Settings;

pub fn programs(work: &mut Work, settings: &Settings) {
    let paths: Vec<String> = work.files.keys().cloned().collect();
    for path in &paths {
        if !work.has_been_read_too_much() {
            pass_over_heading(work, path, settings);
        }
    }
}

/// Blanks the lines that head a document or a `.txt`, so that the others keep their numbers.
fn pass_over_heading(work: &mut Work, path: &str, settings: &Settings) {
    if work.files[path].found_in.is_none() && !path.to_lowercase().ends_with(".txt") {
        return;
    }
    let Some(source) = work.read(Path::new(path)).ok().and_then(|file| file.decode()) else { return };
    let is_accepted = |text: &str| {
        recognise::load(&SourceFile::of_text(path.to_owned(), Some(path.into()), text), settings, work)
            .is_ok()
    };
    let mut heading = heading::lines(&source.text, settings.language);
    if heading.is_empty() || is_accepted(&source.text) {
        return;
    }
    let blanked = |heading: &[heading::Line]| {
        let mut lines: Vec<&str> = source.text.lines().collect();
        for line in heading {
            lines[line.index] = "";
        }
        lines.join("\n") + "\n"
    };
    // What may be a label stays, unless that is all that keeps the program from being accepted.
    let without_labels: Vec<heading::Line> =
        heading.iter().copied().filter(|line| !line.may_be_label).collect();
    if is_accepted(&blanked(&without_labels)) || !is_accepted(&blanked(&heading)) {
        heading = without_labels;
    }
    let (Some(first), Some(last)) = (heading.first(), heading.last()) else { return };
    let opening = quoted(source.line(first.index + 1).1.trim());
    let note = match heading.len() {
        1 => format!("line {} of {path}, {opening}, was passed over as a heading", first.index + 1),
        _ => format!(
            "lines {} to {} of {path}, from {opening}, were passed over as a heading",
            first.index + 1,
            last.index + 1
        ),
    };
    if let Some(file) = work.files.get_mut(path) {
        file.bytes = blanked(&heading).into_bytes();
        file.on_disk = None;
        file.heading_note = Some(note);
    }
}
