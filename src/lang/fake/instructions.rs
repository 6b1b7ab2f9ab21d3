//! Fake assembly's instructions.

use crate::lang::table::{Row, row};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The only one that starts with no keyword.
    Assign,
    Jump,
    Write,
    Read,
}

pub const INSTRUCTIONS: &[Row<Kind>] = &[
    row(
        Kind::Assign,
        &["SLOT = A", "SLOT = A OPERATOR B"],
        "Gives the slot a value, or the result of one of + - * and /.",
    )
    .example("$0 = 6 * 7\nwrite $0", "$ [ 0 ] 42\n"),
    row(
        Kind::Jump,
        &["to LABEL", "to LABEL if CONDITION"],
        "Goes on from the label, always or only if the condition holds.",
    )
    .example("to done if 4 < 9\nwrite 1\ndone:\nwrite 2", "$ 2\n"),
    row(Kind::Write, &["write A", "print A"], "Writes a line with the value, and the slots that led to it.")
        .example("write 42", "$ 42\n"),
    row(
        Kind::Read,
        &["read SLOT", "read SLOT LABEL"],
        "Reads an integer into the slot, or goes to the label at the end of the input.",
    )
    .example("read $0\nwrite $0", "$ [ 0 ] 42\n"),
];
