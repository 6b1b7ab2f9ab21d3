//! Finds the programs that are only a part of a student's file.

use std::path::Path;

use super::work::{self, Concern, File, LeftOut, PartOfAnswer, Work};
use super::{prose, recognise};
use crate::base::source::{Files, Source, SourceFile};
use crate::base::text::quoted;
use crate::lang::{Language, Settings};
use crate::marking::documents::hand_in::HandIn;
use crate::marking::documents::link;

/// Of a file in a link or a hand-in file, in bytes.
const LONGEST_NAME: usize = 400;
/// Links and hand-in files could otherwise multiply the files that a student may have.
const MOST_FILES: usize = 2500;

pub fn programs(work: &mut Work, settings: &Settings) {
    let paths: Vec<String> = work.files.keys().cloned().collect();
    for path in &paths {
        if !work.has_been_read_too_much() && !open_hand_in(work, path) {
            add_links(work, path, settings);
            pass_over_prose(work, path, settings);
        }
    }
}

/// Puts a folder for each answer in the place of a hand-in file. Says whether it was one.
fn open_hand_in(work: &mut Work, path: &str) -> bool {
    let source = work.read(Path::new(path)).ok().and_then(|file| file.decode());
    let Some(result) = source.and_then(|source| HandIn::read(&source.text)) else { return false };
    let handed_in_as = work.files.remove(path).unwrap_or_default().handed_in_as;
    let reason = match result {
        Err(reason) => reason,
        Ok(hand_in) if hand_in.answer.is_empty() => "it is a hand-in file with no answers".to_owned(),
        Ok(_) if work.files.len() > MOST_FILES => "it is past the limit on a student's files".to_owned(),
        Ok(hand_in) => {
            add_answers(work, path, &handed_in_as, hand_in);
            return true;
        }
    };
    work.left_out.push(LeftOut { handed_in_as, own_path: path.to_owned(), reason, concern: Concern::Always });
    true
}

fn add_answers(work: &mut Work, path: &str, handed_in_as: &str, hand_in: HandIn) {
    work.units.push(hand_in.unit);
    work.left_out.extend(hand_in.flaw.map(|reason| LeftOut {
        handed_in_as: handed_in_as.to_owned(),
        own_path: path.to_owned(),
        reason,
        concern: Concern::IfMarksAreLost,
    }));
    for answer in hand_in.answer {
        let folder = work::joined(path, &tamed(&answer.problem).replace(['/', '\\', '.'], "_"));
        for (number, own) in answer.file.into_iter().enumerate() {
            let file = File {
                handed_in_as: handed_in_as.to_owned(),
                bytes: SourceFile::of_text(String::new(), None, &own.text).bytes,
                language: Language::named(&answer.lang),
                part_of: Some(PartOfAnswer { problem: answer.problem.clone(), is_main: number == 0 }),
                ..File::default()
            };
            work.files.entry(work::joined(&folder, &tamed(&own.name))).or_insert(file);
        }
    }
}

/// A name from inside a file, as a part of a path.
fn tamed(name: &str) -> String {
    work::normalised(&name[..name.floor_char_boundary(LONGEST_NAME)])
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
    if links.len() > link::MOST_LINKS || work.files.len() > MOST_FILES {
        work.left_out.push(LeftOut {
            handed_in_as: handed_in_as.clone(),
            own_path: path.to_owned(),
            reason: "it has links past the limit, and those were not tried".to_owned(),
            concern: Concern::Always,
        });
    }
    let room = if work.files.len() > MOST_FILES { 0 } else { link::MOST_LINKS };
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
            work.files.entry(work::joined(&folder, &tamed(&linked.name))).or_insert(file);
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
