//! Canvas's names, as its `lib/content_zipper.rb` makes them: `NAME[_LATE]_ID_FILEID_original`.
//!
//! One name alone proves little. A group's NAME and a student's own file name may both have `_` and digits, and a
//! teacher's own scheme may look just the same. So each name is read in the light of all of the others.

use std::collections::{BTreeMap, BTreeSet};

use super::{Label, Site, is_number};

/// One way to take a name apart.
#[derive(Clone, Copy)]
struct Reading<'a> {
    student: &'a str,
    id: &'a str,
    /// A text entry or a link has none.
    file_id: Option<&'a str>,
    is_late: bool,
    own_name: &'a str,
}

pub fn labels(names: &[&str]) -> Vec<Option<Label>> {
    let all: Vec<Vec<Reading<'_>>> = names.iter().map(|name| readings(name)).collect();
    let chosen = likeliest(&all);
    let impostors = impostors(chosen.iter().flatten());
    let label = |reading: Reading<'_>| Label {
        student: reading.student.to_owned(),
        id: Some(reading.id.to_owned()),
        is_late: reading.is_late,
        own_name: reading.own_name.to_owned(),
        site: Site::Canvas,
        ..Label::default()
    };
    chosen
        .into_iter()
        .map(|reading| reading.filter(|reading| !impostors.contains(reading.id)).map(label))
        .collect()
}

fn readings(name: &str) -> Vec<Reading<'_>> {
    let mut readings = Vec::new();
    for (at, _) in name.match_indices('_') {
        let Some((id, rest)) = name[at + 1..].split_once('_') else { break };
        let (file_id, own_name) = match rest.split_once('_') {
            // A leading zero belongs to a month or a week, and never to a database's number.
            Some((number, own_name))
                if is_number(number) && !number.starts_with('0') && !own_name.is_empty() =>
            {
                (Some(number), own_name)
            }
            _ if matches!(rest, "text.html" | "link.html") => (None, rest),
            _ => continue,
        };
        // With anonymous marking there is no NAME, and the ID is `anon_CODE`.
        if matches!(&name[..at], "anon" | "LATE_anon") {
            let student = name[..at + 1 + id.len()].trim_start_matches("LATE_");
            return vec![Reading { student, id, file_id, is_late: name.starts_with("LATE_"), own_name }];
        }
        if is_number(id) {
            let on_time = name[..at].strip_suffix("_LATE").or_else(|| name[..at].strip_suffix("_late"));
            readings.push(Reading {
                student: Some(on_time.unwrap_or(&name[..at])).filter(|name| !name.is_empty()).unwrap_or(id),
                id,
                file_id,
                is_late: on_time.is_some(),
                own_name,
            });
        }
    }
    readings
}

/// Chooses among each name's readings, as for `team_1_501_9001_a.ez` and `ada_501_9001_2_a.ez`.
///
/// Only a group has digits in its NAME, so where nothing speaks against it the first reading wins.
fn likeliest<'a>(all: &[Vec<Reading<'a>>]) -> Vec<Option<Reading<'a>>> {
    let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
    let mut sure_lengths = Vec::new();
    for readings in all {
        for file_id in readings.iter().filter_map(|reading| reading.file_id) {
            *uses.entry(file_id).or_default() += 1;
        }
        if let [Reading { file_id: Some(file_id), .. }] = readings[..] {
            sure_lengths.push(file_id.len());
        }
    }
    sure_lengths.sort_unstable();
    let usual_length = sure_lengths.get(sure_lengths.len() / 2);
    let doubts = |reading: &Reading<'_>| {
        // A text entry has no FILEID, so nothing about one can be wrong.
        let has = |flaw: &dyn Fn(&str) -> bool| reading.file_id.is_some_and(flaw);
        Doubts {
            lacks_late: !reading.is_late,
            file_id_repeats: has(&|file_id| uses[file_id] > 1),
            file_id_has_unusual_length: has(&|file_id| {
                usual_length.is_some_and(|usual| usual.abs_diff(file_id.len()) > 1)
            }),
            has_fewer_files_than_users: has(&|file_id| {
                (file_id.len(), file_id) < (reading.id.len(), reading.id)
            }),
            id_is_like_a_groups_number: reading.id.len() <= 2,
        }
    };
    all.iter().map(|readings| readings.iter().copied().min_by_key(doubts)).collect()
}

/// What speaks against a reading, the weightiest first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Doubts {
    /// Canvas writes names in lower case, so a `LATE` is always its own and comes just before the ID.
    lacks_late: bool,
    file_id_repeats: bool,
    file_id_has_unusual_length: bool,
    has_fewer_files_than_users: bool,
    id_is_like_a_groups_number: bool,
}

/// The IDs that cannot be Canvas's, because an ID belongs to one student and a FILEID to one file.
///
/// The members of a group may each have the same file. A teacher may have unzipped or copied one beside itself.
fn impostors<'a: 'b, 'b>(readings: impl Iterator<Item = &'b Reading<'a>>) -> BTreeSet<&'a str> {
    let mut owners: BTreeMap<&str, &str> = BTreeMap::new();
    let mut files: BTreeMap<&str, &Reading<'_>> = BTreeMap::new();
    let mut impostors = BTreeSet::new();
    let stem = |reading: &Reading<'a>| {
        let marks = [".", " copy", " - Copy", " ("].iter().filter_map(|mark| reading.own_name.find(mark));
        &reading.own_name[..marks.min().unwrap_or(reading.own_name.len())]
    };
    for reading in readings {
        if *owners.entry(reading.id).or_insert(reading.student) != reading.student {
            impostors.insert(reading.id);
        }
        if let Some(file_id) = reading.file_id {
            let first = *files.entry(file_id).or_insert(reading);
            if stem(first) != stem(reading) {
                impostors.extend([first.id, reading.id]);
            }
        }
    }
    impostors
}
