//! How Fake assembly says what other languages say.

use super::SYNTAX;
use super::instructions::INSTRUCTIONS;
use crate::lang::common::advice::{
    Address, Advice, Branch, Computation, Intent, NEEDLESS, Operator, Phrasebook, Value, ValueKind, code,
};
use crate::lang::common::syntax::number::Integer;
use crate::lang::common::table;

pub const ALL_INSTRUCTIONS: &str =
    "a line is an assignment, a label ending in `:`, or starts with to, write or read";
const NO_NAMES: &str = "slots have numbers, not names, and all start as 0: `$3 = 42` sets one";

pub const PHRASEBOOK: Phrasebook = Phrasebook {
    title: "Fake assembly",
    syntax: &SYNTAX,
    instructions: || table::entries(INSTRUCTIONS),
    all_instructions: || ALL_INSTRUCTIONS.to_owned(),
    has_destination_last: false,
    has_constants: false,
    general: &["$0", "$1", "$2", "$3", "$4", "$5", "$6", "$7", "$8", "$9"],
    special: |_| None,
    is_register: |word| word.strip_prefix(['$', '&']).and_then(Integer::decimal).is_some(),
    all_registers: "there are no registers or names, only the slots $0 to $1023",
    is_literal: |_| false,
    number: |number| number.to_string(),
    memory: slot,
    say,
};

fn slot(address: &Address) -> Option<String> {
    match (address.base.as_deref(), &address.label, address.offset) {
        (None, None, number) => Some(format!("${number}")),
        (Some(base), None, 0) => Some(format!("&{}", base.strip_prefix('$')?)),
        _ => None,
    }
}

fn say(intent: &Intent, advice: &mut Advice<'_>) {
    match intent {
        Intent::Copy { value, .. } if value.kind == ValueKind::Word => advice.note(NO_NAMES),
        Intent::Copy { result, value } => code!(advice, "{result} = {value}"),
        Intent::Load { address, .. } | Intent::Store { address, .. } if address.label.is_some() => {
            advice.note(NO_NAMES)
        }
        Intent::Load { result, address } => code!(advice, "{result} = {}", reference(address, advice)),
        Intent::Store { value, address } => code!(advice, "{} = {value}", reference(address, advice)),
        Intent::Compute(computation) => compute(computation, advice),
        Intent::ComputeFloat(_) | Intent::ToFloat { .. } | Intent::ToInteger { .. } => {
            advice.note("Fake assembly has only integers")
        }
        Intent::Not { result, value } => code!(advice, "{result} = -1 - {value}"),
        Intent::Half { .. } => advice.note("`*` and `/` give their result directly"),
        Intent::Compare(left, right) => {
            advice.note(format!(
                "there are no flags: a jump compares for itself, as in `to LABEL if {left} == {right}`"
            ));
        }
        Intent::Jump(target) if target.is_register() => {
            advice.note("a jump can only go to a label: `to LABEL`")
        }
        Intent::Jump(target) => code!(advice, "to {target}"),
        Intent::Branch(Branch { relation, left, right, target, .. }) => {
            code!(advice, "to {target} if {left} {} {right}", relation.symbol())
        }
        Intent::Call(_) | Intent::Return(_) => {
            advice.note("there are no calls: note the caller in a slot, and go back with `to first if $9 == 1` and the like");
        }
        Intent::Nothing => advice.note(NEEDLESS),
        Intent::Exit => {
            advice.note("a program ends by passing its last line: put `end:` there, and write `to end`")
        }
        Intent::Push(value) => advice.note(format!(
            "there is no stack: keep a slot's number in $9, as in `&9 = {value}` and `$9 = $9 + 1`"
        )),
        Intent::Pop(result) => advice.note(format!(
            "there is no stack: keep a slot's number in $9, as in `$9 = $9 - 1` and `{result} = &9`"
        )),
        Intent::Print(Value { kind: ValueKind::Text(_), .. }) | Intent::PrintCharacter(_) => {
            advice.note("a program can write only numbers, as in `write $0`")
        }
        Intent::Print(value) => code!(advice, "write {value}"),
        Intent::Read(result) => code!(advice, "read {result}"),
        Intent::SystemCall => advice.note("`read $0` reads a number, and `write $0` writes one"),
        Intent::Label(name) => code!(advice, "{name}:"),
        Intent::Data(_) | Intent::Space(_) => advice.note(NO_NAMES),
        Intent::Include(_) => advice.note("a program is one file"),
    }
}

fn reference(address: &Address, advice: &mut Advice<'_>) -> String {
    slot(address).unwrap_or_else(|| {
        let sum = advice.spare();
        code!(advice, "{sum} = {} + {}", address.base.as_deref().unwrap_or("0"), address.offset);
        sum.text.replace('$', "&")
    })
}

fn compute(computation: &Computation, advice: &mut Advice<'_>) {
    let Computation { operator, result, left, right } = computation;
    let symbol = match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => {
            let multiple = advice.spare();
            code!(advice, "{multiple} = {left} / {right}");
            code!(advice, "{multiple} = {multiple} * {right}");
            return code!(advice, "{result} = {left} - {multiple}");
        }
        Operator::And | Operator::Or | Operator::Xor => {
            return advice.note("the only operators are + - * and /");
        }
        Operator::ShiftLeft | Operator::ShiftRight | Operator::SignedShiftRight => {
            return computation
                .as_arithmetic(advice)
                .into_iter()
                .for_each(|arithmetic| compute(&arithmetic, advice));
        }
        Operator::Compare(relation) => {
            return advice.note(format!(
                "only a jump can compare: `to LABEL if {left} {} {right}`",
                relation.symbol()
            ));
        }
    };
    code!(advice, "{result} = {left} {symbol} {right}");
}
