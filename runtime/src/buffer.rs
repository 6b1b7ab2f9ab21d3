//! The layout of the buffer for standard output. Compiled code appends ASCII characters to it without a call.

use core::cell::UnsafeCell;
use core::mem::offset_of;
use core::sync::atomic::{AtomicBool, AtomicU16, AtomicU64};

use crate::decimal;

macro_rules! symbol {
    () => {
        "gfsc_outbox"
    };
}
#[cfg(executable)]
pub(crate) use symbol;

/// The name under which the runtime exports the buffer.
pub const SYMBOL: &str = symbol!();
/// The offset of the number of bytes that are waiting.
pub const PENDING: i32 = offset_of!(Buffer, pending) as i32;
/// The offset of the most bytes that may wait.
pub const THRESHOLD: i32 = offset_of!(Buffer, threshold) as i32;
/// The offset of the bytes.
pub const BYTES: i32 = offset_of!(Buffer, bytes) as i32;

pub(crate) const CAPACITY: usize = 1 << 16;
/// The most bytes that are appended at once. That many always fit, so numbers are formatted in place.
pub const PIECE: usize = 2 * decimal::ROOM;

/// The compiler takes the offsets from its own build of this crate, so they must be the same on every machine.
#[repr(C)]
pub(crate) struct Buffer {
    pub pending: AtomicU64,
    /// The buffer is flushed when more than this many bytes are pending. It is zero for a terminal.
    pub threshold: AtomicU64,
    pub bytes: UnsafeCell<[u8; CAPACITY + PIECE]>,
    /// How many of the next bytes are to be dropped, because a replay repeats them.
    pub repeated: AtomicU64,
    /// One more than the last byte that was flushed, or zero if none was.
    pub last_flushed: AtomicU16,
    pub ends_last_line: AtomicBool,
    pub is_taken: AtomicBool,
}

// SAFETY: only the one `Outbox` writes the bytes, and only past `pending`. Other code reads only before
// `pending`.
unsafe impl Sync for Buffer {}
