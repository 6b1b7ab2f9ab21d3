//! The debugger as a state machine. It knows no screen and no keys: whatever shows it gives it [`Command`]s and time.

mod arrays;
mod breakpoints;
mod cache;
mod condition;
mod history;
mod listing;
mod memory;
mod moment;
mod motion;
mod notice;
mod transcript;
mod values;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

pub use breakpoints::{Breakpoint, Breakpoints};
pub use cache::cache_shape;
pub use history::{Clock, History};
pub use listing::{Listing, Remark, Row};
pub use memory::{MemoryRow, MemoryView};
pub use motion::Motion;
pub use notice::Notice;
pub use transcript::Passage;
pub use values::Shown;

use crate::base::diagnostic::Refusal;
use crate::base::text::quoted;
use crate::lang::Loaded;
use crate::lang::common::labels::Labels;
use crate::lang::common::queries::DeclaredData;
use crate::machine::meter::Shape;
use crate::machine::shadow::Kind;
use crate::machine::{Location, Value};
use crate::tools::editor::labels;
use crate::tools::run::Run;
use motion::{Goal, Traced};

/// Steps a second.
const SPEEDS: [u32; 10] = [1, 2, 5, 10, 20, 50, 100, 500, 2_000, 10_000];
/// How much may wait to be read, when input is typed or pasted.
const MOST_UNREAD: usize = crate::base::limits::SOURCE_BYTES;

pub enum Command {
    Step,
    StepBack,
    /// As a step, but a call is run until it has returned.
    StepOver,
    /// Runs until the current routine has returned.
    StepOut,
    RunTo(Row),
    /// Goes forward or back until this many steps have been taken, whatever breakpoints are on the way.
    GoToStep(u64),
    Continue,
    ContinueBack,
    Play,
    Pause,
    /// By this many notches.
    ChangeSpeed(isize),
    ToggleBreakpoint(Row),
    /// In place of any that the row has.
    SetBreakpoint(Row, Breakpoint),
    ToggleWatch(Location),
    /// Goes back to the instruction that last wrote it.
    GoToWriter(Location),
    /// Goes back to the latest write to any cell of the string at these addresses.
    GoToWriterOfText(Range<i64>),
    Change(Location, Value, Kind),
    ToggleHexadecimal,
    /// Adds to the program's input. A step that was waiting for it is taken.
    Give(String),
    /// Gives the last of the input.
    EndInput(String),
    DropUnread,
}

/// What a session is started with.
#[derive(Clone, Default)]
pub struct Setup {
    /// Without it, the program's input is given a line at a time.
    pub input: Option<Vec<u8>>,
    pub checks: bool,
    pub cache: Option<Shape>,
}

/// What the user has chosen. It outlasts a reload.
#[derive(Clone, Default)]
pub struct Choices {
    pub breakpoints: Breakpoints,
    pub watches: BTreeSet<Location>,
    pub is_hexadecimal: bool,
    /// Notches from the usual speed.
    speed: isize,
}

impl Choices {
    /// To the fastest notch that takes no more steps a second than this.
    pub fn set_speed(&mut self, speed: u32) {
        let notch = SPEEDS.partition_point(|&own| own <= speed).saturating_sub(1);
        self.speed = notch as isize - USUAL_SPEED as isize;
    }
}

/// A session that has ended because its program is being loaded again.
pub struct Earlier {
    language: &'static str,
    listing: Listing,
    choices: Choices,
}

pub struct Debugger<'a> {
    loaded: &'a Loaded,
    clock: Clock<'a>,
    pub input_is_typed: bool,
    pub history: History<'a>,
    program: Listing,
    /// The program as it has since been edited, if that has errors. Nothing runs until they are mended.
    refused: Option<Listing>,
    pub choices: Choices,
    motion: Motion<'a>,
    /// Time that has passed while playing and has not yet become steps.
    backlog: Duration,
    /// Whether the next step needs a line that has not been given. The motion goes on once it has.
    pub is_waiting: bool,
    pub notice: Option<Notice>,
    /// A bit for each register that the source names.
    named_registers: u64,
    /// It is slow to find, and seldom wanted.
    declared_data: OnceCell<Vec<DeclaredData>>,
    /// The names of routines, which are slow to find.
    labels: OnceCell<Labels<'a>>,
}

