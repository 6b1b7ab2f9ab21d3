//! Finds the programs that are only a part of a student's file.

use std::path::Path;

use super::work::{self, Concern, File, LeftOut, Work};
use super::{prose, recognise};
use crate::base::source::{Files, Source, SourceFile};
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
            pass_over_prose(work, path, settings);
        }
    }
}

/// Adds the files of each playground link in a file, as though that were a folder.
fn add_links(work: &mut Work, path: &str, settings: &Settings) {
    let Ok(holder) = work.read(Path::new(path)) else { return };
    let text = holder.decode().map_or_else(String::new, |source| source.text);
    let links = link::all_in(&format!("{text} {}", work.files[path].targets));
    if links.is_empty() {
        return;
    }
    // In a program, a link is a comment, and may well be somebody else's.
    if recognise::load(&holder, settings, work).is_ok_and(|loaded| !loaded.written_instructions().is_empty())
    {
        return;
    }
    let handed_in_as = work.files[path].handed_in_as.clone();
    if links.len() > link::MOST_LINKS || work.files.len() > MOST_FILES_WITH_LINKS {
        work.left_out.push(LeftOut {
            handed_in_as: handed_in_as.clone(),
            own_path: path.to_owned(),
            reason: "it has links past the limit, and those were not tried".to_owned(),
            concern: Concern::Always,
        });
    }
    let room = if work.files.len() > MOST_FILES_WITH_LINKS { 0 } else { link::MOST_LINKS };
    for (number, link) in (1..=room).zip(links) {
        let folder = if number == 1 { path.to_owned() } else { format!("{path} (link {number})") };
        if link.is_cut_short {
            work.left_out.push(LeftOut {
                handed_in_as: handed_in_as.clone(),
                own_path: path.to_owned(),
                reason: "it has a link whose end has been cut off".to_owned(),
                concern: Concern::IfMarksAreLost,
            });
        }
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

/// Blanks the lines round the program in a document or a `.txt`, so that the others keep their numbers.
fn pass_over_prose(work: &mut Work, path: &str, settings: &Settings) {
    const REFUSED: usize = usize::MAX;
    if work.files[path].found_in.is_none() && !path.to_lowercase().ends_with(".txt") {
        return;
    }
    let Some(source) = work.read(Path::new(path)).ok().and_then(|file| file.decode()) else { return };
    let prose::Surroundings { above, below } = prose::surroundings(&source.text, settings.language);
    if above.is_empty() && below.is_empty() {
        return;
    }
    let warnings_without = |passed: &Passed| {
        let file = SourceFile::of_text(path.to_owned(), Some(path.into()), &passed.blanked(&source.text));
        recognise::load(&file, settings, work).map_or(REFUSED, |loaded| loaded.warnings.warnings)
    };
    let surely_prose =
        |lines: &[prose::Line]| lines.iter().copied().filter(|line| !line.may_be_code).collect::<Vec<_>>();
    let heading = Passed { above: surely_prose(&above), below: Vec::new() };
    // Each passes over more than the one before, and the first that is accepted will do.
    let attempts = [
        heading.clone(),
        Passed { above: above.clone(), below: Vec::new() },
        Passed { above: surely_prose(&above), below: surely_prose(&below) },
        Passed { above: surely_prose(&above), below: below.clone() },
        Passed { above, below },
    ];
    let passed = match warnings_without(&Passed::default()) {
        // If none is, the errors should still be about the program.
        REFUSED => attempts.into_iter().find(|passed| warnings_without(passed) != REFUSED).unwrap_or(heading),
        // `J Smith` is accepted, as a jump to nowhere.
        warnings if warnings_without(&heading) < warnings => heading,
        _ => return,
    };
    let mut notes = Vec::from_iter(
        described(&passed.above, &source).map(|lines| format!("{lines} passed over as a heading")),
    );
    notes.extend(
        described(&passed.below, &source).map(|lines| format!("{lines} passed over, after the program")),
    );
    if let Some(file) = work.files.get_mut(path)
        && !notes.is_empty()
    {
        file.bytes = passed.blanked(&source.text).into_bytes();
        file.on_disk = None;
        file.notes = notes;
    }
}

#[derive(Clone, Default)]
struct Passed {
    above: Vec<prose::Line>,
    below: Vec<prose::Line>,
}

impl Passed {
    fn blanked(&self, text: &str) -> String {
        let mut lines: Vec<&str> = text.lines().collect();
        for line in self.above.iter().chain(&self.below) {
            lines[line.index] = "";
        }
        lines.join("\n") + "\n"
    }
}

/// "line 1 of a.txt, `Ada`, was".
fn described(lines: &[prose::Line], source: &Source) -> Option<String> {
    let [first, last] = [lines.first()?, lines.last()?].map(|line| line.index + 1);
    let (name, opening) = (&source.name, quoted(source.line(first).1.trim()));
    Some(match lines.len() {
        1 => format!("line {first} of {name}, {opening}, was"),
        _ => format!("lines {first} to {last} of {name}, from {opening}, were"),
    })
}
