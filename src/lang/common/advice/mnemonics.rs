//! Works out the intent of a line that is a word and its operands.

use super::intent::{Address, Branch, Computation, Intent, Operator, Value};
use super::phrasebook::Phrasebook;
use super::vocabulary::Meaning;
use crate::lang::common::relation::Relation;

/// What the operands do not show.
pub struct Clues<'a> {
    pub book: &'a Phrasebook,
    /// The operands of a `cmp` just before the line.
    pub compared: Option<&'a [Value; 2]>,
    /// Whether the line names another machine's register for return addresses.
    pub names_link: bool,
    /// GFSsembly's jumps start with `j`, and have their offset first.
    pub starts_with_j: bool,
}

/// `operands` has any destination first. `None` if they do not fit the meaning.
pub fn intent(meaning: Meaning, operands: &[Value], clues: &Clues<'_>) -> Option<Intent> {
    let constant = |number| clues.book.constant(number);
    let compute = |operator, result: &Value, left: &Value, right: &Value| {
        let computation =
            Computation { operator, result: result.clone(), left: left.clone(), right: right.clone() };
        let make = if matches!(meaning, Meaning::Float(_)) { Intent::ComputeFloat } else { Intent::Compute };
        result.is_place().then(|| make(computation))
    };
    match (meaning, operands) {
        (Meaning::Copy, [value, result]) if value.number().is_some() => copy(result, value),
        (Meaning::Copy, [result, value]) | (Meaning::CopyTo, [value, result]) => copy(result, value),
        (Meaning::AddressOf, [result, place]) => match place.address() {
            Address { base: None, label: None, offset } => copy(result, &constant(offset)),
            Address { base: None, label: Some(_), offset: 0 } if !place.is_memory() => copy(result, place),
            Address { base: None, label: Some(label), offset: 0 } => copy(result, &Value::word(label)),
            Address { base: Some(base), label: None, offset: 0 } => copy(result, &Value::register(base)),
            Address { base: Some(base), label: None, offset } => {
                compute(Operator::Add, result, &Value::register(base), &constant(offset))
            }
            Address { base: Some(base), label: Some(label), offset: 0 } => {
                compute(Operator::Add, result, &Value::register(base), &Value::word(label))
            }
            _ => None,
        },
        (Meaning::Clear, [result]) => copy(result, &constant(0)),
        (Meaning::Compute(Operator::Xor), [result, same]) if result == same => copy(result, &constant(0)),
        (Meaning::Load | Meaning::Store, _) => transfer(meaning, operands),
        (Meaning::Compute(operator) | Meaning::Float(operator), [result, left, right]) => {
            compute(operator, result, left, right)
        }
        (Meaning::Compute(operator) | Meaning::Float(operator), [result, right]) => {
            compute(operator, result, result, right)
        }
        (Meaning::Step(operator), [result, left] | [result @ left]) => {
            compute(operator, result, left, &constant(1))
        }
        (Meaning::Negate, [result, value] | [result @ value]) => {
            compute(Operator::Multiply, result, value, &constant(-1))
        }
        (Meaning::TestZero(relation), [result, value]) => {
            compute(Operator::Compare(relation), result, value, &constant(0))
        }
        (Meaning::Not, [result, value] | [result @ value]) => {
            Some(Intent::Not { result: result.clone(), value: value.clone() })
        }
        (Meaning::ToFloat, [result, value]) => {
            Some(Intent::ToFloat { result: result.clone(), value: value.clone() })
        }
        (Meaning::ToInteger, [result, value]) => {
            Some(Intent::ToInteger { result: result.clone(), value: value.clone() })
        }
        (Meaning::Half { is_high }, [result]) => Some(Intent::Half { result: result.clone(), is_high }),
        // x86 tests a register against itself to compare it with zero.
        (Meaning::BitTest, [left, same]) if left == same => Some(Intent::Compare(left.clone(), constant(0))),
        (Meaning::Comparison, [left, right]) => Some(Intent::Compare(left.clone(), right.clone())),
        (Meaning::Jump, [_]) if clues.names_link => Some(Intent::Return(None)),
        (Meaning::Jump, [target]) => Some(Intent::Jump(target.clone())),
        (Meaning::Branch(relation) | Meaning::BranchOnZero(relation), _) => {
            branch(meaning, relation, operands, clues)
        }
        (Meaning::Call, [target]) => Some(Intent::Call(target.clone())),
        (Meaning::Call, [_, target]) if clues.names_link => Some(Intent::Call(target.clone())),
        (Meaning::Return, [] | [_]) => Some(Intent::Return(operands.first().cloned())),
        (Meaning::Nothing, _) => Some(Intent::Nothing),
        (Meaning::Exit, [] | [_]) => Some(Intent::Exit),
        (Meaning::Push, [value]) => Some(Intent::Push(value.clone())),
        (Meaning::Pop, [result]) => Some(Intent::Pop(result.clone())),
        // C's format comes before the value.
        (Meaning::Print, [format, value]) if format.text.contains('%') => Some(Intent::Print(value.clone())),
        (Meaning::Print, [value]) => Some(Intent::Print(value.clone())),
        (Meaning::PrintCharacter, [value]) => Some(Intent::PrintCharacter(value.clone())),
        (Meaning::Read, [result]) => Some(Intent::Read(result.clone())),
        (Meaning::SystemCall, _) => Some(Intent::SystemCall),
        (Meaning::Label, [name]) => Some(Intent::Label(name.text.clone())),
        (Meaning::Data, [_, ..]) => Some(Intent::Data(operands.to_vec())),
        (Meaning::Space, [.., size]) => Some(Intent::Space(size.clone())),
        (Meaning::Include, [file]) => Some(Intent::Include(file.clone())),
        _ => None,
    }
}

