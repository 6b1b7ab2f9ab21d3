//! Runs a program within limits that do not depend on how busy the machine is.

use std::io;
use std::process::Stdio;
use std::time::{Duration, Instant};

use gfsc_runtime::fault::{STEPS_NOTE, STEPS_VARIABLE};
use gfsc_runtime::slow_path;

use crate::marking::judge::{Cause, Ending, Finished, Limits};
use crate::os::clock::Stopwatch;
use crate::os::executable::Executable;
use crate::os::files::Input;
use crate::os::watch::{self, Watch};
use crate::os::{interrupt, shortage};
use crate::tools::run::{Run, Streams};

/// How often a silent program is looked at.
const LOOK: Duration = Duration::from_millis(100);

/// The most that a worker has open: an executable, its input, and both ends of three pipes.
const DESCRIPTORS_EACH: usize = 8;

/// How many of the `wanted` there are descriptors for.
///
/// They are counted beforehand, because a file that cannot be opened would look like the student's error.
pub fn workers(wanted: usize) -> usize {
    (shortage::spare_descriptors(wanted * DESCRIPTORS_EACH) / DESCRIPTORS_EACH).max(1)
}

/// An error means that the machine or gfsc failed, and says nothing about the program.
pub fn run(executable: &Executable, input: Option<Input>, limits: Limits) -> io::Result<Ending> {
    let stdin = input.map_or_else(Stdio::null, |Input(file)| file.into());
    let mut command = executable.command();
    // A report is one short write at the very end, so its pipe cannot fill.
    command.stdin(stdin).stderr(Stdio::piped()).env(STEPS_VARIABLE, "1").env_remove(slow_path::VARIABLE);
    let mut watch = Watch::start(command, limits.processor_time)?;
    let output = collect(&mut watch, limits);
    if !output.as_ref().is_ok_and(|output| output.len() <= limits.output_bytes) {
        watch.program.kill()?;
    }
    let ended = watch.program.wait_with_output()?;
    let (mut output, said) = (output?, String::from_utf8_lossy(&ended.stderr));
    if output.len() > limits.output_bytes {
        output.truncate(limits.output_bytes);
        return Ok(Ending::TooMuchOutput(output));
    }
    let steps = said.strip_prefix(STEPS_NOTE).and_then(|number| number.parse().ok());
    let report = if steps.is_some() { String::new() } else { said.into_owned() };
    match ended.status.code().map(u8::try_from) {
        _ if watch::is_out_of_time(ended.status) => Ok(Ending::OutOfTime(output)),
        _ if report == gfsc_runtime::process::OUT_OF_MEMORY => Err(io::ErrorKind::OutOfMemory.into()),
        Some(Ok(status)) => match Cause::recognised(status, &report) {
            Some(cause) => Ok(Ending::Finished(Finished { cause, status, output, report, steps })),
            None => {
                let said = report.trim_end().trim_start_matches("error: ");
                Err(io::Error::other(format!("the executable failed with status {status}: {said}")))
            }
        },
        _ => Err(io::Error::other(format!("the program was stopped from outside ({})", ended.status))),
    }
}

/// The whole output, or what there is as soon as that is too much.
fn collect(watch: &mut Watch, limits: Limits) -> io::Result<Vec<u8>> {
    let (mut output, mut waited) = (Vec::new(), Duration::ZERO);
    while output.len() <= limits.output_bytes {
        if interrupt::is_pending() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        if waited > limits.elapsed_time() {
            let seconds = limits.elapsed_time().as_secs();
            return Err(io::Error::other(format!(
                "the machine gave the program too little time in {seconds} seconds"
            )));
        }
        let started = Instant::now();
        if !watch.read(&mut output, LOOK)? {
            break;
        }
        // A look that took longer than it should was one during which this process was suspended.
        waited += started.elapsed().min(LOOK);
    }
    Ok(output)
}

/// The same in the reference interpreter. It fails only for a signal.
pub fn interpret(run: &mut Run<'_>, input: &[u8], limits: Limits) -> io::Result<Ending> {
    // One byte more than the limit is enough to tell, however much a batch of steps writes.
    let mut streams =
        Streams::new(input, Capped { bytes: Vec::new(), room: limits.output_bytes.saturating_add(1) });
    let stopwatch = Stopwatch::start();
    loop {
        if streams.output.room == 0 {
            streams.output.bytes.pop();
            return Ok(Ending::TooMuchOutput(streams.output.bytes));
        }
        if let Some(stop) = &run.stop {
            let (cause, status) = (Cause::of(stop), stop.status());
            let (output, steps) = (streams.output.bytes, Some(run.steps.taken));
            return Ok(Ending::Finished(Finished { cause, status, output, report: run.report(), steps }));
        }
        if interrupt::is_pending() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        if stopwatch.has_used(limits.processor_time) {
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
