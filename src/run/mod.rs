//! Running a program in its reference interpreter.

pub mod blame;
pub mod dump;
mod streams;
pub mod trace;

use gfsc_runtime::fault::{Steps, Stop};
use gfsc_runtime::io::Console;

pub use streams::{StreamError, Streams};

use crate::lang::{Description, Loaded, Machine, Place};

const BATCH: u64 = 256;

/// A reference interpreter at work.
pub struct Run<'a> {
    pub loaded: &'a Loaded,
    pub machine: Box<dyn Machine + 'a>,
    pub steps: Steps,
    /// Why it has ended, once it has.
    pub stop: Option<Stop>,
}

impl Clone for Run<'_> {
    fn clone(&self) -> Self {
        Self { machine: self.machine.snapshot(), stop: self.stop.clone(), ..*self }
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
        }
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
        let Steps { taken, limit } = &mut self.steps;
        self.stop = match limit.map_or(most, |limit| most.min(limit - *taken)) {
            0 => Some(Stop::StepLimit(*taken)),
            allowed => match self.machine.take_steps(console, allowed, taken) {
                Ok(()) => self.machine.exit_status().map(Stop::Exit),
                Err(fault) => Some(fault.into()),
            },
        };
        if self.stop.is_some() {
            self.machine.finish(console);
        }
    }

    /// The instruction that is next, or that has faulted.
    pub fn place(&self) -> Option<Place> {
        self.machine.changed_place().or_else(|| self.loaded.program.place(self.machine.position()))
    }

    pub fn describe(&self) -> Description {
        self.loaded.describe(self.place().as_ref())
    }

    pub fn status(&self) -> Option<u8> {
        self.stop.as_ref().map(Stop::status)
    }

    /// What an executable would now write on standard error.
    pub fn report(&self) -> String {
        let description = self.describe();
        self.stop
            .as_ref()
            .map(|stop| stop.report(&description.location, &description.text))
            .unwrap_or_default()
    }
}

#[cfg(test)]
pub mod testing {
    use std::path::{Path, PathBuf};

    use super::*;
    use crate::lang::{Settings, load};
    use crate::source::{Files, SourceFile};

    struct NoFiles;

    impl Files for NoFiles {
        fn canonical(&self, _: &Path) -> Option<PathBuf> {
            None
        }

        fn is_file(&self, _: &Path) -> bool {
            false
        }

        fn read(&self, _: &Path) -> Result<SourceFile, String> {
            Err("there are no files".to_owned())
        }
    }

    pub fn loaded(name: &str, text: &str) -> Loaded {
        let file = SourceFile { name: name.to_owned(), path: None, bytes: text.into() };
        load(&file, &Settings::default(), &NoFiles)
            .unwrap_or_else(|refusal| panic!("{}", refusal.render(false)))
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
