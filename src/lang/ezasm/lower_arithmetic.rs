//! Lowers EzASM's operators on integers and floats.

use gfsc_runtime::ezasm::Layout;
use gfsc_runtime::fault::DIVISION_BY_ZERO;

use super::{Binary, FLOAT_DIVISION_BY_ZERO, NAN_TO_INTEGER, Unary};
use crate::ir::Comparison::{Below, Eq, Le, Ne};
use crate::ir::{BinaryOp, Builder, Conversion, Expr, Operand, service};

/// The bits of a float without its sign.
fn magnitude(b: &mut Builder, float: Operand) -> Operand {
    b.binary(BinaryOp::And, float, b.word().max())
}

pub fn unary(b: &mut Builder, unary: Unary, a: Operand) -> Operand {
    match unary {
        Unary::Not => b.binary(BinaryOp::Xor, a, -1),
        Unary::ToFloat => b.value(Expr::Convert(Conversion::ToFloat, a)),
        Unary::ToInteger => {
            let infinity = Layout::new(b.word().bytes(), 0).to_word(f64::INFINITY);
            let size = magnitude(b, a);
            b.require(Le.of(size, infinity), NAN_TO_INTEGER, &[]);
            b.value(Expr::Convert(Conversion::ToInteger, a))
        }
    }
}

pub fn binary(b: &mut Builder, binary: Binary, left: Operand, right: Operand) -> Operand {
    let bits = b.word().bits();
    match binary {
        Binary::Div | Binary::Mod => b.require(Ne.of(right, 0), DIVISION_BY_ZERO, &[left]),
        Binary::DivFloat | Binary::ModFloat => {
            let (dividend, divisor) = (magnitude(b, left), magnitude(b, right));
            b.rarely(Eq.of(divisor, 0), |b| b.require(Eq.of(dividend, 0), FLOAT_DIVISION_BY_ZERO, &[]));
        }
        _ => {}
    }
    let op = match binary {
        Binary::Add => BinaryOp::Add,
        Binary::Sub => BinaryOp::Sub,
        Binary::Mul => BinaryOp::Mul,
        Binary::Mod => BinaryOp::Rem,
        Binary::And => BinaryOp::And,
        Binary::Or => BinaryOp::Or,
        Binary::Xor => BinaryOp::Xor,
        Binary::AddFloat => BinaryOp::FloatAdd,
        Binary::SubFloat => BinaryOp::FloatSub,
        Binary::MulFloat => BinaryOp::FloatMul,
        Binary::DivFloat => BinaryOp::FloatDiv,
        Binary::Div => return b.wrapping_quotient(left, right),
        Binary::ModFloat => return b.call_for_value(service::ez_float_remainder(left, right)),
        Binary::Set(relation) => return b.value(Expr::Test(relation.lowered().of(left, right))),
        Binary::Sll | Binary::Srl => {
            let op = if binary == Binary::Sll { BinaryOp::ShiftLeft } else { BinaryOp::ShiftRight };
            let shifted = b.binary(op, left, right);
            return b.select(Below.of(right, bits), shifted, 0);
        }
        Binary::Sra => {
            let count = b.select(Below.of(right, bits), right, bits - 1);
            return b.binary(BinaryOp::SignedShiftRight, left, count);
        }
    };
    b.binary(op, left, right)
}
