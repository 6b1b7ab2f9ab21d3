//! Integers to decimal text, eight digits at a time.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;

/// The size of the buffer that [`format()`] needs. It stores whole words, so it may touch bytes after the
/// number.
pub const ROOM: usize = 32;

const GROUP: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// Writes `value` at the start of `buffer` and returns its length.
#[inline]
pub fn format(value: i64, buffer: &mut [u8; ROOM]) -> usize {
    buffer[0] = b'-';
    let start = usize::from(value < 0);
    let magnitude = value.unsigned_abs();
    if magnitude < GROUP {
        return put_first(magnitude, buffer, start);
    }
    let upper = magnitude / GROUP;
    let end = if upper < GROUP {
        put_first(upper, buffer, start)
    } else {
        let end = put_first(upper / GROUP, buffer, start);
        put_whole(upper % GROUP, buffer, end)
    };
    put_whole(magnitude % GROUP, buffer, end)
}

/// Writes a group without its leading zeros, and returns where it ends.
#[inline]
fn put_first(group: u64, buffer: &mut [u8; ROOM], at: usize) -> usize {
    let digits = spread(group);
    let leading_zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    buffer[at..at + 8].copy_from_slice(&((digits | ZEROS) >> (8 * leading_zeros)).to_le_bytes());
    at + 8 - leading_zeros
}

#[inline]
fn put_whole(group: u64, buffer: &mut [u8; ROOM], at: usize) -> usize {
    buffer[at..at + 8].copy_from_slice(&(spread(group) | ZEROS).to_le_bytes());
    at + 8
}

/// The eight digits of `group`, one a byte, with the most significant in the lowest byte.
///
/// Each step divides every lane at once, by multiplying with a reciprocal.
#[inline]
fn spread(group: u64) -> u64 {
    let group = group as u32;
    let fours = u64::from(group / 10_000) | u64::from(group % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - tens * 10) << 8
}

/// A value as a fault shows it: a very long one loses its middle.
pub fn abbreviated(value: &dyn Display) -> String {
    let text = value.to_string();
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    match (text.get(..12), text.get(text.len().saturating_sub(12)..)) {
        (Some(start), Some(end)) if digits > 48 => format!("{start}...{end} ({digits} digits)"),
        _ => text,
    }
}
