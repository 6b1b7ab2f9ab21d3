//! EzASM's instructions.

use super::{Binary, Relation, Scalar, Text, Unary};
use crate::lang::common::table::{Row, row};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Binary(Binary),
    /// Adds or subtracts one.
    Step(Binary),
    Unary(Unary),
    Branch(Relation),
    Print(Scalar),
    Read(Scalar),
    Text(Text),
    Move,
    Load,
    Store,
    Jump,
    Call,
    Return,
    Exit,
    Import,
    Push,
    Pop,
    Alloc,
    Malloc,
    Free,
}

pub(super) const INSTRUCTIONS: &[Row<Kind>] = &[
    row(Kind::Binary(Binary::Add), &["add RESULT A B"], "Sets RESULT to A plus B.")
        .example("add $t0 5 2\nprinti $t0", "7"),
    row(Kind::Binary(Binary::Sub), &["sub RESULT A B"], "Sets RESULT to A minus B.")
        .example("sub $t0 5 2\nprinti $t0", "3"),
    row(
        Kind::Binary(Binary::Mul),
        &["mul RESULT A B"],
        "Sets RESULT to A times B, and leaves the halves of the whole product in $hi and $lo.",
    )
    .example("mul $t0 6 7\nprinti $t0", "42"),
    row(
        Kind::Binary(Binary::Div),
        &["div RESULT A B"],
        "Sets RESULT to A divided by B, rounded toward zero.",
    )
    .faults("A zero divisor.")
    .example("div $t0 17 5\nprinti $t0", "3"),
    row(Kind::Binary(Binary::Mod), &["mod RESULT A B"], "Sets RESULT to the remainder of A divided by B.")
        .faults("A zero divisor.")
        .example("mod $t0 17 5\nprinti $t0", "2"),
    row(
        Kind::Binary(Binary::And),
        &["and RESULT A B"],
        "Sets RESULT to the bits that are set in both A and B.",
    )
    .example("and $t0 12 10\nprinti $t0", "8"),
    row(Kind::Binary(Binary::Or), &["or RESULT A B"], "Sets RESULT to the bits that are set in A or in B.")
        .example("or $t0 12 10\nprinti $t0", "14"),
    row(
        Kind::Binary(Binary::Xor),
        &["xor RESULT A B"],
        "Sets RESULT to the bits that are set in only one of A and B.",
    )
    .example("xor $t0 12 10\nprinti $t0", "6"),
    row(Kind::Binary(Binary::Sll), &["sll RESULT A COUNT"], "Sets RESULT to A shifted left by COUNT.")
        .example("sll $t0 3 2\nprinti $t0", "12"),
    row(
        Kind::Binary(Binary::Srl),
        &["srl RESULT A COUNT"],
        "Sets RESULT to A shifted right by COUNT, bringing in zeros.",
    )
    .example("srl $t0 12 2\nprinti $t0", "3"),
    row(
        Kind::Binary(Binary::Sra),
        &["sra RESULT A COUNT"],
        "Sets RESULT to A shifted right by COUNT, keeping its sign.",
    )
    .example("sra $t0 -12 2\nprinti $t0", "-3"),
    row(
        Kind::Binary(Binary::Set(Relation::Eq)),
        &["seq RESULT A B"],
        "Sets RESULT to 1 if A equals B, and otherwise to 0.",
    )
    .example("seq $t0 4 9\nprinti $t0", "0"),
    row(
        Kind::Binary(Binary::Set(Relation::Ne)),
        &["sne RESULT A B"],
        "Sets RESULT to 1 if A differs from B, and otherwise to 0.",
    )
    .example("sne $t0 4 9\nprinti $t0", "1"),
    row(
        Kind::Binary(Binary::Set(Relation::Lt)),
        &["slt RESULT A B"],
        "Sets RESULT to 1 if A is less than B, and otherwise to 0.",
    )
    .example("slt $t0 4 9\nprinti $t0", "1"),
    row(
        Kind::Binary(Binary::Set(Relation::Le)),
        &["sle RESULT A B"],
        "Sets RESULT to 1 if A is at most B, and otherwise to 0.",
    )
    .example("sle $t0 4 9\nprinti $t0", "1"),
    row(
        Kind::Binary(Binary::Set(Relation::Gt)),
        &["sgt RESULT A B"],
        "Sets RESULT to 1 if A is greater than B, and otherwise to 0.",
    )
    .example("sgt $t0 4 9\nprinti $t0", "0"),
    row(
        Kind::Binary(Binary::Set(Relation::Ge)),
        &["sge RESULT A B"],
        "Sets RESULT to 1 if A is at least B, and otherwise to 0.",
    )
    .example("sge $t0 4 9\nprinti $t0", "0"),
    row(Kind::Binary(Binary::AddFloat), &["addf RESULT A B"], "Sets RESULT to A plus B, as floats.")
        .example("addf $t0 1.5 0.25\nprintf $t0", "1.75"),
    row(Kind::Binary(Binary::SubFloat), &["subf RESULT A B"], "Sets RESULT to A minus B, as floats.")
        .example("subf $t0 1.5 0.25\nprintf $t0", "1.25"),
    row(Kind::Binary(Binary::MulFloat), &["mulf RESULT A B"], "Sets RESULT to A times B, as floats.")
        .example("mulf $t0 1.5 0.5\nprintf $t0", "0.75"),
    row(Kind::Binary(Binary::DivFloat), &["divf RESULT A B"], "Sets RESULT to A divided by B, as floats.")
        .faults("A zero divisor, unless the dividend is zero too.")
        .example("divf $t0 1.5 0.5\nprintf $t0", "3.0"),
    row(
        Kind::Binary(Binary::ModFloat),
        &["modf RESULT A B"],
        "Sets RESULT to the remainder of A divided by B, as floats.",
    )
    .faults("A zero divisor, unless the dividend is zero too.")
    .example("modf $t0 5.5 2.0\nprintf $t0", "1.5"),
    row(Kind::Step(Binary::Add), &["inc RESULT", "inc RESULT A"], "Adds one to RESULT.")
        .or("Sets RESULT to A plus one.")
        .example("inc $t0\nprinti $t0", "1"),
    row(Kind::Step(Binary::Sub), &["dec RESULT", "dec RESULT A"], "Takes one from RESULT.")
        .or("Sets RESULT to A minus one.")
        .example("dec $t0\nprinti $t0", "-1"),
    row(Kind::Step(Binary::AddFloat), &["incf RESULT", "incf RESULT A"], "Adds one to the float in RESULT.")
        .or("Sets RESULT to the float A plus one.")
        .example("incf $ft0 1.5\nprintf $ft0", "2.5"),
    row(
        Kind::Step(Binary::SubFloat),
        &["decf RESULT", "decf RESULT A"],
        "Takes one from the float in RESULT.",
    )
    .or("Sets RESULT to the float A minus one.")
    .example("decf $ft0 1.5\nprintf $ft0", "0.5"),
    row(Kind::Unary(Unary::Not), &["not RESULT A"], "Sets RESULT to A with every bit flipped.")
        .example("not $t0 5\nprinti $t0", "-6"),
    row(
        Kind::Unary(Unary::ToFloat),
        &["itof RESULT A"],
        "Sets RESULT to the float that is nearest to the integer A.",
    )
    .example("itof $ft0 3\nprintf $ft0", "3.0"),
    row(
        Kind::Unary(Unary::ToInteger),
        &["ftoi RESULT A"],
        "Sets RESULT to the whole part of the float A, as an integer.",
    )
    .faults("NaN.")
    .example("ftoi $t0 3.9\nprinti $t0", "3"),
    row(Kind::Branch(Relation::Eq), &["beq A B TARGET"], "Jumps to TARGET if A equals B.")
        .faults("A target that is not defined, or is outside the file.")
        .example("beq 4 9 done\nprinti 1\ndone:\nprinti 2", "12"),
    row(Kind::Branch(Relation::Ne), &["bne A B TARGET"], "Jumps to TARGET if A differs from B.")
        .faults("A target that is not defined, or is outside the file.")
        .example("bne 4 9 done\nprinti 1\ndone:\nprinti 2", "2"),
    row(Kind::Branch(Relation::Lt), &["blt A B TARGET"], "Jumps to TARGET if A is less than B.")
        .faults("A target that is not defined, or is outside the file.")
        .example("blt 4 9 done\nprinti 1\ndone:\nprinti 2", "2"),
    row(Kind::Branch(Relation::Le), &["ble A B TARGET"], "Jumps to TARGET if A is at most B.")
        .faults("A target that is not defined, or is outside the file.")
        .example("ble 4 9 done\nprinti 1\ndone:\nprinti 2", "2"),
    row(Kind::Branch(Relation::Gt), &["bgt A B TARGET"], "Jumps to TARGET if A is greater than B.")
        .faults("A target that is not defined, or is outside the file.")
        .example("bgt 4 9 done\nprinti 1\ndone:\nprinti 2", "12"),
    row(Kind::Branch(Relation::Ge), &["bge A B TARGET"], "Jumps to TARGET if A is at least B.")
        .faults("A target that is not defined, or is outside the file.")
        .example("bge 4 9 done\nprinti 1\ndone:\nprinti 2", "12"),
    row(Kind::Jump, &["j TARGET", "jump TARGET"], "Goes on from TARGET.")
        .faults("A target that is not defined, or is outside the file.")
        .example("j done\nprinti 1\ndone:\nprinti 2", "2"),
    row(
        Kind::Call,
        &["call FUNCTION", "jal FUNCTION"],
        "Saves the return address on the stack and in $ra, and jumps to FUNCTION.",
    )
    .faults("A function that is not defined, or a stack overflow.")
    .example("call show\nexit\nshow:\nprinti 7\nreturn", "7"),
    row(Kind::Return, &["return"], "Goes back to just after the latest call.")
        .faults("No open call, or a stack or $ra that is not as the call left it.")
        .example("call f\nprinti 2\nexit\nf:\nprinti 1\nreturn", "12"),
    row(Kind::Exit, &["exit", "exit STATUS"], "Ends the program, with the status that is in $r0.")
        .or("Ends the program with the status STATUS.")
        .example("printi 1\nexit\nprinti 2", "1"),
    row(Kind::Import, &["import \"FILE\""], "Lets this file call the labels of \"FILE\".")
        .example("import \"library.ez\"\nprinti 1", "1"),
    row(Kind::Move, &["move RESULT A"], "Copies A into RESULT.").example("move $t0 42\nprinti $t0", "42"),
    row(Kind::Load, &["load RESULT ADDRESS"], "Copies the word at ADDRESS into RESULT.")
        .faults("An address outside memory.")
        .example("push 42\nload $t0 0($sp)\nprinti $t0", "42"),
    row(
        Kind::Store,
        &["store ADDRESS A"],
        "Copies A into the word at ADDRESS. If the second operand is memory, the two change places.",
    )
    .faults("An address outside memory, or in a string literal.")
    .example("alloc $s0 4\nstore 0($s0) 42\nprinti 0($s0)", "42"),
    row(Kind::Push, &["push A"], "Puts A on top of the stack.")
        .faults("A stack overflow.")
        .example("push 42\nprinti 0($sp)", "42"),
    row(Kind::Pop, &["pop RESULT"], "Takes the top word off the stack, into RESULT.")
        .faults("An empty stack.")
        .example("push 1\npush 2\npop $t0\nprinti $t0", "2"),
    row(
        Kind::Alloc,
        &["alloc RESULT BYTES"],
        "Grows the heap by BYTES bytes, and puts their address in RESULT.",
    )
    .faults("Running out of memory.")
    .example("alloc $s0 8\nprinti $s0", "524288"),
    row(
        Kind::Malloc,
        &["malloc RESULT BYTES"],
        "Puts in RESULT the address of BYTES bytes that can be freed again.",
    )
    .faults("A negative size, or running out of memory.")
    .example("malloc $s0 8\nprinti $s0", "524288"),
    row(Kind::Free, &["free ADDRESS"], "Gives back the block at ADDRESS, which came from malloc.")
        .faults("An address at which no block starts.")
        .example("malloc $s0 8\nfree $s0\nmalloc $s1 8\nsub $t0 $s1 $s0\nprinti $t0", "0"),
    row(Kind::Print(Scalar::Integer), &["printi A"], "Writes A as an integer.").example("printi 65", "65"),
    row(Kind::Print(Scalar::Float), &["printf A"], "Writes A as a float.").example("printf 2.5", "2.5"),
    row(Kind::Print(Scalar::Character), &["printc A"], "Writes the character with the code A.")
        .example("printc 65", "A"),
    row(Kind::Read(Scalar::Integer), &["readi RESULT"], "Reads an integer into RESULT.")
        .faults("The end of input, or text that is no such number.")
        .example("readi $t0\nprinti $t0", "42"),
    row(Kind::Read(Scalar::Float), &["readf RESULT"], "Reads a float into RESULT.")
        .faults("The end of input, or text that is no such number.")
        .example("readf $ft0\nprintf $ft0", "42.0"),
    row(
        Kind::Read(Scalar::Character),
        &["readc RESULT"],
        "Reads the next character that is not white space into RESULT.",
    )
    .faults("The end of input.")
    .example("readc $t0\nprintc $t0", "4"),
    row(
        Kind::Text(Text::Print),
        &["prints ADDRESS", "prints ADDRESS LIMIT"],
        "Writes the string at ADDRESS.",
    )
    .or("Writes the string at ADDRESS, up to LIMIT characters.")
    .faults("An address outside memory.")
    .example("prints \"Hello\"", "Hello"),
    row(
        Kind::Text(Text::ReadWord),
        &["reads ADDRESS", "reads ADDRESS LIMIT"],
        "Reads one word of text to ADDRESS.",
    )
    .or("Reads one word of text to ADDRESS, within the limit LIMIT.")
    .faults("The end of input, a negative limit, or an address outside memory.")
    .example("alloc $s0 40\nreads $s0\nprints $s0", "42"),
    row(
        Kind::Text(Text::ReadLine),
        &["readln ADDRESS", "readln ADDRESS LIMIT"],
        "Reads the rest of the line to ADDRESS.",
    )
    .or("Reads the rest of the line to ADDRESS, within the limit LIMIT.")
    .faults("The end of input, a negative limit, or an address outside memory.")
    .example("alloc $s0 40\nreadln $s0\nprints $s0", "42 ab"),
];
