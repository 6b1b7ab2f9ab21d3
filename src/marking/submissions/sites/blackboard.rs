//! Blackboard's names: `TITLE_USER_attempt_DATE_original`, with a receipt `TITLE_USER_attempt_DATE.txt`.

use std::collections::BTreeMap;

use super::{Attempt, Label, Top};
use crate::marking::host::Storage;
use crate::marking::submissions::work::normalised;

/// What a receipt is called among a student's files.
pub const RECEIPT: &str = "blackboard-receipt.txt";
const LARGEST_RECEIPT: u64 = 2 << 20;

struct Name<'a> {
    /// Both may have a `_` in them, so the name alone cannot tell them apart.
    title_and_user: &'a str,
    attempt: Attempt,
    own_name: &'a str,
}

#[derive(Clone)]
struct Person {
    name: String,
    user: String,
}

pub fn labels(tops: &[Top<'_>], storage: &dyn Storage) -> Vec<Option<Label>> {
    let names: Vec<Option<Name<'_>>> = tops.iter().map(|top| parsed(top.name)).collect();
    let mut people: BTreeMap<&str, Option<Person>> = BTreeMap::new();
    for (top, name) in tops.iter().zip(&names) {
        let Some(name) = name else { continue };
        let person = people.entry(name.title_and_user).or_default();
        if person.is_none() && name.own_name == RECEIPT {
            let receipt = top.text(storage, LARGEST_RECEIPT);
            *person = receipt.and_then(|receipt| person_in(&receipt, name.title_and_user));
        }
    }
    let title = shared_title(&people);
    let label = |name: Name<'_>| {
        let person = people[name.title_and_user].clone().unwrap_or_else(|| {
            let user = name.title_and_user.strip_prefix(title).unwrap_or(name.title_and_user);
            Person { name: user.to_owned(), user: user.to_owned() }
        });
        Label {
            student: person.name,
            id: Some(person.user),
            own_name: name.own_name.to_owned(),
            attempt: Some(name.attempt),
            ..Label::default()
        }
    };
    names.into_iter().map(|name| name.map(label)).collect()
}

fn parsed(name: &str) -> Option<Name<'_>> {
    name.match_indices("_attempt_").find_map(|(at, mark)| {
        let (date, rest) = name[at + mark.len()..].split_at_checked("2026-10-05-09-12-44".len())?;
        let numbers: Vec<u32> = date.split('-').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        let [year, month, day, hour @ 0..=24, minute @ 0..=59, second @ 0..=60] = numbers[..] else {
            return None;
        };
        let own_name = if rest == ".txt" { RECEIPT } else { rest.strip_prefix('_')? };
        let attempt = Attempt::At([year, month, day, hour * 10_000 + minute * 100 + second]);
        name[..at].contains('_').then_some(Name { title_and_user: &name[..at], attempt, own_name })
    })
}

/// A receipt starts `Name: Ada Lovelace (alovelace)`, in the site's language.
fn person_in(receipt: &str, title_and_user: &str) -> Option<Person> {
    let line = normalised(receipt.lines().next()?.split_once(':')?.1.trim());
    let (name, user) = line.strip_suffix(')')?.rsplit_once(" (")?;
    title_and_user
        .ends_with(&format!("_{user}"))
        .then(|| Person { name: name.to_owned(), user: user.to_owned() })
}

/// The title and its `_`: as a receipt shows it, or else all that the names have in common.
fn shared_title<'a>(people: &BTreeMap<&'a str, Option<Person>>) -> &'a str {
    if let Some(title) = people.iter().find_map(|(both, person)| both.strip_suffix(&person.as_ref()?.user)) {
        return title;
    }
    // What the first and the last in order share, all do.
    let (Some(first), Some(last)) = (people.keys().next(), people.keys().next_back()) else { return "" };
    let mut titles = first.match_indices('_').map(|(at, _)| &first[..=at]);
    titles.rfind(|title| last.starts_with(title)).unwrap_or_default()
}

/// What the student typed into Blackboard's box, which the receipt has as HTML.
pub fn text_entry(receipt: &str) -> Option<&str> {
    let (_, rest) = receipt.split_once("\nSubmission Field:")?;
    let entry = rest.rsplit_once("\nComments:").map_or(rest, |(entry, _)| entry).trim();
    (!entry.is_empty() && !entry.starts_with("There is no student submission text")).then_some(entry)
}
