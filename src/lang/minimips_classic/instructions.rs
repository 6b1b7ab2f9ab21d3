//! Classic mini-MIPS's instructions.

use gfsc_runtime::minimips::Operation;

use crate::lang::common::table::{Row, row};
use crate::lang::mips::Kind;

/// `rd`, `rs` and `ra` must be registers. `VALUE` and `TARGET` may be; the rest may not.
pub const INSTRUCTIONS: &[Row<Kind>] = &[
    row(Kind::Compute(Operation::Add), &["add rs VALUE rd"], "Sets rd to rs plus VALUE.")
        .example("add r0 5 r2\nadd r2 2 r1\nscall 1", "7\n"),
    row(Kind::Compute(Operation::Sub), &["sub rs VALUE rd"], "Sets rd to rs minus VALUE.")
        .example("add r0 5 r2\nsub r2 2 r1\nscall 1", "3\n"),
    row(Kind::Compute(Operation::Mul), &["mul rs VALUE rd", "mult rs VALUE rd"], "Sets rd to rs times VALUE.")
        .example("add r0 6 r2\nmul r2 7 r1\nscall 1", "42\n"),
    row(Kind::Compute(Operation::Div), &["div rs VALUE rd"], "Sets rd to rs divided by VALUE, rounded toward zero.")
        .faults("A zero divisor, or -2147483648 divided by -1.")
        .example("add r0 17 r2\ndiv r2 5 r1\nscall 1", "3\n"),
    row(Kind::Compute(Operation::And), &["and rs VALUE rd"], "Sets rd to the bits that are set in both rs and VALUE.")
        .example("add r0 12 r2\nand r2 10 r1\nscall 1", "8\n"),
    row(Kind::Compute(Operation::Or), &["or rs VALUE rd"], "Sets rd to the bits that are set in rs or in VALUE.")
        .example("add r0 12 r2\nor r2 10 r1\nscall 1", "14\n"),
    row(
        Kind::Compute(Operation::Xor),
        &["xor rs VALUE rd"],
        "Sets rd to the bits that are set in only one of rs and VALUE.",
    )
        .example("add r0 12 r2\nxor r2 10 r1\nscall 1", "6\n"),
    row(Kind::Compute(Operation::Shl), &["shl rs VALUE rd"], "Sets rd to rs shifted left by VALUE.")
        .example("add r0 3 r2\nshl r2 2 r1\nscall 1", "12\n"),
    row(Kind::Compute(Operation::Shr), &["shr rs VALUE rd"], "Sets rd to rs shifted right by VALUE, keeping its sign.")
        .example("add r0 -12 r2\nshr r2 2 r1\nscall 1", "-3\n"),
    row(Kind::Compute(Operation::Slt), &["slt rs VALUE rd"], "Sets rd to 1 if rs is less than VALUE, and otherwise to 0.")
        .example("add r0 4 r2\nslt r2 9 r1\nscall 1", "1\n"),
    row(Kind::Compute(Operation::Sle), &["sle rs VALUE rd"], "Sets rd to 1 if rs is at most VALUE, and otherwise to 0.")
        .example("add r0 4 r2\nsle r2 4 r1\nscall 1", "1\n"),
    row(Kind::Compute(Operation::Seq), &["seq rs VALUE rd"], "Sets rd to 1 if rs equals VALUE, and otherwise to 0.")
        .example("add r0 4 r2\nseq r2 9 r1\nscall 1", "0\n"),
    row(Kind::Load, &["load ra VALUE rd"], "Copies the word at ra plus VALUE into rd.")
        .faults("An address outside memory.")
        .example("add r0 42 r2\nstore r0 7 r2\nload r0 7 r1\nscall 1", "42\n"),
    row(Kind::Store, &["store ra VALUE rs"], "Copies rs into the word at ra plus VALUE.")
        .faults("An address outside memory.")
        .example("add r0 42 r2\nstore r2 r2 r2\nload r0 84 r1\nscall 1", "42\n"),
    row(
        Kind::Jump,
        &["jmp TARGET rd"],
        "Goes on from TARGET, and puts the next instruction's number in rd.",
    )
        .faults("A jump out of the program.")
        .example("jmp show r1\nstop\nshow: scall 1\njmp r1 r0", "1\n"),
    row(Kind::Branch { if_zero: true }, &["braz rs ADDRESS"], "Jumps to ADDRESS if rs is zero.")
        .faults("A jump out of the program.")
        .example("braz r2 show\nadd r0 1 r1\nshow: scall 1", "0\n"),
    row(Kind::Branch { if_zero: false }, &["branz rs ADDRESS"], "Jumps to ADDRESS unless rs is zero.")
        .faults("A jump out of the program.")
        .example("add r0 2 r1\nagain: scall 1\nsub r1 1 r1\nbranz r1 again", "2\n1\n"),
    row(
        Kind::SystemCall,
        &["scall NUMBER"],
        "Makes system call NUMBER: 0 reads r1; 1 writes it as a number, and 3 or 4 as a character; 5 makes it random and below r2.")
        .faults("When reading, the end of input or text that is no number. For 5, an r2 that is not above 0.")
    .example("scall 0\nscall 1", "42\n"),
    row(Kind::Stop, &["stop"], "Ends the program.").example("scall 1\nstop\nscall 1", "0\n"),
];
