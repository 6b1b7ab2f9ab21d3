//! mini-MIPS's instructions.

use gfsc_runtime::minimips::{Instruction, Operation};

use crate::lang::common::table::{Row, row};
use crate::lang::mips::Kind;

/// `rd`, `rs` and `ra` must be registers. `VALUE` and `TARGET` may be; the rest may not.
pub const INSTRUCTIONS: &[Row<Kind>] = &[
    row(
        Kind::Compute(Operation::Add),
        &["add rd rs VALUE", "addi rd rs IMMEDIATE"],
        "Sets rd to rs plus VALUE.")
    .example("add r1 r0 5\nadd r20 r1 2\nscall 1\nstop", "7\n"),
    row(
        Kind::Compute(Operation::Sub),
        &["sub rd rs VALUE", "subi rd rs IMMEDIATE"],
        "Sets rd to rs minus VALUE.")
    .example("add r1 r0 5\nsub r20 r1 2\nscall 1\nstop", "3\n"),
    row(
        Kind::Compute(Operation::Mul),
        &["mul rd rs VALUE", "muli rd rs IMMEDIATE"],
        "Sets rd to rs times VALUE.")
    .example("add r1 r0 6\nmul r20 r1 7\nscall 1\nstop", "42\n"),
    row(
        Kind::Compute(Operation::Div),
        &["div rd rs VALUE", "divi rd rs IMMEDIATE"],
        "Sets rd to rs divided by VALUE, rounded toward zero.").faults("A zero divisor, or -2147483648 divided by -1.")
    .example("add r1 r0 17\ndiv r20 r1 5\nscall 1\nstop", "3\n"),
    row(
        Kind::Compute(Operation::And),
        &["and rd rs VALUE", "andi rd rs IMMEDIATE"],
        "Sets rd to the bits that are set in both rs and VALUE.")
    .example("add r1 r0 12\nand r20 r1 10\nscall 1\nstop", "8\n"),
    row(
        Kind::Compute(Operation::Or),
        &["or rd rs VALUE", "ori rd rs IMMEDIATE"],
        "Sets rd to the bits that are set in rs or in VALUE.")
    .example("add r1 r0 12\nor r20 r1 10\nscall 1\nstop", "14\n"),
    row(
        Kind::Compute(Operation::Xor),
        &["xor rd rs VALUE", "xori rd rs IMMEDIATE"],
        "Sets rd to the bits that are set in only one of rs and VALUE.")
    .example("add r1 r0 12\nxor r20 r1 10\nscall 1\nstop", "6\n"),
    row(
        Kind::Compute(Operation::Shl),
        &["shl rd rs VALUE", "shli rd rs IMMEDIATE"],
        "Sets rd to rs shifted left by VALUE.")
    .example("add r1 r0 3\nshl r20 r1 2\nscall 1\nstop", "12\n"),
    row(
        Kind::Compute(Operation::Shr),
        &["shr rd rs VALUE", "shri rd rs IMMEDIATE"],
        "Sets rd to rs shifted right by VALUE, keeping its sign.")
    .example("add r1 r0 -12\nshr r20 r1 2\nscall 1\nstop", "-3\n"),
    row(
        Kind::Compute(Operation::Slt),
        &["slt rd rs VALUE", "slti rd rs IMMEDIATE"],
        "Sets rd to 1 if rs is less than VALUE, and otherwise to 0.")
    .example("add r1 r0 4\nslt r20 r1 9\nscall 1\nstop", "1\n"),
    row(
        Kind::Compute(Operation::Sle),
        &["sle rd rs VALUE", "slei rd rs IMMEDIATE"],
        "Sets rd to 1 if rs is at most VALUE, and otherwise to 0.")
    .example("add r1 r0 4\nsle r20 r1 4\nscall 1\nstop", "1\n"),
    row(
        Kind::Compute(Operation::Seq),
        &["seq rd rs VALUE", "seqi rd rs IMMEDIATE"],
        "Sets rd to 1 if rs equals VALUE, and otherwise to 0.")
    .example("add r1 r0 4\nseq r20 r1 9\nscall 1\nstop", "0\n"),
    row(Kind::Load, &["load rd ra OFFSET"], "Copies the word at ra plus OFFSET into rd.").faults("An address outside memory.")
        .example("load r20 r0 answer\nscall 1\nstop\nanswer: 42", "42\n"),
    row(Kind::Store, &["store rs ra OFFSET"], "Copies rs into the word at ra plus OFFSET.").faults("An address outside memory.")
        .example("add r1 r0 42\nstore r1 r0 99\nload r20 r0 99\nscall 1\nstop", "42\n"),
    row(
        Kind::Jump,
        &["jmp rd TARGET", "jmp ADDRESS"],
        "Puts the next address in rd, and goes on from TARGET.").or("Goes on from ADDRESS.").faults("An address outside memory.")
    .example("jmp r20 show\nstop\nshow: scall 1\njmp r0 r20", "1\n"),
    row(Kind::Branch { if_zero: true }, &["braz rs ADDRESS"], "Jumps to ADDRESS if rs is zero.").faults("An address outside memory.")
        .example("braz r1 show\nadd r20 r0 1\nshow: scall 1\nstop", "0\n"),
    row(Kind::Branch { if_zero: false }, &["branz rs ADDRESS"], "Jumps to ADDRESS unless rs is zero.").faults("An address outside memory.")
        .example("add r20 r0 2\nagain: scall 1\nsub r20 r20 1\nbranz r20 again\nstop", "2\n1\n"),
    row(
        Kind::SystemCall,
        &["scall NUMBER"],
        "Makes system call NUMBER: 0 reads r20; 1 writes it as a number, 3 as a character and 4 as a string's address.").faults("When reading, the end of input or text that is no number.")
    .example("scall 0\nscall 1\nstop", "42\n"),
    row(Kind::Stop, &["stop"], "Ends the program.").example("scall 1\nstop\nscall 1", "0\n"),
];

/// The number of its row. The operations come first, in their own order.
#[inline(always)]
pub fn entry_of(instruction: Instruction) -> usize {
    const LOAD: usize = Operation::ALL.len();
    match instruction {
        Instruction::Compute { operation, .. } => operation as usize,
        Instruction::Load { .. } => LOAD,
        Instruction::Store { .. } => LOAD + 1,
        Instruction::Jump { .. } => LOAD + 2,
        Instruction::Branch { if_zero: true, .. } => LOAD + 3,
        Instruction::Branch { if_zero: false, .. } => LOAD + 4,
        Instruction::SystemCall(_) => LOAD + 5,
        Instruction::Stop => LOAD + 6,
    }
}

#[cfg(test)]
#[test]
fn each_opcode_has_the_row_of_its_mnemonic() {
    for instruction in (0..64).filter_map(|opcode| Instruction::decode(opcode << 26)) {
        assert_eq!(
            instruction.to_string().split(' ').next(),
            Some(INSTRUCTIONS[entry_of(instruction)].entry.name())
        );
    }
}
