//! Finds the people and the column of marks in Canvas's gradebook or Moodle's grading worksheet.

use super::sheet::Row;
use crate::base::text::{printable, quoted};
use crate::marking::submissions::sites::Site;

/// A spreadsheet's user may have put a title above the header.
const MOST_ROWS_ABOVE_HEADER: usize = 20;

/// Columns that have some other ID of a person's, which a folder or another site may use.
const OTHER_IDS: [&str; 6] =
    ["SIS User ID", "SIS Login ID", "Integration ID", "ID number", "Username", "Email address"];

#[derive(Default)]
pub struct Layout {
    pub site: Site,
    /// The index of the header among the rows.
    pub header: usize,
    pub id: usize,
    /// One column, or the last name's and the first's.
    pub name: Vec<usize>,
    pub other_ids: Vec<usize>,
    /// Moodle's, if the work was done in groups.
    pub group: Option<usize>,
}

/// Where marks go, and what they are out of.
pub struct Target {
    pub column: usize,
    pub maximum: Maximum,
}

#[derive(Clone, Copy)]
pub struct Maximum {
    pub points: f64,
    /// The one that it is written with, if it shows any.
    pub decimal_mark: Option<char>,
}

impl Layout {
    /// `None` if the rows are neither site's.
    pub fn of(rows: &[Row]) -> Option<Self> {
        (0..rows.len().min(MOST_ROWS_ABOVE_HEADER)).find_map(|header| {
            let layout = of_canvas(&rows[header]).or_else(|| of_moodle(&rows[header..]))?;
            let other_ids = OTHER_IDS.iter().filter_map(|name| rows[header].column(&[name])).collect();
            Some(Self { header, other_ids, ..layout })
        })
    }

    pub fn is_a_person(&self, row: &Row) -> bool {
        let has_name = self.name.iter().any(|&column| !row.value(column).is_empty());
        (has_name || !row.value(self.id).is_empty())
            && !is_points_possible(row)
            && row.column(&["SIS Login ID", "Identifier"]).is_none()
    }

    /// `wanted` is what the user has called the column.
    pub fn target(&self, rows: &[Row], wanted: Option<&str>) -> Result<Target, String> {
        let (header, below) = (&rows[self.header], &rows[self.header + 1..]);
        let (column, maximum) = if self.site == Site::Canvas {
            let column = canvas_column(header, wanted)?;
            let maximums = below.iter().find(|row| is_points_possible(row));
            (
                column,
                maximums
                    .ok_or("it has no row `Points Possible`, which says what the marks are out of")?
                    .value(column),
            )
        } else {
            let people: Vec<&Row> = below.iter().filter(|row| self.is_a_person(row)).collect();
            let column = moodle_column(header, &people, wanted)?;
            let maximum = header.column(&["Maximum Grade"]).unwrap_or(column + 1);
            (
                column,
                people.iter().map(|row| row.value(maximum)).find(|cell| !cell.is_empty()).unwrap_or_default(),
            )
        };
        let name = quoted(header.value(column));
        let problem = || {
            format!(
                "the maximum of {name} is {}; it has to be a number above 0, such as 10.00",
                quoted(maximum)
            )
        };
        Ok(Target {
            column,
            maximum: Maximum::of(maximum).filter(|maximum| maximum.points > 0.0).ok_or_else(problem)?,
        })
    }
}

/// As Canvas's `lib/gradebook_exporter.rb` writes it.
fn of_canvas(header: &Row) -> Option<Layout> {
    let name = match header.column(&["Student"]) {
        Some(column) => vec![column],
        None => vec![header.column(&["LastName"])?, header.column(&["FirstName"])?],
    };
    Some(Layout { site: Site::Canvas, id: header.column(&["ID"])?, name, ..Layout::default() })
}

