//! What tiny programs are made of. In each text here, ` | ` separates the lines.

pub struct Alphabet {
    pub language: &'static str,
    /// Every instruction with plain operands, and then each odd operand in a few of them. Of the labels that they name,
    /// `back` is before the sequence, `last` before its last instruction and `ahead` after it.
    pub letters: &'static str,
    /// How the label `NAME` is defined.
    pub label: &'static str,
    /// What comes before any setting. It gives one register a value that the compiler knows, and another one that it
    /// does not.
    pub start: &'static str,
    /// Programs around a `SEQUENCE`: alone, in a loop, in a routine, and in a routine with a frame. They `SHOW` what it
    /// has done. They are bare, since anything that needs a replay or a general copy would hide the lack of one.
    pub settings: [&'static str; 4],
    pub show: &'static str,
    /// What follows a program that names the routine `leaf`.
    pub leaf: &'static str,
    pub input: &'static str,
}

pub const GFS: Alphabet = Alphabet {
    language: "gfs",
    letters: "add r0 r1 | sub r0 1 | mul r0 r1 | div r0 r1 | mod r1 r0 | eq r0 5 | lt r1 r0 | gt r0 r1 | and r0 r1 | \
        or r1 0 | not r0 | set r0 r1 | log r0 | print r1 | load r0 r1 | store r0 r1 | mem 9 8 7 6 5 4 | halt | \
        jmp ahead | jeq last r0 5 | jne back r0 0 | \
        set r0 9223372036854775807 | set r0 -9223372036854775808 | set r1 9223372036854775808 | \
        sub r0 9223372036854775807 | mul r0 4294967296 | mul r0 r0 | add r0 r0 | sub r1 r0 | set r1 -1 | set r1 0 | \
        div r0 -1 | div r0 -4 | mod r0 r0 | mod r0 8 | div r1 0 | set r0 @ | add r1 @ | store @ 0 | load r1 @ | \
        load r1 r1 | load r0 -1 | store r1 r0 | store r0 1 | store 2 5 | mem | mem r0 @ r1 | print 55296 | \
        jmp r1 | jmp r0 | jmp @ | jeq r1 r0 r0 | jne r0 r0 r1 | jmp 0 | jmp 99 | set r3 ^back | add r2 1",
    label: "NAME:",
    start: "mem 0 5 2 -7 4 1 0 0 | store 5 6 | set r1 1 | load r0 r1 | set r1 3",
    settings: [
        "SEQUENCE | SHOW",
        "again: | SEQUENCE | SHOW | add r2 1 | set r3 r2 | lt r3 6 | jne again r3 0",
        "set r3 ^first | jmp routine | first: | SHOW | set r3 ^second | jmp routine | second: | SHOW | halt | \
            routine: | SEQUENCE | sub r3 ^return | return: | jmp r3",
        "set r2 4 | store ^first r2 | jmp routine | first: | SHOW | store ^second r2 | jmp routine | second: | SHOW | \
            halt | routine: | add r2 1 | store r0 r2 | SEQUENCE | load r0 r2 | sub r2 1 | load r3 r2 | \
            sub r3 ^return | return: | jmp r3",
    ],
    show: "log r0 | log r1 | load r1 3 | log r1 | set r1 3",
    leaf: "",
    input: "",
};

pub const EZASM: Alphabet = Alphabet {
    language: "ezasm",
    letters: "add $t0 $t0 $t1 | sub $t1 $t1 $t0 | mul $t0 $t0 $t1 | div $t0 $t0 $t1 | mod $t1 $t1 $t0 | \
        and $t0 $t0 -4 | or $t1 $t1 $t0 | xor $t0 $t0 $t0 | sll $t0 $t0 29 | srl $t0 $t0 $t1 | sra $t1 $t1 $t0 | \
        seq $t0 $t0 5 | sne $t1 $t0 $t1 | slt $t0 $t0 $t1 | sle $t1 $t0 5 | sgt $t0 $t1 0 | sge $t0 0 $t1 | \
        addf $t0 $t0 1.5 | subf $t1 $t0 $t0 | mulf $t0 $t0 $t1 | divf $t0 $t1 $t1 | modf $t1 2.5 $t0 | inc $t0 | \
        dec $t1 $t0 | incf $t1 | decf $t0 | not $t0 $t0 | itof $t0 $t0 | ftoi $t0 $t0 | beq $t0 5 last | \
        bne $t0 $t1 ahead | blt $t0 $t1 back | ble $t0 0 last | bgt $t0 $t1 ahead | bge $t1 $t0 back | j ahead | \
        call leaf | return | exit | import \"library.ez\" | move $t1 $t0 | load $t0 ($t2) | store ($t2) $t0 | \
        push $t0 | pop $t1 | alloc $t2 8 | malloc $t2 $t0 | free $t2 | printi $t0 | printf $t0 | printc $t1 | \
        readi $t1 | readf $t0 | readc $t1 | prints \"ab\" | reads $t2 | readln $t2 3 | \
        move $pc ahead | move $pc last | add $pc $pc 1 | sub $pc $pc 2 | inc $pc | move $t0 $pc | pop $pc | \
        move $fid 0 | inc $fid | j $zero | j $pc | j $t0 | j $ra | j ($sp) | j 9999 | j nowhere | beq 0 0 $t1 | \
        move $t0 last | call $t0 | call back | call ahead | exit $t0 | move $zero 7 | \
        move $ra ahead | inc $ra | push $ra | pop $ra | push $sp | pop $sp | push ($sp) | pop ($sp) | \
        sub $sp $sp 8 | add $sp $sp 4 | sub $sp $sp 2 | sub $sp $sp $t0 | move $t2 $sp | move $sp $t2 | \
        move $s9 $sp | move $sp $s9 | sub $s9 $s9 4 | move $t0 ($sp) | move ($sp) $t1 | move 4($sp) 1 | \
        move -4($sp) 9 | move $t0 -4($sp) | move $t0 2($sp) | inc -4($s9) | move $t1 -12($s9) | move 8($s9) 0 | \
        move $t2 8912888 | move 2($t2) $t1 | move $t2 \"ab\" | prints 5 | prints $t2 | prints $sp 2 | readln $sp | \
        malloc $t2 8000000 | alloc $t2 8388592 | alloc $t2 -8 | move $t0 -2147483648 | move $t1 -1 | move $t0 $hi",
    label: "NAME:",
    start: "readi $t0 | readi $s1 | move $t1 3 | move $t2 524288",
    settings: [
        "SEQUENCE | SHOW | exit",
        "again: | SEQUENCE | SHOW | inc $s0 | blt $s0 $s1 again | exit",
        "call routine | SHOW | exit | routine: | SEQUENCE | return",
        "push 44 | call routine | pop $t3 | SHOW | printi $t3 | exit | routine: | push $s9 | move $s9 $sp | \
            push 11 | push 22 | SEQUENCE | printi -4($s9) | printi -8($s9) | move $sp $s9 | pop $s9 | return",
    ],
    show: "printi $t0 | printc ' ' | printi $t1 | printc ' '",
    leaf: "leaf: | push $t0 | inc $t0 | add $t1 $t1 $t0 | pop $t0 | return",
    input: "5 6 -7 2.5 word\nanother line\n8 9",
};

pub const MINIMIPS: Alphabet = Alphabet {
    language: "minimips",
    letters: "add r1 r1 r2 | sub r2 r2 1 | mul r1 r1 r1 | div r1 r1 r2 | and r1 r1 -4 | or r2 r2 r1 | xor r1 r1 r1 | \
        shl r1 r1 29 | shr r2 r2 r1 | slt r1 r1 r2 | sle r2 r1 5 | seq r1 r1 5 | load r1 r3 0 | store r1 r3 1 | \
        jmp r0 ahead | braz r1 last | branz r2 back | scall 0 | scall 1 | scall 3 | scall 4 | stop | \
        add r0 r1 7 | add r2 r0 -1 | shl r1 r2 31 | div r2 r1 r0 | add r20 r0 data | add r3 r3 r1 | sub r3 r3 1 | \
        add r3 r0 last | add r3 r0 2047 | load r1 r0 back | load r1 r0 spare | load r2 r1 -9 | store r1 r0 last | \
        store r1 r0 ahead | store r1 r0 back | store r0 r1 0 | store r1 r3 0 | store r31 r30 0 | load r31 r30 0 | \
        store r1 r30 1 | sub r30 r30 1 | jmp r31 leaf | jmp r31 back | jmp r31 r31 | jmp r0 r31 | jmp r1 r1 | \
        jmp r0 r3 | jmp r0 data | jmp r0 2000 | add r31 r31 1 | add r31 r0 ahead | 0 | -1",
    label: "NAME:",
    start: "jmp r0 main | spare: | add r2 r2 100 | data: | 65 | 66 | 0 | 0 | main: | scall 0 | add r1 r20 0 | \
        scall 0 | add r9 r20 0 | add r2 r0 3 | add r3 r0 data | add r30 r0 2000",
    settings: [
        "SEQUENCE | SHOW | stop",
        "again: | SEQUENCE | SHOW | sub r9 r9 1 | branz r9 again | stop",
        "jmp r31 routine | SHOW | stop | routine: | SEQUENCE | jmp r0 r31",
        "jmp r31 routine | SHOW | stop | routine: | sub r30 r30 2 | store r31 r30 0 | store r2 r30 1 | SEQUENCE | \
            load r2 r30 1 | load r31 r30 0 | add r30 r30 2 | jmp r0 r31",
    ],
    show: "add r20 r1 0 | scall 1 | add r20 r2 0 | scall 1 | load r20 r3 1 | scall 1",
    leaf: "leaf: | add r2 r2 r1 | jmp r0 r31",
    input: "5 6 -7 x",
};

pub const MINIMIPS_CLASSIC: Alphabet = Alphabet {
    language: "minimips-classic",
    letters: "add r4 r2 r4 | sub r2 1 r2 | mul r4 r4 r4 | div r4 r2 r4 | and r4 -4 r4 | or r2 r4 r2 | xor r4 r4 r4 | \
        shl r4 29 r4 | shr r2 r4 r2 | slt r4 r2 r4 | sle r4 5 r2 | seq r4 5 r4 | load r2 r4 r4 | store r2 1 r4 | \
        jmp ahead r0 | braz r4 last | branz r2 back | scall 0 | scall 1 | scall 3 | scall 5 | stop | \
        add r4 7 r0 | add r0 -1 r2 | shl r2 31 r4 | load r0 1023 r2 | store r4 -6 r2 | store r30 0 r31 | \
        load r30 0 r31 | sub r30 1 r30 | jmp leaf r31 | jmp back r31 | jmp r31 r31 | jmp r31 r0 | jmp r4 r4 | \
        jmp 999 r0 | add r31 1 r31 | add r0 ahead r31 | add r0 last r4",
    label: "NAME:",
    start: "scall 0 | add r1 0 r4 | scall 0 | add r1 0 r9 | add r0 3 r2 | add r0 1000 r30",
    settings: [
        "SEQUENCE | SHOW | stop",
        "again: | SEQUENCE | SHOW | sub r9 1 r9 | branz r9 again | stop",
        "jmp routine r31 | SHOW | stop | routine: | SEQUENCE | jmp r31 r0",
        "jmp routine r31 | SHOW | stop | routine: | sub r30 2 r30 | store r30 0 r31 | store r30 1 r2 | SEQUENCE | \
            load r30 1 r2 | load r30 0 r31 | add r30 2 r30 | jmp r31 r0",
    ],
    show: "add r4 0 r1 | scall 1 | add r2 0 r1 | scall 1 | load r0 4 r1 | scall 1",
    leaf: "leaf: | add r2 r4 r2 | jmp r31 r0",
    input: "5 6 -7 x",
};

/// It has no calls, so its routines go back by a branch on who called, and its frame is a slot that `$8` points to.
pub const FAKE: Alphabet = Alphabet {
    language: "fake",
    letters: "$0 = $1 | $0 = $0 + $1 | $1 = $1 - 1 | $0 = $0 * $0 | $0 = $0 / $1 | to ahead | to last if $0 == 5 | \
        to back if $1 > 0 | to ahead if $0 <= $1 | write $0 | read $1 | read $0 back | \
        $0 = &1 | &1 = $0 | &0 = &1 + &0 | &1 = 0 | &1 = 1 | $3 = 7 | $5 = $3 | $1 = 0 | $1 = 1 | $1 = -1 | \
        $1 = 1023 | $0 = 1024 | $1 = $1 + 1 | $1023 = $0 | $0 = -9223372036854775808 | \
        $0 = $0 + 9223372036854775807 | $1 = 1 / 0 | $0 = $0 / -4 | write &1 | write -1 | read &1 ahead | \
        to last if &0 != &1 | to ahead if 1 < 2 || &0 >= 0 | to back if $0 < 9 && $1 != 0 || $0 == $1 | \
        $8 = $8 + 1 | &8 = $0 | $1 = 9",
    label: "NAME:",
    start: "read $0 | read $7 | $1 = 3 | $8 = 20",
    settings: [
        "SEQUENCE | SHOW",
        "again: | SEQUENCE | SHOW | $7 = $7 - 1 | to again if $7 > 0",
        "$9 = 1 | to routine | first: | SHOW | $9 = 2 | routine: | SEQUENCE | to first if $9 == 1 | SHOW",
        "&8 = 1 | to routine | first: | SHOW | &8 = 2 | routine: | $8 = $8 + 1 | &8 = $1 | SEQUENCE | $1 = &8 | \
            $8 = $8 - 1 | to first if &8 == 1 | SHOW",
    ],
    show: "write $0 | write $1 | write $3 | write $5",
    leaf: "",
    input: "5 6 -7 2",
};

/// It has no input, and shows its registers when it halts.
pub const TINYCPU: Alphabet = Alphabet {
    language: "tinycpu",
    letters: "NOOP | SETREG GP_I32_0 GP_I32_1 | ADD GP_I32_0 GP_I32_1 | SUB GP_I32_1 1 | MUL GP_I32_0 GP_I32_0 | \
        DIV GP_I32_0 GP_I32_1 | INC GP_I32_1 | DEC GP_I32_0 | CMP GP_I32_0 GP_I32_1 | PUSH GP_I32_0 | POP GP_I32_1 | \
        CALL leaf | RET | JMP_EQ last | JMP_NEQ ahead | JMP_GTR back | JMP_GEQ last | JMP_LES ahead | \
        JMP_LEQ back | JMP ahead | MEM_READ GP_I32_0 GP_I32_1 | MEM_WRITE GP_I32_0 GP_I32_1 | HALT | \
        SETREG GP_I32_0 -80000000 | SETREG GP_I32_1 -1 | SETREG GP_I32_1 0F | DIV GP_I32_0 0 | \
        SETREG GP_I32_0 INST_PTR | ADD GP_I32_0 0A | ADD INST_PTR 2 | SUB INST_PTR 6 | INC INST_PTR | \
        SETREG INST_PTR GP_I32_0 | PUSH INST_PTR | POP INST_PTR | MEM_READ INST_PTR 3 | CMP INST_PTR 20 | \
        SETREG FLAGS_0 GP_I32_1 | SETREG FLAGS_0 7E | INC FLAGS_0 | PUSH FLAGS_0 | POP FLAGS_0 | CMP FLAGS_0 0 | \
        SETREG GP_I32_1 FLAGS_0 | ADD RESERVED_0 GP_I32_0 | PUSH 0A5 | MEM_WRITE GP_I32_1 10 | JMP GP_I32_0 | \
        JMP_NEQ GP_I32_1 | JMP 2 | JMP 7FF | CALL back | CALL ahead | CALL GP_I32_0 | CALL 0",
    label: "LBL NAME",
    start: "SETREG GP_I32_1 3 | SETREG GP_I32_0 5 | MEM_WRITE GP_I32_0 GP_I32_1",
    settings: [
        "SEQUENCE | SHOW",
        "LBL again | SEQUENCE | INC GP_I32_2 | CMP GP_I32_2 40 | JMP_LES again | SHOW",
        "CALL routine | CALL routine | SHOW | LBL routine | SEQUENCE | RET",
        "PUSH 44 | CALL routine | POP GP_I32_2 | SHOW | LBL routine | PUSH GP_I32_1 | SEQUENCE | POP GP_I32_1 | RET",
    ],
    show: "MEM_READ GP_I32_3 3 | ADD GP_I32_3 FLAGS_0 | HALT",
    leaf: "LBL leaf | ADD GP_I32_1 GP_I32_0 | RET",
    input: "",
};

pub const ALL: [&Alphabet; 6] = [&GFS, &EZASM, &MINIMIPS, &MINIMIPS_CLASSIC, &FAKE, &TINYCPU];
