//! The standard streams.

use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;

use gfsc_runtime::process::Outbox;
use rustix::event::{PollFd, PollFlags, poll};

/// A standard stream with no buffer. Unlike Rust's own, it reports a closed descriptor, and waits for a
/// non-blocking one.
pub struct Stream<T>(pub T);

pub fn input() -> Stream<io::Stdin> {
    Stream(io::stdin())
}

pub fn output() -> Stream<io::Stdout> {
    Stream(io::stdout())
}

pub fn errors() -> Stream<io::Stderr> {
    Stream(io::stderr())
}

/// Whether standard output and standard error are one terminal, pipe or file.
pub fn output_and_errors_meet() -> bool {
    let identity = |file: rustix::fs::Stat| (file.st_dev, file.st_ino);
    let [output, errors] =
        [rustix::fs::fstat(io::stdout()), rustix::fs::fstat(io::stderr())].map(|file| file.map(identity));
    output.is_ok() && output == errors
}

impl<T: IsTerminal> Stream<T> {
    pub fn is_terminal(&self) -> bool {
        self.0.is_terminal()
    }
}

impl<T: AsFd> Stream<T> {
    fn persist(
        &self,
        event: PollFlags,
        mut attempt: impl FnMut() -> rustix::io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match attempt() {
                Err(rustix::io::Errno::AGAIN) => _ = poll(&mut [PollFd::new(&self.0, event)], None),
                result => return result.map_err(|error| explained(error.raw_os_error())),
            }
        }
    }
}

impl<T: AsFd> Write for Stream<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.persist(PollFlags::OUT, || rustix::io::write(&self.0, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<T: AsFd> Read for Stream<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.persist(PollFlags::IN, || rustix::io::read(&self.0, &mut *buffer))
    }
}

/// Standard output for an interpreted program. What is in its buffer outlives a signal or a lack of memory.
pub struct ProgramOutput(pub Outbox);

impl ProgramOutput {
    pub fn open() -> io::Result<Self> {
        Outbox::take().map(Self).ok_or_else(|| io::Error::other("another program has it"))
    }
}

impl Write for ProgramOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map(|()| bytes.len()).map_err(explained)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(explained)
    }
}

fn explained(number: i32) -> io::Error {
    if number == rustix::io::Errno::BADF.raw_os_error() {
        io::Error::other("it is closed")
    } else {
        io::Error::from_raw_os_error(number)
    }
}
