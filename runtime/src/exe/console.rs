//! Buffered standard input and output: the [`Host`] of the services in an executable.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{fail, replay};
use crate::fault::{STEPS_NOTE, STEPS_VARIABLE};
use crate::io::{Input, Output};
use crate::process::Outbox;
use crate::services::Host;
use crate::{decimal, slow_path, sys};

const CAPACITY: usize = 1 << 16;
/// The most input that is kept for a replay. A program that reads more is replayed at once, since the replay
/// itself needs no input kept.
const MOST_KEPT: usize = 64 << 20;

pub struct Console {
    pub outbox: Outbox,
    input: [u8; CAPACITY],
    unread: core::ops::Range<usize>,
    input_ended: bool,
    input_descriptor: sys::Descriptor,
    has_opened_input: bool,
    kept: Option<Box<Kept>>,
}

/// The input that a replay has to be given again.
struct Kept {
    /// The bytes that each read gave. The last read is empty if the input has ended.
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
    /// The console at the start. It is all zeros, so that it takes no room in the file.
    pub const NEW: Self = Self {
        outbox: Outbox::ONLY,
        input: [0; _],
        unread: 0..0,
        input_ended: false,
        input_descriptor: sys::INPUT,
        has_opened_input: false,
        kept: None,
    };

    pub fn close(&mut self) {
        check_written(self.outbox.close());
    }

    #[cold]
    fn refill(&mut self) {
        let repeated = match &mut self.kept {
            Some(kept) if kept.is_replaying => kept.reads.pop_front(),
            _ => None,
        };
        let count = match repeated {
            Some(bytes) => {
                self.input[..bytes.len()].copy_from_slice(&bytes);
                bytes.len()
            }
            None if self.kept.as_ref().is_some_and(|kept| kept.is_full()) => 0,
            None => self.read(),
        };
        self.unread = 0..count;
        self.input_ended = count == 0;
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

impl Host for Console {
    #[inline]
    fn has_written(&self) -> bool {
        self.outbox.written() > 0
    }

    fn end_last_line(&mut self) {
        self.outbox.end_last_line();
    }

    fn start_again(&mut self) {
        check_written(self.outbox.start_again());
        self.unread = 0..0;
        self.input_ended = false;
        if let Some(kept) = &mut self.kept {
            kept.is_replaying = true;
        }
    }

    #[inline(always)]
    fn write_line_and_integer(&mut self, newline: bool, value: i64) {
        check_written(self.outbox.append(|room| {
            room[0] = b'\n';
            let start = usize::from(newline);
            start + room[start..].first_chunk_mut().map_or(0, |digits| decimal::format(value, digits))
        }));
    }

    fn prepare_replay(&mut self, entry: usize) {
        self.kept = Some(Box::new(Kept { reads: VecDeque::new(), bytes: 0, is_replaying: false }));
        replay::prepare(entry);
    }

    #[inline]
    fn has_kept_too_much(&self) -> bool {
        self.input_ended && self.kept.as_ref().is_some_and(|kept| kept.is_full())
    }

    fn open_input(&mut self) {
        // A replay is given what has been read already, and then has to read on from there.
        if core::mem::replace(&mut self.has_opened_input, true) {
            return;
        }
        match sys::open_first_argument() {
            Some(Ok(descriptor)) => self.input_descriptor = descriptor,
            Some(Err(error)) => fail(&[b"cannot read ", &sys::first_argument(), b": ", sys::describe(error)]),
            None => {}
        }
    }

    #[cold]
    fn note_slow_path(&mut self, note: &str) {
        if sys::has_variable(slow_path::VARIABLE) {
            sys::write_error(note.as_bytes());
        }
    }

    fn note_steps(&mut self, steps: i64) {
        if sys::has_variable(STEPS_VARIABLE) {
            let mut note = Vec::from(STEPS_NOTE);
            note.write_integer(steps);
            sys::write_error(&note);
        }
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
