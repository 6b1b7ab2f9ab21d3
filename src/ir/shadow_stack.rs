//! The record of open calls that a build for a debugger keeps, since its calls are only jumps.

use super::{Position, Region};

pub struct ShadowStack {
    /// Words of 64 bits. The one at [`Self::DEPTH`] is the number of open calls. Those from 1 up to that number name
    /// the calls, the outermost first: each is its index in `return_points`, plus one. Word 0 stays zero.
    pub region: Region,
    pub return_points: Vec<ReturnPoint>,
    /// For each position, the first position of the routine that it belongs to. The main program's have none.
    pub routines: Vec<Option<Position>>,
}

/// The code through which a call is returned to. It has two positions of its own, which are beyond the program's, so
/// that its machine code can be found.
#[derive(Clone, Copy)]
pub struct ReturnPoint {
    pub call: Position,
    /// Of the code that closes the call.
    pub closing: Position,
}

impl ShadowStack {
    /// With more calls open than this, the record starts again from none. It is a power of two.
    pub const CAPACITY: i64 = 1 << 20;
    pub const DEPTH: i64 = Self::CAPACITY + 1;

    /// The source instruction that a position stands for, which for a return point is its call.
    pub fn source_of(&self, position: Position) -> Position {
        let beyond = position.checked_sub(self.routines.len());
        beyond.and_then(|beyond| self.return_points.get(beyond / 2)).map_or(position, |point| point.call)
    }
}

impl ReturnPoint {
    /// The position of the instruction that a debugger is given as the return address. The call is closed by then.
    pub fn landing(self) -> Position {
        self.closing + 1
    }
}
