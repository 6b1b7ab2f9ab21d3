//! What an editor is told about classic mini-MIPS.

use crate::lang::common::manual::{Layout, Manual};
use crate::lang::mips;

pub const MANUAL: Manual = Manual {
    about: "32 registers of 32 bits, and 1024 words of data that are apart from the code. The destination comes last. A \
            label is defined as `name:`.",
    registers: &mips::REGISTERS,
    uses: &[
        ("r0", "Always 0."),
        ("r1", "What `scall` reads and writes."),
        ("", "32 bits, free for any use."),
    ],
    layout: Layout { first_indent: 8, indent: 8, separator: ",", ..Manual::PLAIN.layout },
    ..Manual::PLAIN
};
