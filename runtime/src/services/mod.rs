//! The functions that compiled code calls, which [`crate::with_services`] lists.
//!
//! Each is written once, as a method of [`Services`] over a [`Host`]. One host is an executable, and the other is the
//! compiler's interpreter of IR. A service never ends the run itself: it returns a [`Halt`], and the host acts on that
//! once the service has let go of everything.

#![allow(missing_docs, reason = "the list documents each service")]

mod common;
mod ezasm;
mod fake;
mod gfs;
mod list;
mod minimips;
mod region;

use alloc::string::String;

pub use region::Region;

use crate::fault::{Fault, Stop};
use crate::io::{Input, Output};

/// Where a program runs. Only an executable has a use for the methods that do nothing by default.
pub trait Host: Input + Output {
    /// Whether the program has written anything since it last started.
    fn has_written(&self) -> bool;

    /// Has an unfinished last line get its newline, however the run ends.
    fn end_last_line(&mut self);

    /// Rewinds both streams. Output that was already written is not written a second time.
    fn start_again(&mut self);

    /// Writes `value`, after a newline if one is asked for.
    fn write_line_and_integer(&mut self, newline: bool, value: i64) {
        if newline {
            self.write(b"\n");
        }
        self.write_integer(value);
    }

    /// Takes the address of the replay's code, and keeps all input from now on.
    fn prepare_replay(&mut self, _entry: usize) {}

    /// Whether the input seems to have ended only because no more of it can be kept for the replay.
    fn has_kept_too_much(&self) -> bool {
        false
    }

    /// Takes input from the file that the first argument names, if there is one.
    fn open_input(&mut self) {}

    /// Tells a test that the program has taken one of the paths in [`crate::slow_path`].
    fn note_slow_path(&mut self, _note: &str) {}

    /// Tells a grader how many steps the program has taken.
    fn note_steps(&mut self, _steps: i64) {}
}

/// What the services remember from one call to the next.
pub struct State {
    latest_integer: i64,
    has_entered_general_copy: bool,
    ezasm: ezasm::State,
    wide: Option<gfs::Wide>,
}

impl State {
    /// The state before the program starts.
    pub const NEW: Self =
        Self { latest_integer: 0, has_entered_general_copy: false, ezasm: ezasm::State::NEW, wide: None };
}

/// All that a service can reach, besides the regions that it is given.
pub struct Services<'a, H> {
    pub host: &'a mut H,
    pub state: &'a mut State,
}

/// What a service gives back. `R` is the kind of replay that the list allows it to ask for.
pub type Outcome<T = (), R = NoReplay> = Result<T, Halt<R>>;

/// Why compiled code does not go on after a service.
pub enum Halt<R> {
    /// The program has finished, with this status.
    Exit(u8),
    /// The run ends at the instruction with this position.
    Stop(Stop, usize),
    /// The run ends at a mini-MIPS word that the program wrote itself. The address's source line would be the
    /// wrong one to show.
    StopInNewCode { stop: Stop, address: usize, instruction: String, program_length: usize },
    /// The program has to start again in its replay.
    Replay(R),
    /// Something that the compiler was sure of has turned out false.
    Bug,
}

/// A request for a replay.
pub struct Replay;

/// A request for a replay from a service that reads input. Such a service asks only if a replay has been
/// prepared.
pub struct PreparedReplay;

/// This type has no values, so a service that returns it cannot ask for a replay.
pub enum NoReplay {}

/// Gives a fault the position of its instruction.
fn at<R>(position: usize) -> impl Fn(Fault) -> Halt<R> {
    move |fault| Halt::Stop(fault.into(), position)
}

impl<H: Host> Services<'_, H> {
    /// Writes whatever output the services still hold back. The host calls it when a run ends.
    pub fn finish(&mut self) {
        self.state.ezasm.printer.settle(self.host);
    }

    /// The outcome of an instruction that has read input. A `result` that saw the input end early is not used.
    #[inline]
    fn after_reading<T>(&self, position: usize, result: Result<T, Fault>) -> Outcome<T, PreparedReplay> {
        if self.host.has_kept_too_much() {
            return Err(Halt::Replay(PreparedReplay));
        }
        result.map_err(at(position))
    }
}
