//! A run that goes on a slice at a time, and pauses where it needs input that has not been typed.
//!
//! A page that is opened from a file has no way to make a worker wait. So a step that wants more input is undone, and
//! taken again once there is some.

use gfsc_runtime::fault::{Fault, Stop};
use gfsc_runtime::io::Console;

use super::SLICE;
use super::protocol::{self, End, Line, LineCount, Place, Progress, Typed};
use crate::lang::Loaded;
use crate::tools::debugger::{Clock, History, Listing, Row, Setup};
use crate::tools::profile::lines;
use crate::tools::run::{Held, Reading, Run};

/// A slice also ends once it has written this many bytes.
const MOST_OUTPUT: usize = 64 << 10;

pub struct Running<'a> {
    now: State<'a>,
    input: Vec<u8>,
    input_has_ended: bool,
    is_waiting: bool,
}

#[derive(Clone)]
struct State<'a> {
    run: Run<'a>,
    reading: Reading,
    /// What has been written in this slice.
    output: Vec<u8>,
}

impl<'a> Running<'a> {
    pub fn new(loaded: &'a Loaded, Setup { input, checks, .. }: Setup, is_counted: bool) -> Self {
        let run = Run::with_checks(loaded, None, checks);
        let run = if is_counted { run.metered(None) } else { run };
        Self {
            now: State { run, reading: Reading::default(), output: Vec::new() },
            input_has_ended: input.is_some() || !loaded.language.reads,
            input: input.unwrap_or_default(),
            is_waiting: false,
        }
    }

    /// Goes on from where the debugger is, with the same input.
    pub fn ahead_of(history: &History<'a>) -> Self {
        let mut run = history.now.run.clone();
        run.tracker.take_if(|tracker| !tracker.is_checking);
        Self {
            input: history.input().to_vec(),
            input_has_ended: history.input_has_ended() || !run.loaded.language.reads,
            is_waiting: false,
            now: State { run, reading: history.now.reading, output: Vec::new() },
        }
    }

    pub fn run(&self) -> &Run<'a> {
        &self.now.run
    }

    pub fn can_go_on(&self) -> bool {
        self.now.run.stop.is_none() && !self.is_waiting
    }

    pub fn give(&mut self, typed: &Typed) {
        if !self.input_has_ended {
            self.input.extend(typed.text.bytes());
            (self.input_has_ended, self.is_waiting) = (typed.is_the_last, false);
        }
    }

    /// Runs for one slice, and gives what that wrote.
    pub fn advance(&mut self, clock: Clock<'_>) -> Vec<u8> {
        let (start, deadline) = ((!self.input_has_ended).then(|| self.now.clone()), clock() + SLICE);
        while self.can_go_on() && self.now.output.len() < MOST_OUTPUT && clock() < deadline {
            let before = self.now.run.steps.taken;
            if !self.take(Run::advance) {
                self.now = start.expect("input that has ended is never waited for");
                self.stop_short_of_input(before);
                break;
            }
        }
        std::mem::take(&mut self.now.output)
    }

    /// Goes on to just before the step that lacks input, which is in the batch after `before` steps.
    fn stop_short_of_input(&mut self, before: u64) {
        while self.now.run.steps.taken < before {
            self.take(Run::advance);
        }
        while self.can_go_on() {
            let last_good = self.now.clone();
            if !self.take(Run::step) {
                (self.now, self.is_waiting) = (last_good, true);
            }
        }
    }

    /// Says whether there was input enough. If not, the state is wrong, since the program took it for the end.
    fn take(&mut self, steps: fn(&mut Run<'a>, &mut dyn Console)) -> bool {
        let State { run, reading, output } = &mut self.now;
        steps(run, &mut Held { input: &self.input, reading, output });
        self.input_has_ended || reading.looked_at <= self.input.len()
    }

    pub fn counts(&self) -> Vec<LineCount> {
        let (run, listing) = (&self.now.run, Listing::of(self.now.run.loaded));
        let lines = lines::of(run.loaded, run.meter().map_or(&[], |meter| &meter.counts));
        let count = |line: &lines::Line<'_>| {
            Some(LineCount { place: place(&listing, listing.row(line.position)?), count: line.counts.steps })
        };
        lines.iter().filter_map(count).collect()
    }

    pub fn progress(&self, output: Vec<u8>) -> Progress {
        let run = &self.now.run;
        let end = run.stop.as_ref().and_then(|_| end(run, &Listing::of(run.loaded)));
        Progress { output, steps: run.steps.taken, is_waiting: self.is_waiting, end }
    }
}

/// How a run has ended, if it has.
pub fn end(run: &Run<'_>, listing: &Listing) -> Option<End> {
    let at = |position| listing.row(position).map(|row| place(listing, row));
    let stop = run.stop.as_ref()?;
    let mut end = End { status: stop.status(), report: run.report(), fault: None };
    if let Stop::Fault(Fault(text)) = stop {
        let causes = run.finding().into_iter().flat_map(|finding| &finding.causes);
        let causes = causes.map(|cause| Line { text: cause.text.clone(), place: at(cause.at) }).collect();
        end.fault = Some(protocol::Fault { text: text.clone(), place: at(run.position()), causes });
    }
    Some(end)
}

/// The page knows a file by its name.
pub fn place(listing: &Listing, row: Row) -> Place {
    Place { file: listing.name(row.file).into(), line: row.line }
}
