//! EzASM's instructions.

use super::{Binary, Relation, Scalar, Text, Unary};
use crate::lang::table::{Row, row};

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
    row(Kind::Binary(Binary::Add), &["add RESULT A B"], "Gives A plus B.")
        .example("add $t0 5 2\nprinti $t0", "7"),
    row(Kind::Binary(Binary::Sub), &["sub RESULT A B"], "Gives A minus B.")
        .example("sub $t0 5 2\nprinti $t0", "3"),
    row(
        Kind::Binary(Binary::Mul),
        &["mul RESULT A B"],
        "Gives A times B, and leaves the halves of the whole product in $hi and $lo.",
    )
    .example("mul $t0 6 7\nprinti $t0", "42"),
    row(Kind::Binary(Binary::Div), &["div RESULT A B"], "Gives A divided by B, rounded toward zero.")
        .example("div $t0 17 5\nprinti $t0", "3"),
    row(Kind::Binary(Binary::Mod), &["mod RESULT A B"], "Gives the remainder of A divided by B.")
        .example("mod $t0 17 5\nprinti $t0", "2"),
    row(Kind::Binary(Binary::And), &["and RESULT A B"], "Gives the bits that are set in both A and B.")
        .example("and $t0 12 10\nprinti $t0", "8"),
    row(Kind::Binary(Binary::Or), &["or RESULT A B"], "Gives the bits that are set in A or in B.")
        .example("or $t0 12 10\nprinti $t0", "14"),
    row(
        Kind::Binary(Binary::Xor),
        &["xor RESULT A B"],
        "Gives the bits that are set in only one of A and B.",
    )
    .example("xor $t0 12 10\nprinti $t0", "6"),
    row(Kind::Binary(Binary::Sll), &["sll RESULT A COUNT"], "Shifts A to the left.")
        .example("sll $t0 3 2\nprinti $t0", "12"),
    row(Kind::Binary(Binary::Srl), &["srl RESULT A COUNT"], "Shifts A to the right, bringing in zeros.")
        .example("srl $t0 12 2\nprinti $t0", "3"),
    row(Kind::Binary(Binary::Sra), &["sra RESULT A COUNT"], "Shifts A to the right, keeping its sign.")
        .example("sra $t0 -12 2\nprinti $t0", "-3"),
    row(
        Kind::Binary(Binary::Set(Relation::Eq)),
        &["seq RESULT A B"],
        "Gives 1 if A equals B, and otherwise 0.",
    )
    .example("seq $t0 4 9\nprinti $t0", "0"),
    row(
        Kind::Binary(Binary::Set(Relation::Ne)),
        &["sne RESULT A B"],
        "Gives 1 if A differs from B, and otherwise 0.",
    )
    .example("sne $t0 4 9\nprinti $t0", "1"),
    row(
        Kind::Binary(Binary::Set(Relation::Lt)),
        &["slt RESULT A B"],
        "Gives 1 if A is less than B, and otherwise 0.",
    )
    .example("slt $t0 4 9\nprinti $t0", "1"),
    row(
        Kind::Binary(Binary::Set(Relation::Le)),
        &["sle RESULT A B"],
        "Gives 1 if A is at most B, and otherwise 0.",
    )
    .example("sle $t0 4 9\nprinti $t0", "1"),
    row(
        Kind::Binary(Binary::Set(Relation::Gt)),
        &["sgt RESULT A B"],
        "Gives 1 if A is greater than B, and otherwise 0.",
    )
    .example("sgt $t0 4 9\nprinti $t0", "0"),
    row(
        Kind::Binary(Binary::Set(Relation::Ge)),
        &["sge RESULT A B"],
        "Gives 1 if A is at least B, and otherwise 0.",
    )
    .example("sge $t0 4 9\nprinti $t0", "0"),
    row(Kind::Binary(Binary::AddFloat), &["addf RESULT A B"], "Gives A plus B, as floats.")
        .example("addf $t0 1.5 0.25\nprintf $t0", "1.75"),
    row(Kind::Binary(Binary::SubFloat), &["subf RESULT A B"], "Gives A minus B, as floats.")
        .example("subf $t0 1.5 0.25\nprintf $t0", "1.25"),
    row(Kind::Binary(Binary::MulFloat), &["mulf RESULT A B"], "Gives A times B, as floats.")
        .example("mulf $t0 1.5 0.5\nprintf $t0", "0.75"),
    row(Kind::Binary(Binary::DivFloat), &["divf RESULT A B"], "Gives A divided by B, as floats.")
        .example("divf $t0 1.5 0.5\nprintf $t0", "3.0"),
    row(
        Kind::Binary(Binary::ModFloat),
        &["modf RESULT A B"],
        "Gives the remainder of A divided by B, as floats.",
    )
    .example("modf $t0 5.5 2.0\nprintf $t0", "1.5"),
    row(
        Kind::Step(Binary::Add),
        &["inc RESULT", "inc RESULT A"],
        "Adds one to the result, or gives A plus one.",
    )
    .example("inc $t0\nprinti $t0", "1"),
    row(
        Kind::Step(Binary::Sub),
        &["dec RESULT", "dec RESULT A"],
        "Takes one from the result, or gives A minus one.",
    )
    .example("dec $t0\nprinti $t0", "-1"),
    row(Kind::Step(Binary::AddFloat), &["incf RESULT", "incf RESULT A"], "Adds one to a float.")
        .example("incf $ft0 1.5\nprintf $ft0", "2.5"),
    row(Kind::Step(Binary::SubFloat), &["decf RESULT", "decf RESULT A"], "Takes one from a float.")
        .example("decf $ft0 1.5\nprintf $ft0", "0.5"),
    row(Kind::Unary(Unary::Not), &["not RESULT A"], "Gives A with every bit flipped.")
        .example("not $t0 5\nprinti $t0", "-6"),
    row(Kind::Unary(Unary::ToFloat), &["itof RESULT A"], "Gives the float that is nearest to an integer.")
        .example("itof $ft0 3\nprintf $ft0", "3.0"),
    row(Kind::Unary(Unary::ToInteger), &["ftoi RESULT A"], "Gives a float's whole part as an integer.")
        .example("ftoi $t0 3.9\nprinti $t0", "3"),
    row(Kind::Branch(Relation::Eq), &["beq A B TARGET"], "Jumps to the target if A equals B.")
        .example("beq 4 9 done\nprinti 1\ndone:\nprinti 2", "12"),
    row(Kind::Branch(Relation::Ne), &["bne A B TARGET"], "Jumps to the target if A differs from B.")
        .example("bne 4 9 done\nprinti 1\ndone:\nprinti 2", "2"),
    row(Kind::Branch(Relation::Lt), &["blt A B TARGET"], "Jumps to the target if A is less than B.")
        .example("blt 4 9 done\nprinti 1\ndone:\nprinti 2", "2"),
    row(Kind::Branch(Relation::Le), &["ble A B TARGET"], "Jumps to the target if A is at most B.")
        .example("ble 4 9 done\nprinti 1\ndone:\nprinti 2", "2"),
    row(Kind::Branch(Relation::Gt), &["bgt A B TARGET"], "Jumps to the target if A is greater than B.")
        .example("bgt 4 9 done\nprinti 1\ndone:\nprinti 2", "12"),
    row(Kind::Branch(Relation::Ge), &["bge A B TARGET"], "Jumps to the target if A is at least B.")
        .example("bge 4 9 done\nprinti 1\ndone:\nprinti 2", "12"),
    row(Kind::Jump, &["j TARGET", "jump TARGET"], "Goes on from the target.")
        .example("j done\nprinti 1\ndone:\nprinti 2", "2"),
    row(
        Kind::Call,
        &["call FUNCTION", "jal FUNCTION"],
        "Saves the way back on the stack and in $ra, and jumps to the function.",
    )
    .example("call show\nexit\nshow:\nprinti 7\nreturn", "7"),
    row(Kind::Return, &["return"], "Goes back to just after the latest call.")
        .example("call f\nprinti 2\nexit\nf:\nprinti 1\nreturn", "12"),
    row(Kind::Exit, &["exit", "exit STATUS"], "Ends the program, with the status given or the one in $r0.")
        .example("printi 1\nexit\nprinti 2", "1"),
    row(Kind::Import, &["import \"FILE\""], "Lets this file call the labels of another.")
        .example("import \"library.ez\"\nprinti 1", "1"),
    row(Kind::Move, &["move RESULT A"], "Copies A.").example("move $t0 42\nprinti $t0", "42"),
    row(Kind::Load, &["load RESULT ADDRESS"], "Copies a word from memory.")
        .example("push 42\nload $t0 0($sp)\nprinti $t0", "42"),
    row(Kind::Store, &["store ADDRESS A"], "Copies a word to memory; a memory operand may also come second.")
        .example("alloc $s0 4\nstore 0($s0) 42\nprinti 0($s0)", "42"),
    row(Kind::Push, &["push A"], "Puts A on top of the stack.").example("push 42\nprinti 0($sp)", "42"),
    row(Kind::Pop, &["pop RESULT"], "Takes the top word off the stack.")
        .example("push 1\npush 2\npop $t0\nprinti $t0", "2"),
    row(Kind::Alloc, &["alloc RESULT BYTES"], "Grows the heap, and gives the address of the new bytes.")
        .example("alloc $s0 8\nprinti $s0", "524288"),
    row(Kind::Malloc, &["malloc RESULT BYTES"], "Gives the address of a block that can be freed again.")
        .example("malloc $s0 8\nprinti $s0", "524288"),
    row(Kind::Free, &["free ADDRESS"], "Gives back a block that came from malloc.")
        .example("malloc $s0 8\nfree $s0\nmalloc $s1 8\nsub $t0 $s1 $s0\nprinti $t0", "0"),
    row(Kind::Print(Scalar::Integer), &["printi A"], "Writes A as an integer.").example("printi 65", "65"),
    row(Kind::Print(Scalar::Float), &["printf A"], "Writes A as a float.").example("printf 2.5", "2.5"),
    row(Kind::Print(Scalar::Character), &["printc A"], "Writes the character with the code A.")
        .example("printc 65", "A"),
    row(Kind::Read(Scalar::Integer), &["readi RESULT"], "Reads an integer.")
        .example("readi $t0\nprinti $t0", "42"),
    row(Kind::Read(Scalar::Float), &["readf RESULT"], "Reads a float.")
        .example("readf $ft0\nprintf $ft0", "42.0"),
    row(
        Kind::Read(Scalar::Character),
        &["readc RESULT"],
        "Reads the next character that is not white space.",
    )
    .example("readc $t0\nprintc $t0", "4"),
    row(
        Kind::Text(Text::Print),
        &["prints ADDRESS", "prints ADDRESS LIMIT"],
        "Writes the string at the address.",
    )
    .example("prints \"Hello\"", "Hello"),
    row(
        Kind::Text(Text::ReadWord),
        &["reads ADDRESS", "reads ADDRESS LIMIT"],
        "Reads one word of text to the address.",
    )
    .example("alloc $s0 40\nreads $s0\nprints $s0", "42"),
    row(
        Kind::Text(Text::ReadLine),
        &["readln ADDRESS", "readln ADDRESS LIMIT"],
        "Reads the rest of the line to the address.",
    )
    .example("alloc $s0 40\nreadln $s0\nprints $s0", "42 ab"),
];
