//! A running program, with its output and its allowance of processor time.

#![expect(unsafe_code, reason = "std cannot choose the status of a process that it ends")]

use std::io::{self, PipeReader, Read};
use std::os::windows::io::AsRawHandle;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::ERROR_NOT_ENOUGH_QUOTA;
use windows_sys::Win32::System::Threading::TerminateProcess;

use super::{child, process};

/// The status that Windows itself gives a process at a limit on its time. No program can exit with it.
const OUT_OF_TIME: u32 = ERROR_NOT_ENOUGH_QUOTA;

pub struct Watch {
    pub program: Child,
    /// A pipe cannot be waited on for a limited time, so a thread reads it.
    output: Receiver<io::Result<Vec<u8>>>,
    started: Instant,
    processor_time: Duration,
}

impl Watch {
    /// `command` is used up, because it would hold the pipe open and keep the output from ever ending.
    pub fn start(mut command: Command, processor_time: Duration) -> io::Result<Self> {
        let ((reader, writer), (sender, output)) = (io::pipe()?, mpsc::sync_channel(1));
        thread::Builder::new().spawn(move || pass_on(reader, &sender))?;
        Ok(Self {
            program: child::spawn(command.stdout(writer))?,
            output,
            started: Instant::now(),
            processor_time,
        })
    }

    /// Adds what the program writes within `patience` to `output`, and says whether there may be more.
    pub fn read(&mut self, output: &mut Vec<u8>, patience: Duration) -> io::Result<bool> {
        match self.output.recv_timeout(patience) {
            Ok(bytes) => output.extend(bytes?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(false),
        }
        // A job could have the limit, but Windows looks at that only every few seconds. Elapsed time is never less
        // than the program's one thread has had, and is much quicker to ask for.
        if self.started.elapsed() > self.processor_time
            && process::processor_time(self.program.id()) > self.processor_time
        {
            // SAFETY: the handle is the child's. If that has ended already, nothing happens.
            unsafe { TerminateProcess(self.program.as_raw_handle(), OUT_OF_TIME) };
        }
        Ok(true)
    }
}

/// Ends when the program does, or when nobody listens any more.
fn pass_on(mut reader: PipeReader, sender: &SyncSender<io::Result<Vec<u8>>>) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        let piece = reader.read(&mut buffer).map(|count| buffer[..count].to_vec());
        if piece.as_ref().is_ok_and(Vec::is_empty) || sender.send(piece).is_err() {
            return;
        }
    }
}

pub fn is_out_of_time(status: ExitStatus) -> bool {
    status.code() == Some(OUT_OF_TIME as i32)
}
