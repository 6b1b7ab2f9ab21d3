//! Fake assembly's instructions.

use crate::lang::common::table::{Row, row};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The only one that starts with no keyword.
    Assign,
    Jump,
    Write,
    Read,
}

pub const INSTRUCTIONS: &[Row<Kind>] = &[
    row(Kind::Assign, &["SLOT = A", "SLOT = A OPERATOR B"], "Sets SLOT to A.")
        .or("Sets SLOT to A OPERATOR B. The operators are + - * and /.")
        .faults("A zero divisor, or a reference to a slot that does not exist.")
        .example("$0 = 6 * 7\nwrite $0", "$ [ 0 ] 42\n"),
    row(Kind::Jump, &["to LABEL", "to LABEL if CONDITION"], "Goes on from LABEL.")
        .or("Goes on from LABEL if CONDITION holds.")
        .faults("A reference to a slot that does not exist.")
        .example("to done if 4 < 9\nwrite 1\ndone:\nwrite 2", "$ 2\n"),
    row(
        Kind::Write,
        &["write A", "print A"],
        "Writes a line with the value of A, and the slots that led to it.",
    )
    .faults("A reference to a slot that does not exist.")
    .example("write 42", "$ 42\n"),
    row(Kind::Read, &["read SLOT", "read SLOT LABEL"], "Reads an integer into SLOT.")
        .or("Reads an integer into SLOT, or goes to LABEL at the end of the input.")
        .faults("Input that is no integer, or the end of input if there is no label.")
        .example("read $0\nwrite $0", "$ [ 0 ] 42\n"),
];
