//! GFSsembly's instructions.

use gfsc_runtime::gfs::Opcode;

use crate::lang::table::{Row, row};

pub const INSTRUCTIONS: &[Row<Opcode>] = &[
    row(Opcode::Add, &["add REGISTER VALUE"], "Adds the value to the register.")
        .example("set r0 5\nadd r0 2\nlog r0", "7\n"),
    row(Opcode::Sub, &["sub REGISTER VALUE"], "Subtracts the value from the register.")
        .example("set r0 5\nsub r0 2\nlog r0", "3\n"),
    row(Opcode::Mul, &["mul REGISTER VALUE"], "Multiplies the register by the value.")
        .example("set r0 6\nmul r0 7\nlog r0", "42\n"),
    row(Opcode::Div, &["div REGISTER VALUE"], "Divides the register by the value, and drops the fraction.")
        .example("set r0 17\ndiv r0 5\nlog r0", "3\n"),
    row(
        Opcode::Mod,
        &["mod REGISTER VALUE"],
        "Replaces the register with its remainder after division by the value.",
    )
    .example("set r0 17\nmod r0 5\nlog r0", "2\n"),
    row(
        Opcode::Eq,
        &["eq REGISTER VALUE"],
        "Sets the register to 1 if it equals the value, and otherwise to 0.",
    )
    .example("set r0 4\neq r0 4\nlog r0", "1\n"),
    row(
        Opcode::Lt,
        &["lt REGISTER VALUE"],
        "Sets the register to 1 if it is less than the value, and otherwise to 0.",
    )
    .example("set r0 4\nlt r0 9\nlog r0", "1\n"),
    row(
        Opcode::Gt,
        &["gt REGISTER VALUE"],
        "Sets the register to 1 if it is greater than the value, and otherwise to 0.",
    )
    .example("set r0 4\ngt r0 9\nlog r0", "0\n"),
    row(
        Opcode::And,
        &["and REGISTER VALUE"],
        "Sets the register to 1 if neither it nor the value is 0, and otherwise to 0.",
    )
    .example("set r0 2\nand r0 4\nlog r0", "1\n"),
    row(
        Opcode::Or,
        &["or REGISTER VALUE"],
        "Sets the register to 0 if both it and the value are 0, and otherwise to 1.",
    )
    .example("set r0 0\nor r0 4\nlog r0", "1\n"),
    row(Opcode::Not, &["not REGISTER"], "Sets the register to 1 if it is 0, and otherwise to 0.")
        .example("set r0 5\nnot r0\nlog r0", "0\n"),
    row(Opcode::Jmp, &["jmp OFFSET"], "Moves this many instructions from itself, backward if negative.")
        .example("jmp 2\nlog 1\nlog 2", "2\n"),
    row(Opcode::Jeq, &["jeq OFFSET VALUE VALUE"], "Jumps if the two values are equal.")
        .example("jeq 2 r0 0\nlog 1\nlog 2", "2\n"),
    row(Opcode::Jne, &["jne OFFSET VALUE VALUE"], "Jumps if the two values differ.")
        .example("add r0 1\nlog r0\njne -2 r0 3", "1\n2\n3\n"),
    row(Opcode::Halt, &["halt"], "Ends the program.").example("log 1\nhalt\nlog 2", "1\n"),
    row(Opcode::Set, &["set REGISTER VALUE"], "Copies the value into the register.")
        .example("set r0 42\nlog r0", "42\n"),
    row(Opcode::Log, &["log VALUE"], "Writes the value as a decimal number, on a line of its own.")
        .example("log 65", "65\n"),
    row(Opcode::Print, &["print VALUE"], "Writes the character that has this Unicode code.")
        .example("print 65", "A\n"),
    row(
        Opcode::Load,
        &["load REGISTER INDEX", "read REGISTER INDEX"],
        "Copies the cell at the index into the register.",
    )
    .example("mem 7 8 9\nload r0 1\nlog r0", "8\n"),
    row(Opcode::Store, &["store VALUE INDEX"], "Copies the value into the cell at the index.")
        .example("mem 0 0\nstore 5 1\nload r0 1\nlog r0", "5\n"),
    row(
        Opcode::Mem,
        &["mem VALUE...", "init VALUE..."],
        "Replaces all of memory with one cell for each value.",
    )
    .example("mem 7 8 9\nlog @", "3\n"),
];
