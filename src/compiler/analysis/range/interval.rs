//! Interval arithmetic on signed integers.

use std::ops::RangeInclusive;

use crate::ir::{BinaryOp, Comparison, Type};

/// The values from `low` to `high`. A range is never empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl From<RangeInclusive<i64>> for Range {
    fn from(values: RangeInclusive<i64>) -> Self {
        Self { low: *values.start(), high: *values.end() }
    }
}

impl Range {
    pub const TRUTH: Self = Self { low: 0, high: 1 };

    pub fn all(ty: Type) -> Self {
        Self { low: ty.min(), high: ty.max() }
    }

    pub fn exactly(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The intersection, or `None` if the ranges have no value in common.
    pub fn meet(self, other: Self) -> Option<Self> {
        self.clip(other.low.into(), other.high.into())
    }

    fn clip(self, low: i128, high: i128) -> Option<Self> {
        let low = low.max(self.low.into());
        let high = high.min(self.high.into());
        (low <= high).then_some(Self { low: low as i64, high: high as i64 })
    }

    fn ends(self) -> (i128, i128) {
        (self.low.into(), self.high.into())
    }

    /// The values from `low` to `high` after wrapping to `ty`. If wrapping splits them, the result is the
    /// whole type.
    fn wrapped(low: i128, high: i128, ty: Type) -> Self {
        let range = Self { low: ty.wrap(low as i64), high: ty.wrap(high as i64) };
        if high.checked_sub(low) == Some(i128::from(range.high) - i128::from(range.low)) {
            range
        } else {
            Self::all(ty)
        }
    }

    /// `offset + self`, or `offset - self`, with wrapping.
    pub fn shifted(self, negate: bool, offset: i64, ty: Type) -> Self {
        let (low, high) = self.ends();
        let offset = i128::from(offset);
        if negate {
            Self::wrapped(offset - high, offset - low, ty)
        } else {
            Self::wrapped(low + offset, high + offset, ty)
        }
    }

    /// The true bounds of a sum, difference or product, before any wrapping.
    fn exact(self, op: BinaryOp, other: Self) -> (i128, i128) {
        let ((a, b), (c, d)) = (self.ends(), other.ends());
        match op {
            BinaryOp::Add => (a + c, b + d),
            BinaryOp::Sub => (a - d, b - c),
            BinaryOp::Mul => bounds([a * c, a * d, b * c, b * d]),
            _ => unreachable!("{op:?} cannot overflow"),
        }
    }

    pub fn never_overflows(self, op: BinaryOp, other: Self, ty: Type) -> bool {
        let (low, high) = self.exact(op, other);
        low >= ty.min().into() && high <= ty.max().into()
    }

    /// The results that do not overflow, if there can be any.
    pub fn checked(self, op: BinaryOp, other: Self, ty: Type) -> Option<Self> {
        let (low, high) = self.exact(op, other);
        Self::all(ty).clip(low, high)
    }

    /// The values `x` for which `x op constant` does not overflow.
    pub fn safe_operands(op: BinaryOp, constant: i64, ty: Type) -> Self {
        let all = Self::all(ty);
        let constant = i128::from(constant);
        let (min, max) = all.ends();
        let (low, high) = match op {
            BinaryOp::Add => (min - constant, max - constant),
            BinaryOp::Sub => (min + constant, max + constant),
            BinaryOp::Mul if constant == 0 => (min, max),
            BinaryOp::Mul => bounds([min / constant, max / constant]),
            _ => unreachable!("{op:?} cannot overflow"),
        };
        all.clip(low, high).unwrap_or(all)
    }

    /// Narrows the ranges of two operands, given that their exact sum, difference or square is in this range.
    ///
    /// This is what bounds a loop that runs while `i * i <= n`, or while `i - weight >= 0`.
    pub fn operands(self, op: BinaryOp, left: Self, right: Self) -> Option<[Self; 2]> {
        let [(a, b), (c, d)] = match op {
            BinaryOp::Add => [self.exact(BinaryOp::Sub, right), self.exact(BinaryOp::Sub, left)],
            BinaryOp::Sub => [self.exact(BinaryOp::Add, right), left.exact(BinaryOp::Sub, self)],
            _ => {
                let root = i128::from(self.high.max(0).isqrt());
                [(-root, root); 2]
            }
        };
        Some([left.clip(a, b)?, right.clip(c, d)?])
    }

    /// The result of an operator, with wrapping.
    pub fn apply(self, op: BinaryOp, other: Self, ty: Type) -> Self {
        use BinaryOp::{
            Add, And, Div, Mul, NarrowDiv, NarrowRem, Or, Rem, ShiftLeft, ShiftRight, SignedShiftRight, Sub,
            UnsignedDiv, UnsignedRem, Xor,
        };
        if let Some(value) =
            self.constant().zip(other.constant()).and_then(|(left, right)| op.evaluate(ty, left, right))
        {
            return Self::exactly(value);
        }
        let are_natural = self.low >= 0 && other.low >= 0;
        let is_count = other.low >= 0 && other.high < ty.bits();
        // This range is `a..=b`, and the other `c..=d`.
        let ((a, b), (c, d)) = (self.ends(), other.ends());
        let (low, high) = match op {
            Add | Sub | Mul => self.exact(op, other),
            NarrowDiv | UnsignedDiv if are_natural => return self.apply(Div, other, ty),
            NarrowRem | UnsignedRem if are_natural => return self.apply(Rem, other, ty),
            Div if c > 0 || d < 0 => bounds([a / c, a / d, b / c, b / d]),
            Div if are_natural => (0, b),
            Div => (-a.abs().max(b.abs()), a.abs().max(b.abs())),
            Rem => {
                let largest = (c.abs().max(d.abs()) - 1).max(0);
                (a.clamp(-largest, 0), b.clamp(0, largest))
            }
            And if are_natural => (0, b.min(d)),
            And if a >= 0 || c >= 0 => (0, if a >= 0 { b } else { d }),
            Or | Xor if are_natural => (0, ((b | d) as u128 + 1).next_power_of_two() as i128 - 1),
            ShiftLeft if is_count => bounds([a << c, a << d, b << c, b << d]),
            SignedShiftRight if is_count => bounds([a >> c, a >> d, b >> c, b >> d]),
            ShiftRight if is_count && a >= 0 => (a >> d, b >> c),
            ShiftRight if is_count && c > 0 => (0, i128::from(ty.unsigned(-1) >> c)),
            _ => return Self::all(ty),
        };
        Self::wrapped(low, high, ty)
    }

    /// Narrows both ranges, given that `self comparison other` holds. `None` if the comparison cannot hold.
    pub fn assuming(self, comparison: Comparison, other: Self) -> Option<(Self, Self)> {
        use Comparison::{Above, AboveOrEq, Below, BelowOrEq, Eq, Ge, Gt, Le, Lt, Ne};
        let gap = i128::from(matches!(comparison, Lt | Below));
        let ((a, _), (_, d)) = (self.ends(), other.ends());
        match comparison {
            Eq => self.meet(other).map(|both| (both, both)),
            Ne => self.without(other).zip(other.without(self)),
            Lt | Le => self.clip(i128::MIN, d - gap).zip(other.clip(a + gap, i128::MAX)),
            Below | BelowOrEq if other.low >= 0 => {
                self.clip(0, d - gap).zip(other.clip(a.max(0) + gap, i128::MAX))
            }
            Below | BelowOrEq if self.high < 0 => {
                self.assuming(if gap == 1 { Lt } else { Le }, other.clip(i128::MIN, -1)?)
            }
            // Without sign, a negative number is above every other.
            Below | BelowOrEq if a >= 0 && d < a + gap => Some((self, other.clip(i128::MIN, -1)?)),
            Below | BelowOrEq => Some((self, other)),
            Gt | Ge | Above | AboveOrEq => {
                let (other, this) = other.assuming(comparison.of(0, 0).mirrored().comparison, self)?;
                Some((this, other))
            }
        }
    }

    fn without(self, other: Self) -> Option<Self> {
        let (low, high) = self.ends();
        let excluded = |end: i64| i128::from(other.constant() == Some(end));
        self.clip(low + excluded(self.low), high - excluded(self.high))
    }
}

fn bounds<const N: usize>(values: [i128; N]) -> (i128, i128) {
    values.into_iter().fold((i128::MAX, i128::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::ir::{BinaryOp::*, Comparison::*};

    /// A range, and a value in it.
    fn sample(rng: &mut Rng, ty: Type) -> (Range, i64) {
        let mut points = [(); 3].map(|()| match rng.u8(..4) {
            0 => ty.min() + rng.i64(0..3),
            1 => ty.max() - rng.i64(0..3),
            2 => rng.i64(-4..40),
            _ => ty.wrap(rng.i64(..) >> rng.u32(..64)),
        });
        points.sort_unstable();
        let value = points[rng.usize(..3)];
        (
            if rng.u8(..4) == 0 { Range::exactly(value) } else { Range { low: points[0], high: points[2] } },
            value,
        )
    }

    #[test]
    fn no_possible_value_is_ever_left_out() {
        let mut rng = Rng::with_seed(7);
        for round in 0..200_000 {
            let ty = [Type::I32, Type::I64][round % 2];
            let ((left, x), (right, y)) = (sample(&mut rng, ty), sample(&mut rng, ty));
            for op in [Add, Sub, Mul, Div, Rem, And, Or, Xor, ShiftLeft, ShiftRight, SignedShiftRight] {
                assert!(
                    op.evaluate(ty, x, y).is_none_or(|value| left.apply(op, right, ty).contains(value)),
                    "{left:?} {op:?} {right:?}"
                );
            }
            for op in [Add, Sub, Mul] {
                let fits = Range::exactly(x).never_overflows(op, Range::exactly(y), ty);
                assert_eq!(Range::safe_operands(op, y, ty).contains(x), fits, "{x} {op:?} {y}");
            }
            for op in [Add, Sub] {
                let Some(result) = op.evaluate_checked(ty, x, y) else { continue };
                let operands = sample(&mut rng, ty).0.join(Range::exactly(result)).operands(op, left, right);
                assert!(
                    operands.is_some_and(|[left, right]| left.contains(x) && right.contains(y)),
                    "{x} {op:?} {y}"
                );
            }
            for comparison in [Eq, Ne, Lt, Le, Gt, Ge, Below, BelowOrEq, Above, AboveOrEq]
                .into_iter()
                .filter(|comparison| comparison.holds(x, y))
            {
                let kept = left
                    .assuming(comparison, right)
                    .is_some_and(|(left, right)| left.contains(x) && right.contains(y));
                assert!(kept, "{left:?} {comparison:?} {right:?}");
            }
        }
    }
}
