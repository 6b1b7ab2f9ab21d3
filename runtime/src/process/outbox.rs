//! The buffer for standard output, kept where the end of a process can always reach it.
//!
//! A signal or a lack of memory can come at any moment, even in the middle of a write. So the bytes are a
//! static, and the count of them changes only once they are in place.

use core::cell::UnsafeCell;
use core::slice;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU16, AtomicU64};

use super::deferral;
use crate::buffer::{Buffer, CAPACITY, PIECE};
use crate::sys::{self, Errno};

/// The buffer. It starts as all zeros, so that it takes no room in the file.
#[cfg_attr(executable, unsafe(export_name = crate::buffer::symbol!()))]
static BUFFER: Buffer = Buffer {
    pending: AtomicU64::new(0),
    threshold: AtomicU64::new(0),
    bytes: UnsafeCell::new([0; _]),
    repeated: AtomicU64::new(0),
    last_flushed: AtomicU16::new(0),
    ends_last_line: AtomicBool::new(false),
    is_taken: AtomicBool::new(false),
};

/// The right to write to the buffer. A process has one at most.
pub struct Outbox {
    flushed: u64,
}

impl Outbox {
    /// For the console of an executable, which is a static and never calls [`Outbox::take`].
    #[cfg(executable)]
    pub(crate) const ONLY: Self = Self { flushed: 0 };

    /// The process's outbox, or `None` if it has been taken before.
    pub fn take() -> Option<Self> {
        (!BUFFER.is_taken.swap(true, Relaxed)).then_some(Self { flushed: 0 })
    }

    /// Lets output wait until there is a lot of it, unless it goes to a terminal.
    pub fn start_buffering(&mut self) {
        BUFFER.threshold.store(if sys::is_terminal(sys::OUTPUT) { 0 } else { CAPACITY as u64 - 1 }, Relaxed);
    }

    /// Has an unfinished last line get its newline, however the process ends.
    pub fn end_last_line(&mut self) {
        BUFFER.ends_last_line.store(true, Relaxed);
    }

    /// How many bytes the program has written since it last started.
    pub fn written(&self) -> u64 {
        self.flushed + BUFFER.pending.load(Relaxed)
    }

    /// Adds the bytes that `write` puts at the start of its array, and whose count it returns.
    #[inline(always)]
    pub fn append(&mut self, write: impl FnOnce(&mut [u8; PIECE]) -> usize) -> Result<(), Errno> {
        let start = BUFFER.pending.load(Relaxed) as usize % CAPACITY;
        // SAFETY: a piece fits after any start below the capacity, and nothing else touches bytes past `pending`.
        let room = unsafe { &mut *BUFFER.bytes.get().cast::<u8>().add(start).cast::<[u8; PIECE]>() };
        let pending = (start + write(room).min(PIECE)) as u64;
        BUFFER.pending.store(pending, Release);
        if pending > BUFFER.threshold.load(Relaxed) { self.flush() } else { Ok(()) }
    }

    /// Adds any number of bytes.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Errno> {
        for chunk in bytes.chunks(PIECE) {
            self.append(|room| {
                room[..chunk.len()].copy_from_slice(chunk);
                chunk.len()
            })?;
        }
        Ok(())
    }

    /// Writes out the pending bytes. After an error, they are lost.
    #[cold]
    #[inline(never)]
    pub fn flush(&mut self) -> Result<(), Errno> {
        // A signal must not find the bytes half written, since its handler could not tell how many were left.
        let _deferred = deferral::defer();
        self.flushed = self.written();
        drain()
    }

    /// Has the program's output start again from its first byte. What has been written is not written twice.
    pub fn start_again(&mut self) -> Result<(), Errno> {
        self.flush()?;
        BUFFER.repeated.fetch_add(core::mem::take(&mut self.flushed), Relaxed);
        Ok(())
    }

    /// Completes the output.
    pub fn close(&mut self) -> Result<(), Errno> {
        let _deferred = deferral::defer();
        complete()
    }

    /// Whether what has been flushed ends in the middle of a line.
    pub fn is_in_a_line(&self) -> bool {
        is_in_a_line()
    }

    /// Whether a message would now run into an unfinished line of output on a terminal.
    pub fn is_in_the_way(&self) -> bool {
        is_in_a_line() && sys::is_terminal(sys::OUTPUT) && sys::is_terminal(sys::ERRORS)
    }
}

/// Completes the output of a process that is about to end, whatever its `Outbox` was doing.
pub(super) fn complete() -> Result<(), Errno> {
    drain()?;
    if BUFFER.ends_last_line.swap(false, Relaxed) && is_in_a_line() {
        BUFFER.last_flushed.store(u16::from(b'\n') + 1, Relaxed);
        sys::write_all(sys::OUTPUT, b"\n")?;
    }
    Ok(())
}

#[cfg(not(executable))]
pub(super) fn is_taken() -> bool {
    BUFFER.is_taken.load(Relaxed)
}

fn drain() -> Result<(), Errno> {
    let pending = BUFFER.pending.swap(0, Acquire) as usize;
    // SAFETY: the bytes before `pending` are in the array. The `Outbox` is the caller, or never runs again.
    let bytes = unsafe { slice::from_raw_parts(BUFFER.bytes.get().cast::<u8>(), pending) };
    let repeated = BUFFER.repeated.load(Relaxed).min(pending as u64);
    BUFFER.repeated.fetch_sub(repeated, Relaxed);
    let bytes = bytes.get(repeated as usize..).unwrap_or_default();
    if let Some(&last) = bytes.last() {
        BUFFER.last_flushed.store(u16::from(last) + 1, Relaxed);
    }
    sys::write_all(sys::OUTPUT, bytes)
}

fn is_in_a_line() -> bool {
    BUFFER.last_flushed.load(Relaxed).checked_sub(1).is_some_and(|last| last != u16::from(b'\n'))
}
