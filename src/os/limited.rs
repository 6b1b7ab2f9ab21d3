//! Runs an executable within limits that do not depend on how busy the machine is.

use std::io;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::executable::Executable;
use super::files::Input;
use super::interrupt;
use super::system::watch::{self, Watch};
use crate::judge::{Ending, Finished, Limits};

/// How often a silent program is looked at.
const LOOK: Duration = Duration::from_millis(100);

/// An error means that the machine failed, and says nothing about the program.
pub fn run(executable: &Executable, input: Option<Input>, limits: Limits) -> io::Result<Ending> {
    let stdin = input.map_or_else(Stdio::null, |Input(file)| file.into());
    let mut command = executable.command();
    // A report is one short write at the very end, so its pipe cannot fill.
    command.stdin(stdin).stderr(Stdio::piped());
    let mut watch = Watch::start(command, limits.processor_time)?;
    let output = collect(&mut watch, limits);
    if !matches!(output, Ok(Some(_))) {
        watch.program.kill()?;
    }
    let ended = watch.program.wait_with_output()?;
    let Some(output) = output? else { return Ok(Ending::TooMuchOutput) };
    let report = String::from_utf8_lossy(&ended.stderr).into_owned();
    match ended.status.code().map(u8::try_from) {
        _ if watch::is_out_of_time(ended.status) => Ok(Ending::OutOfTime),
        _ if report == gfsc_runtime::process::OUT_OF_MEMORY => Err(io::ErrorKind::OutOfMemory.into()),
        Some(Ok(status)) => Ok(Ending::Finished(Finished { status, output, report })),
        _ => Err(io::Error::other(format!("the program was stopped from outside ({})", ended.status))),
    }
}

/// The whole output, or `None` as soon as there is too much.
fn collect(watch: &mut Watch, limits: Limits) -> io::Result<Option<Vec<u8>>> {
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
            return Ok(Some(output));
        }
        // A look that took longer than it should was one during which this process was suspended.
        waited += started.elapsed().min(LOOK);
    }
    Ok(None)
}
