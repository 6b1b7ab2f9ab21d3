//! Buffered standard input and output.

use super::{fail, sys};
use crate::decimal;
use crate::ezasm::text::Printer;
use crate::io::{Input, Output};

const CAPACITY: usize = 1 << 16;
/// Any write this short fits after the threshold, so that numbers are formatted in place.
const SLACK: usize = 2 * decimal::ROOM;

/// Compiled code appends ASCII characters itself, so it relies on the order of the first three fields.
#[repr(C)]
pub struct Console {
    pending: usize,
    /// More than this many pending bytes are flushed: none on a terminal, where someone is watching.
    threshold: usize,
    output: [u8; CAPACITY + SLACK],
    flushed: u64,
    last_flushed: u8,
    /// Whether an unfinished last line gets its newline.
    pub ends_last_line: bool,
    pub printer: Printer,
    input: [u8; CAPACITY],
    unread: core::ops::Range<usize>,
    input_ended: bool,
    pub input_descriptor: i32,
}

impl Console {
    /// All zeros, so that it takes no room in the file.
    pub const NEW: Self = Self {
        output: [0; _],
        pending: 0,
        threshold: 0,
        flushed: 0,
        last_flushed: 0,
        ends_last_line: false,
        printer: Printer::NEW,
        input: [0; _],
        unread: 0..0,
        input_ended: false,
        input_descriptor: 0,
    };

    pub fn open(&mut self) {
        self.threshold = if sys::is_terminal(1) { 0 } else { CAPACITY - 1 };
    }

    pub fn close(&mut self) {
        let mut printer = self.printer;
        printer.settle(self);
        self.flush();
        if self.ends_last_line && self.flushed > 0 && self.last_flushed != b'\n' {
            self.write(b"\n");
            self.flush();
        }
    }

    /// How many bytes the program has written.
    pub fn written(&self) -> u64 {
        self.flushed + self.pending as u64
    }

    /// Writes `value`, after a newline if one is asked for.
    #[inline(always)]
    pub fn write_line_and_integer(&mut self, newline: bool, value: i64) {
        let start = self.pending % CAPACITY;
        self.output[start] = b'\n';
        let start = start + usize::from(newline);
        if let Some(room) = self.output[start..].first_chunk_mut() {
            let length = decimal::format(value, room);
            self.advance_to(start + length);
        }
    }

    #[inline(always)]
    fn advance_to(&mut self, pending: usize) {
        self.pending = pending;
        if pending > self.threshold {
            self.flush();
        }
    }

    #[cold]
    #[inline(never)]
    fn flush(&mut self) {
        let bytes = &self.output[..self.pending];
        match write_all(1, bytes) {
            Ok(()) => {}
            // The reader has all that it wants, as in `./program | head`.
            Err(sys::BROKEN_PIPE) => sys::exit(0),
            Err(error) => fail(&[b"cannot write the output: ", describe(error)]),
        }
        self.last_flushed = bytes.last().copied().unwrap_or(self.last_flushed);
        self.flushed += self.pending as u64;
        self.pending = 0;
    }

    #[cold]
    fn refill(&mut self) {
        // A prompt has to be seen before its answer is waited for.
        self.flush();
        let descriptor = self.input_descriptor;
        match persist(descriptor, sys::READABLE, || sys::read(descriptor, &mut self.input)) {
            Ok(count) => (self.unread, self.input_ended) = (0..count, count == 0),
            Err(sys::CLOSED) => self.input_ended = true,
            Err(error) => fail(&[b"cannot read the input: ", describe(error)]),
        }
    }
}

impl Output for Console {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(SLACK) {
            let start = self.pending % CAPACITY;
            self.output[start..start + chunk.len()].copy_from_slice(chunk);
            self.advance_to(start + chunk.len());
        }
    }

    fn write_integer(&mut self, value: i64) {
        self.write_line_and_integer(false, value);
    }

    #[inline]
    fn write_character(&mut self, character: char) {
        let start = self.pending % CAPACITY;
        let length = character.encode_utf8(&mut self.output[start..start + 4]).len();
        self.advance_to(start + length);
    }
}

impl Input for Console {
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        if self.unread.is_empty() && !self.input_ended {
            self.refill();
        }
        self.input.get(self.unread.clone())?.first().copied()
    }

    fn advance(&mut self) {
        self.unread.start += 1;
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn write_error(bytes: &[u8]) {
    let _ = write_all(2, bytes);
}

fn write_all(descriptor: i32, mut bytes: &[u8]) -> Result<(), sys::Errno> {
    while !bytes.is_empty() {
        let count = persist(descriptor, sys::WRITABLE, || sys::write(descriptor, bytes))?;
        bytes = bytes.get(count..).unwrap_or_default();
    }
    Ok(())
}

/// Repeats `attempt` while it is interrupted, or finds a non-blocking descriptor not ready.
fn persist(
    descriptor: i32,
    event: i16,
    mut attempt: impl FnMut() -> Result<usize, sys::Errno>,
) -> Result<usize, sys::Errno> {
    loop {
        match attempt() {
            Err(sys::INTERRUPTED) => {}
            Err(sys::WOULD_BLOCK) => sys::wait(sys::Poll { descriptor, event, happened: 0 }),
            result => return result,
        }
    }
}

/// The errors that have the same number on Linux and macOS.
pub fn describe(error: sys::Errno) -> &'static [u8] {
    match error {
        2 => b"there is no such file",
        sys::CLOSED => b"it is closed",
        13 => b"permission is denied",
        21 => b"it is a folder",
        27 => b"the file is too large",
        28 => b"no space is left on the device",
        _ => b"the device reported an error",
    }
}
