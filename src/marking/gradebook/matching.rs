//! Matches students to a gradebook's rows. A row that could be either of two students' is neither's.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::layout::Layout;
use super::sheet::Row;
use crate::marking::class::Marked;
use crate::marking::submissions::sites::Site;

#[derive(Clone, Copy)]
pub struct Match {
    /// The index among the students.
    pub student: usize,
    pub basis: Basis,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    SitesId,
    Group,
    /// A login, a student number or an email address.
    OtherId,
    Name,
}

/// Whether a row that has this student's ID seems to have their name too.
pub fn names_agree(layout: &Layout, row: &Row, student: &Marked) -> bool {
    let own = words(&student.given_name).concat();
    let of_row = words(&full_name(layout, row));
    // With blind marking, the name is the word in `Participant 12`.
    let is_blind = words(row.value(layout.id)).concat().starts_with(&own);
    is_blind || of_row.is_empty() || of_row.iter().any(|word| word.len() > 1 && own.contains(word))
}

fn full_name(layout: &Layout, row: &Row) -> String {
    layout.name.iter().map(|&column| row.value(column)).collect::<Vec<_>>().join(" ")
}

/// The match for each of the `people`.
pub fn all(layout: &Layout, people: &[&Row], students: &[Marked]) -> Vec<Option<Match>> {
    let mut matches = vec![None; people.len()];
    let row_ids: Vec<Option<String>> = people.iter().map(|row| site_id(row.value(layout.id))).collect();
    let has_site_id = |student: &Marked| student.site == layout.site;
    // Two downloads side by side may each have the same student.
    let mut by_id: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (number, student) in students.iter().enumerate().filter(|(_, student)| has_site_id(student)) {
        let mut is_a_group = false;
        for (row, found) in people.iter().zip(&mut matches) {
            if layout.group.is_some_and(|column| row.value(column) == student.given_name) {
                *found = Some(Match { student: number, basis: Basis::Group });
                is_a_group = true;
            }
        }
        // A group's number may be some participant's too, and so may an anonymous code that happens to be all digits.
        if let Some(id) = &student.id
            && !is_a_group
            && !student.given_name.starts_with("anon_")
        {
            by_id.entry(id.trim_start_matches('0')).or_default().push(number);
        }
    }
    for (found, id) in matches.iter_mut().zip(&row_ids) {
        if let Some(&[student]) = id.as_deref().and_then(|id| by_id.get(id)).map(Vec::as_slice) {
            found.get_or_insert(Match { student, basis: Basis::SitesId });
        }
    }
    // Once the site's IDs are seen to agree, two that differ are two people, whatever their names.
    let ids_agree = matches.iter().any(Option::is_some);
    let are_distinct =
        |row: usize, student: usize| ids_agree && has_site_id(&students[student]) && row_ids[row].is_some();

    let of_rows: Vec<Keys> = people.iter().map(|row| other_ids_of_row(layout, row)).collect();
    let of_students: Vec<Keys> = students.iter().map(other_ids_of_student).collect();
    pair(&mut matches, &of_rows, &of_students, Basis::OtherId, &are_distinct);

    let of_rows: Vec<Keys> = people.iter().map(|row| spellings(&full_name(layout, row))).collect();
    let of_students: Vec<Keys> =
        students.iter().map(|student| Keys::from([words(&student.given_name).concat()])).collect();
    pair(&mut matches, &of_rows, &of_students, Basis::Name, &are_distinct);
    matches
}

type Keys = BTreeSet<String>;

/// Matches each free row and free student that share a key with each other and with nobody else.
fn pair(
    matches: &mut [Option<Match>],
    of_rows: &[Keys],
    of_students: &[Keys],
    basis: Basis,
    are_distinct: &dyn Fn(usize, usize) -> bool,
) {
    let (rows_by_key, students_by_key) = (holders(of_rows), holders(of_students));
    let taken: BTreeSet<usize> = matches.iter().flatten().map(|found| found.student).collect();
    for (row, found) in matches.iter_mut().enumerate() {
        if found.is_none()
            && let Some(student) = only_holder(&of_rows[row], &students_by_key)
            && only_holder(&of_students[student], &rows_by_key) == Some(row)
            && !taken.contains(&student)
            && !are_distinct(row, student)
        {
            *found = Some(Match { student, basis });
        }
    }
}

fn holders(all: &[Keys]) -> BTreeMap<&str, Vec<usize>> {
    let mut holders: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (number, keys) in all.iter().enumerate() {
        for key in keys.iter().filter(|key| !key.is_empty()) {
            holders.entry(key).or_default().push(number);
        }
    }
    holders
}

fn only_holder(keys: &Keys, holders: &BTreeMap<&str, Vec<usize>>) -> Option<usize> {
    let mut all = keys.iter().filter_map(|key| holders.get(&**key)).flatten();
    let first = *all.next()?;
    all.all(|&other| other == first).then_some(first)
}

/// The number in `501` or `Participant 501`, also after a spreadsheet has made it `501.0` or `1,501`.
/// `None` for one such as `1.5E+16`, which has lost digits.
fn site_id(cell: &str) -> Option<String> {
    let number = cell.trim_start_matches(|first: char| !first.is_ascii_digit()).trim_end_matches('"');
    let number =
        [".0", ".00", ",0", ",00"].iter().find_map(|zeros| number.strip_suffix(zeros)).unwrap_or(number);
    let digits = number.replace([',', '.', ' ', '\u{a0}', '\u{202f}'], "");
    digits.parse::<u64>().ok().map(|id| id.to_string())
}

/// A spreadsheet drops the zeros that an ID starts with.
fn other_id(text: &str) -> String {
    text.trim_start_matches(['\'', '0']).to_lowercase()
}

fn other_ids_of_row(layout: &Layout, row: &Row) -> Keys {
    let mut keys = Keys::new();
    for id in layout.other_ids.iter().map(|&column| row.value(column)) {
        keys.insert(other_id(id));
        keys.extend(id.split_once('@').map(|(user, _)| other_id(user)));
    }
    keys
}

/// A folder may be named by a login. A site's own numbers mean nothing elsewhere.
fn other_ids_of_student(student: &Marked) -> Keys {
    match student.site {
        Site::Other => Keys::from([other_id(student.id.as_ref().unwrap_or(&student.given_name))]),
        Site::Canvas | Site::Moodle | Site::Brightspace => Keys::new(),
    }
}

/// In lower case, and without accents.
fn words(name: &str) -> Vec<String> {
    let letters: String = name.nfkd().filter(|&character| !is_combining_mark(character)).collect();
    let words = letters.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// The name with no spaces, starting from each of its words: `byronada` and `adabyron`.
fn spellings(name: &str) -> Keys {
    const MOST_WORDS: usize = 10;
    let words = words(name);
    (0..words.len().min(MOST_WORDS)).map(|first| words[first..].concat() + &words[..first].concat()).collect()
}
