//! What an editor is told about mini-MIPS.

use crate::lang::common::manual::{Layout, Manual};
use crate::lang::mips;

pub const MANUAL: Manual = Manual {
    about: "32 registers of 32 bits, and 2048 words of memory that hold both code and data. The destination comes first. A \
            line may also hold one number or one \"string\". A label is defined as `name:`.",
    registers: &mips::REGISTERS,
    uses: &[
        ("r0", "Always 0."),
        ("r20", "What `scall` reads and writes."),
        ("", "32 bits, free for any use."),
    ],
    layout: Layout { first_indent: 4, indent: 4, ..Manual::PLAIN.layout },
    ..Manual::PLAIN
};
