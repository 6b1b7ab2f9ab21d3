//! How TinyCpu says what other languages say.

use super::instructions::INSTRUCTIONS;
use super::{GENERAL, REGISTERS, SYNTAX};
use crate::lang::common::advice::{
    Address, Advice, Branch, Computation, Intent, Operator, Phrasebook, Value, ValueKind, code,
};
use crate::lang::common::table;

pub const ALL_INSTRUCTIONS: &str = "the instructions are NOOP SETREG ADD SUB MUL DIV INC DEC CMP PUSH POP \
                                    CALL RET LBL JMP, JMP_EQ and the like, MEM_READ MEM_WRITE HALT";
pub const ALL_REGISTERS: &str =
    "the registers are GP_I32_0 to GP_I32_3, RESERVED_0, RESERVED_1, FLAGS_0 and INST_PTR";
const NO_NAMES: &str =
    "memory is 16 cells with no names, which start as zeros: `MEM_WRITE GP_I32_0 0x0` sets the first";
/// The conditional jumps, in the order of the relations.
const JUMPS: [&str; 6] = ["JMP_EQ", "JMP_NEQ", "JMP_LES", "JMP_LEQ", "JMP_GTR", "JMP_GEQ"];

pub const PHRASEBOOK: Phrasebook = Phrasebook {
    title: "TinyCpu",
    syntax: &SYNTAX,
    instructions: || table::entries(INSTRUCTIONS),
    all_instructions: || ALL_INSTRUCTIONS.to_owned(),
    has_destination_last: false,
    has_constants: false,
    general: REGISTERS.split_at(GENERAL.start).1,
    special: |_| None,
    is_register: |word| REGISTERS.iter().any(|name| name.eq_ignore_ascii_case(word)),
    all_registers: ALL_REGISTERS,
    is_literal: |text| text.trim_start_matches('-').to_lowercase().starts_with("0x") && !text.contains('('),
    number: |number| format!("{}0x{:X}", if number < 0 { "-" } else { "" }, number.unsigned_abs()),
    memory: |_| None,
    say,
};

fn say(intent: &Intent, advice: &mut Advice<'_>) {
    match intent {
        Intent::Copy { value, .. } if value.kind == ValueKind::Word => advice.note(NO_NAMES),
        Intent::Copy { result, value } => code!(advice, "SETREG {result} {value}"),
        Intent::Load { address, .. } | Intent::Store { address, .. } if address.label.is_some() => {
            advice.note(NO_NAMES)
        }
        Intent::Load { result, address } => code!(advice, "MEM_READ {result} {}", cell(address, advice)),
        Intent::Store { value, address } => {
            code!(advice, "MEM_WRITE {} {}", in_register(value, advice), cell(address, advice))
        }
        Intent::Compute(computation) => compute(computation, advice),
        Intent::ComputeFloat(_) | Intent::ToFloat { .. } | Intent::ToInteger { .. } => {
            advice.note("TinyCpu has only integers")
        }
        Intent::Not { result, value } => {
            copy(result, value, advice);
            code!(advice, "MUL {result} -0x1");
            code!(advice, "DEC {result}");
        }
        Intent::Half { .. } => advice.note("MUL and DIV leave their result in their own register"),
        Intent::Compare(left, right) => code!(advice, "CMP {} {right}", in_register(left, advice)),
        Intent::Jump(target) => code!(advice, "JMP {target}"),
        Intent::Branch(Branch { relation, left, right, target, uses_flags }) => {
            if !uses_flags {
                say(&Intent::Compare(left.clone(), right.clone()), advice);
            }
            code!(advice, "{} {target}", JUMPS[*relation as usize]);
        }
        Intent::Call(target) => code!(advice, "CALL {target}"),
        Intent::Return(_) => code!(advice, "RET"),
        Intent::Nothing => code!(advice, "NOOP"),
        Intent::Exit => code!(advice, "HALT"),
        Intent::Push(value) => code!(advice, "PUSH {value}"),
        Intent::Pop(result) => code!(advice, "POP {result}"),
        Intent::Print(_) | Intent::PrintCharacter(_) | Intent::SystemCall => {
            advice.note("the only output is at HALT, which prints GP_I32_0 to GP_I32_3; leave the result in one of them");
        }
        Intent::Read(result) => {
            advice.note(format!("a program has no input: give it its numbers with `SETREG {result} 0x2A`"))
        }
        Intent::Label(name) => code!(advice, "LBL {name}"),
        Intent::Data(_) | Intent::Space(_) => advice.note(NO_NAMES),
        Intent::Include(_) => advice.note("a program is one file"),
    }
}

fn copy(result: &Value, value: &Value, advice: &mut Advice<'_>) {
    if result != value {
        code!(advice, "SETREG {result} {value}");
    }
}

fn in_register(value: &Value, advice: &mut Advice<'_>) -> Value {
    if value.is_register() { value.clone() } else { in_spare(value, advice) }
}

fn in_spare(value: &Value, advice: &mut Advice<'_>) -> Value {
    let spare = advice.spare();
    copy(&spare, value, advice);
    spare
}

fn cell(address: &Address, advice: &mut Advice<'_>) -> Value {
    let offset = advice.constant(address.offset);
    match address.base.as_ref().map(Value::register) {
        None => offset,
        Some(base) if address.offset == 0 => base,
        Some(base) => {
            let sum = in_spare(&base, advice);
            code!(advice, "ADD {sum} {offset}");
            advice.note("an address counts cells, not bytes");
            sum
        }
    }
}

fn compute(computation: &Computation, advice: &mut Advice<'_>) {
    let Computation { operator, result, left, right } = computation;
    let mnemonic = match operator {
        Operator::Add => "ADD",
        Operator::Subtract => "SUB",
        Operator::Multiply => "MUL",
        Operator::Divide => "DIV",
        Operator::Remainder => {
            let multiple = in_spare(left, advice);
            code!(advice, "DIV {multiple} {right}");
            code!(advice, "MUL {multiple} {right}");
            copy(result, left, advice);
            return code!(advice, "SUB {result} {multiple}");
        }
        Operator::And | Operator::Or | Operator::Xor => return advice.note("no instruction works on bits"),
        Operator::ShiftLeft | Operator::ShiftRight | Operator::SignedShiftRight => {
            return computation
                .as_arithmetic(advice)
                .into_iter()
                .for_each(|arithmetic| compute(&arithmetic, advice));
        }
        Operator::Compare(relation) => {
            let jump = JUMPS[*relation as usize];
            return advice.note(format!(
                "a comparison only sets flags: `CMP {left} {right}`, and then `{jump} LABEL`"
            ));
        }
    };
    let right = match computation.mirrored() {
        _ if result != right || result == left => right.clone(),
        Some(mirrored) => return compute(&mirrored, advice),
        None => in_spare(right, advice),
    };
    copy(result, left, advice);
    code!(advice, "{mnemonic} {result} {right}");
}
