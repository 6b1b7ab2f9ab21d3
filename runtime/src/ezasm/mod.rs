//! The parts of EzASM that are too large to compile inline, and the memory layout that they share with
//! compiled code and the interpreter.

pub mod float;
pub mod heap;
pub mod reader;
pub mod text;

use crate::fault::{Fault, Message, TRY_CHECKS};

/// Takes the stack pointer and the heap pointer.
pub const STACK_OVERFLOW: Message = Message(
    "stack overflow: $sp would be {0}, but the heap reaches up to {1} (is there a recursion that never ends, or a `push` in a loop?)",
);
const BAD_READ: Message = Message("cannot read address {0} (readable words are at {1} to {2})");
const EMPTY_STACK: Message =
    Message("cannot read address {0}, just past the end of memory (is the stack empty?)");
const BAD_WRITE: Message = Message("cannot write address {0} (writable words are at {1} to {2})");
const LITERAL_WRITE: Message = Message("cannot write address {0}: string literals are read-only");

/// The size of a word and of memory, from which every address follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Bytes in a word: 4 or 8.
    pub word: i64,
    /// The first address past memory, where the stack starts.
    pub end: i64,
}

impl Layout {
    /// The number of words below the literals, and the number that literals may take.
    pub const LITERAL_WORDS: i64 = 0x1_0000;

    /// The layout with `words` words for the heap and the stack.
    pub fn new(word: i64, words: i64) -> Self {
        Self { word, end: (2 * Self::LITERAL_WORDS + words) * word }
    }

    /// The lowest address that can be read.
    #[inline]
    pub fn literals(self) -> i64 {
        Self::LITERAL_WORDS * self.word
    }

    /// The lowest address that can be written.
    #[inline]
    pub fn heap(self) -> i64 {
        2 * self.literals()
    }

    /// The address of the last whole word.
    #[inline]
    pub fn last(self) -> i64 {
        self.end - self.word
    }

    /// `value` cut to a word and sign-extended again.
    #[inline]
    pub fn wrap(self, value: i64) -> i64 {
        if self.word == 4 { i64::from(value as i32) } else { value }
    }

    /// Faults unless the word at `address` can be read.
    #[inline]
    pub fn check_read(self, address: i64) -> Result<(), Fault> {
        if (self.literals()..=self.last()).contains(&address) { Ok(()) } else { Err(self.bad_read(address)) }
    }

    /// Faults unless the word at `address` can be written.
    #[inline]
    pub fn check_write(self, address: i64) -> Result<(), Fault> {
        if (self.heap()..=self.last()).contains(&address) { Ok(()) } else { Err(self.bad_write(address)) }
    }

    /// The address `offset` bytes above the word at `index` in compiled code's memory, which is back to front.
    pub fn address_of(self, index: i64, offset: i64) -> i64 {
        self.wrap(self.last().wrapping_sub(index).wrapping_add(offset))
    }

    /// The fault for `count` words that cannot be pushed, the first of them at that `index`.
    pub fn bad_push(self, index: i64, count: i64, heap_pointer: i64) -> Fault {
        let stack_pointer = self.address_of(index, (1 - count) * self.word);
        if stack_pointer > heap_pointer {
            return self.bad_write(self.address_of(index, 0));
        }
        STACK_OVERFLOW.with(&[&stack_pointer, &heap_pointer])
    }

    /// The fault for an address that cannot be read.
    pub fn bad_read(self, address: i64) -> Fault {
        if address == self.end {
            return EMPTY_STACK.with(&[&address]);
        }
        with_advice(address, BAD_READ.with(&[&address, &self.literals(), &self.last()]))
    }

    /// The fault for an address that cannot be written.
    pub fn bad_write(self, address: i64) -> Fault {
        if (self.literals()..self.heap()).contains(&address) {
            return LITERAL_WRITE.with(&[&address]);
        }
        with_advice(address, BAD_WRITE.with(&[&address, &self.heap(), &self.last()]))
    }
}

/// An address near zero is usually an offset from a register or a word that nothing has set.
fn with_advice(address: i64, mut fault: Fault) -> Fault {
    if address.unsigned_abs() < 4096 {
        fault.0 += TRY_CHECKS;
    }
    fault
}

/// A program's memory, with every access checked.
pub trait Memory {
    /// Its layout.
    fn layout(&self) -> Layout;
    /// The word at `address`, sign-extended.
    fn load(&self, address: i64) -> Result<i64, Fault>;
    /// Writes a word at `address`.
    fn store(&mut self, address: i64, value: i64) -> Result<(), Fault>;
}
