//! Affine expressions: a value as a sum of multiples of other values, plus a constant.
//!
//! `(k + 1) * 24 + j` and `k * 24 + j` have the same terms, so they are a known distance apart.

use cranelift_entity::entity_impl;

use crate::ir::BinaryOp::{Add, Mul, ShiftLeft, Sub};
use crate::ir::Operand::{Const, Var};
use crate::ir::{Expr, Operand, Type};

/// A value number: the name of a value. Unlike a variable, it never changes its meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number(u32);
entity_impl!(Number);

/// A constant, or a numbered value.
pub type Value = Operand<Number>;

/// A table that knows how each numbered value was computed.
pub trait Definitions {
    fn type_of(&self, value: Value) -> Type;
    /// The expression that computed `value`. `None` for a constant, and for a value that came from elsewhere.
    fn definition(&self, value: Value) -> Option<Expr<Number>>;
}

const MOST_TERMS: usize = 4;
/// How many operations back an expression is expanded.
const DEEPEST: usize = 6;

/// Each value with its coefficient, in order of their numbers. The unused places come last.
pub type Terms = [Option<(Number, i64)>; MOST_TERMS];

/// The sum of `terms` and `constant`. Its arithmetic wraps, in the type of the value that it stands for.
#[derive(Clone, Copy, PartialEq)]
pub struct Affine {
    pub terms: Terms,
    pub constant: i64,
}

struct TooManyTerms;

impl Affine {
    const ZERO: Self = Self { terms: [None; MOST_TERMS], constant: 0 };

    pub fn of(table: &impl Definitions, value: Value) -> Self {
        let ty = table.type_of(value);
        let mut sum = Self::ZERO;
        if sum.add(table, ty, value, 1, DEEPEST).is_err() {
            // Only a numbered value can have too many terms. It then stands for itself.
            sum = Self::ZERO;
            sum.terms[0] = value.var().map(|number| (number, 1));
        }
        sum.terms.sort_unstable_by_key(|term| term.map_or(u32::MAX, |(number, _)| number.as_u32()));
        sum
    }

    pub fn plus(self, added: i64) -> Self {
        Self { constant: self.constant.wrapping_add(added), ..self }
    }

    /// How far this index is beyond `other`, if both have passed a bounds check and they have the same terms.
    pub fn distance_from(self, other: Self) -> Option<i64> {
        // Checked indices are small, so a difference in their low 32 bits is the real one.
        (self.terms == other.terms).then(|| Type::I32.wrap(self.constant.wrapping_sub(other.constant)))
    }

    /// Adds `factor` times `value`. It looks back through at most `depth` operations.
    fn add(
        &mut self,
        table: &impl Definitions,
        ty: Type,
        value: Value,
        factor: i64,
        depth: usize,
    ) -> Result<(), TooManyTerms> {
        let number = match value {
            Var(number) => number,
            Const(constant) => {
                *self = self.plus(constant.wrapping_mul(factor));
                return Ok(());
            }
        };
        if depth == 0 {
            return self.add_term(number, ty.wrap(factor));
        }
        let mut add = |value, times: i64| self.add(table, ty, value, factor.wrapping_mul(times), depth - 1);
        match table.definition(value) {
            Some(Expr::Binary(Add, left, right)) => add(left, 1).and_then(|()| add(right, 1)),
            Some(Expr::Binary(Sub, left, right)) => add(left, 1).and_then(|()| add(right, -1)),
            Some(Expr::Binary(Mul, left, Const(times))) => add(left, times),
            Some(Expr::Binary(ShiftLeft, left, Const(count))) => add(left, 1 << (count & (ty.bits() - 1))),
            _ => self.add_term(number, ty.wrap(factor)),
        }
    }

    fn add_term(&mut self, number: Number, factor: i64) -> Result<(), TooManyTerms> {
        let place = self
            .terms
            .iter_mut()
            .find(|term| term.is_none_or(|(known, _)| known == number))
            .ok_or(TooManyTerms)?;
        *place = Some((number, place.map_or(0, |(_, known)| known).wrapping_add(factor)));
        Ok(())
    }
}
