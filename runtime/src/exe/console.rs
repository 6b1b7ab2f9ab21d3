//! Buffered standard input and output.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::fail;
use crate::ezasm::text::Printer;
use crate::io::{Input, Output};
use crate::process::Outbox;
use crate::{decimal, sys};

const CAPACITY: usize = 1 << 16;
/// A program that reads more than this is replayed at once, since the replay needs nothing kept.
const MOST_KEPT: usize = 64 << 20;

pub struct Console {
    pub outbox: Outbox,
    pub printer: Printer,
    input: [u8; CAPACITY],
    unread: core::ops::Range<usize>,
    input_ended: bool,
    pub input_descriptor: sys::Descriptor,
    kept: Option<Box<Kept>>,
}

/// The input that a replay has to be given again.
struct Kept {
    /// What each read gave. The last is empty if the input has ended.
    reads: VecDeque<Vec<u8>>,
    bytes: usize,
    /// Whether the replay has started, so that `reads` are taken from here and no longer added.
    is_replaying: bool,
}

impl Kept {
    fn is_full(&self) -> bool {
        !self.is_replaying && self.bytes > MOST_KEPT
    }
}

impl Console {
    /// All zeros, so that it takes no room in the file.
    pub const NEW: Self = Self {
        outbox: Outbox::ONLY,
        printer: Printer::NEW,
        input: [0; _],
        unread: 0..0,
        input_ended: false,
        input_descriptor: sys::INPUT,
        kept: None,
    };

    pub fn keep_input(&mut self) {
        self.kept = Some(Box::new(Kept { reads: VecDeque::new(), bytes: 0, is_replaying: false }));
    }

    /// Whether the replay has to start before any more is read. Until it does, the input seems to have ended.
    #[inline]
    pub fn has_kept_too_much(&self) -> bool {
        self.input_ended && self.kept.as_ref().is_some_and(|kept| kept.is_full())
    }

    /// Puts both streams back to their start.
    pub fn start_again(&mut self) {
        check_written(self.outbox.start_again());
        (self.printer, self.unread, self.input_ended) = (Printer::NEW, 0..0, false);
        if let Some(kept) = &mut self.kept {
            kept.is_replaying = true;
        }
    }

    pub fn close(&mut self) {
        let mut printer = self.printer;
        printer.settle(self);
        check_written(self.outbox.close());
    }

    /// Writes `value`, after a newline if one is asked for.
    #[inline(always)]
    pub fn write_line_and_integer(&mut self, newline: bool, value: i64) {
        check_written(self.outbox.append(|room| {
            room[0] = b'\n';
            let start = usize::from(newline);
            start + room[start..].first_chunk_mut().map_or(0, |digits| decimal::format(value, digits))
        }));
    }

    #[cold]
    fn refill(&mut self) {
        let repeated =
            self.kept.as_mut().filter(|kept| kept.is_replaying).and_then(|kept| kept.reads.pop_front());
        let count = match repeated {
            Some(bytes) => {
                self.input[..bytes.len()].copy_from_slice(&bytes);
                bytes.len()
            }
            None if self.kept.as_ref().is_some_and(|kept| kept.is_full()) => 0,
            None => self.read(),
        };
        (self.unread, self.input_ended) = (0..count, count == 0);
    }

    fn read(&mut self) -> usize {
        // A prompt has to be seen before its answer is waited for.
        check_written(self.outbox.flush());
        let count = match sys::read(self.input_descriptor, &mut self.input) {
            Ok(count) => count,
            Err(sys::CLOSED) => 0,
            Err(error) => fail(&[b"cannot read the input: ", sys::describe(error)]),
        };
        if let Some(Kept { reads, bytes, is_replaying: false }) = self.kept.as_deref_mut() {
            reads.push_back(self.input[..count].to_vec());
            *bytes += count + size_of::<Vec<u8>>();
        }
        count
    }
}

impl Output for Console {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        check_written(self.outbox.write(bytes));
    }

    fn write_integer(&mut self, value: i64) {
        self.write_line_and_integer(false, value);
    }

    #[inline]
    fn write_character(&mut self, character: char) {
        check_written(self.outbox.append(|room| character.encode_utf8(room).len()));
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

    fn at_hand(&self) -> &[u8] {
        self.input.get(self.unread.clone()).unwrap_or_default()
    }

    fn skip(&mut self, count: usize) {
        self.unread.start += count;
    }
}

#[inline(always)]
fn check_written(result: Result<(), sys::Errno>) {
    if let Err(error) = result {
        end_unwritten(error)
    }
}

#[cold]
fn end_unwritten(error: sys::Errno) -> ! {
    match error {
        // The reader has all that it wants, as in `./program | head`.
        sys::BROKEN_PIPE => sys::exit(0),
        _ => fail(&[b"cannot write the output: ", sys::describe(error)]),
    }
}
