//! Runs a program within limits that do not depend on how busy the machine is.

use std::io;
use std::process::Stdio;
use std::time::{Duration, Instant};

use gfsc_runtime::fault::{STEPS_NOTE, STEPS_VARIABLE};
use gfsc_runtime::slow_path;

use super::executable::Executable;
use super::files::Input;
use super::system::watch::{self, Watch};
use super::{interrupt, shortage};
use crate::marking::judge::{Cause, Ending, Finished, Limits};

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

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn an_ending_that_no_program_can_have_is_an_error() {
        let shell = Executable::new(&std::fs::read("/bin/sh").unwrap()).unwrap();
        let limits = Limits { processor_time: Duration::from_secs(9), output_bytes: 99 };
        let error = run(&shell, Some(Input::holding(b"echo bug >&2; exit 101").unwrap()), limits).err();
        assert_eq!(error.unwrap().to_string(), "the executable failed with status 101: bug");
    }
}
