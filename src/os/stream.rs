//! The standard streams.

use std::io::{self, BufReader, Read, Write};

use gfsc_runtime::process::Outbox;
use gfsc_runtime::process::stream::{self, Descriptor, Errno};

/// A stream with no buffer. Unlike Rust's own, it reports a closed descriptor, waits for a non-blocking one, and
/// lets Windows' console be given any bytes.
pub struct Stream(pub Descriptor);

/// It has a buffer because Windows' console cannot be read a few bytes at a time.
pub fn input() -> impl Read + Send {
    BufReader::new(Stream(stream::INPUT))
}

pub fn output() -> Stream {
    Stream(stream::OUTPUT)
}

pub fn errors() -> Stream {
    Stream(stream::ERRORS)
}

impl Stream {
    pub fn is_terminal(&self) -> bool {
        stream::is_terminal(self.0)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        stream::write_all(self.0, bytes).map(|()| bytes.len()).map_err(explained)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        stream::read(self.0, buffer).map_err(explained)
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

fn explained(number: Errno) -> io::Error {
    if number == stream::CLOSED {
        io::Error::other("it is closed")
    } else {
        io::Error::from_raw_os_error(number)
    }
}