impl<'a> Debugger<'a> {
    pub fn new(loaded: &'a Loaded, setup: Setup, clock: Clock<'a>) -> Self {
        Self {
            loaded,
            clock,
            input_is_typed: setup.input.is_none(),
            history: History::new(Run::debugged(loaded, setup.checks, setup.cache), setup.input, clock),
            program: Listing::of(loaded),
            refused: None,
            choices: Choices::default(),
            motion: Motion::Paused,
            backlog: Duration::ZERO,
            is_waiting: false,
            notice: None,
            named_registers: loaded.named_registers(),
            declared_data: OnceCell::new(),
            labels: OnceCell::new(),
        }
    }

    pub fn end(self) -> Earlier {
        Earlier { language: self.loaded.language.name, listing: self.program, choices: self.choices }
    }

    /// Takes over an earlier session's choices. Each breakpoint follows its line through any edits.
    pub fn resume(&mut self, earlier: Earlier) {
        let (old, mut breakpoints) = (&earlier.choices.breakpoints, Breakpoints::default());
        for (from, to) in self.program.follow(&earlier.listing, &old.rows().collect()) {
            for breakpoint in old.at(from) {
                // A label that a condition names may have moved. If it has gone, the breakpoint always stops.
                breakpoints.add(to, self.breakpoint(&breakpoint.text).unwrap_or_default());
            }
        }
        self.choices = Choices { breakpoints, ..earlier.choices };
        if earlier.language != self.loaded.language.name {
            self.choices.watches.clear();
        }
        self.notice = Some(Notice::Reloaded);
    }

    /// Shows why the program could not be loaded again.
    pub fn refuse(&mut self, refusal: &Refusal) {
        self.obey(Command::Pause);
        self.refused = Some(Listing::of_refusal(&self.loaded.name, refusal));
    }

    pub fn is_refused(&self) -> bool {
        self.refused.is_some()
    }

    pub fn listing(&self) -> &Listing {
        self.refused.as_ref().unwrap_or(&self.program)
    }

    pub fn obey(&mut self, command: Command) {
        self.notice = None;
        let depth = self.history.now.tracker().depth();
        match command {
            _ if self.is_refused() => {}
            Command::Step => self.set_off(Motion::Paused),
            Command::StepBack => self.obey(Command::GoToStep(self.history.steps().saturating_sub(1))),
            Command::StepOver => self.set_off(Motion::Running(Goal::Depth(depth))),
            Command::StepOut if depth == 0 => self.notice = Some(Notice::NoCall),
            Command::StepOut => self.set_off(Motion::Running(Goal::Depth(depth - 1))),
            Command::RunTo(row) => match self.program.instruction_from(row) {
                Some(row) => self.set_off(Motion::Running(Goal::Row(row))),
                None => self.notice = Some(Notice::NoInstruction),
            },
            Command::GoToStep(steps) if steps > self.history.steps() => {
                self.set_off(Motion::Running(Goal::Step(steps)))
            }
            Command::GoToStep(steps) => {
                self.pause();
                self.history.return_to(steps);
            }
            Command::Continue => self.set_off(Motion::Running(Goal::End)),
            Command::ContinueBack => {
                self.pause();
                self.motion = Motion::Rewinding;
            }
            Command::Play => {
                self.pause();
                self.motion = Motion::Playing;
            }
            Command::Pause => self.pause(),
            Command::ChangeSpeed(notches) => {
                let most = (SPEEDS.len() - USUAL_SPEED - 1) as isize;
                self.choices.speed = (self.choices.speed + notches).clamp(-(USUAL_SPEED as isize), most);
            }
            Command::ToggleBreakpoint(row) => match self.program.instruction_from(row) {
                Some(row) if self.choices.breakpoints.remove(row) => {}
                Some(row) => self.choices.breakpoints.add(row, Breakpoint::default()),
                None => self.notice = Some(Notice::NoInstruction),
            },
            Command::SetBreakpoint(row, breakpoint) => match self.program.instruction_from(row) {
                Some(row) => {
                    self.choices.breakpoints.remove(row);
                    self.choices.breakpoints.add(row, breakpoint);
                }
                None => self.notice = Some(Notice::NoInstruction),
            },
            Command::ToggleWatch(location) => {
                let is_watched = !self.choices.watches.remove(&location);
                self.choices.watches.extend(is_watched.then_some(location));
                self.notice = Some(Notice::Watching(location, is_watched));
            }
            Command::GoToWriter(location) => self.start_tracing(Traced::Value(location)),
            Command::GoToWriterOfText(addresses) => self.start_tracing(Traced::Text(addresses)),
            Command::Change(location, value, kind) => {
                self.pause();
                self.notice = self.history.change(location, value, kind).err().map(Notice::Problem);
            }
            Command::ToggleHexadecimal => self.choices.is_hexadecimal ^= true,
            Command::Give(text) => self.give(&text, false),
            Command::EndInput(text) => self.give(&text, true),
            Command::DropUnread if self.input_is_typed => self.history.drop_unread(),
            Command::DropUnread => {}
        }
    }

