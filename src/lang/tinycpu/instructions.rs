//! TinyCpu's instructions.

use crate::lang::common::table::{Row, row};

/// The opcode of `LBL`.
pub const CALL_D: u8 = 0xa6;

#[derive(Clone, Copy, PartialEq)]
pub enum Mnemonic {
    Noop,
    Set,
    Add,
    Mul,
    Sub,
    Div,
    Inc,
    Dec,
    Compare,
    Push,
    Pop,
    Call,
    Return,
    Label,
    /// Taken if this bit of the flags is set, or with none always.
    Jump(Option<u8>),
    Read,
    Write,
    Halt,
}

#[derive(Clone, Copy)]
pub struct Encoding {
    pub mnemonic: Mnemonic,
    pub opcode: u8,
    /// The opcode for when a `VALUE` or `TARGET` is a register.
    pub with_register: Option<u8>,
}

const fn one(mnemonic: Mnemonic, opcode: u8) -> Encoding {
    Encoding { mnemonic, opcode, with_register: None }
}

const fn two(mnemonic: Mnemonic, opcode: u8, with_register: u8) -> Encoding {
    Encoding { mnemonic, opcode, with_register: Some(with_register) }
}

pub const INSTRUCTIONS: &[Row<Encoding>] = &[
    row(one(Mnemonic::Noop, 0x00), &["NOOP"], "Does nothing.").example("NOOP\nHALT", "GP_I32_0 = 0\n"),
    row(two(Mnemonic::Set, 0x01, 0x02), &["SETREG REGISTER VALUE"], "Copies VALUE into REGISTER.")
        .example("SETREG GP_I32_0 0x2A\nHALT", "GP_I32_0 = 42\n"),
    row(two(Mnemonic::Add, 0x03, 0x04), &["ADD REGISTER VALUE"], "Adds VALUE to REGISTER.")
        .example("SETREG GP_I32_0 0x5\nADD GP_I32_0 0x2\nHALT", "GP_I32_0 = 7\n"),
    row(two(Mnemonic::Mul, 0x05, 0x06), &["MUL REGISTER VALUE"], "Multiplies REGISTER by VALUE.")
        .example("SETREG GP_I32_0 0x6\nMUL GP_I32_0 0x7\nHALT", "GP_I32_0 = 42\n"),
    row(two(Mnemonic::Sub, 0x07, 0x08), &["SUB REGISTER VALUE"], "Subtracts VALUE from REGISTER.")
        .example("SETREG GP_I32_0 0x5\nSUB GP_I32_0 0x2\nHALT", "GP_I32_0 = 3\n"),
    row(
        two(Mnemonic::Div, 0x09, 0x0a),
        &["DIV REGISTER VALUE"],
        "Divides REGISTER by VALUE, rounding toward zero.",
    )
    .faults("A zero divisor, or -2147483648 divided by -1.")
    .example("SETREG GP_I32_0 0x9\nDIV GP_I32_0 0x2\nHALT", "GP_I32_0 = 4\n"),
    row(one(Mnemonic::Inc, 0x0b), &["INC REGISTER"], "Adds one to REGISTER.")
        .example("INC GP_I32_0\nHALT", "GP_I32_0 = 1\n"),
    row(one(Mnemonic::Dec, 0x0c), &["DEC REGISTER"], "Takes one from REGISTER.")
        .example("DEC GP_I32_0\nHALT", "GP_I32_0 = -1\n"),
    row(
        two(Mnemonic::Compare, 0x0d, 0x0e),
        &["CMP REGISTER VALUE"],
        "Sets the flags by how REGISTER compares with VALUE.",
    )
    .example("CMP GP_I32_1 0x0\nSETREG GP_I32_0 FLAGS_0\nHALT", "GP_I32_0 = 82\n"),
    row(two(Mnemonic::Push, 0xa0, 0xa1), &["PUSH VALUE"], "Puts VALUE on the value stack.")
        .faults("A stack that already has 10 entries.")
        .example("PUSH 0x7\nPOP GP_I32_0\nHALT", "GP_I32_0 = 7\n"),
    row(one(Mnemonic::Pop, 0xa2), &["POP REGISTER"], "Takes the top of the value stack into REGISTER.")
        .faults("An empty stack.")
        .example("PUSH 0x1\nPUSH 0x2\nPOP GP_I32_0\nHALT", "GP_I32_0 = 2\n"),
    row(
        two(Mnemonic::Call, 0xa3, 0xa4),
        &["CALL TARGET"],
        "Saves the return address on the call stack, and jumps to TARGET.",
    )
    .faults("Ten calls that are already open, or a target that is no LBL.")
    .example("CALL F\nHALT\nLBL F\nINC GP_I32_0\nRET", "GP_I32_0 = 1\n"),
    row(one(Mnemonic::Return, 0xa5), &["RET"], "Goes back to just after the latest call.")
        .faults("No open call.")
        .example("CALL F\nINC GP_I32_0\nHALT\nLBL F\nRET", "GP_I32_0 = 1\n"),
    row(one(Mnemonic::Label, CALL_D), &["LBL NAME"], "Gives this place the name NAME, for calls and jumps.")
        .example("JMP END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 0\n"),
    row(
        two(Mnemonic::Jump(Some(1)), 0xa7, 0xad),
        &["JMP_EQ TARGET"],
        "Jumps to TARGET if the latest CMP found its register equal.",
    )
    .faults("A target outside the code.")
    .example("CMP GP_I32_0 0x0\nJMP_EQ END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 0\n"),
    row(
        two(Mnemonic::Jump(Some(2)), 0xa8, 0xae),
        &["JMP_NEQ TARGET"],
        "Jumps to TARGET if the latest CMP found its register not equal.",
    )
    .faults("A target outside the code.")
    .example("CMP GP_I32_0 0x0\nJMP_NEQ END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 1\n"),
    row(
        two(Mnemonic::Jump(Some(3)), 0xa9, 0xaf),
        &["JMP_GTR TARGET"],
        "Jumps to TARGET if the latest CMP found its register greater.",
    )
    .faults("A target outside the code.")
    .example("CMP GP_I32_0 0x0\nJMP_GTR END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 1\n"),
    row(
        two(Mnemonic::Jump(Some(4)), 0xaa, 0xb0),
        &["JMP_GEQ TARGET"],
        "Jumps to TARGET if the latest CMP found its register greater or equal.",
    )
    .faults("A target outside the code.")
    .example("CMP GP_I32_0 0x0\nJMP_GEQ END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 0\n"),
    row(
        two(Mnemonic::Jump(Some(5)), 0xab, 0xb1),
        &["JMP_LES TARGET"],
        "Jumps to TARGET if the latest CMP found its register less.",
    )
    .faults("A target outside the code.")
    .example("CMP GP_I32_0 0x0\nJMP_LES END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 1\n"),
    row(
        two(Mnemonic::Jump(Some(6)), 0xac, 0xb2),
        &["JMP_LEQ TARGET"],
        "Jumps to TARGET if the latest CMP found its register less or equal.",
    )
    .faults("A target outside the code.")
    .example("CMP GP_I32_0 0x0\nJMP_LEQ END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 0\n"),
    row(two(Mnemonic::Jump(None), 0xb4, 0xb3), &["JMP TARGET"], "Goes on from TARGET.")
        .faults("A target outside the code.")
        .example("JMP END\nINC GP_I32_0\nLBL END\nHALT", "GP_I32_0 = 0\n"),
    row(
        two(Mnemonic::Read, 0xb5, 0xb6),
        &["MEM_READ REGISTER VALUE"],
        "Copies cell number VALUE into REGISTER.",
    )
    .faults("A cell outside 0 to 15.")
    .example("INC GP_I32_1\nMEM_WRITE GP_I32_1 0x3\nMEM_READ GP_I32_0 0x3\nHALT", "GP_I32_0 = 1\n"),
    row(
        two(Mnemonic::Write, 0xb7, 0xb8),
        &["MEM_WRITE REGISTER VALUE"],
        "Copies REGISTER into cell number VALUE.",
    )
    .faults("A cell outside 0 to 15.")
    .example("DEC GP_I32_1\nMEM_WRITE GP_I32_1 0x3\nMEM_READ GP_I32_0 0x3\nHALT", "GP_I32_0 = -1\n"),
    row(
        one(Mnemonic::Halt, 0xff),
        &["HALT"],
        "Ends the program, which then prints its four general registers.",
    )
    .example("HALT", "GP_I32_0 = 0\n"),
];
