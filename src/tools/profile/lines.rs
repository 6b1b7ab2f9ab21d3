//! A meter's counts, by line. Profiles, coverage and the page's margin all start from these.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::Place;
use crate::machine::meter::Counts;
use crate::tools::run::site::Site;

/// A line that has an instruction, or has been executed all the same.
pub struct Line<'a> {
    pub site: Site<'a>,
    /// The first that it has.
    pub position: Position,
    pub counts: Counts,
    /// Whether it could go either way.
    pub is_branch: bool,
}

impl Line<'_> {
    /// The instruction, without its label or comment.
    pub fn text(&self, loaded: &Loaded) -> String {
        loaded.describe_position(self.position).text
    }
}

/// Those of each file in order, and then those that have only an address. `counts` is by position.
pub fn of<'a>(loaded: &'a Loaded, counts: &[Counts]) -> Vec<Line<'a>> {
    let program = &loaded.program;
    let data = BTreeSet::from_iter(program.data_positions());
    // Where a position is a byte, only the listing says which of them start an instruction.
    let listed = loaded.is_decoded().then(|| program.listing()).flatten().unwrap_or_default();
    let listed: BTreeSet<Position> = listed.into_iter().filter_map(|(position, _)| position).collect();
    let mut lines: BTreeMap<(u32, usize), Line<'a>> = BTreeMap::new();
    for (position, own) in counts.iter().enumerate() {
        let (order, is_written) = match program.place(position) {
            Some(Place::Source(span)) => ((span.file, loaded.sources.line_number(span)), true),
            _ => ((u32::MAX, position), listed.contains(&position)),
        };
        if own.steps > 0 || (is_written && !data.contains(&position)) {
            let site = Site::of(loaded, position);
            let line =
                Line { site, position, counts: Counts::default(), is_branch: program.is_branch(position) };
            lines.entry(order).or_insert(line).counts += *own;
        }
    }
    lines.into_values().collect()
}
