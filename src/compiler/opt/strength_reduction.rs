//! Strength reduction: uses ranges to choose cheaper forms of the overflow checks and divisions that remain.
//!
//! ```text
//! r0 = checked add r0, 7 else ...         check r0 <= 9223372036854775800 else ...
//!                                    =>   r0 = add r0, 7
//! r1 = rem r2, 8                          r1 = and r2, 7            (if r2 is never negative)
//! ```
//!
//! Division by any other constant becomes multiplication by its reciprocal, after T. Granlund and P.
//! Montgomery, "Division by invariant integers using multiplication", PLDI 1994.
//!
//! **Sound** by the ranges: each form gives the same result for every value that its operands can have.
//!
//! **Cost:** one range analysis.

use super::check_elimination::rewrite;
use crate::compiler::analysis::range::{Range, State, Stored};
use crate::ir::BinaryOp::{
    Add, And, Div, Mul, MulHigh, NarrowDiv, NarrowRem, Rem, SignedShiftRight, Sub, UnsignedDiv,
    UnsignedMulHigh, UnsignedRem,
};
use crate::ir::Comparison::{BelowOrEq, Ge, Le, Lt};
use crate::ir::{BinaryOp, Call, Expr, Function, Op, Operand, Regions, Test, Type, VarData, Variables};

pub fn run(function: &mut Function, regions: &Regions, stored: &mut Stored) {
    rewrite(function, regions, stored, |vars, state, ty, op, out| {
        let mut writer = Writer { vars, state, ty, out };
        let reduced = match *op {
            Op::Checked { result, op, left, right, ref failure } => {
                writer.checked(op, left, right, failure).map(|expr| (result, expr))
            }
            Op::Assign(result, Expr::Binary(op @ (Div | Rem), left, right)) => {
                writer.division(op, left, right).map(|expr| (result, expr))
            }
            _ => None,
        };
        out.push(reduced.map_or_else(|| op.clone(), |(result, expr)| Op::Assign(result, expr)));
    });
}

struct Writer<'a, 's> {
    vars: &'a mut Variables,
    state: &'a State<'s>,
    ty: Type,
    out: &'a mut Vec<Op>,
}

impl Writer<'_, '_> {
    fn temporary(&mut self, expr: Expr) -> Operand {
        let var = self.vars.push(VarData { ty: self.ty, register: None });
        self.out.push(Op::Assign(var, expr));
        var.into()
    }

    fn value(&mut self, op: BinaryOp, left: Operand, right: impl Into<Operand>) -> Operand {
        self.temporary(Expr::Binary(op, left, right.into()))
    }

    /// Writes an overflow check as one comparison, if the ranges allow that, and returns the result's
    /// expression. Cranelift would turn the overflow flag into a value and then test the value, which costs
    /// more.
    fn checked(&mut self, op: BinaryOp, left: Operand, right: Operand, failure: &Call) -> Option<Expr> {
        let (a, b) = (self.state.range(left), self.state.range(right));
        let (test, result) = if let Operand::Const(constant) = right {
            (self.within(left, Range::safe_operands(op, constant, self.ty)), Expr::Binary(op, left, right))
        } else {
            // When one operand's sign is known, a wrapped result is on the wrong side of the other operand.
            let (comparison, other) = match op {
                Add if a.low >= 0 && b.low >= 0 => (Ge, 0.into()),
                Add if a.low >= 0 => (Ge, right),
                Add if a.high <= 0 => (Le, right),
                Add | Sub if b.low >= 0 || b.high <= 0 => {
                    (if (b.low >= 0) == (op == Add) { Ge } else { Le }, left)
                }
                _ => return None,
            };
            let wrapped = self.value(op, left, right);
            (comparison.of(wrapped, other), Expr::Copy(wrapped))
        };
        self.out.push(Op::Check(test, failure.clone()));
        Some(result)
    }

    /// The cheapest test that `operand` is in `safe`.
    fn within(&mut self, operand: Operand, safe: Range) -> Test {
        let range = self.state.range(operand);
        if range.low >= safe.low {
            Le.of(operand, safe.high)
        } else if range.high <= safe.high {
            Ge.of(operand, safe.low)
        } else {
            BelowOrEq.of(self.value(Sub, operand, safe.low), self.ty.wrap(safe.high.wrapping_sub(safe.low)))
        }
    }

