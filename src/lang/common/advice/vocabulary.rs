//! The instructions and directives of MIPS, RISC-V, x86 and ARM, the keywords of Python and C, and plain English.
//!
//! Our own languages' mnemonics are here too, since a student may know one of them, or give one the wrong operands.

use super::intent::Operator::{
    self, Add, And, Compare, Divide, Multiply, Or, Remainder, ShiftLeft, ShiftRight, SignedShiftRight,
    Subtract, Xor,
};
use crate::lang::common::relation::Relation::{self, Eq, Ge, Gt, Le, Lt, Ne};

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Copy,
    /// It has its destination last.
    CopyTo,
    AddressOf,
    Load,
    Store,
    Compute(Operator),
    Float(Operator),
    /// Adds or subtracts one.
    Step(Operator),
    /// Compares with zero, and gives 1 or 0.
    TestZero(Relation),
    ToFloat,
    ToInteger,
    Negate,
    Not,
    Clear,
    Swap,
    Half {
        is_high: bool,
    },
    Comparison,
    /// Sets flags by the bits that its operands share.
    BitTest,
    Jump,
    Branch(Relation),
    BranchOnZero(Relation),
    Call,
    Return,
    Exit,
    Nothing,
    Push,
    Pop,
    Print,
    PrintCharacter,
    Read,
    SystemCall,
    Label,
    Data,
    Space,
    Include,
    /// A line that has no use here, such as `.text`.
    Needless,
    /// It gives a number a name.
    Constant,
    /// `if`, `while` and the like.
    Structure,
    /// None of our languages has it.
    Unmatched,
}

const WORDS: &[(Meaning, &str)] = &[
    (
        Meaning::Copy,
        "mov move mv movi li ldi loadi set setreg copy cpy assign movzx movsx mov.s mov.d li.s li.d mfc1",
    ),
    (Meaning::CopyTo, "mtc1"),
    (Meaning::AddressOf, "la lea adr"),
    (Meaning::Load, "load lw ld lb lbu lh lhu ldr ldrb ldur lda fetch l.s l.d lwc1 flw mem_read memread"),
    (Meaning::Store, "store sw sd sb sh st str strb stur sta save s.s s.d swc1 fsw mem_write memwrite"),
    (Meaning::Compute(Add), "add plus"),
    (Meaning::Compute(Subtract), "sub subtract minus"),
    (Meaning::Compute(Multiply), "mul mult imul multiply times"),
    (Meaning::Compute(Divide), "div idiv sdiv udiv divide"),
    (Meaning::Compute(Remainder), "mod rem modulo modulus remainder"),
    (Meaning::Compute(And), "and"),
    (Meaning::Compute(Or), "or orr"),
    (Meaning::Compute(Xor), "xor eor"),
    (Meaning::Compute(ShiftLeft), "shl sll sal lsl"),
    (Meaning::Compute(ShiftRight), "shr srl lsr"),
    (Meaning::Compute(SignedShiftRight), "sra sar asr"),
    (Meaning::Compute(Compare(Eq)), "seq eq"),
    (Meaning::Compute(Compare(Ne)), "sne ne neq"),
    (Meaning::Compute(Compare(Lt)), "slt lt"),
    (Meaning::Compute(Compare(Le)), "sle le lte leq"),
    (Meaning::Compute(Compare(Gt)), "sgt gt"),
    (Meaning::Compute(Compare(Ge)), "sge ge gte geq"),
    (Meaning::Float(Add), "addf add.s add.d fadd fadd.s addss addsd"),
    (Meaning::Float(Subtract), "subf sub.s sub.d fsub fsub.s subss subsd"),
    (Meaning::Float(Multiply), "mulf mul.s mul.d fmul fmul.s mulss mulsd"),
    (Meaning::Float(Divide), "divf div.s div.d fdiv fdiv.s divss divsd"),
    (Meaning::Float(Remainder), "modf fmod"),
    (Meaning::Step(Add), "inc incr increment"),
    (Meaning::Step(Subtract), "dec decr decrement"),
    (Meaning::TestZero(Eq), "seqz"),
    (Meaning::TestZero(Ne), "snez"),
    (Meaning::ToFloat, "itof cvt.s.w cvt.d.w fcvt.s.w cvtsi2ss cvtsi2sd"),
    (Meaning::ToInteger, "ftoi cvt.w.s cvt.w.d fcvt.w.s trunc.w.s cvttss2si"),
    (Meaning::Negate, "neg negate"),
    (Meaning::Not, "not mvn"),
    (Meaning::Clear, "clr clear"),
    (Meaning::Swap, "xchg swap"),
    (Meaning::Half { is_high: true }, "mfhi"),
    (Meaning::Half { is_high: false }, "mflo"),
    (Meaning::Comparison, "cmp compare"),
    (Meaning::BitTest, "test tst"),
    (Meaning::Jump, "j jmp jump b br bra jr bx goto to"),
    (Meaning::Branch(Eq), "beq je jeq b.eq jmp_eq jmpeq"),
    (Meaning::Branch(Ne), "bne jne jneq bneq b.ne jmp_neq jmp_ne jmpne"),
    (Meaning::Branch(Lt), "blt bltu jl jlt jb jnge b.lt jmp_les jmp_lt"),
    (Meaning::Branch(Le), "ble bleu jle jlte jbe jng b.le jmp_leq jmp_le"),
    (Meaning::Branch(Gt), "bgt bgtu jg jgt ja jnle b.gt jmp_gtr jmp_gt"),
    (Meaning::Branch(Ge), "bge bgeu jge jgte jae jnl b.ge jmp_geq jmp_ge"),
    (Meaning::BranchOnZero(Eq), "beqz jz jez bz brz cbz braz"),
    (Meaning::BranchOnZero(Ne), "bnez jnz bnz brnz cbnz branz"),
    (Meaning::BranchOnZero(Lt), "bltz js jlz bmi"),
    (Meaning::BranchOnZero(Le), "blez"),
    (Meaning::BranchOnZero(Gt), "bgtz jgz"),
    (Meaning::BranchOnZero(Ge), "bgez jns bpl"),
    (Meaning::Call, "call jal jalr bl blx jsr gosub"),
    (Meaning::Return, "ret return rts"),
    (Meaning::Exit, "exit halt hlt stop quit sys.exit"),
    (Meaning::Nothing, "nop noop pass"),
    (Meaning::Push, "push"),
    (Meaning::Pop, "pop"),
    (
        Meaning::Print,
        "print println printf printi prints printint print_int print_string puts log out output echo write writeln console.log system.out.println",
    ),
    (Meaning::PrintCharacter, "printc putc putchar printchar print_char"),
    (Meaning::Read, "read readi readint read_int input in scan scanf"),
    (Meaning::SystemCall, "syscall scall ecall int svc swi trap"),
    (Meaning::Label, "lbl label def func function proc procedure"),
    (
        Meaning::Data,
        ".word .byte .half .long .int .quad .float .asciiz .asciz .ascii .string db dw dd dq mem init",
    ),
    (Meaning::Space, ".space .skip .zero resb resw resd resq sbrk alloc malloc"),
    (Meaning::Include, "import include .include %include"),
    (
        Meaning::Needless,
        ".text .data .bss .rodata .code .globl .global global .section section segment .align .org org .model .stack .ent .end end endp ends extern .extern bits .type .size",
    ),
    (Meaning::Constant, "equ .equ .eqv .set const define %define"),
    (
        Meaning::Structure,
        "if while for do else elif endif endwhile then until repeat loop break continue switch { }",
    ),
    (
        Meaning::Unmatched,
        "lui nor nand rol ror abs min max pow sqrt rand adc sbb cdq cqo leave enter auipc madd mulh",
    ),
];

