//! Types, operands and what each operator means.

use super::Var;

/// A word. Floats are words too: the operator says how to read the bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    I32,
    I64,
}

impl Type {
    pub fn bytes(self) -> i64 {
        if self == Type::I32 { 4 } else { 8 }
    }

    pub fn bits(self) -> i64 {
        8 * self.bytes()
    }

    pub fn min(self) -> i64 {
        -1 << (self.bits() - 1)
    }

    pub fn max(self) -> i64 {
        !self.min()
    }

    /// The one NaN that a program may see.
    pub fn nan(self) -> i64 {
        if self == Type::I32 { 0x7fc0_0000 } else { 0x7ff8 << 48 }
    }

    fn float(self, word: i64) -> f64 {
        if self == Type::I32 { f32::from_bits(word as u32).into() } else { f64::from_bits(word as u64) }
    }

    /// The bits of a float result. For a NaN they are deliberately not [`Type::nan`], so that the interpreter
    /// shows up a missing `canonical`.
    fn of_float(self, value: f64) -> i64 {
        match self {
            _ if value.is_nan() => -1,
            Type::I32 => self.wrap((value as f32).to_bits().into()),
            Type::I64 => value.to_bits() as i64,
        }
    }

    /// The low bits of `value`, sign-extended: the form that every constant has.
    pub fn wrap(self, value: i64) -> i64 {
        if self == Type::I32 { i64::from(value as i32) } else { value }
    }

    /// The word that `bytes` start with, little-endian.
    pub fn read(self, bytes: &[u8]) -> Option<i64> {
        match self {
            Type::I32 => bytes.first_chunk().map(|&word| i32::from_le_bytes(word).into()),
            Type::I64 => bytes.first_chunk().map(|&word| i64::from_le_bytes(word)),
        }
    }

    /// The bytes of `words`, little-endian.
    pub fn encode(self, words: &[i64]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_le_bytes().into_iter().take(self.bytes() as usize)).collect()
    }

    /// The low bits of `value`, zero-extended.
    pub fn unsigned(self, value: i64) -> u64 {
        if self == Type::I32 { u64::from(value as u32) } else { value as u64 }
    }
}

/// `V` is what names a value. That is a variable everywhere but in value numbering, which has its own names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand<V = Var> {
    Var(V),
    Const(i64),
}

impl<V> Operand<V> {
    pub fn var(self) -> Option<V> {
        if let Operand::Var(var) = self { Some(var) } else { None }
    }

    pub fn constant(self) -> Option<i64> {
        if let Operand::Const(value) = self { Some(value) } else { None }
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Self {
        Operand::Var(var)
    }
}

impl From<i64> for Operand {
    fn from(value: i64) -> Self {
        Operand::Const(value)
    }
}

/// Integer operators wrap, and shifts use only the low bits of their count.
///
/// A divisor must have been checked: it is never zero, and `Div` never overflows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// The upper word of the signed product.
    MulHigh,
    UnsignedMulHigh,
    Div,
    Rem,
    UnsignedDiv,
    UnsignedRem,
    /// Division of operands known to fit in 32 unsigned bits.
    NarrowDiv,
    NarrowRem,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    SignedShiftRight,
    /// Float operators may give any NaN. [`Conversion::Canonical`] turns it into the one that programs may
    /// see.
    FloatAdd,
    FloatSub,
    FloatMul,
    FloatDiv,
}

impl BinaryOp {
    /// What the operator means, for the constant folder and the interpreter alike. `None` if the operands break its rules.
    pub fn evaluate(self, ty: Type, left: i64, right: i64) -> Option<i64> {
        use BinaryOp::{
            Add, And, Div, FloatAdd, FloatDiv, FloatMul, FloatSub, Mul, MulHigh, NarrowDiv, NarrowRem, Or,
            Rem, ShiftLeft, ShiftRight, SignedShiftRight, Sub, UnsignedDiv, UnsignedMulHigh, UnsignedRem,
            Xor,
        };
        let count = right & (ty.bits() - 1);
        Some(ty.wrap(match self {
            Add => left.wrapping_add(right),
            Sub => left.wrapping_sub(right),
            Mul => left.wrapping_mul(right),
            MulHigh => ((i128::from(left) * i128::from(right)) >> ty.bits()) as i64,
            UnsignedMulHigh => {
                ((u128::from(ty.unsigned(left)) * u128::from(ty.unsigned(right))) >> ty.bits()) as i64
            }
            Div => left.checked_div(right).filter(|&quotient| quotient <= ty.max())?,
            Rem => (right != 0).then(|| left.wrapping_rem(right))?,
            NarrowDiv | NarrowRem if ty.unsigned(left | right) > u32::MAX.into() => return None,
            UnsignedDiv | NarrowDiv => ty.unsigned(left).checked_div(ty.unsigned(right))? as i64,
            UnsignedRem | NarrowRem => ty.unsigned(left).checked_rem(ty.unsigned(right))? as i64,
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            ShiftLeft => left << count,
            ShiftRight => (ty.unsigned(left) >> count) as i64,
            SignedShiftRight => left >> count,
            // A double has enough digits that working in it and rounding again gives the right single.
            FloatAdd => ty.of_float(ty.float(left) + ty.float(right)),
            FloatSub => ty.of_float(ty.float(left) - ty.float(right)),
            FloatMul => ty.of_float(ty.float(left) * ty.float(right)),
            FloatDiv => ty.of_float(ty.float(left) / ty.float(right)),
        }))
    }

