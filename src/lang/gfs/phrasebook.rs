//! How GFSsembly says what other languages say.

use super::instructions::INSTRUCTIONS;
use super::{REGISTERS, SYNTAX};
use crate::lang::common::advice::{
    Address, Advice, Branch, Computation, Intent, Operator, Phrasebook, Value, ValueKind, code,
};
use crate::lang::common::relation::Relation;
use crate::lang::common::syntax::number::register_number;
use crate::lang::common::table;

pub const NO_LABELS: &str = "GFSsembly has no labels: a jump counts instructions from itself, as in `jmp -3`";
/// How many characters of a string are spelt out.
const MOST_CHARACTERS: usize = 5;

pub const PHRASEBOOK: Phrasebook = Phrasebook {
    title: "GFSsembly",
    syntax: &SYNTAX,
    instructions: || table::entries(INSTRUCTIONS),
    all_instructions: || table::list(INSTRUCTIONS),
    has_destination_last: false,
    has_constants: false,
    general: &REGISTERS,
    special: |_| None,
    is_register: |word| register_number(word).is_some(),
    all_registers: "the registers are r0 to r3",
    is_literal: |_| false,
    number: |number| number.to_string(),
    memory: |_| None,
    say,
};

fn say(intent: &Intent, advice: &mut Advice<'_>) {
    match intent {
        Intent::Copy { value, .. } if value.kind == ValueKind::Word => advice.note(NO_NAMES),
        Intent::Copy { result, value } => code!(advice, "set {result} {value}"),
        Intent::Load { address, .. } | Intent::Store { address, .. } if address.label.is_some() => {
            advice.note(NO_NAMES)
        }
        Intent::Load { result, address } => {
            code!(advice, "load {result} {}", index(address, Some(result), advice))
        }
        Intent::Store { value, address } => code!(advice, "store {value} {}", index(address, None, advice)),
        Intent::Compute(computation) => compute(computation, advice),
        Intent::ComputeFloat(_) | Intent::ToFloat { .. } | Intent::ToInteger { .. } => {
            advice.note("GFSsembly has only integers")
        }
        Intent::Not { result, value } => {
            copy(result, value, advice);
            code!(advice, "not {result}");
            advice.note("`not` gives 1 or 0, and does not flip bits");
        }
        Intent::Half { .. } => {
            advice.note("`mul`, `div` and `mod` each leave their whole result in their register")
        }
        Intent::Compare(left, right) => {
            advice.note(format!(
                "there are no flags: a jump compares for itself, as in `jeq OFFSET {left} {right}`"
            ));
        }
        Intent::Jump(target) => code!(advice, "jmp {}", offset(target, advice)),
        Intent::Branch(branch) => jump_if(branch, advice),
        Intent::Call(_) | Intent::Return(_) => {
            advice.note("there are no calls: keep the distance back in a register, and return with a jump by it, as in `jmp r3`");
        }
        Intent::Nothing => code!(advice, "jmp 1"),
        Intent::Exit => code!(advice, "halt"),
        Intent::Push(value) => advice.note(format!(
            "there is no stack: keep an index in a register, as in `store {value} r3` and `add r3 1`"
        )),
        Intent::Pop(result) => advice.note(format!(
            "there is no stack: keep an index in a register, as in `sub r3 1` and `load {result} r3`"
        )),
        Intent::Print(Value { kind: ValueKind::Text(text), .. }) => {
            text.chars()
                .take(MOST_CHARACTERS)
                .for_each(|character| code!(advice, "print {}", u32::from(character)));
            advice.note("`print` takes the code of one character, so text needs a line for each");
        }
        Intent::Print(value) => code!(advice, "log {value}"),
        Intent::PrintCharacter(value) => code!(advice, "print {value}"),
        Intent::Read(result) => advice
            .note(format!("a program has no input: give it its numbers with `set {result} 42` or `mem`")),
        Intent::SystemCall => {
            advice.note("`log` writes a number, `print` writes a character, and `halt` ends the program")
        }
        Intent::Label(_) => advice.note(NO_LABELS),
        Intent::Data(values) => {
            code!(advice, "mem {}", values.iter().map(cells).collect::<Vec<_>>().join(" "))
        }
        Intent::Space(_) => advice.note("`mem` makes memory, with a value for each cell: `mem 0 0 0`"),
        Intent::Include(_) => advice.note("a program is one file"),
    }
    if advice.lines() > 1 {
        advice.note("any other jump that crosses these lines has to count them all");
    }
}

