//! A profile for a beginner to read: the totals, the source, the routines and the mix of instructions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use unicode_width::UnicodeWidthStr;

use super::Profile;
use super::lines::Line;
use crate::base::text::shortened;

/// A program with more lines shows only the busiest, each with some lines on either side.
const MOST_LINES: usize = 150;
const BUSIEST: usize = 30;
const CONTEXT: usize = 2;
const MOST_ROUTINES: usize = 20;
const LONGEST_BAR: u128 = 16;
/// In characters.
const LONGEST_LINE: usize = 80;

pub fn report(profile: &Profile<'_>) -> String {
    let mut parts = vec![totals(profile), source(profile)];
    if profile.routines.len() > 1 {
        parts.push(routines(profile));
    }
    parts.push(mix(profile));
    parts.join("\n")
}

/// `1,234,567`.
fn grouped(number: impl Into<u128>) -> String {
    let digits = number.into().to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

fn counted(number: impl Into<u128>, one: &str, many: &str) -> String {
    let number = number.into();
    format!("{} {}", grouped(number), if number == 1 { one } else { many })
}

fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// Anything above zero has some of a bar.
fn bar(count: u64, most: u64) -> String {
    "█".repeat((u128::from(count) * LONGEST_BAR).div_ceil(most.max(1).into()) as usize)
}

/// The columns whose numbers are in `left` are text, and the others are numbers.
fn columns(rows: &[Vec<String>], left: &[usize]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let room = " ".repeat(widths[column] - cell.width());
            line +=
                &if left.contains(&column) { format!("{cell}{room}  ") } else { format!("{room}{cell}  ") };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

fn totals(Profile { loaded, meter, cycles, .. }: &Profile<'_>) -> String {
    let mut text = format!(
        "{}: {}, {}, {} and {}\n",
        loaded.name,
        counted(meter.steps, "step", "steps"),
        counted(meter.loads, "load", "loads"),
        counted(meter.stores, "store", "stores"),
        counted(*cycles, "cycle", "cycles"),
    );
    if let Some(cache) = &meter.cache {
        let (hits, misses) = (cache.traffic.hits, cache.traffic.misses);
        text += &format!("cache: {}\n", cache.shape);
        text += &format!(
            "       {} ({}), {}",
            counted(hits, "hit", "hits"),
            share(hits, hits + misses),
            counted(misses, "miss", "misses")
        );
        if cache.shape.writes_back {
            text += &format!(", {}", counted(cache.traffic.write_backs, "write-back", "write-backs"));
        }
        text.push('\n');
    }
    text
}

/// A line of source, or an instruction that has only an address.
struct Row<'a> {
    file: &'a str,
    number: String,
    text: String,
    line: Option<&'a Line<'a>>,
}

fn rows<'a>(Profile { loaded, lines, .. }: &'a Profile<'_>) -> Vec<Row<'a>> {
    let written: BTreeMap<(&str, usize), &Line<'_>> =
        lines.iter().filter_map(|line| Some(((line.site.file, line.site.line?), line))).collect();
    let mut rows = Vec::new();
    for source in loaded
        .sources
        .iter()
        .filter(|source| written.range((&*source.name, 0)..(&*source.name, usize::MAX)).next().is_some())
    {
        for number in 1..=source.line_count() {
            let text = shortened(&source.line(number).1.replace('\t', "    "), LONGEST_LINE);
            rows.push(Row {
                file: &source.name,
                number: number.to_string(),
                text,
                line: written.get(&(&*source.name, number)).copied(),
            });
        }
    }
    for line in lines.iter().filter(|line| line.site.line.is_none()) {
        rows.push(Row {
            file: line.site.file,
            number: line.site.number(),
            text: line.text(loaded),
            line: Some(line),
        });
    }
    rows
}

/// The numbers of the rows to show.
fn chosen(rows: &[Row<'_>]) -> BTreeSet<usize> {
    if rows.len() <= MOST_LINES {
        return (0..rows.len()).collect();
    }
    let mut chosen = BTreeSet::new();
    let weights: [fn(&Line<'_>) -> u64; 2] = [|line| line.counts.steps, |line| line.counts.misses];
    for weight in weights {
        let weight = |&number: &usize| rows[number].line.map_or(0, weight);
        let mut busiest: Vec<usize> = (0..rows.len()).filter(|number| weight(number) > 0).collect();
        busiest.sort_by_key(|number| Reverse(weight(number)));
        for &number in busiest.iter().take(BUSIEST) {
            chosen.extend(number.saturating_sub(CONTEXT)..rows.len().min(number + CONTEXT + 1));
        }
    }
    chosen
}

fn source(profile: &Profile<'_>) -> String {
    let rows = rows(profile);
    let chosen = chosen(&rows);
    let most = profile.lines.iter().map(|line| line.counts.steps).max().unwrap_or(0);
    let has_cache = profile.meter.cache.is_some();
    let cells = |[steps, bar, misses, number, text]: [&str; 5]| -> Vec<String> {
        [steps, bar]
            .into_iter()
            .chain(has_cache.then_some(misses))
            .chain([number, text])
            .map(str::to_owned)
            .collect()
    };
    let mut table = vec![cells(["steps", "", "misses", "line", ""])];
    let (mut file, mut shown_steps) = (&*profile.loaded.name, 0);
    for &index in &chosen {
        let row = &rows[index];
        if row.file != file {
            file = row.file;
            table.extend([cells([""; 5]), cells(["", "", "", "in", file])]);
        } else if index > 0 && !chosen.contains(&(index - 1)) {
            table.push(cells(["", "", "", "...", ""]));
        }
        let counts = row.line.map(|line| line.counts).unwrap_or_default();
        let steps = row.line.map(|_| grouped(counts.steps)).unwrap_or_default();
        let misses = if counts.misses > 0 { grouped(counts.misses) } else { String::new() };
        table.push(cells([&steps, &bar(counts.steps, most), &misses, &row.number, &row.text]));
        shown_steps += counts.steps;
    }
    let mut text = columns(&table, &[1, table[0].len() - 1]);
    if chosen.len() < rows.len() {
        let part = share(shown_steps, profile.meter.steps);
        text += &format!(
            "These are the busiest lines, with {part} of the steps. `--format json` has every line.\n"
        );
    }
    text
}

fn routines(profile: &Profile<'_>) -> String {
    let mut table = vec![["routine", "calls", "own steps", "with its calls", ""].map(str::to_owned).to_vec()];
    for routine in profile.routines.iter().take(MOST_ROUTINES) {
        let [calls, own, total] = [routine.calls, routine.own, routine.total].map(grouped);
        table.push(vec![
            shortened(&routine.name, 40),
            calls,
            own,
            total,
            share(routine.total, profile.meter.steps),
        ]);
    }
    let rest = profile.routines.len().saturating_sub(MOST_ROUTINES);
    columns(&table, &[0]) + &if rest > 0 { format!("and {rest} more\n") } else { String::new() }
}

fn mix(profile: &Profile<'_>) -> String {
    let most = profile.mix.first().map_or(0, |&(_, steps)| steps);
    let mut table = vec![["instruction", "steps", "", ""].map(str::to_owned).to_vec()];
    for &(name, steps) in &profile.mix {
        table.push(vec![
            name.to_owned(),
            grouped(steps),
            share(steps, profile.meter.steps),
            bar(steps, most),
        ]);
    }
    columns(&table, &[0, 3])
}
