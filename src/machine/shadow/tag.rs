//! Tags: the shadow memory's record of one value. A copy of a value gets a copy of its tag.

use crate::ir::Position;
use crate::machine::Location;

/// Every word that a program touches has a tag, so a tag is kept to eight bytes.
#[derive(Clone, Copy, Default)]
pub struct Tag {
    pub kind: Kind,
    /// The instruction that made the value, or that first copied it from where nothing had set it.
    pub(super) origin: u32,
}

const _: () = assert!(size_of::<Tag>() == 8);

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    /// The value is as it was when the program started, or when its block was allocated.
    #[default]
    Untouched,
    CopyOfUnset,
    /// A pattern of bits, which may be used as either an integer or a float.
    Anything,
    Integer,
    /// An integer that is best shown as text.
    Character,
    Float,
    /// An address that was worked out from the start of this block.
    Pointer(BlockId),
    /// An integer that was worked out from addresses, so adding it to a pointer may rightly lead to another
    /// block.
    Distance,
    /// One of the words that a call leaves on the stack.
    ReturnAddress,
}

/// An index into the table of blocks, in three bytes.
#[derive(Clone, Copy, PartialEq)]
pub struct BlockId([u8; 3]);

impl BlockId {
    pub(super) fn new(index: usize) -> Option<Self> {
        let [a, b, c, highest] = u32::try_from(index).ok()?.to_le_bytes();
        (highest == 0).then_some(Self([a, b, c]))
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        let [a, b, c] = self.0;
        u32::from_le_bytes([a, b, c, 0]) as usize
    }
}

impl Tag {
    pub(super) fn origin(self) -> Position {
        self.origin as Position
    }

    #[inline]
    pub fn is_unset(self) -> bool {
        matches!(self.kind, Kind::Untouched | Kind::CopyOfUnset)
    }
}

/// A value that an instruction has read.
#[derive(Clone, Copy)]
pub struct Datum {
    pub value: i64,
    pub tag: Tag,
    /// Where the value was read from, or `None` for a literal.
    pub(super) from: Option<Location>,
}

impl Datum {
    /// The datum that `register` is about to be given.
    pub fn of(register: usize, tag: Tag) -> Self {
        Self { value: 0, tag, from: Some(Location::Register(register)) }
    }

    /// Whether both were read from one place, so that comparing them does not depend on what is there.
    #[inline]
    pub fn is_same_as(self, other: Self) -> bool {
        self.from.is_some() && self.from == other.from
    }
}
