//! Gradescope's export: a folder `submission_N` for each, and `submission_metadata.yml`, which has their names.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser};

use super::{Label, Owner, Top};
use crate::marking::host::Storage;
use crate::marking::submissions::work::normalised;

const METADATA: &str = "submission_metadata.yml";
/// It has the results of every attempt too.
const LARGEST_METADATA: u64 = 64 << 20;

/// `None` if it is no such export.
pub fn owners(tops: &[Top<'_>], storage: &dyn Storage) -> Option<Vec<Owner>> {
    let metadata = tops.iter().find(|top| top.name == METADATA)?.text(storage, LARGEST_METADATA);
    let found = metadata.and_then(|text| submitters(&text));
    let reason = match found {
        Some(_) => "it is Gradescope's list of names",
        None => "it is damaged or larger than 64 MiB, so the students go by their folders' names",
    };
    let mut found = found.unwrap_or_default();
    let owner = |top: &Top<'_>| match found.remove(top.name) {
        _ if top.name == METADATA => Owner::Site(reason),
        Some(mut labels) if top.is_folder => {
            for label in labels.iter_mut().filter(|label| label.student.is_empty()) {
                label.student = top.name.to_owned();
            }
            Owner::Group(labels)
        }
        _ => Owner::Unknown,
    };
    Some(tops.iter().map(owner).collect())
}

/// A list or a mapping that is being read.
struct Open {
    is_mapping: bool,
    /// The key whose value comes next.
    key: Option<String>,
}

/// The `:submitters` of each folder. It reads events and builds no tree, so an alias is never expanded.
fn submitters(metadata: &str) -> Option<BTreeMap<String, Vec<Label>>> {
    let mut found: BTreeMap<String, Vec<Label>> = BTreeMap::new();
    let mut open: Vec<Open> = Vec::new();
    for event in Parser::new_from_str(metadata) {
        match event.ok()?.0 {
            Event::SequenceStart(..) => open.push(Open { is_mapping: false, key: None }),
            Event::MappingStart(..) => {
                if let Some(folder) = folder_of_submitters(&open) {
                    found.entry(folder.to_owned()).or_default().push(Label::default());
                }
                open.push(Open { is_mapping: true, key: None });
            }
            Event::SequenceEnd | Event::MappingEnd => {
                open.pop();
                end_value(&mut open);
            }
            Event::Alias(_) => end_value(&mut open),
            Event::Scalar(text, ..) => match open.split_last_mut()? {
                (Open { is_mapping: true, key: key @ None }, _) => {
                    *key = Some(text.trim_start_matches(':').to_owned())
                }
                (Open { key, .. }, outer) => {
                    let label =
                        folder_of_submitters(outer).and_then(|folder| found.get_mut(folder)?.last_mut());
                    match (label, key.take().as_deref()) {
                        _ if matches!(&*text, "" | "~" | "null") => {}
                        (Some(label), Some("name")) => label.student = normalised(&*text),
                        (Some(label), Some("sid")) => label.id = Some(normalised(&*text)),
                        _ => {}
                    }
                }
            },
            _ => {}
        }
    }
    Some(found)
}

/// The folder, if the innermost of `open` is its list of submitters. Earlier attempts have theirs deeper down.
fn folder_of_submitters(open: &[Open]) -> Option<&str> {
    let [root, submission, _] = open else { return None };
    if submission.key.as_deref() == Some("submitters") { root.key.as_deref() } else { None }
}

fn end_value(open: &mut [Open]) {
    if let Some(innermost) = open.last_mut() {
        innermost.key = None;
    }
}
