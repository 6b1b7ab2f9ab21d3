//! Services for Fake assembly.

use crate::exe::CONSOLE;
use crate::fake;

pub fn fake_write(count: usize, first: i64, second: i64, value: i64) {
    CONSOLE.with(|console| fake::write(console, &[first, second][..count], value));
}
