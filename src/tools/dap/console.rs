//! The program's output and input, in the client's console.
//!
//! A console cannot take text back. So it keeps the output of the furthest point that the run has reached, and steps
//! that are taken again print nothing.

use dapts::{IEvent, OutputEventCategory};

use super::wire::Outbox;
use crate::base::text::{counted, with_line_feeds};
use crate::tools::debugger::{Command, Debugger, Notice};

/// After this many bytes between two stops, the output waits for the next. An editor that is flooded cannot even pause.
const MOST_IN_ONE_MOTION: usize = 1 << 20;
/// The line that stands for the key, which a console does not have.
const END_OF_INPUT: &str = "^D";

/// An event of our own, on which the extension for VS Code gives the console the focus.
struct WaitingForInput;

impl IEvent for WaitingForInput {
    const EVENT: &'static str = "gfsc/waitingForInput";
    type Body = ();
}

#[derive(Default)]
pub struct Console {
    /// How many bytes of the output have been dealt with, and how many had been when the program last set off.
    printed: usize,
    printed_before_motion: usize,
    is_holding_back: bool,
    /// How many values the user had changed in the run that printed them.
    changes: usize,
    /// Whether the user has been asked for input since the program last set off, and since the last line was given.
    has_explained: bool,
    has_asked: bool,
}

impl Console {
    /// Giving a value makes another run of it from there on, and so does going back past that step.
    pub fn note_changes(&mut self, debugger: &Debugger<'_>, outbox: &mut Outbox) {
        let (changes, written) = (debugger.history.changes(), debugger.history.now.output.len());
        if std::mem::replace(&mut self.changes, changes) != changes && written < self.printed {
            outbox.say("The run has changed, so its output from here on is printed again.");
            (self.printed, self.printed_before_motion) = (written, written);
        }
    }

    /// The program is about to set off.
    pub fn note_motion(&mut self) {
        self.printed_before_motion = self.printed;
        (self.is_holding_back, self.has_explained, self.has_asked) = (false, false, false);
    }

    pub fn catch_up(&mut self, debugger: &Debugger<'_>, outbox: &mut Outbox) {
        if !debugger.is_moving() || self.printed - self.printed_before_motion < MOST_IN_ONE_MOTION {
            self.print(debugger, outbox);
        } else if !std::mem::replace(&mut self.is_holding_back, true) {
            outbox.say("That is a lot of output. The latest of the rest is shown when the program stops.");
        }
        if debugger.is_waiting && !std::mem::replace(&mut self.has_asked, true) {
            if !std::mem::replace(&mut self.has_explained, true) {
                outbox.say(&format!(
                    "Type the program's input in this console. A line of {END_OF_INPUT} ends it."
                ));
            }
            outbox.tell::<WaitingForInput>(());
        }
    }

    fn print(&mut self, debugger: &Debugger<'_>, outbox: &mut Outbox) {
        let now = &debugger.history.now;
        let Some(unprinted) = now.output.len().checked_sub(self.printed) else { return };
        let mut bytes = now.output.last(unprinted);
        if bytes.len() < unprinted {
            outbox.say(&format!("[{} of output left out]", counted(unprinted - bytes.len(), "byte")));
        }
        // A program that prints bytes may be in the middle of a character.
        let unfinished = if now.run.stop.is_none() { unfinished_character(&bytes) } else { 0 };
        bytes.truncate(bytes.len() - unfinished);
        self.printed = now.output.len() - unfinished;
        outbox.print(OutputEventCategory::Stdout, String::from_utf8_lossy(&bytes).into_owned());
    }

    pub fn give(&mut self, line: &str, debugger: &mut Debugger<'_>) -> Result<(), String> {
        self.has_asked = false;
        let text = with_line_feeds(line);
        debugger.obey(match text.trim() {
            END_OF_INPUT => Command::EndInput(String::new()),
            _ => Command::Give(format!("{}\n", text.strip_suffix('\n').unwrap_or(&text))),
        });
        match debugger.notice.take_if(|notice| matches!(notice, Notice::Problem(_))) {
            Some(Notice::Problem(problem)) => Err(problem),
            _ => Ok(()),
        }
    }
}

/// How many bytes at the end could be the start of a character in UTF-8.
fn unfinished_character(bytes: &[u8]) -> usize {
    let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    match str::from_utf8(tail) {
        Err(error) if error.error_len().is_none() => tail.len(),
        _ => 0,
    }
}
