//! Brightspace's names: `ID-FOLDERID - NAME - DATE`, as a folder or followed by ` - original`.

use super::{Attempt, Label, Site, is_number};

const SEPARATOR: &str = " - ";
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

pub fn label(name: &str) -> Option<Label> {
    let fields: Vec<&str> = name.split(SEPARATOR).collect();
    let (id, _) = fields[0].split_once('-').filter(|(id, folder)| is_number(id) && is_number(folder))?;
    // A name may have the separator in it too.
    let date = (2..fields.len()).find(|&field| is_a_date(fields[field]))?;
    Some(Label {
        student: fields[1..date].join(SEPARATOR),
        id: Some(id.to_owned()),
        own_name: fields[date + 1..].join(SEPARATOR),
        attempt: Some(attempt(fields[date]).unwrap_or(Attempt::Undated)),
        site: Site::Brightspace,
        ..Label::default()
    })
}

fn numbers(text: &str) -> Vec<&str> {
    text.split(|character: char| !character.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect()
}

fn is_a_date(text: &str) -> bool {
    let numbers = numbers(text);
    numbers.len() >= 2 && numbers.iter().any(|digits| digits.len() == 4 && digits.starts_with("20"))
}

/// `Sep 24, 2026 926 PM`, `24 September 2026 21:26` or `2026-09-24 2126`.
fn attempt(date: &str) -> Option<Attempt> {
    let date = date.to_lowercase().replace('.', "");
    let words: Vec<&str> = date.split(|character: char| !character.is_alphabetic()).collect();
    let named_month = (1..).zip(MONTHS).find(|(_, month)| words.iter().any(|word| word.starts_with(month)));
    let numbers: Vec<u32> = numbers(&date).iter().map(|digits| digits.parse().ok()).collect::<Option<_>>()?;
    let (year, month, day, time) = match (named_month, &numbers[..]) {
        (Some((month, _)), &[day @ 1..=31, year @ 2000..=2099, ref time @ ..]) => (year, month, day, time),
        (None, &[year @ 2000..=2099, month @ 1..=12, day @ 1..=31, ref time @ ..]) => {
            (year, month, day, time)
        }
        _ => return None,
    };
    // A file's name cannot have the colon, so it is usually left out.
    let (mut hour, minute) = match *time {
        [both @ 0..=2359] => (both / 100, both % 100),
        [hour @ 0..=23, minute @ 0..=59] => (hour, minute),
        _ => return None,
    };
    if words.contains(&"am") {
        hour %= 12;
    } else if words.contains(&"pm") {
        hour = hour % 12 + 12;
    }
    Some(Attempt::At([year, month, day, hour * 10_000 + minute * 100]))
}
