//! GFSsembly's instructions.

use gfsc_runtime::gfs::Opcode;

use crate::lang::common::table::{Entry, Row, row};

pub const INSTRUCTIONS: &[Row<Opcode>] = &[
    row(Opcode::Add, &["add REGISTER VALUE"], "Adds VALUE to REGISTER.")
        .faults("A result of more than 1,048,576 bits.")
        .example("set r0 5\nadd r0 2\nlog r0", "7\n"),
    row(Opcode::Sub, &["sub REGISTER VALUE"], "Subtracts VALUE from REGISTER.")
        .faults("A result of more than 1,048,576 bits.")
        .example("set r0 5\nsub r0 2\nlog r0", "3\n"),
    row(Opcode::Mul, &["mul REGISTER VALUE"], "Multiplies REGISTER by VALUE.")
        .faults("A result of more than 1,048,576 bits.")
        .example("set r0 6\nmul r0 7\nlog r0", "42\n"),
    row(Opcode::Div, &["div REGISTER VALUE"], "Divides REGISTER by VALUE, and drops the fraction.")
        .faults("A zero divisor.")
        .example("set r0 17\ndiv r0 5\nlog r0", "3\n"),
    row(
        Opcode::Mod,
        &["mod REGISTER VALUE"],
        "Replaces REGISTER with its remainder after division by VALUE.",
    )
    .faults("A zero divisor.")
    .example("set r0 17\nmod r0 5\nlog r0", "2\n"),
    row(Opcode::Eq, &["eq REGISTER VALUE"], "Sets REGISTER to 1 if it equals VALUE, and otherwise to 0.")
        .example("set r0 4\neq r0 4\nlog r0", "1\n"),
    row(
        Opcode::Lt,
        &["lt REGISTER VALUE"],
        "Sets REGISTER to 1 if it is less than VALUE, and otherwise to 0.",
    )
    .example("set r0 4\nlt r0 9\nlog r0", "1\n"),
    row(
        Opcode::Gt,
        &["gt REGISTER VALUE"],
        "Sets REGISTER to 1 if it is greater than VALUE, and otherwise to 0.",
    )
    .example("set r0 4\ngt r0 9\nlog r0", "0\n"),
    row(
        Opcode::And,
        &["and REGISTER VALUE"],
        "Sets REGISTER to 1 if neither it nor VALUE is 0, and otherwise to 0.",
    )
    .example("set r0 2\nand r0 4\nlog r0", "1\n"),
    row(
        Opcode::Or,
        &["or REGISTER VALUE"],
        "Sets REGISTER to 0 if both it and VALUE are 0, and otherwise to 1.",
    )
    .example("set r0 0\nor r0 4\nlog r0", "1\n"),
    row(Opcode::Not, &["not REGISTER"], "Sets REGISTER to 1 if it is 0, and otherwise to 0.")
        .example("set r0 5\nnot r0\nlog r0", "0\n"),
    row(
        Opcode::Jmp,
        &["jmp OFFSET"],
        "Jumps by OFFSET instructions from itself, backward if that is negative.",
    )
    .faults("A jump out of the program. Landing just past its end ends it.")
    .example("jmp 2\nlog 1\nlog 2", "2\n"),
    row(Opcode::Jeq, &["jeq OFFSET A B"], "Jumps by OFFSET instructions if A equals B.")
        .faults("A jump out of the program. Landing just past its end ends it.")
        .example("jeq 2 r0 0\nlog 1\nlog 2", "2\n"),
    row(Opcode::Jne, &["jne OFFSET A B"], "Jumps by OFFSET instructions if A differs from B.")
        .faults("A jump out of the program. Landing just past its end ends it.")
        .example("add r0 1\nlog r0\njne -2 r0 3", "1\n2\n3\n"),
    row(Opcode::Halt, &["halt"], "Ends the program.").example("log 1\nhalt\nlog 2", "1\n"),
    row(Opcode::Set, &["set REGISTER VALUE"], "Copies VALUE into REGISTER.")
        .example("set r0 42\nlog r0", "42\n"),
    row(Opcode::Log, &["log VALUE"], "Writes VALUE as a decimal number, on a line of its own.")
        .example("log 65", "65\n"),
    row(Opcode::Print, &["print VALUE"], "Writes the character whose Unicode code is VALUE.")
        .faults("A number that is no character.")
        .example("print 65", "A\n"),
    row(
        Opcode::Load,
        &["load REGISTER INDEX", "read REGISTER INDEX"],
        "Copies the cell at index INDEX into REGISTER.",
    )
    .faults("An index outside memory.")
    .example("mem 7 8 9\nload r0 1\nlog r0", "8\n"),
    row(Opcode::Store, &["store VALUE INDEX"], "Copies VALUE into the cell at index INDEX.")
        .faults("An index outside memory.")
        .example("mem 0 0\nstore 5 1\nload r0 1\nlog r0", "5\n"),
    row(
        Opcode::Mem,
        &["mem VALUE...", "init VALUE..."],
        "Replaces all of memory with VALUE..., one to a cell.",
    )
    .example("mem 7 8 9\nlog @", "3\n"),
];

/// The table as the second revision has it.
pub fn of_second_revision() -> Vec<Entry> {
    let revised = |row: &Row<Opcode>| match row.kind {
        Opcode::Div => "Divides REGISTER by VALUE, and rounds down.",
        Opcode::Mod => {
            "Replaces REGISTER with its remainder after division by VALUE, which has the divisor's sign."
        }
        Opcode::Log => "Writes VALUE as a decimal number, with nothing around it.",
        _ => row.entry.meaning,
    };
    INSTRUCTIONS.iter().map(|row| Entry { meaning: revised(row), ..row.entry }).collect()
}