/// The worksheet is in the site's language, but always starts with a word and a number for each person.
fn of_moodle(rows: &[Row]) -> Option<Layout> {
    const FEWEST_COLUMNS: usize = 5;
    let header = &rows[0];
    let is_participant = |cell: &str| {
        cell.starts_with(char::is_alphabetic) && cell.ends_with(|last: char| last.is_ascii_digit())
    };
    let id = header.column(&["Identifier"]).or_else(|| {
        let first = header.cells.iter().position(|cell| !cell.value.is_empty())?;
        let is_header = header.cells.iter().filter(|cell| !cell.value.is_empty()).count() >= FEWEST_COLUMNS;
        (is_header && !is_participant(header.value(first)) && is_participant(rows.get(1)?.value(first)))
            .then_some(first)
    })?;
    // With blind marking there are no names. In another language, what is then in their place matches nobody.
    let is_english = header.column(&["Identifier"]).is_some();
    let name = Vec::from_iter(if is_english { header.column(&["Full name"]) } else { Some(id + 1) });
    let group = header.column(&["Group", "Gruppe", "Groupe", "Grupo", "Gruppo", "Groep", "Grupa", "Grupp"]);
    Some(Layout { site: Site::Moodle, id, name, group, ..Layout::default() })
}

fn is_points_possible(row: &Row) -> bool {
    row.column(&["Points Possible"]).is_some()
}

/// `Lab 1 (4242)` as `Lab 1`. `None` for a column that is no assignment's.
fn assignment_title(heading: &str) -> Option<&str> {
    let (title, number) = heading.strip_suffix(')')?.rsplit_once('(')?;
    let is_total = title.trim_end().ends_with("Current Score") || title.trim_end().ends_with("Final Score");
    (number.parse::<u64>().is_ok() && !is_total).then(|| title.trim_end())
}

fn canvas_column(header: &Row, wanted: Option<&str>) -> Result<usize, String> {
    let assignments: Vec<usize> =
        (0..header.cells.len()).filter(|&column| assignment_title(header.value(column)).is_some()).collect();
    let mut fitting = assignments.clone();
    if let Some(wanted) = wanted {
        let is_wanted = |text: &str| text.to_lowercase() == wanted.trim().to_lowercase();
        fitting.retain(|&column| {
            is_wanted(header.value(column)) || assignment_title(header.value(column)).is_some_and(is_wanted)
        });
    }
    let listed = |columns: &[usize]| {
        columns.iter().map(|&column| format!("\n    {}", printable(header.value(column)))).collect::<String>()
    };
    match (&fitting[..], wanted) {
        (&[only], _) => Ok(only),
        _ if assignments.is_empty() => {
            Err("it has no assignment's column, such as `Lab 1 (4242)`".to_owned())
        }
        ([], Some(wanted)) => {
            Err(format!("it has no column {}; the choices are:{}", quoted(wanted), listed(&assignments)))
        }
        _ => Err(format!("say with --column which of these is to be filled in:{}", listed(&fitting))),
    }
}

/// In any language, the marks are in the column before the one that has the same maximum for everybody.
fn moodle_column(header: &Row, people: &[&Row], wanted: Option<&str>) -> Result<usize, String> {
    let is_maximum = |column: usize| {
        people.iter().all(|row| {
            row.value(column) == people[0].value(column) && Maximum::of(row.value(column)).is_some()
        })
    };
    let has_marks = |column: usize| {
        people.iter().all(|row| row.value(column).is_empty() || Maximum::of(row.value(column)).is_some())
    };
    if let Some(wanted) = wanted {
        let column =
            header.column(&[wanted]).ok_or_else(|| format!("it has no column {}", quoted(wanted)))?;
        let holds_grades = has_marks(column) && is_maximum(column + 1);
        return holds_grades
            .then_some(column)
            .ok_or_else(|| format!("{} is not its column of grades", quoted(wanted)));
    }
    // If all have the same mark already, that column looks like a maximum too. The real one comes later.
    let by_shape = || {
        (1..header.cells.len())
            .rfind(|&column| is_maximum(column) && has_marks(column - 1))
            .map(|column| column - 1)
    };
    header
        .column(&["Grade"])
        .or_else(by_shape)
        .ok_or_else(|| "say with --column which column has the grades".to_owned())
}

impl Maximum {
    /// `10`, `10.00`, `10,00` or `1.000,00`. `1,000` could be either of two numbers, so it is neither.
    fn of(text: &str) -> Option<Self> {
        let text = text.trim_start_matches('\'');
        let (whole, fraction) = text.rsplit_once(['.', ',']).unwrap_or((text, ""));
        let decimal_mark = text[whole.len()..].chars().next();
        if fraction.len() == 3 && whole.len() <= 3 {
            return None;
        }
        let whole = whole.replace(['.', ',', ' ', '\u{a0}', '\u{202f}'], "");
        let points: f64 = format!("{whole}.{fraction}").parse().ok()?;
        (points <= 1e9).then_some(Self { points, decimal_mark })
    }
}