    /// A cheaper form of a division, if the ranges allow one: unsigned, narrower, or not a division at all.
    fn division(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Option<Expr> {
        let (dividend, divisor) = (self.state.range(left), self.state.range(right));
        let is_natural = dividend.low >= 0 && divisor.low >= 0;
        let either = |for_quotient, for_remainder| {
            Expr::Binary(if op == Div { for_quotient } else { for_remainder }, left, right)
        };
        Some(match right {
            Operand::Const(constant) if op == Rem && is_natural && constant.count_ones() == 1 => {
                Expr::Binary(And, left, (constant - 1).into())
            }
            // The divisor goes into the dividend once at most.
            _ if op == Rem && is_natural && dividend.high / 2 < divisor.low => {
                Expr::Select(Lt.of(left, right), left, self.value(Sub, left, right))
            }
            Operand::Const(constant) if constant != self.ty.min() && constant.abs() >= 2 => {
                let quotient = self.quotient(left, dividend, constant.abs());
                match op {
                    Div if constant > 0 => Expr::Copy(quotient),
                    Div => Expr::Binary(Sub, 0.into(), quotient),
                    _ => Expr::Binary(Sub, left, self.value(Mul, quotient, constant.abs())),
                }
            }
            _ if !is_natural => return None,
            _ if dividend.high.max(divisor.high) <= u32::MAX.into() => either(NarrowDiv, NarrowRem),
            _ => either(UnsignedDiv, UnsignedRem),
        })
    }

    /// The quotient, rounded toward zero, for a constant divisor of at least 2.
    fn quotient(&mut self, dividend: Operand, range: Range, divisor: i64) -> Operand {
        if divisor.count_ones() == 1 {
            // A shift rounds down, so a negative dividend is raised first.
            let mut biased = dividend;
            if range.low < 0 {
                let raised = self.value(Add, dividend, divisor - 1);
                biased = self.temporary(Expr::Select(Lt.of(dividend, 0), raised, dividend));
            }
            return self.value(SignedShiftRight, biased, i64::from(divisor.ilog2()));
        }
        let floor = self.times_reciprocal(dividend, range, divisor);
        if range.low >= 0 {
            return floor;
        }
        // For a negative dividend that quotient is one too low, and the dividend's sign is -1.
        let sign = self.value(SignedShiftRight, dividend, self.ty.bits() - 1);
        self.value(Sub, floor, sign)
    }

    /// Multiplies by a reciprocal that is rounded up, and rounds down. That is exact while the dividend times
    /// the reciprocal's error stays below the scale, so a smaller dividend allows a shorter multiplier.
    fn times_reciprocal(&mut self, dividend: Operand, range: Range, divisor: i64) -> Operand {
        let largest = u128::from(range.low.unsigned_abs().max(range.high.unsigned_abs()));
        let divisor = divisor as u128;
        let bits = self.ty.bits();
        let multiplier = |shift: i64| (1_u128 << shift).div_ceil(divisor);
        let is_exact = |&shift: &i64| (multiplier(shift) * divisor - (1 << shift)) * largest < 1 << shift;
        // The sign bit is spare, so a multiplier of one word always exists.
        let enough = bits + i64::from(divisor.ilog2());
        let shift = (0..enough).find(is_exact).unwrap_or(enough);
        if shift < bits && (multiplier(shift) * largest) >> (bits - 1) == 0 {
            let product = self.value(Mul, dividend, multiplier(shift) as i64);
            return self.value(SignedShiftRight, product, shift);
        }
        let shift = shift.max(bits);
        let factor = self.ty.wrap(multiplier(shift) as i64);
        let mut high = self.value(if range.low >= 0 { UnsignedMulHigh } else { MulHigh }, dividend, factor);
        if range.low < 0 && factor < 0 {
            high = self.value(Add, high, dividend);
        }
        self.value(SignedShiftRight, high, shift - bits)
    }
}
