//! What an editor is told about GFSsembly.

use super::REGISTERS;
use crate::lang::common::manual::{Layout, Manual};

pub const MANUAL: Manual = Manual {
    about: "Four registers, and one array of memory that is empty until `mem` runs. Integers are exact. There are no \
            labels: a jump counts instructions from itself, and comments and blank lines do not count.",
    registers: &REGISTERS,
    uses: &[
        ("r0 r1 r2 r3", "An integer of any size, which starts at 0."),
        ("@", "The number of cells in memory."),
    ],
    relative_jumps: &["jmp", "jeq", "jne"],
    has_labels: false,
    layout: Layout { first_indent: 0, indent: 0, separator: " ", comment_column: 19 },
    ..Manual::PLAIN
};
