//! `gfsc grade --gradebook`: writes the marks into a course site's own export, and changes nothing else in it.

mod layout;
mod matching;
mod sheet;

use std::collections::BTreeSet;

use super::assignment::Assignment;
use super::class::Marked;
use super::judge::Verdict;
use crate::base::limits;
use crate::base::source::SourceFile;
use crate::base::text::{quoted, shortened};
use layout::{Layout, Target};
use matching::Basis;
use sheet::{Change, Row, SEPARATORS, Text};

const MOST_ROWS: usize = 20_000;
/// Each takes some fifty bytes of memory, however short it is.
const MOST_SEPARATORS: usize = 2_000_000;

pub struct Gradebook {
    text: Text,
    separator: u8,
    rows: Vec<Row>,
    layout: Layout,
    target: Target,
}

/// A gradebook before a column has been chosen.
struct Export {
    text: Text,
    separator: u8,
    rows: Vec<Row>,
    layout: Layout,
}

pub struct Filled {
    pub bytes: Vec<u8>,
    /// What the teacher should look at before uploading it.
    pub remarks: Vec<String>,
}

impl Export {
    fn parse(file: &SourceFile) -> Result<Self, String> {
        let separators =
            file.bytes.iter().filter(|&&byte| SEPARATORS.contains(&byte) || matches!(byte, b'\r' | b'\n'));
        if file.bytes.len() > limits::SOURCE_BYTES || separators.count() > MOST_SEPARATORS {
            return Err("it is past the limit of 16 MiB and 2,000,000 cells".to_owned());
        }
        let text =
            Text::decode(&file.bytes).ok_or("it is not plain text; save it from the spreadsheet as CSV")?;
        let mut problem =
            "it has the header neither of Canvas's gradebook (`Student`, `ID`) nor of Moodle's grading \
                           worksheet (`Identifier`)"
                .to_owned();
        for separator in SEPARATORS {
            let rows = match text.rows(separator) {
                Ok(rows) if rows.len() > MOST_ROWS => {
                    return Err("it has more than 20,000 rows, the limit".to_owned());
                }
                Ok(rows) => rows,
                Err(line) => {
                    problem = format!("a quote on line {line} is never closed");
                    continue;
                }
            };
            if let Some(layout) = Layout::of(&rows) {
                return Ok(Self { text, separator, rows, layout });
            }
        }
        Err(problem)
    }
}

impl Gradebook {
    /// `column` is what the user has called the one to fill in.
    pub fn read(file: &SourceFile, column: Option<&str>) -> Result<Self, String> {
        Self::parse(file, column).map_err(|problem| format!("cannot fill in {}: {problem}", file.name))
    }

    fn parse(file: &SourceFile, column: Option<&str>) -> Result<Self, String> {
        let Export { text, separator, rows, layout } = Export::parse(file)?;
        let target = layout.target(&rows, column)?;
        Ok(Self { text, separator, rows, layout, target })
    }

    /// The headings that [`Self::read`] would take as its `column`.
    pub fn columns(file: &SourceFile) -> Vec<String> {
        const MOST_COLUMNS: usize = 2000;
        let Ok(Export { rows, layout, .. }) = Export::parse(file) else { return Vec::new() };
        let headings = rows[layout.header].cells.iter().take(MOST_COLUMNS).map(|cell| cell.value.clone());
        headings.filter(|heading| layout.target(&rows, Some(heading)).is_ok()).collect()
    }

    pub fn filled(&self, assignment: &Assignment, students: &[Marked]) -> Filled {
        let below = &self.rows[self.layout.header + 1..];
        let people: Vec<&Row> = below.iter().filter(|row| self.layout.is_a_person(row)).collect();
        let matches = matching::all(&self.layout, &people, students);
        let possible = assignment.possible();
        let mut changes = Vec::new();
        let mut remarks = Vec::new();
        for (row, found) in people.iter().zip(&matches) {
            let who = self.described(row);
            let Some(found) = found else {
                remarks.push(format!("no work was found for {who}"));
                continue;
            };
            let student = &students[found.student];
            let score = assignment.score(&student.row.results);
            if let Some(reason) = self.obstacle(row, student) {
                remarks.push(format!("{who} has {score} of {possible}, but was left alone, since {reason}"));
                continue;
            }
            let share = if possible > 0.0 { score / possible } else { 0.0 };
            let mark = self.written(share * self.target.maximum.points);
            let old = row.value(self.target.column);
            if !old.is_empty() && old != mark {
                remarks.push(format!("{who} had {}, and now has {mark}", quoted(old)));
            }
            if found.basis == Basis::Name {
                remarks.push(format!("{who} was matched by name, to {}", student.row.name));
            } else if found.basis == Basis::SitesId && !matching::names_agree(&self.layout, row, student) {
                remarks.push(format!("{who} has the ID of {}, but not that name", student.row.name));
            }
            let notes = student.own_notes();
            if !notes.is_empty() {
                remarks.push(format!("{who} has {mark}: {}", notes.join("; ")));
            }
            changes.push(self.change(row, &mark));
        }
        let matched: BTreeSet<usize> = matches.iter().flatten().map(|found| found.student).collect();
        for (_, student) in students.iter().enumerate().filter(|(number, _)| !matched.contains(number)) {
            let score = assignment.score(&student.row.results);
            remarks.push(format!("no one row fits {}, who has {score} of {possible}", student.row.name));
        }
        Filled { bytes: self.text.encoded_with(&changes), remarks }
    }

    /// `Byron, Ada (501) on line 3`.
    fn described(&self, row: &Row) -> String {
        const LONGEST: usize = 100;
        let name: Vec<&str> = self.layout.name.iter().map(|&column| row.value(column)).collect();
        let who = format!("{} ({})", name.join(", "), row.value(self.layout.id));
        format!("{} on line {}", shortened(who.trim_start(), LONGEST), row.line)
    }

    /// Why this row should not get this student's mark.
    fn obstacle(&self, row: &Row, student: &Marked) -> Option<&'static str> {
        if student.row.results.iter().any(|result| result.judgement.verdict == Verdict::Error) {
            return Some("gfsc could not run a case");
        }
        // A separator without its quotes has moved the later cells along.
        let width = self.rows[self.layout.header].cells.len();
        if row.cells.iter().skip(width).any(|cell| !cell.value.is_empty()) {
            return Some("the row has more cells than the header");
        }
        row.value(self.target.column)
            .eq_ignore_ascii_case("EX")
            .then_some("the gradebook has them as excused")
    }

    /// To two places at most, with the export's own decimal mark.
    fn written(&self, mark: f64) -> String {
        let usual = if self.separator == b';' { ',' } else { '.' };
        let decimal_mark = self.target.maximum.decimal_mark.unwrap_or(usual);
        ((mark * 100.0).round() / 100.0).to_string().replace('.', &decimal_mark.to_string())
    }

    fn change(&self, row: &Row, mark: &str) -> Change {
        let cell = row.cells.get(self.target.column);
        let needs_quotes =
            mark.as_bytes().contains(&self.separator) || cell.is_some_and(|cell| self.text.is_quoted(cell));
        let text = if needs_quotes { format!("\"{mark}\"") } else { mark.to_owned() };
        if let Some(cell) = cell {
            return Change { place: cell.place.clone(), text };
        }
        // A spreadsheet may leave out the empty cells at the end of a row.
        let end = row.cells.last().map_or(0, |cell| cell.place.end);
        let missing = self.target.column + 1 - row.cells.len();
        Change { place: end..end, text: char::from(self.separator).to_string().repeat(missing) + &text }
    }
}
