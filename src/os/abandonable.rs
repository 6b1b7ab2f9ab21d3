//! Input whose reading gives up when a signal has been put off.
//!
//! A system may well carry on with a read after a signal's handler has run. So a thread does the waiting, and is left to it.

use std::io::{self, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::interrupt;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

pub struct Abandonable(Arc<Mutex<dyn Read + Send>>);

impl Abandonable {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(source)))
    }
}

impl Read for Abandonable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (source, mut bytes) = (Arc::clone(&self.0), vec![0; buffer.len()]);
        let (sender, receiver) = mpsc::channel();
        let read = move || {
            let count = source.lock().unwrap_or_else(PoisonError::into_inner).read(&mut bytes);
            let _ = sender.send(count.map(|count| (count, bytes)));
        };
        if thread::Builder::new().spawn(read).is_err() {
            return self.0.lock().unwrap_or_else(PoisonError::into_inner).read(buffer);
        }
        loop {
            match receiver.recv_timeout(BETWEEN_LOOKS) {
                Err(RecvTimeoutError::Timeout) if !interrupt::is_pending() => {}
                Err(_) => return Err(io::Error::other("it was interrupted")),
                Ok(result) => {
                    let (count, bytes) = result?;
                    buffer[..count].copy_from_slice(&bytes[..count]);
                    return Ok(count);
                }
            }
        }
    }
}
