//! A program's output so far, in a form that is cheap to copy.

use std::collections::VecDeque;
use std::rc::Rc;

use gfsc_runtime::io::Output;

use crate::base::paged::Stack;

const PIECE: usize = 4 << 10;
/// The latest 256 KiB are kept.
const MOST_PIECES: usize = 64;

#[derive(Clone, Default)]
pub struct Transcript {
    pieces: VecDeque<Rc<[u8]>>,
    latest: Vec<u8>,
    /// How many bytes have been written, with those that have been dropped.
    length: usize,
    /// Whether its start has been dropped.
    pub is_cut: bool,
    /// In order.
    reads: Stack<Read>,
}

/// When the program had written `written` bytes, it read its input as far as `consumed`.
#[derive(Clone, Copy, Default)]
struct Read {
    written: usize,
    consumed: usize,
}

/// A part of what a terminal would show.
#[derive(Debug, PartialEq)]
pub enum Passage {
    Output(String),
    Typed(String),
}

impl Output for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        self.length += bytes.len();
        for part in bytes.chunks(PIECE) {
            self.latest.extend(part);
            if self.latest.len() >= PIECE {
                self.pieces.push_back(std::mem::take(&mut self.latest).into());
            }
            if self.pieces.len() > MOST_PIECES {
                self.pieces.pop_front();
                self.is_cut = true;
            }
        }
    }
}

impl Transcript {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes()).into_owned()
    }

    /// How many bytes have been written in all.
    pub fn len(&self) -> usize {
        self.length
    }

    /// The last `count` bytes, or as many of them as are still kept.
    pub fn last(&self, count: usize) -> Vec<u8> {
        let mut bytes = if count <= self.latest.len() { self.latest.clone() } else { self.bytes() };
        bytes.split_off(bytes.len().saturating_sub(count))
    }

    fn bytes(&self) -> Vec<u8> {
        let parts: Vec<&[u8]> = self.pieces.iter().map(|piece| &**piece).chain([&*self.latest]).collect();
        parts.concat()
    }

    pub(super) fn note_read(&mut self, consumed: usize) {
        if self.reads.last().is_some_and(|last| last.written == self.length) {
            self.reads.pop();
        }
        self.reads.push(Read { written: self.length, consumed });
    }

    /// The output, with each line of `input` at the place where the program started to read it.
    pub(super) fn with_echo(&self, input: &[u8]) -> Vec<Passage> {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let output = self.bytes();
        let dropped = self.length - output.len();
        let (mut passages, mut shown, mut echoed) = (Vec::new(), 0, 0);
        for Read { written, consumed } in (0..self.reads.len()).map(|index| self.reads.get(index)) {
            if consumed <= echoed {
                continue;
            }
            let rest_of_line = input[consumed - 1..].iter().position(|&byte| byte == b'\n');
            let end = rest_of_line.map_or(input.len(), |length| consumed + length);
            if let Some(place) = written.checked_sub(dropped) {
                passages.push(Passage::Output(text(&output[shown..place])));
                passages.push(Passage::Typed(text(&input[echoed..end])));
                shown = place;
            }
            echoed = end;
        }
        passages.push(Passage::Output(text(&output[shown..])));
        passages
    }
}