    /// The result of a checked `Add`, `Sub` or `Mul`, unless it overflows.
    pub fn evaluate_checked(self, ty: Type, left: i64, right: i64) -> Option<i64> {
        let exact = match self {
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Sub => left.checked_sub(right),
            BinaryOp::Mul => left.checked_mul(right),
            _ => unreachable!("the verifier refuses to check {self:?}"),
        };
        exact.filter(|&value| ty.wrap(value) == value)
    }

    pub fn is_commutative(self) -> bool {
        use BinaryOp::{Add, And, Mul, MulHigh, Or, Xor};
        matches!(self, Add | Mul | MulHigh | And | Or | Xor)
    }

    pub fn is_division(self) -> bool {
        use BinaryOp::{Div, NarrowDiv, NarrowRem, Rem, UnsignedDiv, UnsignedRem};
        matches!(self, Div | Rem | UnsignedDiv | UnsignedRem | NarrowDiv | NarrowRem)
    }

    pub fn is_float(self) -> bool {
        use BinaryOp::{FloatAdd, FloatDiv, FloatMul, FloatSub};
        matches!(self, FloatAdd | FloatSub | FloatMul | FloatDiv)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    ToFloat,
    /// Toward zero, saturating at 64 bits, and then cut to the word.
    ToInteger,
    /// The same float, but [`Type::nan`] for any NaN.
    Canonical,
    /// This and `IsZero` give 1 or 0.
    IsNan,
    IsZero,
}

impl Conversion {
    pub fn reads_float(self) -> bool {
        self != Conversion::ToFloat
    }

    pub fn evaluate(self, ty: Type, word: i64) -> i64 {
        match self {
            Conversion::ToFloat => ty.of_float(word as f64),
            Conversion::ToInteger => ty.wrap(ty.float(word) as i64),
            Conversion::Canonical if ty.float(word).is_nan() => ty.nan(),
            Conversion::Canonical => word,
            Conversion::IsNan => ty.float(word).is_nan().into(),
            Conversion::IsZero => (ty.float(word) == 0.0).into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Below,
    BelowOrEq,
    Above,
    AboveOrEq,
}

impl Comparison {
    /// `Below` to `AboveOrEq` compare without sign.
    pub fn holds(self, left: i64, right: i64) -> bool {
        use Comparison::{Above, AboveOrEq, Below, BelowOrEq, Eq, Ge, Gt, Le, Lt, Ne};
        let order = if self.is_unsigned() { (left as u64).cmp(&(right as u64)) } else { left.cmp(&right) };
        match self {
            Eq => order.is_eq(),
            Ne => order.is_ne(),
            Lt | Below => order.is_lt(),
            Le | BelowOrEq => order.is_le(),
            Gt | Above => order.is_gt(),
            Ge | AboveOrEq => order.is_ge(),
        }
    }

    pub fn is_unsigned(self) -> bool {
        use Comparison::{Above, AboveOrEq, Below, BelowOrEq};
        matches!(self, Below | BelowOrEq | Above | AboveOrEq)
    }

    pub fn of(self, left: impl Into<Operand>, right: impl Into<Operand>) -> Test {
        Test { comparison: self, left: left.into(), right: right.into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test<V = Var> {
    pub comparison: Comparison,
    pub left: Operand<V>,
    pub right: Operand<V>,
}

impl<V: Copy + PartialEq> Test<V> {
    /// The test that holds whenever this one does not.
    pub fn negated(self) -> Self {
        use Comparison::{Above, AboveOrEq, Below, BelowOrEq, Eq, Ge, Gt, Le, Lt, Ne};
        let comparison = match self.comparison {
            Eq => Ne,
            Ne => Eq,
            Lt => Ge,
            Le => Gt,
            Gt => Le,
            Ge => Lt,
            Below => AboveOrEq,
            BelowOrEq => Above,
            Above => BelowOrEq,
            AboveOrEq => Below,
        };
        Self { comparison, ..self }
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Self {
        use Comparison::{Above, AboveOrEq, Below, BelowOrEq, Eq, Ge, Gt, Le, Lt, Ne};
        let comparison = match self.comparison {
            Eq | Ne => self.comparison,
            Lt => Gt,
            Le => Ge,
            Gt => Lt,
            Ge => Le,
            Below => Above,
            BelowOrEq => AboveOrEq,
            Above => Below,
            AboveOrEq => BelowOrEq,
        };
        Self { comparison, left: self.right, right: self.left }
    }

    /// The outcome, if it does not depend on any variable.
    pub fn outcome(self) -> Option<bool> {
        match (self.left, self.right) {
            (Operand::Const(left), Operand::Const(right)) => Some(self.comparison.holds(left, right)),
            (left, right) => (left == right).then(|| self.comparison.holds(0, 0)),
        }
    }
}
