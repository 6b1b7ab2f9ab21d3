//! An interpreted program's input and output.

use std::io::{self, BufRead, BufReader, Read, Write};

use gfsc_runtime::io::{Console, Input, Output};

use super::Run;
use crate::base::text::reason;

#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    #[error("cannot read the input: {}", reason(.0))]
    Read(io::Error),
    #[error("cannot write the output: {}", reason(.0))]
    Write(io::Error),
}

pub struct Streams<R, W> {
    input: BufReader<R>,
    has_ended: bool,
    pub output: W,
    error: Option<StreamError>,
}

impl<R: Read, W: Write> Streams<R, W> {
    pub fn new(input: R, output: W) -> Self {
        Self { input: BufReader::new(input), has_ended: false, output, error: None }
    }

    /// Calls `step` until the run ends or a stream fails. Once one has, nothing more is read or written.
    pub fn finish<'a>(
        &mut self,
        run: &mut Run<'a>,
        step: impl FnMut(&mut Run<'a>, &mut dyn Console),
    ) -> Result<(), StreamError> {
        self.finish_unless(|| false, run, step)
    }

    /// The same, but it leaves the run unfinished once that `is_abandoned`.
    pub fn finish_unless<'a>(
        &mut self,
        is_abandoned: impl Fn() -> bool,
        run: &mut Run<'a>,
        mut step: impl FnMut(&mut Run<'a>, &mut dyn Console),
    ) -> Result<(), StreamError> {
        while run.stop.is_none() && self.error.is_none() && !is_abandoned() {
            step(run, self);
        }
        self.flush();
        self.error.take().map_or(Ok(()), Err)
    }

    fn flush(&mut self) {
        if let Err(error) = self.output.flush() {
            self.error.get_or_insert(StreamError::Write(error));
        }
    }
}

impl<R: Read, W: Write> Input for Streams<R, W> {
    fn peek(&mut self) -> Option<u8> {
        while self.input.buffer().is_empty() && !self.has_ended && self.error.is_none() {
            // A prompt has to be seen before its answer is waited for.
            self.flush();
            match self.input.fill_buf() {
                Ok(bytes) => self.has_ended = bytes.is_empty(),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.has_ended, self.error) = (true, Some(StreamError::Read(error))),
            }
        }
        self.input.buffer().first().copied()
    }

    fn advance(&mut self) {
        self.input.consume(1);
    }
}

impl<R: Read, W: Write> Output for Streams<R, W> {
    fn write(&mut self, bytes: &[u8]) {
        if self.error.is_none() {
            self.error = self.output.write_all(bytes).err().map(StreamError::Write);
        }
    }
}
