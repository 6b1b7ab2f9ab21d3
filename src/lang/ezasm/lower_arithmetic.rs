//! Lowers EzASM's operators on integers and floats.

use gfsc_runtime::fault::DIVISION_BY_ZERO;

use super::{Binary, FLOAT_DIVISION_BY_ZERO, NAN_TO_INTEGER, Unary};
use crate::ir::Comparison::{Below, Eq, Ne};
use crate::ir::{BinaryOp, Builder, Conversion, Expr, Operand, service};

fn convert(b: &mut Builder, conversion: Conversion, value: Operand) -> Operand {
    b.value(Expr::Convert(conversion, value))
}

pub fn unary(b: &mut Builder, unary: Unary, a: Operand) -> Operand {
    match unary {
        Unary::Not => b.binary(BinaryOp::Xor, a, -1),
        Unary::ToFloat => convert(b, Conversion::ToFloat, a),
        Unary::ToInteger => {
            let is_nan = convert(b, Conversion::IsNan, a);
            b.require(Eq.of(is_nan, 0), NAN_TO_INTEGER, &[]);
            convert(b, Conversion::ToInteger, a)
        }
    }
}

pub fn binary(b: &mut Builder, binary: Binary, left: Operand, right: Operand) -> Operand {
    let bits = b.word().bits();
    match binary {
        Binary::Div | Binary::Mod => b.require(Ne.of(right, 0), DIVISION_BY_ZERO, &[left]),
        Binary::DivFloat | Binary::ModFloat => {
            let is_by_zero = convert(b, Conversion::IsZero, right);
            b.rarely(Ne.of(is_by_zero, 0), |b| {
                let is_zero = convert(b, Conversion::IsZero, left);
                b.require(Ne.of(is_zero, 0), FLOAT_DIVISION_BY_ZERO, &[]);
            });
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
    let value = b.binary(op, left, right);
    if op.is_float() { convert(b, Conversion::Canonical, value) } else { value }
}
