//! Fake assembly's three formats of output.

use crate::io::Output;

/// Writes the line for `write`. `slots` are those passed through on the way to `value`: none, one or two.
pub fn write(output: &mut (impl Output + ?Sized), slots: &[i64], value: i64) {
    output.write(b"$ ");
    if let [first, rest @ ..] = slots {
        output.write(b"[ ");
        output.write_integer(*first);
        for &slot in rest {
            output.write(b" -> ");
            output.write_integer(slot);
        }
        output.write(b" ] ");
    }
    output.write_integer(value);
    output.write(b"\n");
}
