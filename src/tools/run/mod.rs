//! Running a program in its reference interpreter.

pub mod dump;
mod explain;
mod held;
mod repeats;
pub mod site;
mod step;
mod streams;
pub mod trace;

use gfsc_runtime::fault::{Fault, Steps, Stop};
use gfsc_runtime::io::Console;

pub use held::{Held, Reading};
pub use streams::{StreamError, Streams};

use repeats::Repeats;

use crate::ir::Position;
use crate::lang::common::naming;
use crate::lang::{Description, Loaded};
use crate::machine::meter::{Cache, Meter, Shape};
use crate::machine::probe::{Accesses, Probe};
use crate::machine::shadow::{Finding, Kind, Tracker};
use crate::machine::{Batch, Location, Machine, Place, Value};

const BATCH: u64 = 256;

/// A reference interpreter at work.
pub struct Run<'a> {
    pub loaded: &'a Loaded,
    pub machine: Box<dyn Machine + 'a>,
    pub steps: Steps,
    /// Why it has ended, once it has.
    pub stop: Option<Stop>,
    /// For `--checks` and the debugger. A plain run has none, and is not slowed.
    pub tracker: Option<Box<Tracker>>,
    instrument: Instrument,
    repeats: Repeats<'a>,
}

/// What is told of each step. Only a meter works without a tracker.
#[derive(Clone)]
enum Instrument {
    None,
    Meter(Box<Meter>),
    Cache(Box<Cache>),
    Accesses(Accesses),
}

impl Clone for Run<'_> {
    fn clone(&self) -> Self {
        let (stop, tracker, repeats) = (self.stop.clone(), self.tracker.clone(), self.repeats.clone());
        Self {
            machine: self.machine.snapshot(),
            instrument: self.instrument.clone(),
            stop,
            tracker,
            repeats,
            ..*self
        }
    }
}

impl<'a> Run<'a> {
    pub fn new(loaded: &'a Loaded, step_limit: Option<u64>) -> Self {
        let machine = loaded.program.machine();
        Self {
            loaded,
            stop: machine.exit_status().map(Stop::Exit),
            machine,
            steps: Steps { taken: 0, limit: step_limit },
            tracker: None,
            instrument: Instrument::None,
            repeats: Repeats::default(),
        }
    }

    /// One that keeps track of where its values come from. If it `is_checking`, a likely mistake is a fault.
    pub fn tracked(loaded: &'a Loaded, step_limit: Option<u64>, is_checking: bool) -> Self {
        Self { tracker: Some(Box::new(loaded.program.tracker(is_checking))), ..Self::new(loaded, step_limit) }
    }

    /// With or without `--checks`.
    pub fn with_checks(loaded: &'a Loaded, step_limit: Option<u64>, checks: bool) -> Self {
        if checks { Self::tracked(loaded, step_limit, true) } else { Self::new(loaded, step_limit) }
    }

    /// The same run, which counts what it does from here on.
    pub fn metered(self, cache: Option<Shape>) -> Self {
        let program = &self.loaded.program;
        let meter =
            Meter::new(program.positions(), &self.loaded.conventions(), &program.plain_jumps(), cache);
        Self { instrument: Instrument::Meter(Box::new(meter)), ..self }
    }

    /// A tracked one that keeps what its latest step has read and written.
    pub fn traced(loaded: &'a Loaded, step_limit: Option<u64>, checks: bool) -> Self {
        Self {
            instrument: Instrument::Accesses(Accesses::default()),
            ..Self::tracked(loaded, step_limit, checks)
        }
    }

    /// A tracked one for the debugger, which goes back by copying it. So it has no counts that grow with the program.
    pub fn debugged(loaded: &'a Loaded, checks: bool, cache: Option<Shape>) -> Self {
        let cache = cache.map(|shape| Box::new(Cache::new(shape, loaded.conventions().stride)));
        Self {
            instrument: cache.map_or(Instrument::None, Instrument::Cache),
            ..Self::tracked(loaded, None, checks)
        }
    }

    pub fn meter(&self) -> Option<&Meter> {
        if let Instrument::Meter(meter) = &self.instrument { Some(meter) } else { None }
    }

    pub fn cache(&self) -> Option<&Cache> {
        if let Instrument::Cache(cache) = &self.instrument { Some(cache) } else { None }
    }

    pub fn accesses(&self) -> Option<&Accesses> {
        if let Instrument::Accesses(accesses) = &self.instrument { Some(accesses) } else { None }
    }

    /// Takes one step, unless the run has ended. An instruction that faults counts as a step.
    pub fn step(&mut self, console: &mut dyn Console) {
        self.take_steps(console, 1);
    }

    /// Takes many steps, but few enough that a caller can still look at the clock between them.
    pub fn advance(&mut self, console: &mut dyn Console) {
        self.take_steps(console, BATCH);
    }

