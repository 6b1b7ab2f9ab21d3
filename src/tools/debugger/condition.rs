//! Conditions on a program's state, such as `r0 == 5 and memory[r1] < 0`.

use std::cmp::Ordering;

use super::Debugger;
use super::moment::Moment;
use super::values::Snapshot;
use crate::base::text::quoted;
use crate::lang::common::naming::{self, Reference};
use crate::lang::common::relation::Relation;
use crate::machine::shadow::Kind;
use crate::machine::{Value, fitted};

/// In bytes.
const LONGEST_CONDITION: usize = 1000;

/// It holds if all the comparisons of any one alternative do, so `and` binds more tightly than `or`.
#[derive(Clone)]
pub struct Condition {
    alternatives: Vec<Vec<Comparison>>,
}

#[derive(Clone)]
struct Comparison {
    left: Operand,
    relation: Relation,
    right: Operand,
}

#[derive(Clone)]
enum Operand {
    Constant(Value, Kind),
    Stored(Reference),
}

impl Condition {
    pub fn holds(&self, moment: &Moment<'_>) -> bool {
        self.alternatives.iter().any(|all| all.iter().all(|comparison| comparison.holds(moment)))
    }
}

impl Comparison {
    /// As with a NaN, a cell that does not exist is unequal to everything, and neither less nor greater.
    fn holds(&self, moment: &Moment<'_>) -> bool {
        match self.ordering(moment) {
            Some(ordering) => self.relation.holds(ordering as i64, 0),
            None => self.relation == Relation::Ne,
        }
    }

    fn ordering(&self, moment: &Moment<'_>) -> Option<Ordering> {
        let (left, right) = (self.left.read(moment)?, self.right.read(moment)?);
        let (left_value, right_value) = (left.value?, right.value?);
        if left.kind != Kind::Float && right.kind != Kind::Float {
            return Some(left_value.exact().cmp(&right_value.exact()));
        }
        let conventions = &moment.tracker().conventions;
        naming::approximate(conventions, &left_value, left.kind)?.partial_cmp(&naming::approximate(
            conventions,
            &right_value,
            right.kind,
        )?)
    }
}

impl Operand {
    fn read(&self, moment: &Moment<'_>) -> Option<Snapshot> {
        match self {
            Self::Constant(value, kind) => Some(Snapshot { value: Some(value.clone()), kind: *kind }),
            Self::Stored(reference) => Some(Snapshot::of(moment, reference.location(&*moment.run.machine)?)),
        }
    }
}

impl Debugger<'_> {
    /// The error says what is wrong with the text.
    pub fn condition(&self, text: &str) -> Result<Condition, String> {
        if text.len() > LONGEST_CONDITION {
            return Err(format!("a condition may have {LONGEST_CONDITION} characters at most"));
        }
        let mut alternatives = Vec::new();
        for alternative in split(text, ["||", " or "]) {
            let comparisons = split(alternative, ["&&", " and "]).map(|part| self.comparison(part));
            alternatives.push(comparisons.collect::<Result<_, _>>()?);
        }
        Ok(Condition { alternatives })
    }

    fn comparison(&self, text: &str) -> Result<Comparison, String> {
        // A character in quotes may itself be a symbol, as in `'<' == r1`.
        let skipped = if text.starts_with('\'') { text.ceil_char_boundary(2) } else { 0 };
        let start = text[skipped..].find(['=', '!', '<', '>']).map(|start| skipped + start);
        let Some((left, (relation, right))) =
            start.and_then(|at| Some((&text[..at], leading_relation(&text[at..])?)))
        else {
            return Err(format!("{} is no comparison, such as `{} == 5`", quoted(text), self.example()));
        };
        match (self.operand(left.trim())?, self.operand(right.trim())?) {
            (Operand::Constant(..), Operand::Constant(..)) => {
                Err(format!("{} compares two numbers; a cell is written as `memory[8]`", quoted(text)))
            }
            (left, right) => Ok(Comparison { left, relation, right }),
        }
    }

    /// A bare number is that number here, and no address.
    fn operand(&self, text: &str) -> Result<Operand, String> {
        let conventions = self.conventions();
        if let Some(reference) = self.reference(text).filter(|_| naming::value(conventions, text).is_err()) {
            return Ok(Operand::Stored(reference));
        }
        match (naming::value(conventions, text), conventions.word_bits) {
            // Hexadecimal gives a word's bits, so `0xffffffff` is -1.
            (Ok((value, Kind::Anything)), Some(bits)) => {
                Ok(Operand::Constant(fitted(&value, bits)?.into(), Kind::Integer))
            }
            (Ok((value, kind)), _) => Ok(Operand::Constant(value, kind)),
            (Err(_), _) if text.is_empty() => Err("a comparison needs a value on each side".to_owned()),
            (Err(_), _) => Err(format!("{} is no register, cell or number", quoted(text))),
        }
    }

    /// Something that this machine has, for an example of a condition.
    pub fn example(&self) -> &'static str {
        let registers = self.conventions().registers;
        let named = (0..registers.len()).rfind(|number| self.named_registers >> number & 1 == 1);
        registers.get(named.unwrap_or(0)).copied().unwrap_or("$0")
    }
}

fn split<'t>(text: &'t str, [symbol, word]: [&'static str; 2]) -> impl Iterator<Item = &'t str> {
    text.split(symbol).flat_map(move |part| part.split(word)).map(str::trim)
}

/// The relation whose symbol starts `text`, and what follows it. A lone `=` is taken for `==`.
pub(super) fn leading_relation(text: &str) -> Option<(Relation, &str)> {
    let starting = Relation::ALL.into_iter().filter(|relation| text.starts_with(relation.symbol()));
    match starting.max_by_key(|relation| relation.symbol().len()) {
        Some(relation) => Some((relation, &text[relation.symbol().len()..])),
        None => Some((Relation::Eq, text.strip_prefix('=')?)),
    }
}
