//! How EzASM says what other languages say.

use super::instructions::INSTRUCTIONS;
use super::{REGISTERS, SYNTAX};
use crate::lang::common::advice::{
    Address, Advice, Branch, Computation, Intent, NEEDLESS, Operator, Phrasebook, Role, Value, ValueKind,
    code,
};
use crate::lang::common::table;

pub const ALL_REGISTERS: &str = "the registers are $zero $pid $fid $pc $sp $ra $lo $hi, $a0-$a2, $r0-$r2, \
                                 $s0-$s9, $t0-$t9, $fs0-$fs9 and $ft0-$ft9";
const NO_DATA: &str = "a label names code, not data: get memory with `alloc $s0 4`, and reach it as `0($s0)`";
/// How many values of a line of data are spelt out.
const MOST_VALUES: usize = 4;

pub const PHRASEBOOK: Phrasebook = Phrasebook {
    title: "EzASM",
    syntax: &SYNTAX,
    instructions: || table::entries(INSTRUCTIONS),
    all_instructions: || table::list(INSTRUCTIONS),
    has_destination_last: false,
    has_constants: false,
    general: &["$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7", "$t8", "$t9"],
    special: |role| match role {
        Role::Zero => Some("$zero"),
        Role::Stack => Some("$sp"),
        Role::Frame => Some("$s9"),
        Role::Link => Some("$ra"),
        Role::Result => Some("$r0"),
        Role::Float(number) => {
            let family = |prefix| REGISTERS.iter().filter(move |name| name.starts_with(prefix));
            family("$ft").chain(family("$fs")).nth(number).copied()
        }
        Role::Numbered(_) | Role::General(_) => None,
    },
    is_register: |word| {
        REGISTERS.iter().any(|name| name.eq_ignore_ascii_case(word))
            || word.strip_prefix('$').is_some_and(|number| number.parse::<u8>().is_ok())
    },
    all_registers: ALL_REGISTERS,
    is_literal: |text| {
        let unsigned = text.trim_start_matches('-');
        unsigned.starts_with(['\'', '"'])
            || (unsigned.starts_with('0') && !text.ends_with(['h', 'H', ')']))
            || (unsigned.contains('.') && unsigned.parse::<f64>().is_ok())
            || is_memory(text)
    },
    number: |number| number.to_string(),
    memory,
    say,
};

fn is_memory(text: &str) -> bool {
    let parts = text.strip_suffix(')').and_then(|text| text.split_once('('));
    parts.is_some_and(|(offset, base)| {
        (offset.is_empty() || offset.parse::<i32>().is_ok())
            && base.trim().strip_prefix('$').is_some_and(|name| name.chars().all(char::is_alphanumeric))
    })
}

fn memory(address: &Address) -> Option<String> {
    address
        .label
        .is_none()
        .then(|| format!("{}({})", address.offset, address.base.as_deref().unwrap_or("$zero")))
}

fn say(intent: &Intent, advice: &mut Advice<'_>) {
    match intent {
        Intent::Copy { result, value } => {
            code!(advice, "move {result} {value}");
            if value.kind == ValueKind::Word && value.text.starts_with(char::is_alphabetic) {
                advice.note(format!("a label names code, not data; for the address of a string, write `move {result} \"text\"`"));
            }
        }
        Intent::Load { result, address } if let Some(memory) = memory(address) => {
            code!(advice, "load {result} {memory}")
        }
        Intent::Store { value, address } if let Some(memory) = memory(address) => {
            code!(advice, "store {value} {memory}")
        }
        Intent::Load { .. } | Intent::Store { .. } => advice.note(NO_DATA),
        Intent::Compute(Computation { operator, result, left, right }) => {
            code!(advice, "{} {result} {left} {right}", mnemonic(*operator))
        }
        Intent::ComputeFloat(Computation { operator, result, left, right }) => {
            code!(advice, "{}f {result} {left} {right}", mnemonic(*operator));
        }
        Intent::ToFloat { result, value } => code!(advice, "itof {result} {value}"),
        Intent::ToInteger { result, value } => code!(advice, "ftoi {result} {value}"),
        Intent::Not { result, value } => code!(advice, "not {result} {value}"),
        Intent::Half { result, is_high } => {
            code!(advice, "move {result} {}", if *is_high { "$hi" } else { "$lo" });
            advice.note("only `mul` sets those; `div` and `mod` give a quotient and a remainder directly");
        }
        Intent::Compare(left, right) => {
            advice.note(format!(
                "there are no flags: a branch compares for itself, as in `beq {left} {right} LABEL`"
            ));
        }
        Intent::Jump(target) => code!(advice, "j {target}"),
        Intent::Branch(Branch { relation, left, right, target, .. }) => {
            code!(advice, "b{} {left} {right} {target}", relation.suffix())
        }
        Intent::Call(target) => code!(advice, "call {target}"),
        Intent::Return(value) => {
            for value in value.iter().filter(|value| value.text != "$r0") {
                code!(advice, "move $r0 {value}");
            }
            code!(advice, "return");
        }
        Intent::Nothing => advice.note(NEEDLESS),
        Intent::Exit => code!(advice, "exit 0"),
        Intent::Push(value) => code!(advice, "push {value}"),
        Intent::Pop(result) => code!(advice, "pop {result}"),
        Intent::Print(text @ Value { kind: ValueKind::Text(_), .. }) => code!(advice, "prints {text}"),
        Intent::Print(character) if character.text.starts_with('\'') => code!(advice, "printc {character}"),
        Intent::Print(float) if float.text.starts_with("$f") || float.text.contains('.') => {
            code!(advice, "printf {float}")
        }
        Intent::Print(value) => {
            code!(advice, "printi {value}");
            advice.note("`printf` writes a float, `printc` a character and `prints` a string");
        }
        Intent::PrintCharacter(value) => code!(advice, "printc {value}"),
        Intent::Read(result) => code!(advice, "readi {result}"),
        Intent::SystemCall => advice.note(
            "each service is an instruction: `printi $a0`, `prints $a0`, `readi $r0`, `exit 0`, and so on",
        ),
        Intent::Label(name) => code!(advice, "{name}:"),
        Intent::Data(values) if let [text @ Value { kind: ValueKind::Text(_), .. }, ..] = &values[..] => {
            advice.note(format!("a string is written where it is used: `prints {text}`"));
        }
        Intent::Data(values) => {
            code!(advice, "alloc $s0 {}", 4 * values.len());
            for (offset, value) in (0..).step_by(4).zip(values).take(MOST_VALUES) {
                code!(advice, "store {value} {offset}($s0)");
            }
            if values.len() > MOST_VALUES {
                advice.note("and so on, for each of the other values");
            }
            advice.note("data is made while the program runs, and a register holds its address");
            advice.note("these sizes are for words of 4 bytes");
        }
        Intent::Space(size) => code!(advice, "alloc $s0 {size}"),
        Intent::Include(file) => code!(advice, "import \"{}\"", file.text.trim_matches('"')),
    }
}

fn mnemonic(operator: Operator) -> String {
    match operator {
        Operator::Add => "add",
        Operator::Subtract => "sub",
        Operator::Multiply => "mul",
        Operator::Divide => "div",
        Operator::Remainder => "mod",
        Operator::And => "and",
        Operator::Or => "or",
        Operator::Xor => "xor",
        Operator::ShiftLeft => "sll",
        Operator::ShiftRight => "srl",
        Operator::SignedShiftRight => "sra",
        Operator::Compare(relation) => return format!("s{}", relation.suffix()),
    }
    .to_owned()
}
