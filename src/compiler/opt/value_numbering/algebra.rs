//! Rules that make an expression over values simpler, or more like others that it equals.

use super::table::Table;
use crate::compiler::analysis::affine::{Affine, Definitions, Number, Value};
use crate::ir::BinaryOp::{
    self, Add, And, Div, FloatDiv, FloatMul, Mul, Or, Rem, ShiftLeft, ShiftRight, SignedShiftRight, Sub,
    UnsignedDiv, Xor,
};
use crate::ir::Comparison::{self, Eq, Ne};
use crate::ir::Operand::Const;
use crate::ir::{self, Conversion, Type};

// The rules see values, never variables.
type Expr = ir::Expr<Number>;
type Test = ir::Test<Number>;
type Address = ir::Address<Number>;

pub fn expr(table: &mut Table<'_>, ty: Type, expr: Expr) -> Expr {
    match expr {
        Expr::Binary(op, left, right) => binary(table, ty, op, left, right),
        Expr::Test(original) => {
            let test = test(table, original);
            test.outcome().map_or(Expr::Test(test), |holds| Expr::Copy(Const(holds.into())))
        }
        Expr::Select(original, yes, no) => {
            let test = test(table, original);
            match (test.outcome(), yes, no) {
                (Some(holds), ..) => Expr::Copy(if holds { yes } else { no }),
                _ if yes == no => Expr::Copy(yes),
                (_, Const(1), Const(0)) => Expr::Test(test),
                (_, Const(0), Const(1)) => Expr::Test(test.negated()),
                _ => Expr::Select(test, yes, no),
            }
        }
        Expr::Convert(conversion, Const(word)) => Expr::Copy(Const(conversion.evaluate(ty, word))),
        other => other,
    }
}

fn binary(table: &mut Table<'_>, ty: Type, op: BinaryOp, left: Value, right: Value) -> Expr {
    let sum = |a: i64, b: i64| Const(ty.wrap(a.wrapping_add(b)));
    let difference = |a: i64, b: i64| Const(ty.wrap(a.wrapping_sub(b)));
    match (op, left, right, table.definition(left), table.definition(right)) {
        (_, Const(a), Const(b), ..) => {
            op.evaluate(ty, a, b).map_or(Expr::Binary(op, left, right), |value| Expr::Copy(Const(value)))
        }
        // One form for each sum or product: the constant goes on the right, and is added.
        (_, Const(_), ..) if op.is_commutative() => binary(table, ty, op, right, left),
        (Sub, _, Const(b), ..) => binary(table, ty, Add, left, difference(0, b)),
        (Add | Or | Xor | ShiftLeft | ShiftRight | SignedShiftRight, _, Const(0), ..)
        | (Mul | Div | UnsignedDiv, _, Const(1), ..)
        | (And, _, Const(-1), ..) => Expr::Copy(left),
        (Mul | And, _, Const(0), ..) | (Rem, _, Const(1 | -1), ..) => Expr::Copy(Const(0)),
        (Sub | Xor, ..) if left == right => Expr::Copy(Const(0)),
        // Chains of constants collapse, so that every step of a pointer is measured from the same start.
        (Add, _, Const(b), Some(Expr::Binary(Add, base, Const(a))), _) => {
            binary(table, ty, Add, base, sum(a, b))
        }
        (Add, _, Const(b), Some(Expr::Binary(Sub, Const(a), base)), _) => {
            binary(table, ty, Sub, sum(a, b), base)
        }
        (Sub, Const(a), _, _, Some(Expr::Binary(Add, base, Const(b)))) => {
            binary(table, ty, Sub, difference(a, b), base)
        }
        (Sub, Const(a), _, _, Some(Expr::Binary(Sub, Const(b), base))) => {
            binary(table, ty, Add, base, difference(a, b))
        }
        (FloatDiv, _, Const(divisor), ..) if let Some(factor) = exact_reciprocal(ty, divisor) => {
            Expr::Binary(FloatMul, left, Const(factor))
        }
        (Sub, ..) => remainder(table, left, right).map_or(Expr::Binary(op, left, right), Expr::Copy),
        _ => Expr::Binary(op, left, right),
    }
}

