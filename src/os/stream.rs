//! The standard streams.

use std::io::{self, Read, Write};
use std::os::fd::AsFd;

use rustix::event::{PollFd, PollFlags, poll};

/// A standard stream with no buffer. Unlike Rust's own, it reports a closed descriptor, and waits for a
/// non-blocking one.
pub struct Stream<T>(pub T);

impl<T: AsFd> Stream<T> {
    fn persist(
        &self,
        event: PollFlags,
        mut attempt: impl FnMut() -> rustix::io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match attempt() {
                Err(rustix::io::Errno::AGAIN) => _ = poll(&mut [PollFd::new(&self.0, event)], None),
                Err(rustix::io::Errno::BADF) => return Err(io::Error::other("it is closed")),
                result => return Ok(result?),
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
