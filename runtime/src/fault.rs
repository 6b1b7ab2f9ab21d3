//! How a run that goes wrong is reported, by executables and interpreters alike.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::fmt::Display;

/// The exit status when a file or a stream fails.
pub const FAILURE_STATUS: u8 = 1;
/// The exit status of a program that faulted.
pub const FAULT_STATUS: u8 = 70;
/// The exit status of a program that reached its step limit.
pub const STEP_LIMIT_STATUS: u8 = 124;
/// The exit status when gfsc, or what it has compiled, finds that gfsc has a bug. A panic has the same.
pub const BUG_STATUS: u8 = 101;

/// What follows the place in the report of a fault.
pub const FAULT_MARK: &str = ": fault: ";
/// What follows the place in the report of a step limit.
pub const STEP_LIMIT_MARK: &str = ": stopped: ";

/// With this variable in its environment, an executable that has a step limit writes [`STEPS_NOTE`] and its
/// number of steps to standard error as it exits. That is for gfsc's own use.
pub const STEPS_VARIABLE: &str = "GFSC_STEPS";
/// What comes before the number of steps.
pub const STEPS_NOTE: &str = "steps: ";

/// Ends the wording of a fault whose cause `--checks` would point to.
#[macro_export]
macro_rules! or_try_checks {
    ($text:literal) => {
        concat!($text, " (`gfsc run --checks` looks for the cause)")
    };
}
/// The ending that [`or_try_checks`] adds.
pub const TRY_CHECKS: &str = or_try_checks!("");

/// A zero divisor, in every language.
pub const DIVISION_BY_ZERO: Message = Message("division of {0} by zero");
/// The one signed division that overflows, in the languages where it faults.
pub const QUOTIENT_TOO_LARGE: Message = Message("-2147483648 divided by -1 does not fit in 32 bits");

/// The wording of a fault. `{0}` and `{1}` stand for values, and `{s}` is a plural ending for the last one.
///
/// It is a template, not a function, so that compiled code can carry it as data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Message<'a>(pub &'a str);

impl Message<'_> {
    /// The same as [`Message::with`]. A hot loop that calls this can keep its numbers in registers.
    #[cold]
    #[inline(never)]
    pub fn with_numbers(self, first: i64, second: i64) -> Fault {
        self.with(&[&first, &second])
    }

    /// The fault with these values filled in.
    #[cold]
    pub fn with(self, values: &[&dyn Display]) -> Fault {
        let values: Vec<String> = values.iter().map(ToString::to_string).collect();
        let mut pieces = self.0.split('{');
        let mut text = String::from(pieces.next().unwrap_or_default());
        let mut latest = "";
        for piece in pieces {
            match piece.as_bytes() {
                [b's', b'}', ..] if latest == "1" => {}
                [b's', b'}', ..] => text.push('s'),
                [digit @ b'0'..=b'9', b'}', ..] => {
                    latest = values.get(usize::from(digit - b'0')).map_or("", String::as_str);
                    text.push_str(latest);
                }
                _ => {}
            }
            text.push_str(piece.get(2..).unwrap_or_default());
        }
        Fault(text)
    }
}

/// What went wrong, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub String);

/// Why a run ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The program finished, with this exit status.
    Exit(u8),
    /// An instruction went wrong.
    Fault(Fault),
    /// The program was about to take more than this many steps.
    StepLimit(u64),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Stop::Fault(fault)
    }
}

impl Stop {
    /// The exit status.
    pub fn status(&self) -> u8 {
        match self {
            Stop::Exit(status) => *status,
            Stop::Fault(_) => FAULT_STATUS,
            Stop::StepLimit(_) => STEP_LIMIT_STATUS,
        }
    }

    /// The text for standard error, given where the run stopped and the instruction there.
    pub fn report(&self, location: &str, instruction: &str) -> String {
        let (mark, Fault(text)) = match self {
            Stop::Exit(_) => return String::new(),
            Stop::Fault(fault) => (FAULT_MARK, fault.clone()),
            Stop::StepLimit(limit) => {
                (STEP_LIMIT_MARK, Message("reached the limit of {0} step{s}").with(&[limit]))
            }
        };
        match instruction {
            "" => format!("{location}{mark}{text}\n"),
            _ => format!("{location}{mark}{text}\n    {instruction}\n"),
        }
    }
}

/// A limit on the number of steps, and how many have been taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    /// The steps taken so far.
    pub taken: u64,
    /// The most steps that may be taken.
    pub limit: Option<u64>,
}

impl Steps {
    /// The steps of compiled code that has `left` units of fuel out of `limit`. A negative limit stands for
    /// none.
    pub fn remaining(left: i64, limit: i64) -> Self {
        let limit = u64::try_from(limit).ok();
        Self { taken: limit.map_or(0, |limit| limit - left as u64), limit }
    }

    /// Counts the step that is about to be taken, unless it is one too many.
    #[inline]
    pub fn take(&mut self) -> Result<(), Stop> {
        if self.limit == Some(self.taken) {
            return Err(Stop::StepLimit(self.taken));
        }
        self.taken += 1;
        Ok(())
    }
}
