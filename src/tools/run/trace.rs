//! One line for each step: where it was, the instruction, and what changed.

use gfsc_runtime::io::{Console, Input, Output};

use super::Run;
use crate::base::text::shortened;
use crate::machine::{Machine, Value};

/// How many of the cells that one step writes are listed.
const CELLS_SHOWN: usize = 8;

pub struct Traced {
    /// Empty if the step limit forbade the step.
    pub line: String,
    /// Whether the step wrote something that did not end with a newline.
    pub left_a_line_open: bool,
}

/// Takes a step and describes it.
pub fn step(run: &mut Run<'_>, console: &mut dyn Console) -> Traced {
    let (description, taken) = (run.describe(), run.steps.taken);
    let (registers, stacks, flags) = (run.machine.registers(), run.machine.stacks(), run.machine.flags());
    let mut recorder = Recorder { console, written: Vec::new() };
    run.step(&mut recorder);
    let machine = &*run.machine;
    let changed = machine.changed_registers(&registers);
    let mut changes: Vec<String> =
        changed.iter().map(|(name, value)| format!("{name} = {}", value.brief())).collect();
    changes.extend(written_cells(machine));
    for ((name, values), _) in machine.stacks().into_iter().zip(stacks).filter(|(new, old)| new != old) {
        changes.push(format!("{name} = [{}]", values.iter().map(Value::brief).collect::<Vec<_>>().join(" ")));
    }
    changes.extend(
        machine
            .flags()
            .filter(|new| Some(new) != flags.as_ref())
            .map(|flags| format!("flags = {}", flags.join(" "))),
    );
    if !recorder.written.is_empty() {
        let text = String::from_utf8_lossy(&recorder.written).replace('\n', "\\n");
        changes.push(format!("wrote \"{}\"", shortened(&text, 40)));
    }
    let line =
        format!("{:>5}  {:<24}  {}", description.short_location + ":", description.text, changes.join(", "));
    Traced {
        line: if run.steps.taken > taken { line.trim_end().to_owned() + "\n" } else { String::new() },
        left_a_line_open: recorder.written.last().is_some_and(|&last| last != b'\n'),
    }
}

fn written_cells(machine: &dyn Machine) -> impl Iterator<Item = String> {
    let addresses = machine.written().step_by(machine.stride());
    let more = addresses.clone().nth(CELLS_SHOWN).map(|_| "...".to_owned());
    addresses
        .take(CELLS_SHOWN)
        .filter_map(|address| Some(format!("[{address}] = {}", machine.cell(address)?.brief())))
        .chain(more)
}

/// Passes everything on, and keeps what is written.
struct Recorder<'a> {
    console: &'a mut dyn Console,
    written: Vec<u8>,
}

impl Input for Recorder<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.console.peek()
    }

    fn advance(&mut self) {
        self.console.advance();
    }
}

impl Output for Recorder<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.written.extend(bytes);
        self.console.write(bytes);
    }
}
