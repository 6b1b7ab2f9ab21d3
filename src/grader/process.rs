//! Runs an executable within limits on time and output.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::Verdict;
use crate::os::child::spawn;
use crate::os::executable::Executable;

#[derive(PartialEq)]
pub struct Finished {
    pub status: u8,
    pub output: Vec<u8>,
    pub report: String,
}

/// The inner error is the limit that was reached.
pub fn run(
    executable: &Executable,
    input: Option<&Path>,
    timeout: Duration,
    max_output: usize,
) -> io::Result<Result<Finished, Verdict>> {
    let stdin = input.map(File::open).transpose()?.map_or_else(Stdio::null, Stdio::from);
    let (mut reader, writer) = io::pipe()?;
    // A report is one short write at the very end, so its pipe cannot fill.
    let mut child = spawn(executable.command().stdin(stdin).stdout(writer).stderr(Stdio::piped()))?;
    let output = collect(&mut reader, Instant::now() + timeout, max_output);
    if !matches!(output, Ok(Ok(_))) {
        child.kill()?;
    }
    let ended = child.wait_with_output()?;
    let report = String::from_utf8_lossy(&ended.stderr).into_owned();
    match (output?, ended.status.code()) {
        (Ok(output), Some(status)) => Ok(Ok(Finished { status: status as u8, output, report })),
        (Ok(_), None) => {
            Err(io::Error::other(format!("the program was stopped from outside ({})", ended.status)))
        }
        (Err(limit), _) => Ok(Err(limit)),
    }
}

fn collect(
    reader: &mut io::PipeReader,
    deadline: Instant,
    max_output: usize,
) -> io::Result<Result<Vec<u8>, Verdict>> {
    let (mut output, mut buffer) = (Vec::new(), vec![0; 1 << 16]);
    while output.len() <= max_output {
        let Some(left) = deadline.checked_duration_since(Instant::now()) else {
            return Ok(Err(Verdict::Timeout));
        };
        let left = Timespec::try_from(left).map_err(io::Error::other)?;
        match poll(&mut [PollFd::new(reader, PollFlags::IN)], Some(&left)) {
            Ok(0) | Err(rustix::io::Errno::INTR) => {}
            ready => match ready.map_err(io::Error::from).and_then(|_| reader.read(&mut buffer))? {
                0 => return Ok(Ok(output)),
                count => output.extend(&buffer[..count]),
            },
        }
    }
    Ok(Err(Verdict::OutputLimit))
}
