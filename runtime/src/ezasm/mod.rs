//! The parts of EzASM that are too large to compile inline, and the memory layout that they share with
//! compiled code and the interpreter.

pub mod float;
pub mod heap;
pub mod reader;
pub mod text;

use alloc::format;
use alloc::string::String;

use crate::fault::{Fault, Message, TRY_CHECKS};

/// Takes the stack pointer and the heap pointer.
pub const STACK_OVERFLOW: Message = Message(
    "stack overflow: $sp would be {0}, but the heap reaches up to {1} (is there a recursion that never ends, or a `push` in a loop?)",
);

/// The registers' names, by number.
pub const REGISTERS: [&str; 54] = [
    "$zero", "$pid", "$fid", "$pc", "$sp", "$ra", "$a0", "$a1", "$a2", "$r0", "$r1", "$r2", "$lo", "$hi",
    "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7", "$s8", "$s9", "$t0", "$t1", "$t2", "$t3", "$t4",
    "$t5", "$t6", "$t7", "$t8", "$t9", "$fs0", "$fs1", "$fs2", "$fs3", "$fs4", "$fs5", "$fs6", "$fs7",
    "$fs8", "$fs9", "$ft0", "$ft1", "$ft2", "$ft3", "$ft4", "$ft5", "$ft6", "$ft7", "$ft8", "$ft9",
];
/// The number of `$zero`.
pub const ZERO: usize = 0;
/// The number of `$sp`.
pub const SP: usize = 4;

/// An address that is nearer to zero than this is taken for an offset from a null pointer.
const NEAR_NULL: u64 = 4096;
/// One that is this near below the heap is taken for an overrun of its first block.
const NEAR_HEAP: i64 = 64;

/// How an instruction has written an address: `offset(register)`.
#[derive(Clone, Copy)]
pub struct Base {
    /// The register's number.
    pub register: usize,
    /// What is added to it.
    pub offset: i64,
}

impl Base {
    /// For an address that no register has given, such as that of a character in a string.
    pub const NONE: Self = Self { register: ZERO, offset: 0 };
    /// For the top of the stack.
    pub const STACK: Self = Self { register: SP, offset: 0 };
}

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
        if (self.literals()..=self.last()).contains(&address) {
            Ok(())
        } else {
            Err(self.bad_read(address, Base::NONE))
        }
    }

    /// Faults unless the word at `address` can be written.
    #[inline]
    pub fn check_write(self, address: i64) -> Result<(), Fault> {
        if (self.heap()..=self.last()).contains(&address) {
            Ok(())
        } else {
            Err(self.bad_write(address, Base::NONE))
        }
    }

    /// The address `offset` bytes above the word at `index` in compiled code's memory, which is back to front.
    pub fn address_of(self, index: i64, offset: i64) -> i64 {
        self.wrap(self.last().wrapping_sub(index).wrapping_add(offset))
    }

    /// The fault for `count` words that cannot be pushed, the first of them at that `index`.
    pub fn bad_push(self, index: i64, count: i64, heap_pointer: i64) -> Fault {
        let stack_pointer = self.address_of(index, (1 - count) * self.word);
        if stack_pointer > heap_pointer {
            return self.bad_write(self.address_of(index, 0), Base::NONE);
        }
        STACK_OVERFLOW.with(&[&stack_pointer, &heap_pointer])
    }

    /// The fault for an address that cannot be read.
    #[cold]
    pub fn bad_read(self, address: i64, base: Base) -> Fault {
        self.bad_address(
            "read",
            address,
            base,
            format!("readable words are at {} to {}", self.literals(), self.last()),
        )
    }

    /// The fault for an address that cannot be written.
    #[cold]
    pub fn bad_write(self, address: i64, base: Base) -> Fault {
        let rule = match (self.literals()..self.heap()).contains(&address) {
            true => "string literals are read-only".into(),
            false => format!("writable words are at {} to {}", self.heap(), self.last()),
        };
        self.bad_address("write", address, base, rule)
    }

    fn bad_address(self, verb: &str, address: i64, base: Base, rule: String) -> Fault {
        let register = match REGISTERS.get(base.register) {
            Some(name) if base.register != ZERO => {
                format!("{name} is {}, and ", self.wrap(address.wrapping_sub(base.offset)))
            }
            _ => String::new(),
        };
        let is_in_a_literal = (self.literals()..self.heap() - NEAR_HEAP).contains(&address);
        let hint = match base.register {
            SP if address == self.end && base.offset == 0 => " (is the stack empty?)",
            SP if address >= self.end => " (is the offset beyond what has been pushed?)",
            ZERO if address.unsigned_abs() < NEAR_NULL => " (is that a value, and no address?)",
            _ if address.unsigned_abs() < NEAR_NULL => " (is that a null pointer, or no address at all?)",
            _ if is_in_a_literal => "",
            // A pointer that has left memory left its block first, and the checks stop there.
            _ => TRY_CHECKS,
        };
        Fault(format!("cannot {verb} address {address}: {register}{rule}{hint}"))
    }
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
