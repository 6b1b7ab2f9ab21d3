//! What the debugger has to tell, and its words for that.

use super::{Debugger, Row};
use crate::base::text::printable;
use crate::machine::Location;

/// Something that has just happened, and that the state alone does not show.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// With its [occasion](super::Breakpoint::occasion).
    Breakpoint(String),
    /// Whether it is watched from now on.
    Watching(Location, bool),
    /// The instruction at `by` has changed this value, or going backward is about to.
    Watched {
        location: Location,
        old: String,
        new: String,
        by: Option<Row>,
    },
    /// The next instruction is the one that last wrote it, and gave it this value.
    Writer(Location, String),
    NeverWritten(Location),
    TextNeverWritten,
    /// No instruction has written it since the user did, after this many steps.
    ChangedByUser(Location, u64),
    AtTheStart,
    NoInstruction,
    NoCall,
    Reloaded,
    /// Why a command could not be carried out.
    Problem(String),
}

impl Debugger<'_> {
    /// As a sentence, for someone who is looking at `file`.
    pub fn wording(&self, notice: &Notice, file: usize) -> String {
        let name = |location| self.conventions().name(location);
        match notice {
            Notice::Breakpoint(occasion) if occasion.is_empty() => "Stopped at a breakpoint.".to_owned(),
            Notice::Breakpoint(occasion) => format!("Stopped at a breakpoint, {}.", printable(occasion)),
            Notice::Watching(location, true) => {
                format!("Watching {}: a run stops when it changes.", name(*location))
            }
            Notice::Watching(location, false) => format!("No longer watching {}.", name(*location)),
            Notice::Watched { location, old, new, by } => {
                let by = by.map(|row| format!(" at {}", self.listing().describe(row, file)));
                format!("Watched: {} goes from {old} to {new}{}.", name(*location), by.unwrap_or_default())
            }
            Notice::Writer(location, value) => {
                format!("This is what last wrote {}. It makes it {value}.", name(*location))
            }
            Notice::NeverWritten(location) => {
                format!("No instruction has written {} so far.", name(*location))
            }
            Notice::ChangedByUser(location, step) => {
                format!("You gave {} this value, at step {step}.", name(*location))
            }
            Notice::TextNeverWritten => "No instruction has written this text so far.".to_owned(),
            Notice::AtTheStart => "This is the start of the run.".to_owned(),
            Notice::NoInstruction => "There is no instruction at or after this line.".to_owned(),
            Notice::NoCall => "No call is open, so there is no routine to finish.".to_owned(),
            Notice::Reloaded => "Loaded again, and back at the start.".to_owned(),
            Notice::Problem(problem) => format!("Not done: {problem}."),
        }
    }
}
