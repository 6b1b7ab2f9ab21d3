//! Input that is held in memory and may yet grow, for a run that cannot wait for someone to type.

use gfsc_runtime::io::{Input, Output};

/// How far a run has come in its input.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub consumed: usize,
    /// That part must stay the same, so that the steps so far can be repeated. It is past the end if a step wanted more.
    pub looked_at: usize,
}

pub struct Held<'a> {
    pub input: &'a [u8],
    pub reading: &'a mut Reading,
    pub output: &'a mut dyn Output,
}

impl Input for Held<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.reading.looked_at = self.reading.consumed + 1;
        self.input.get(self.reading.consumed).copied()
    }

    fn advance(&mut self) {
        self.reading.consumed += 1;
    }
}

impl Output for Held<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.output.write(bytes);
    }
}
