//! The words and symbols of the IR's text, for the printer and the parser alike.

use crate::ir::vector::Fold;
use crate::ir::{BinaryOp, Comparison, Conversion, JumpKind, Type};

pub trait Spelt: Copy + PartialEq + 'static {
    const SPELLINGS: &[(Self, &str)];

    fn spelling(self) -> &'static str;

    fn spelt(word: &str) -> Option<Self> {
        Self::SPELLINGS.iter().find(|&&(_, spelling)| spelling == word).map(|&(value, _)| value)
    }
}

/// The `match` makes a variant with no spelling fail the build.
macro_rules! spell {
    ($type:ident: $($variant:ident $spelling:literal),*) => {
        impl Spelt for $type {
            const SPELLINGS: &[(Self, &str)] = &[$(($type::$variant, $spelling)),*];

            fn spelling(self) -> &'static str {
                match self {
                    $($type::$variant => $spelling,)*
                }
            }
        }
    };
}

spell!(Type: I32 "i32", I64 "i64");
spell!(Conversion: ToFloat "to_float", ToInteger "to_integer", Canonical "canonical", IsNan "is_nan", IsZero "is_zero");
spell!(Fold: Add "add", And "and", Or "or", Xor "xor", Min "min", Max "max");
spell!(JumpKind: Return "return", Any "any");
spell!(Comparison:
    Eq "==", Ne "!=", Lt "<", Le "<=", Gt ">", Ge ">=", Below "<u", BelowOrEq "<=u", Above ">u", AboveOrEq ">=u"
);
spell!(BinaryOp:
    Add "add", Sub "sub", Mul "mul", MulHigh "mul_high", UnsignedMulHigh "unsigned_mul_high",
    Div "div", Rem "rem", UnsignedDiv "unsigned_div", UnsignedRem "unsigned_rem",
    NarrowDiv "narrow_div", NarrowRem "narrow_rem",
    And "and", Or "or", Xor "xor",
    ShiftLeft "shift_left", ShiftRight "shift_right", SignedShiftRight "signed_shift_right",
    FloatAdd "float_add", FloatSub "float_sub", FloatMul "float_mul", FloatDiv "float_div"
);
