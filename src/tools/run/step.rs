//! One step of a [traced](Run::traced) run, with all that it did.

use gfsc_runtime::io::{Console, Input, Output};

use super::Run;
use super::site::Site;
use crate::base::text::shortened;
use crate::lang::Description;
use crate::machine::probe::Accesses;

pub struct Step<'a> {
    pub site: Site<'a>,
    pub description: Description,
    pub accesses: Accesses,
    pub output: Vec<u8>,
}

impl<'a> Step<'a> {
    /// `None` if the run has ended, or its step limit forbids another.
    pub fn take(run: &mut Run<'a>, console: &mut dyn Console) -> Option<Self> {
        let (site, description, taken) =
            (Site::of(run.loaded, run.position()), run.describe(), run.steps.taken);
        let mut recorder = Recorder { console, written: Vec::new() };
        run.step(&mut recorder);
        let accesses = run.accesses().cloned().unwrap_or_default();
        (run.steps.taken > taken).then_some(Self { site, description, accesses, output: recorder.written })
    }

    /// The start of its output, on one line.
    pub fn spelt_output(&self) -> String {
        shortened(&String::from_utf8_lossy(&self.output).replace('\n', "\\n"), 40)
    }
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