/// Whether some assembler or language has `word`.
pub fn is_known(word: &str) -> bool {
    meaning(word).is_some()
}

/// Whether the two words stand for the same operation, each in some assembler or language.
pub fn are_synonyms(first: &str, second: &str) -> bool {
    let is_one_operation =
        |meaning: &Meaning| !matches!(meaning, Meaning::Needless | Meaning::Structure | Meaning::Unmatched);
    meaning(first).filter(is_one_operation).is_some_and(|own| meaning(second) == Some(own))
}

pub fn meaning(word: &str) -> Option<Meaning> {
    let word = word.to_lowercase();
    let exactly = |word: &str| {
        WORDS.iter().find(|(_, names)| names.split(' ').any(|name| name == word)).map(|&(meaning, _)| meaning)
    };
    // Suffixes mark an immediate, an unsigned operand or a width: `addiu`, `movl`.
    let takes_suffix = |meaning: &Meaning| {
        use Meaning::{
            AddressOf, BitTest, Call, Comparison, Compute, Copy, Negate, Not, Pop, Push, Return, Step,
        };
        matches!(meaning, Copy | AddressOf | Compute(_) | Step(_) | Negate | Not | Comparison | BitTest)
            || matches!(meaning, Push | Pop | Call | Return)
    };
    let stems = ["iu", "iw", "i", "u", "b", "w", "l", "q", "s", "v"]
        .into_iter()
        .filter_map(|suffix| word.strip_suffix(suffix));
    exactly(&word).or_else(|| {
        stems.filter(|stem| stem.len() > 2 || *stem == "or").filter_map(exactly).find(takes_suffix)
    })
}
