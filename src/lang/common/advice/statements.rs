//! Works out the intent of a statement in the style of Python or C.

use super::intent::{Branch, Computation, Intent, Operator, Value};
use super::mnemonics::copy;
use super::reader::Reader;
use super::vocabulary::{self, Meaning};
use crate::lang::common::relation::Relation;
use crate::lang::common::syntax::Token;

const OPERATORS: [(&str, Operator); 11] = [
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("//", Operator::Divide),
    ("%", Operator::Remainder),
    ("&", Operator::And),
    ("|", Operator::Or),
    ("^", Operator::Xor),
    ("<<", Operator::ShiftLeft),
    (">>", Operator::SignedShiftRight),
];
const ASSIGNMENTS: [&str; 3] = ["=", ":=", "<-"];

pub fn is_assignment(words: &[Token<'_>]) -> bool {
    let is_step = |word: &Token<'_>| word.is("++") || word.is("--");
    words.iter().any(|word| ASSIGNMENTS.contains(&&*word.text)) || words.last().is_some_and(is_step)
}

/// `place = value`, `place = value + value`, `place += value`, `place++` or `place = input()`.
pub fn assignment(reader: &mut Reader<'_>) -> Option<Intent> {
    reader.has_variables = true;
    reader.take(&["let", "set", "var", "int", "long"]);
    let result = reader.value().filter(Value::is_place)?;
    let compute = |operator, left, right| {
        Intent::Compute(Computation { operator, result: result.clone(), left, right })
    };
    let intent = if reader.take(&["++"]) {
        compute(Operator::Add, result.clone(), reader.book.constant(1))
    } else if reader.take(&["--"]) {
        compute(Operator::Subtract, result.clone(), reader.book.constant(1))
    } else if !reader.take(&ASSIGNMENTS) {
        let operator = operator(reader).filter(|_| reader.take(&["="]))?;
        compute(operator, result.clone(), reader.value()?)
    } else if reader.rest.iter().any(|word| vocabulary::meaning(&word.text) == Some(Meaning::Read)) {
        return Some(Intent::Read(result));
    } else if matches!(reader.rest, [minus, name] if minus.is("-") && !name.text.starts_with(|first: char| first.is_ascii_digit()))
    {
        reader.word();
        compute(Operator::Multiply, reader.value()?, reader.book.constant(-1))
    } else {
        let left = reader.value()?;
        match operator(reader) {
            Some(operator) => compute(operator, left, reader.value()?),
            None => copy(&result, &left)?,
        }
    };
    reader.rest.is_empty().then_some(intent)
}

/// What follows `if` or `while`. With no `goto`, it is the jump over the lines that the condition guards.
pub fn condition(reader: &mut Reader<'_>) -> Option<Intent> {
    reader.has_variables = true;
    reader.take(&["("]);
    let (left, relation, right) = (reader.value()?, relation(reader)?, reader.value()?);
    while reader.take(&[")", ":", "then", "do", "{"]) {}
    reader.has_variables = false;
    let (relation, target) = if reader.take(&["goto", "to", "jump", "jmp"]) {
        (relation, reader.value()?)
    } else {
        (relation.negated(), Value::word("done"))
    };
    reader.rest.is_empty().then_some(Intent::Branch(Branch {
        relation,
        left,
        right,
        target,
        uses_flags: false,
    }))
}

fn operator(reader: &mut Reader<'_>) -> Option<Operator> {
    let found = OPERATORS.into_iter().find(|(symbol, _)| reader.take(&[symbol]));
    found.map(|(_, operator)| operator).or_else(|| relation(reader).map(Operator::Compare))
}

fn relation(reader: &mut Reader<'_>) -> Option<Relation> {
    Relation::ALL.into_iter().find(|relation| reader.take(&[relation.symbol()]))
}