    fn give(&mut self, text: &str, is_the_last: bool) {
        let problem = if self.history.input_has_ended() {
            "the program's input has already ended, or comes from a file"
        } else if self.history.unread().len() + text.len() > MOST_UNREAD {
            "that is more than the 16 MiB of input that may wait"
        } else {
            self.history.give(text, is_the_last);
            return self.go_on_after_input();
        };
        self.notice = Some(Notice::Problem(problem.to_owned()));
    }

    pub fn speed(&self) -> u32 {
        SPEEDS[USUAL_SPEED.saturating_add_signed(self.choices.speed)]
    }

    /// The row of the next instruction, or of the one that faulted.
    pub fn current_row(&self) -> Option<Row> {
        let run = &self.history.now.run;
        self.listing()
            .row(run.position())
            .filter(|_| run.finding().is_some() || run.machine.exit_status().is_none())
    }

    /// The row of a line of `file` by its number, of a line elsewhere as `lib.ez:7`, or of a label's instruction.
    pub fn row_named(&self, text: &str, file: usize) -> Result<Row, String> {
        let (text, listing) = (text.trim(), &self.program);
        let (name, number) =
            text.rsplit_once(':').map_or((None, text), |(name, number)| (Some(name), number));
        let Ok(number) = number.parse::<usize>() else {
            return self.row_of_label(text.trim_end_matches(':'));
        };
        let file = match name {
            None => file,
            Some(name) => (0..listing.files())
                .find(|&file| Path::new(listing.name(file)).ends_with(name))
                .ok_or_else(|| format!("the program has no file {}", quoted(name)))?,
        };
        match listing.length(file) {
            length if (1..=length).contains(&number) => Ok(Row { file, line: number - 1 }),
            length => Err(format!("there is no line {number}; the last is {length}")),
        }
    }

    pub fn row_of_label(&self, name: &str) -> Result<Row, String> {
        let Loaded { language, sources, .. } = self.loaded;
        let Some(span) = labels::definition(&labels::mentions_of(name, language, sources)) else {
            return Err(format!("the program has no label {}", quoted(name)));
        };
        let row = Row { file: span.file as usize, line: sources.line_number(span) - 1 };
        self.program.instruction_from(row).ok_or_else(|| format!("no instruction follows {}", quoted(name)))
    }

    /// Whether the checks have found a mistake, and name this row among its causes.
    pub fn is_cause(&self, row: Row) -> bool {
        let finding = self.history.now.run.finding();
        finding
            .iter()
            .flat_map(|finding| &finding.causes)
            .any(|cause| self.listing().row(cause.at) == Some(row))
    }

    /// Where the next step lands, unless that is simply the next instruction.
    pub fn landing_row(&self) -> Option<Row> {
        let (row, next) = (self.current_row()?, self.history.next().run);
        let landing = self.program.row(next.position()).filter(|_| next.stop.is_none())?;
        (Some(landing) != self.program.instruction_from(Row { line: row.line + 1, ..row })).then_some(landing)
    }
}

/// An index into [`SPEEDS`].
const USUAL_SPEED: usize = 3;

#[cfg(test)]
mod tests;
