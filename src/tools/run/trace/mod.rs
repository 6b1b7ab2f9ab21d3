//! One line for each step: where it was, the instruction, and what it did.

mod table;

use gfsc_runtime::io::Console;
use serde::Serialize;

use super::Run;
use super::site::Site;
use super::step::Step;
use crate::machine::probe::Access;
use crate::machine::{Location, Value};
pub use table::Table;

/// How many of the cells that one step reads are listed, and how many of those that it writes.
const CELLS_SHOWN: usize = 8;

pub enum Tracer {
    Text,
    Json,
    Table(Table),
}

#[derive(Default)]
pub struct Traced {
    /// Empty if the step limit forbade the step.
    pub line: String,
    /// Whether the step wrote something that did not end with a newline.
    pub left_a_line_open: bool,
}

impl Tracer {
    /// Takes a step of a [traced](Run::traced) run, and describes it.
    pub fn step(&mut self, run: &mut Run<'_>, console: &mut dyn Console) -> Traced {
        let (stacks, flags) = (run.machine.stacks(), run.machine.flags());
        let Some(step) = Step::take(run, console) else { return Traced::default() };
        let line = match self {
            Self::Text => {
                let mut effects = effects(&step, run);
                for ((name, values), _) in
                    run.machine.stacks().into_iter().zip(stacks).filter(|(new, old)| new != old)
                {
                    effects.push(format!(
                        "{name} = [{}]",
                        values.iter().map(Value::brief).collect::<Vec<_>>().join(" ")
                    ));
                }
                let new_flags = run.machine.flags().filter(|new| Some(new) != flags.as_ref());
                effects.extend(new_flags.map(|flags| format!("flags = {}", flags.join(" "))));
                effects
                    .extend((!step.output.is_empty()).then(|| format!("wrote \"{}\"", step.spelt_output())));
                let (place, text) = (format!("{}:", step.description.short_location), &step.description.text);
                format!("{place:>5}  {text:<24}  {}", effects.join(", ")).trim_end().to_owned() + "\n"
            }
            Self::Json => json(&step, run),
            Self::Table(table) => table.row(&step, run),
        };
        Traced { line, left_a_line_open: step.output.last().is_some_and(|&last| last != b'\n') }
    }
}

fn register_name(run: &Run<'_>, number: usize) -> &'static str {
    run.tracker.as_ref().map_or("", |tracker| tracker.conventions.registers[number])
}

/// The registers that it wrote, then the cells, and then the addresses that it read.
fn effects(step: &Step<'_>, run: &Run<'_>) -> Vec<String> {
    let mut registers = Vec::new();
    let mut cells = Vec::new();
    for Access { location, value } in &step.accesses.writes {
        match *location {
            Location::Register(number) => registers.push((number, run.spelt(*location, value))),
            Location::Cell(address) => cells.push((address, value)),
        }
    }
    registers.sort_by_key(|&(number, _)| number);
    cells.sort_by_key(|&(address, _)| address);
    let registers =
        registers.into_iter().map(|(number, value)| format!("{} = {}", register_name(run, number), value));
    let mut effects: Vec<String> = registers.collect();
    effects.extend(first_few(
        cells
            .into_iter()
            .map(|(address, value)| format!("[{address}] = {}", run.spelt(Location::Cell(address), value))),
    ));
    let loads = first_few(step.accesses.reads.iter().filter_map(|access| match access.location {
        Location::Cell(address) => Some(format!("[{address}]")),
        Location::Register(_) => None,
    }));
    effects.extend((!loads.is_empty()).then(|| format!("read {}", loads.join(" "))));
    effects
}

fn first_few(mut items: impl Iterator<Item = String>) -> Vec<String> {
    let mut few: Vec<String> = items.by_ref().take(CELLS_SHOWN).collect();
    few.extend(items.next().map(|_| "...".to_owned()));
    few
}

#[derive(Serialize)]
struct StepRecord<'a> {
    step: u64,
    #[serde(flatten)]
    site: &'a Site<'a>,
    text: &'a str,
    reads: Vec<AccessRecord<'a>>,
    writes: Vec<AccessRecord<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum AccessRecord<'a> {
    Register { register: &'static str, value: &'a Value },
    Cell { address: i64, value: &'a Value },
}

fn json<'a>(step: &'a Step<'_>, run: &Run<'_>) -> String {
    let record = |Access { location, value }: &'a Access| match *location {
        Location::Register(number) => AccessRecord::Register { register: register_name(run, number), value },
        Location::Cell(address) => AccessRecord::Cell { address, value },
    };
    let [reads, writes] =
        [&step.accesses.reads, &step.accesses.writes].map(|accesses| accesses.iter().map(record).collect());
    let record =
        StepRecord { step: run.steps.taken, site: &step.site, text: &step.description.text, reads, writes };
    serde_json::to_string(&record).expect("every key is a string") + "\n"
}
