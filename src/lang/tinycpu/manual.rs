//! What an editor is told about TinyCpu.

use super::REGISTERS;
use crate::lang::common::manual::Manual;

pub const MANUAL: Manual = Manual {
    about: "Eight registers of 32 bits, 16 cells of memory, and two stacks of 10 entries. Numbers are hexadecimal. There is no \
            input, and the four general registers are printed at the end.",
    registers: &REGISTERS,
    uses: &[
        ("INST_PTR", "The current instruction's address. Writing it is a jump."),
        ("FLAGS_0", "Bits 0 to 6 are HALT, EQ, NEQ, GTR, GEQ, LES and LEQ."),
        ("RESERVED_0 RESERVED_1", "Free for any use."),
        ("GP_I32_0 GP_I32_1 GP_I32_2 GP_I32_3", "The general registers."),
    ],
    label_instruction: Some("LBL"),
    ..Manual::PLAIN
};
