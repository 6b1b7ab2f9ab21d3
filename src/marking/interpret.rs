//! Runs a program in its reference interpreter, within a case's limits.

use std::io;

use super::host::Processor;
use super::judge::{Cause, Ending, Finished, Limits};
use crate::tools::run::{Run, Streams};

/// It fails only if marking is interrupted.
pub fn within(
    limits: Limits,
    run: &mut Run<'_>,
    input: &[u8],
    processor: &dyn Processor,
) -> io::Result<Ending> {
    // One byte more than the limit is enough to tell, however much a batch of steps writes.
    let mut streams =
        Streams::new(input, Capped { bytes: Vec::new(), room: limits.output_bytes.saturating_add(1) });
    let started = processor.now();
    let thread_time_before = processor.thread_time();
    loop {
        if streams.output.room == 0 {
            streams.output.bytes.pop();
            return Ok(Ending::TooMuchOutput(streams.output.bytes));
        }
        if let Some(stop) = &run.stop {
            return Ok(Ending::Finished(Finished {
                cause: Cause::of(stop),
                status: stop.status(),
                output: streams.output.bytes,
                report: run.report(),
                steps: Some(run.steps.taken),
            }));
        }
        if processor.is_interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        // Elapsed time is never less than processor time, and is much quicker to ask for.
        if processor.now() - started > limits.processor_time
            && processor.thread_time().saturating_sub(thread_time_before) > limits.processor_time
        {
            return Ok(Ending::OutOfTime(streams.output.bytes));
        }
        run.advance(&mut streams);
    }
}

/// Output that drops whatever it has no room for.
struct Capped {
    bytes: Vec<u8>,
    room: usize,
}

impl io::Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = &bytes[..bytes.len().min(self.room)];
        self.bytes.extend(kept);
        self.room -= kept.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
