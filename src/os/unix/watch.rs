//! A running program, with its output and its allowance of processor time.

use std::io::{self, PipeReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::child;

pub struct Watch {
    pub program: Child,
    output: PipeReader,
}

impl Watch {
    /// `command` is used up, because it would hold the pipe open and keep the output from ever ending.
    pub fn start(mut command: Command, processor_time: Duration) -> io::Result<Self> {
        let (output, writer) = io::pipe()?;
        child::limit_processor_time(&mut command, processor_time);
        Ok(Self { program: child::spawn(command.stdout(writer))?, output })
    }

    /// Adds what the program writes within `patience` to `output`, and says whether there may be more.
    pub fn read(&mut self, output: &mut Vec<u8>, patience: Duration) -> io::Result<bool> {
        let patience = Timespec::try_from(patience).map_err(io::Error::other)?;
        match poll(&mut [PollFd::new(&self.output, PollFlags::IN)], Some(&patience)) {
            Ok(0) | Err(rustix::io::Errno::INTR) => Ok(true),
            Err(error) => Err(error.into()),
            Ok(_) => {
                let mut buffer = [0; 1 << 16];
                let count = self.output.read(&mut buffer)?;
                output.extend(&buffer[..count]);
                Ok(count > 0)
            }
        }
    }
}

pub fn is_out_of_time(status: ExitStatus) -> bool {
    status.signal() == Some(child::OUT_OF_TIME)
}