    fn take_steps(&mut self, console: &mut dyn Console, most: u64) {
        if self.stop.is_some() {
            return;
        }
        let Steps { taken, limit } = self.steps;
        self.stop = match limit.map_or(most, |limit| most.min(limit - taken)) {
            0 => Some(Stop::StepLimit(taken)),
            allowed => match self.execute(console, allowed) {
                Ok(()) => self.machine.exit_status().map(Stop::Exit),
                Err(fault) => Some(fault.into()),
            },
        };
        if self.stop.is_some() {
            self.machine.finish(console);
        }
    }

    fn execute(&mut self, console: &mut dyn Console, most: u64) -> Result<(), Fault> {
        let (machine, taken) = (&mut *self.machine, &mut self.steps.taken);
        let Some(tracker) = self.tracker.as_deref_mut() else {
            return match &mut self.instrument {
                Instrument::Meter(meter) => machine.take_metered_steps(meter, Batch { console, most, taken }),
                _ => machine.take_steps(Batch { console, most, taken }),
            };
        };
        let probe: Option<&mut dyn Probe> = match &mut self.instrument {
            Instrument::None => None,
            Instrument::Meter(meter) => Some(&mut **meter),
            Instrument::Cache(cache) => Some(&mut **cache),
            Instrument::Accesses(accesses) => Some(accesses),
        };
        let result = machine.take_tracked_steps(
            tracker,
            probe,
            &self.repeats.landmark,
            Batch { console, most, taken },
        );
        if tracker.is_checking
            && result.is_ok()
            && machine.exit_status().is_none()
            && let Some(period) = self.repeats.look(machine, tracker, *taken)
        {
            let finding = repeats::finding(machine, tracker, period);
            tracker.find(|_| finding);
        }
        let message = match (&tracker.finding, &result) {
            (Some(finding), _) => &finding.message,
            (None, Err(Fault(text))) if tracker.is_checking => text,
            (None, _) => return result,
        };
        Err(Fault(explain::message(message, self.loaded, tracker)))
    }

    /// Changes a value from outside the program, or says why that cannot be done.
    pub fn change(&mut self, location: Location, value: &Value, kind: Kind) -> Result<(), String> {
        if self.stop.is_some() {
            return Err("the program has ended, so step back first".to_owned());
        }
        self.machine.change(location, value)?;
        if let Some(tracker) = &mut self.tracker {
            tracker.preset(location, kind);
        }
        Ok(())
    }

    pub fn finding(&self) -> Option<&Finding> {
        self.tracker.as_ref()?.finding.as_deref()
    }

    /// The instruction that is next, or that has faulted.
    pub fn position(&self) -> Position {
        self.finding().map_or_else(|| self.machine.position(), |finding| finding.at)
    }

    pub fn place(&self) -> Option<Place> {
        let changed = self.machine.changed_place().filter(|_| self.position() == self.machine.position());
        changed.or_else(|| self.loaded.program.place(self.position()))
    }

    pub fn describe(&self) -> Description {
        self.loaded.describe(self.place().as_ref())
    }

    /// A value that `location` has just been given, as a float if it is known to be one.
    pub fn spelt(&self, location: Location, value: &Value) -> String {
        match &self.tracker {
            Some(tracker) => naming::spelt(&tracker.conventions, value, tracker.kind_at(location)),
            None => value.brief(),
        }
    }

    pub fn status(&self) -> Option<u8> {
        self.stop.as_ref().map(Stop::status)
    }

    /// What an executable would now write on standard error, and what the checks add to that.
    pub fn report(&self) -> String {
        let (Some(stop), description) = (&self.stop, self.describe()) else { return String::new() };
        let report = stop.report(&description.location, &description.text);
        match self.tracker.as_deref() {
            Some(tracker) if tracker.is_checking && !report.is_empty() => {
                report + &explain::report(self.loaded, tracker)
            }
            _ => report,
        }
    }
}

#[cfg(test)]
pub mod testing {
    use super::*;
    use crate::base::diagnostic::Refusal;
    use crate::base::source::{NoFiles, SourceFile};
    use crate::lang::Settings;
    use crate::lang::load;

    pub fn try_loading(name: &str, text: &str) -> Result<Loaded, Refusal> {
        let file = SourceFile { name: name.to_owned(), path: None, bytes: text.into() };
        load(&file, &Settings::default(), &NoFiles)
    }

    pub fn loaded(name: &str, text: &str) -> Loaded {
        try_loading(name, text).unwrap_or_else(|refusal| panic!("{}", refusal.render(false)))
    }

    /// The registers and memory at the end of a run.
    pub fn state_after(name: &str, text: &str) -> String {
        let loaded = loaded(name, text);
        let mut run = Run::new(&loaded, None);
        Streams::new(&[][..], Vec::new()).finish(&mut run, Run::advance).unwrap();
        let registers: String =
            run.machine.registers().iter().map(|(name, value)| format!("{name}={value} ")).collect();
        let cells: Vec<_> =
            run.machine.memory().iter().flat_map(|run| &run.values).map(ToString::to_string).collect();
        format!("{registers}[{}]", cells.join(" "))
    }
}
