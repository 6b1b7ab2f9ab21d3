//! Where a run's steps went: by line, by routine and by instruction. [`Meter`] does the counting.

mod costs;
pub mod coverage;
pub mod lines;
mod text;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::json;

use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::Place;
use crate::machine::meter::Meter;
use crate::tools::run::site::Site;
pub use costs::Costs;
use lines::Line;

/// No label can have this name.
const MAIN: &str = "(main)";
/// A step that faults on a word or a byte which is none.
const NO_INSTRUCTION: &str = "(no instruction)";

pub struct Profile<'a> {
    loaded: &'a Loaded,
    meter: &'a Meter,
    lines: Vec<Line<'a>>,
    /// The steps of each instruction that has any, the most first.
    mix: Vec<(&'static str, u64)>,
    /// The one with the greatest total comes first.
    routines: Vec<Routine>,
    cycles: u128,
}

#[derive(Serialize)]
struct Routine {
    name: String,
    calls: u64,
    own: u64,
    total: u64,
}

impl<'a> Profile<'a> {
    pub fn new(loaded: &'a Loaded, meter: &'a Meter, costs: &Costs) -> Self {
        let mix = mix(loaded, meter);
        let (lines, routines) = (lines::of(loaded, &meter.counts), routines(loaded, meter));
        Self { loaded, meter, lines, routines, cycles: costs.cycles(&mix, meter), mix }
    }

    pub fn text(&self) -> String {
        text::report(self)
    }

    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct LineRecord<'a> {
            #[serde(flatten)]
            site: &'a Site<'a>,
            count: u64,
        }
        let lines: Vec<_> =
            self.lines.iter().map(|line| LineRecord { site: &line.site, count: line.counts.steps }).collect();
        let report = json!({
            "steps": self.meter.steps,
            "loads": self.meter.loads,
            "stores": self.meter.stores,
            "cycles": self.cycles,
            "lines": lines,
            "instructions": BTreeMap::from_iter(self.mix.iter().copied()),
            "routines": self.routines,
            "cache": self.meter.cache.as_ref().map(|cache| cache.traffic),
        });
        format!("{report:#}\n")
    }

    /// A tracefile, as `man geninfo` describes it. `path_of` gives the path by which `genhtml` can find a source.
    pub fn lcov(&self, path_of: impl Fn(&crate::base::source::Source) -> String) -> String {
        let mut text = String::from("TN:\n");
        let written: Vec<&Line<'_>> = self.lines.iter().filter(|line| line.site.line.is_some()).collect();
        for lines in written.chunk_by(|first, second| first.site.file == second.site.file) {
            let Some(source) = self.loaded.sources.iter().find(|source| source.name == lines[0].site.file)
            else {
                continue;
            };
            text += &format!("SF:{}\n", path_of(source));
            let (mut ways, mut ways_taken) = (0, 0);
            for Line { site, counts, .. } in lines.iter().filter(|line| line.is_branch) {
                for (way, count) in [counts.taken, counts.not_taken].into_iter().enumerate() {
                    let spelt = if counts.steps == 0 { "-".to_owned() } else { count.to_string() };
                    text += &format!("BRDA:{},0,{way},{spelt}\n", site.number());
                    ways += 1;
                    ways_taken += usize::from(count > 0);
                }
            }
            text += &format!("BRF:{ways}\nBRH:{ways_taken}\n");
            text.extend(
                lines.iter().map(|line| format!("DA:{},{}\n", line.site.number(), line.counts.steps)),
            );
            let run = lines.iter().filter(|line| line.counts.steps > 0).count();
            text += &format!("LF:{}\nLH:{run}\nend_of_record\n", lines.len());
        }
        text
    }
}

fn mix(loaded: &Loaded, meter: &Meter) -> Vec<(&'static str, u64)> {
    let steps = if meter.decoded.is_empty() { steps_by_entry(loaded, meter) } else { meter.decoded.clone() };
    let names = (loaded.language.instructions)().into_iter().map(|entry| entry.name());
    let rest = meter.steps - steps.iter().sum::<u64>();
    let mut mix: Vec<(&str, u64)> =
        names.zip(steps).chain([(NO_INSTRUCTION, rest)]).filter(|&(_, steps)| steps > 0).collect();
    mix.sort_by_key(|&(_, steps)| Reverse(steps));
    mix
}

/// By the instructions' numbers in the language's table, for a program whose code cannot change.
fn steps_by_entry(loaded: &Loaded, meter: &Meter) -> Vec<u64> {
    let (language, mut written) = (loaded.language, FxHashMap::default());
    let entries = (language.instructions)();
    for (entry, place) in loaded.written_instructions() {
        if let Place::Source(span) = place {
            written.insert((span.file, span.start), entry);
        }
    }
    let mut steps = vec![0; entries.len()];
    for (position, counts) in meter.counts.iter().enumerate().filter(|(_, counts)| counts.steps > 0) {
        let entry = match loaded.program.place(position) {
            // The call that `--call` makes has its label for a place.
            Some(Place::Source(span)) => {
                written.get(&(span.file, span.start)).copied().or_else(|| language.instruction_named("call"))
            }
            Some(Place::Decoded { text, .. }) => {
                language.instruction_named(text.split(' ').next().unwrap_or_default())
            }
            None => None,
        };
        if let Some(entry) = entry {
            steps[entry] += counts.steps;
        }
    }
    steps
}

fn routines(loaded: &Loaded, meter: &Meter) -> Vec<Routine> {
    let labels = loaded.labels();
    let name = |entry: Position| {
        let site = Site::of(loaded, entry);
        let unnamed = || format!("{}:{}", site.file, site.number());
        labels.of(entry).map_or_else(unnamed, str::to_owned)
    };
    let mut routines = Vec::new();
    for routine in meter.routines() {
        let name = routine.entry.map_or_else(|| MAIN.to_owned(), name);
        routines.push(Routine { name, calls: routine.calls, own: routine.own, total: routine.total });
    }
    routines.sort_by_key(|routine| Reverse(routine.total));
    routines
}