/// The reciprocal of a float that is a power of two. Multiplying by it rounds just as dividing does.
fn exact_reciprocal(ty: Type, float: i64) -> Option<i64> {
    let fraction_bits = if ty == Type::I32 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS } - 1;
    let is_power_of_two =
        |word: i64| word.trailing_zeros() >= fraction_bits && Conversion::IsZero.evaluate(ty, word) == 0;
    let reciprocal = FloatDiv.evaluate(ty, Conversion::ToFloat.evaluate(ty, 1), float)?;
    (is_power_of_two(float) && is_power_of_two(reciprocal)).then_some(reciprocal)
}

/// `x - x / d * d`, which is how a machine with no instruction for it finds a remainder.
fn remainder(table: &mut Table<'_>, dividend: Value, product: Value) -> Option<Value> {
    let Expr::Binary(Mul, a, b) = table.definition(product)? else {
        return None;
    };
    let is_quotient = |&(quotient, divisor): &(Value, Value)| {
        table.definition(quotient) == Some(Expr::Binary(Div, dividend, divisor))
    };
    let (quotient, divisor) = [(a, b), (b, a)].into_iter().find(is_quotient)?;
    Some(table.compute_in_place_of(quotient, Expr::Binary(Rem, dividend, divisor)))
}

fn compare(comparison: Comparison, left: Value, right: Value) -> Test {
    Test { comparison, left, right }
}

/// Simplifies a test. A test whose outcome is known comes back as a comparison of two constants.
pub fn test(table: &mut Table<'_>, original: Test) -> Test {
    let decided = |holds: bool| compare(Eq, Const(holds.into()), Const(1));
    let Test { comparison, left, right } = original;
    if let Some(holds) = original.outcome().or_else(|| table.outcome(original)) {
        return decided(holds);
    }
    let ty = table.type_of(left);
    let simpler = match (comparison, right, table.definition(left)) {
        _ if left.var().is_none() => original.mirrored(),
        // A test of a truth value is the test that gave it, or its opposite. This fuses a comparison with its branch.
        (_, Const(limit), Some(Expr::Test(inner))) => {
            match [0, 1].map(|truth| comparison.holds(truth, limit)) {
                [false, true] => inner,
                [true, false] => inner.negated(),
                [both, _] => decided(both),
            }
        }
        (Eq | Ne, Const(0), Some(Expr::Binary(Sub | Xor, a, b))) => compare(comparison, a, b),
        // Whether a power of two divides a number does not depend on its sign.
        (Eq | Ne, Const(0), Some(Expr::Binary(Rem, dividend, Const(divisor))))
            if divisor > 0 && divisor.count_ones() == 1 =>
        {
            compare(comparison, table.compute(ty, Expr::Binary(And, dividend, Const(divisor - 1))), Const(0))
        }
        (Eq | Ne, ..) if let Some(distance) = distance(table, left, right) => {
            decided(comparison.holds(distance, 0))
        }
        // `x == x / d * d` asks whether the remainder is zero.
        (Eq | Ne, ..) => match remainder(table, left, right).or_else(|| remainder(table, right, left)) {
            Some(remainder) => compare(comparison, remainder, Const(0)),
            None => return original,
        },
        _ => return original,
    };
    test(table, simpler)
}

/// `left - right`, if that is a constant. This is what shows a frame pointer to be where the stack's height
/// says that it is.
fn distance(table: &Table<'_>, left: Value, right: Value) -> Option<i64> {
    let ty = table.type_of(left);
    let sums = right.var().map(|_| [left, right].map(|value| Affine::of(table, value)));
    sums.filter(|[left, right]| left.terms == right.terms)
        .map(|[left, right]| ty.wrap(left.constant.wrapping_sub(right.constant)))
}

/// A value as another plus a constant.
pub fn split_offset(table: &Table<'_>, value: Value) -> (Value, i64) {
    match (value, table.definition(value)) {
        (Const(constant), _) => (Const(0), constant),
        (_, Some(Expr::Binary(Add, base, Const(offset)))) => (base, offset),
        _ => (value, 0),
    }
}

/// Moves a constant from the index to the offset. A 32-bit index may wrap when the constant is added, so
/// there the constant has to stay.
pub fn address(table: &Table<'_>, address: Address) -> Address {
    match (address.fixed(), split_offset(table, address.index)) {
        (Some(index), _) => Address { index: Const(index), offset: 0, ..address },
        (_, (index, offset)) if table.type_of(index) == Type::I64 && offset.unsigned_abs() < 1 << 24 => {
            Address { index, offset: address.offset + offset, ..address }
        }
        _ => address,
    }
}