const NO_NAMES: &str = "memory has no names: `mem 7 8 9` makes cells 0 to 2, and `load r0 2` reads the last";

fn cells(value: &Value) -> String {
    let ValueKind::Text(text) = &value.kind else { return value.to_string() };
    text.chars().map(|character| u32::from(character).to_string()).collect::<Vec<_>>().join(" ")
}

fn copy(result: &Value, value: &Value, advice: &mut Advice<'_>) {
    if result != value {
        code!(advice, "set {result} {value}");
    }
}

/// An operand that holds the address. `free` is a register that may be overwritten.
fn index(address: &Address, free: Option<&Value>, advice: &mut Advice<'_>) -> String {
    match (&address.base, address.offset) {
        (None, offset) => offset.to_string(),
        (Some(base), 0) => base.clone(),
        (Some(base), offset) => {
            let sum = free.cloned().unwrap_or_else(|| advice.spare());
            copy(&sum, &Value::register(base), advice);
            code!(advice, "add {sum} {offset}");
            advice.note("an index counts cells, not bytes");
            sum.text
        }
    }
}

fn compute(computation: &Computation, advice: &mut Advice<'_>) {
    let Computation { operator, result, left, right } = computation;
    let (mnemonic, is_negated) = match operator {
        Operator::Add => ("add", false),
        Operator::Subtract => ("sub", false),
        Operator::Multiply => ("mul", false),
        Operator::Divide => ("div", false),
        Operator::Remainder => ("mod", false),
        Operator::And | Operator::Or => {
            advice.note("`and` and `or` give 1 or 0, and do not work on bits");
            (if *operator == Operator::And { "and" } else { "or" }, false)
        }
        Operator::Xor => {
            return advice
                .note("no instruction works on bits; `mod 2` gives the lowest, and `div 2` drops it");
        }
        Operator::ShiftLeft | Operator::ShiftRight | Operator::SignedShiftRight => {
            return computation
                .as_arithmetic(advice)
                .into_iter()
                .for_each(|arithmetic| compute(&arithmetic, advice));
        }
        Operator::Compare(relation @ (Relation::Eq | Relation::Lt | Relation::Gt)) => {
            (relation.suffix(), false)
        }
        Operator::Compare(relation) => (relation.negated().suffix(), true),
    };
    let right = match computation.mirrored() {
        _ if result != right || result == left => right.clone(),
        Some(mirrored) => return compute(&mirrored, advice),
        None => {
            let spare = advice.spare();
            copy(&spare, right, advice);
            spare
        }
    };
    copy(result, left, advice);
    code!(advice, "{mnemonic} {result} {right}");
    if is_negated {
        code!(advice, "not {result}");
    }
}

fn jump_if(branch: &Branch, advice: &mut Advice<'_>) {
    let Branch { relation, left, right, target, .. } = branch;
    if let Relation::Eq | Relation::Ne = relation {
        return code!(advice, "j{} {} {left} {right}", relation.suffix(), offset(target, advice));
    }
    let (jump, relation) = if let Relation::Lt | Relation::Gt = relation {
        ("jne", *relation)
    } else {
        ("jeq", relation.negated())
    };
    let truth = advice.spare();
    code!(advice, "set {truth} {left}");
    code!(advice, "{} {truth} {right}", relation.suffix());
    code!(advice, "{jump} {} {truth} 0", offset(target, advice));
}

/// The offset for a jump that follows the advice so far, all of which a backward jump has to cross.
fn offset(target: &Value, advice: &mut Advice<'_>) -> String {
    match target.kind {
        ValueKind::Number(offset @ ..=0) => offset.saturating_sub(advice.lines() as i64).to_string(),
        ValueKind::Number(_) | ValueKind::Register => target.to_string(),
        _ => {
            advice.note(NO_LABELS);
            "OFFSET".to_owned()
        }
    }
}
