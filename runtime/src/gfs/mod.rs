//! GFSsembly's instructions, limits and faults.

pub mod exact;
pub mod wide;

use crate::fault::Message;

/// The most bits in a value's magnitude.
pub const MAX_BITS: u64 = 1 << 20;
/// The most bytes in all values beyond 64 bits, counting each register and cell that holds one.
pub const MAX_WIDE_BYTES: u64 = 128 << 20;

/// A value beyond [`MAX_BITS`].
pub const TOO_MANY_BITS: Message =
    Message("the result has more than 1048576 bits, the limit for one integer");
/// Values beyond [`MAX_WIDE_BYTES`].
pub const TOO_MANY_WIDE_BYTES: Message =
    Message("the integers beyond 64 bits take more than 128 MiB, the limit for all of them together");
/// Takes the index and the length of memory.
pub const BAD_INDEX: Message = Message("memory index {0} is out of range (memory has {1} cell{s})");
/// Takes the offset and the length of the program.
pub const BAD_JUMP: Message = Message("a jump by {0} leaves the program (it has {1} instruction{s})");
/// Takes the value.
pub const BAD_CHARACTER: Message = Message("{0} is not the code of a Unicode character");

/// The two revisions of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revision {
    /// Division truncates, and `log` starts a new line.
    First,
    /// Division rounds down, and `log` writes digits only.
    Second,
}

impl Revision {
    /// The revision that `as i64` turns into `number`.
    pub fn numbered(number: i64) -> Self {
        if number == Revision::First as i64 { Revision::First } else { Revision::Second }
    }
}

/// The 21 instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named for its mnemonic")]
pub enum Opcode {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Lt,
    Gt,
    And,
    Or,
    Not,
    Jmp,
    Jeq,
    Jne,
    Halt,
    Set,
    Log,
    Print,
    Load,
    Store,
    Mem,
}

impl Opcode {
    /// Every opcode, in the order of their numbers.
    pub const ALL: [Opcode; 21] = {
        use Opcode::{
            Add, And, Div, Eq, Gt, Halt, Jeq, Jmp, Jne, Load, Log, Lt, Mem, Mod, Mul, Not, Or, Print, Set,
            Store, Sub,
        };
        [
            Add, Sub, Mul, Div, Mod, Eq, Lt, Gt, And, Or, Not, Jmp, Jeq, Jne, Halt, Set, Log, Print, Load,
            Store, Mem,
        ]
    };
}

/// What a value beyond 64 bits counts toward [`MAX_WIDE_BYTES`].
pub fn wide_bytes(bits: u64) -> u64 {
    bits.div_ceil(64) * 8
}
