//! What an editor is told about EzASM.

use super::REGISTERS;
use crate::lang::common::manual::Manual;

pub const MANUAL: Manual = Manual {
    about: "A machine with a heap, a stack and floats. An operand is a number, a 'character', a \"string\", a register, a \
            label, or memory such as 4($sp). A label is defined as `name:`.",
    registers: &REGISTERS,
    uses: &[
        ("$zero", "Always 0."),
        ("$pid", "Free for any use."),
        (
            "$fid $pc",
            "The number of the current file, and of the current line among its instructions and labels. Writing either is a jump.",
        ),
        ("$sp", "The address of the top of the stack, which grows down."),
        ("$ra", "Where the open call was made."),
        ("$a0 $a1 $a2", "A routine's arguments, by convention."),
        ("$r0 $r1 $r2", "A routine's results, by convention. $r0 is also the program's exit status."),
        ("$lo $hi", "The low and the high half of the latest `mul`'s whole product."),
        (
            "$s0 $s1 $s2 $s3 $s4 $s5 $s6 $s7 $s8 $s9",
            "For integers. A routine has to leave these as it found them.",
        ),
        ("$t0 $t1 $t2 $t3 $t4 $t5 $t6 $t7 $t8 $t9", "For integers. A call may change these."),
        (
            "$fs0 $fs1 $fs2 $fs3 $fs4 $fs5 $fs6 $fs7 $fs8 $fs9",
            "For floats. A routine has to leave these as it found them.",
        ),
        ("$ft0 $ft1 $ft2 $ft3 $ft4 $ft5 $ft6 $ft7 $ft8 $ft9", "For floats. A call may change these."),
    ],
    is_reversed: |line| matches!(line, [store, _, place] if store.is("store") && place.text.ends_with(')')),
    ..Manual::PLAIN
};
