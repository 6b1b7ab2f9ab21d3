//! Runs an executable within limits that do not depend on how busy the machine is.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::executable::Executable;
use super::{child, interrupt};
use crate::judge::{Ending, Finished, Limits};

/// How often a silent program is looked at.
const LOOK: Duration = Duration::from_millis(100);

/// An error means that the machine failed, and says nothing about the program.
pub fn run(executable: &Executable, input: Option<&Path>, limits: Limits) -> io::Result<Ending> {
    let stdin = input.map(File::open).transpose()?.map_or_else(Stdio::null, Stdio::from);
    let (mut reader, writer) = io::pipe()?;
    let mut command = executable.command();
    child::limit_processor_time(&mut command, limits.processor_time);
    // A report is one short write at the very end, so its pipe cannot fill.
    let mut program = child::spawn(command.stdin(stdin).stdout(writer).stderr(Stdio::piped()))?;
    // It holds the pipe's other end, which would keep the output from ever ending.
    drop(command);
    let output = collect(&mut reader, limits);
    if !matches!(output, Ok(Some(_))) {
        program.kill()?;
    }
    let ended = program.wait_with_output()?;
    let Some(output) = output? else { return Ok(Ending::TooMuchOutput) };
    let report = String::from_utf8_lossy(&ended.stderr).into_owned();
    match ended.status.code() {
        Some(_) if report == gfsc_runtime::process::OUT_OF_MEMORY => Err(io::ErrorKind::OutOfMemory.into()),
        Some(status) => Ok(Ending::Finished(Finished { status: status as u8, output, report })),
        None if ended.status.signal() == Some(child::OUT_OF_TIME) => Ok(Ending::OutOfTime),
        None => Err(io::Error::other(format!("the program was stopped from outside ({})", ended.status))),
    }
}

/// The whole output, or `None` as soon as there is too much.
fn collect(reader: &mut io::PipeReader, limits: Limits) -> io::Result<Option<Vec<u8>>> {
    let (mut output, mut buffer) = (Vec::new(), vec![0; 1 << 16]);
    let look = Timespec::try_from(LOOK).map_err(io::Error::other)?;
    let mut waited = Duration::ZERO;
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
        match poll(&mut [PollFd::new(reader, PollFlags::IN)], Some(&look)) {
            Ok(0) | Err(rustix::io::Errno::INTR) => {}
            ready => match ready.map_err(io::Error::from).and_then(|_| reader.read(&mut buffer))? {
                0 => return Ok(Some(output)),
                count => output.extend(&buffer[..count]),
            },
        }
        // A look that took longer than it should was one during which this process was suspended.
        waited += started.elapsed().min(LOOK);
    }
    Ok(None)
}
