//! Finds the programs that are only a part of a student's file.

use std::path::Path;

use super::work::{self, File, Work};
use super::{heading, recognise};
use crate::base::source::{Files, SourceFile};
use crate::base::text::quoted;
use crate::lang::{Language, Settings};
use crate::marking::documents::link;

/// Of a file in a link, in bytes.
const LONGEST_NAME: usize = 400;
/// Links could otherwise multiply the files that a student may have.
const MOST_FILES_WITH_LINKS: usize = 2500;

pub fn programs(work: &mut Work, settings: &Settings) {
    let paths: Vec<String> = work.files.keys().cloned().collect();
    for path in &paths {
        if !work.has_been_read_too_much() {
            add_links(work, path, settings);
            pass_over_heading(work, path, settings);
        }
    }
}

/// Adds the files of each playground link in a file, as though that were a folder.
fn add_links(work: &mut Work, path: &str, settings: &Settings) {
    let Ok(holder) = work.read(Path::new(path)) else { return };
    let text = holder.decode().map_or_else(String::new, |source| source.text);
    let links = link::all_in(&format!("{text} {}", work.files[path].targets));
    if links.is_empty() || work.files.len() > MOST_FILES_WITH_LINKS {
        return;
    }
    // In a program, a link is a comment, and may well be somebody else's.
    if recognise::load(&holder, settings, work).is_ok_and(|loaded| !loaded.written_instructions().is_empty())
    {
        return;
    }
    let handed_in_as = work.files[path].handed_in_as.clone();
    for (number, link) in (1..).zip(links) {
        let folder = if number == 1 { path.to_owned() } else { format!("{path}/{number}") };
        for linked in link.files {
            let file = File {
                handed_in_as: handed_in_as.clone(),
                bytes: linked.text.into_bytes(),
                found_in: Some("a playground link"),
                language: Language::named(link.language),
                ..File::default()
            };
            let name = work::normalised(&linked.name[..linked.name.floor_char_boundary(LONGEST_NAME)]);
            work.files.entry(work::joined(&folder, &name)).or_insert(file);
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