/// Operands that fit `meaning`, for a line whose own do not.
pub fn placeholders(meaning: Meaning) -> Vec<Value> {
    let (register, value) = (Value::register("REGISTER"), Value::register("VALUE"));
    match meaning {
        Meaning::Jump | Meaning::Call | Meaning::Label | Meaning::Branch(_) | Meaning::BranchOnZero(_) => {
            vec![Value::word("LABEL")]
        }
        Meaning::Load | Meaning::Store => vec![register, Value::register("ADDRESS")],
        Meaning::Step(_)
        | Meaning::Negate
        | Meaning::Not
        | Meaning::Clear
        | Meaning::Pop
        | Meaning::Read
        | Meaning::Half { .. } => vec![register],
        Meaning::Push | Meaning::Print | Meaning::PrintCharacter | Meaning::Data | Meaning::Space => {
            vec![value]
        }
        Meaning::Include => vec![Value::word("FILE")],
        Meaning::Return | Meaning::Exit => Vec::new(),
        _ => vec![register, value],
    }
}

pub fn copy(result: &Value, value: &Value) -> Option<Intent> {
    let (result, value) = (result.clone(), value.clone());
    if result.is_memory() {
        Some(Intent::Store { value, address: result.address() })
    } else if !result.is_register() {
        None
    } else if value.is_memory() {
        Some(Intent::Load { result, address: value.address() })
    } else {
        Some(Intent::Copy { result, value })
    }
}

fn transfer(meaning: Meaning, operands: &[Value]) -> Option<Intent> {
    let (value, address) = match operands {
        [place, value] if place.is_memory() => (value, place.address()),
        [value, place] => (value, place.address()),
        // ARM's `ldr r1, [r2], #4` moves r2 afterwards, and has no offset.
        [_, place, _] if place.is_memory() => return None,
        [value, offset, place] | [value, place, offset] if place.is_place() && offset.number().is_some() => {
            let mut address = place.address();
            address.offset = address.offset.checked_add(offset.number()?)?;
            (value, address)
        }
        _ => return None,
    };
    match meaning {
        Meaning::Store => Some(Intent::Store { value: value.clone(), address }),
        _ => value.is_register().then(|| Intent::Load { result: value.clone(), address }),
    }
}

fn branch(meaning: Meaning, relation: Relation, operands: &[Value], clues: &Clues<'_>) -> Option<Intent> {
    let (zero, on_zero) = (clues.book.constant(0), matches!(meaning, Meaning::BranchOnZero(_)));
    let unknown = [Value::register("A"), if on_zero { zero.clone() } else { Value::register("B") }];
    let is_first = |first: &Value, last: &Value| {
        !first.is_register() && (last.is_place() || (clues.starts_with_j && last.number().is_some()))
    };
    let (left, right, target) = match operands {
        [target] => {
            let [left, right] = clues.compared.unwrap_or(&unknown);
            (left, right, target)
        }
        [target, tested] if on_zero && is_first(target, tested) => (tested, &zero, target),
        [tested, target] if on_zero => (tested, &zero, target),
        [target, left, right] if is_first(target, right) => (left, right, target),
        [left, right, target] => (left, right, target),
        _ => return None,
    };
    let (left, right, target) = (left.clone(), right.clone(), target.clone());
    // With no comparison before it, `jz` tests the latest result, which sets no flags in our languages.
    let uses_flags = operands.len() == 1 && (!on_zero || clues.compared.is_some());
    Some(Intent::Branch(Branch { relation, left, right, target, uses_flags }))
}
