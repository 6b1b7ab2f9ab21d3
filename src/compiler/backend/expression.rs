//! Translates operands and expressions to Cranelift's IR.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::symbols::integer_type;
use super::translator::{Translator, float_type};
use crate::ir::{BinaryOp, Comparison, Conversion, Expr, Operand, Test, Type};

pub fn condition(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Eq => IntCC::Equal,
        Comparison::Ne => IntCC::NotEqual,
        Comparison::Lt => IntCC::SignedLessThan,
        Comparison::Le => IntCC::SignedLessThanOrEqual,
        Comparison::Gt => IntCC::SignedGreaterThan,
        Comparison::Ge => IntCC::SignedGreaterThanOrEqual,
        Comparison::Below => IntCC::UnsignedLessThan,
        Comparison::BelowOrEq => IntCC::UnsignedLessThanOrEqual,
        Comparison::Above => IntCC::UnsignedGreaterThan,
        Comparison::AboveOrEq => IntCC::UnsignedGreaterThanOrEqual,
    }
}

impl Translator<'_> {
    pub fn test(&mut self, test: Test) -> Value {
        // Cranelift computes a sum with a constant afresh in each block that uses it. So a bounds check tests the wide form
        // of its index, which the access after it then shares.
        if let Test { comparison, left: Operand::Var(var), right: Operand::Const(limit @ 0..) } = test
            && comparison.is_unsigned()
        {
            let value = self.read(var);
            if self.builder.func.dfg.value_type(value) == types::I64 {
                return self.builder.ins().icmp_imm_u(condition(comparison), value, limit);
            }
        }
        let [left, right] =
            [test.left, test.right].map(|operand| self.integer(operand, self.function.type_of_test(test)));
        self.builder.ins().icmp(condition(test.comparison), left, right)
    }

    pub fn expr(&mut self, expr: Expr, ty: Type, cold: bool) -> Value {
        match expr {
            Expr::Copy(Operand::Var(source)) => self.read(source),
            Expr::Copy(constant) => self.any(constant, ty),
            Expr::Binary(op, left, right) if op.is_float() => self.float_binary(op, [left, right], ty),
            Expr::Binary(BinaryOp::Mul, left, Operand::Const(factor @ (3 | 5 | 9))) => {
                self.scale(left, factor, ty)
            }
            Expr::Binary(op, left, right) => self.integer_binary(op, [left, right], ty),
            Expr::Convert(Conversion::ToFloat, operand) => {
                let value = self.integer(operand, ty);
                self.builder.ins().fcvt_from_sint(float_type(ty), value)
            }
            Expr::Convert(Conversion::ToInteger, operand) => {
                let value = self.float(operand, ty);
                let wide = self.builder.ins().fcvt_to_sint_sat(types::I64, value);
                if ty == Type::I32 { self.builder.ins().ireduce(types::I32, wide) } else { wide }
            }
            Expr::Convert(Conversion::Canonical, operand) => self.canonical(operand, ty, cold),
            Expr::Convert(Conversion::IsNan, operand) => {
                let holds = self.is_nan(operand, ty);
                self.builder.ins().uextend(integer_type(ty), holds)
            }
            Expr::Convert(Conversion::IsZero, operand) => {
                let holds = self.is_zero(operand, ty);
                self.builder.ins().uextend(integer_type(ty), holds)
            }
            Expr::Test(test) => {
                let holds = self.test(test);
                self.builder.ins().uextend(integer_type(ty), holds)
            }
            Expr::Select(test, yes, no) => {
                let yes = self.integer(yes, ty);
                let no = self.integer(no, ty);
                let holds = self.test(test);
                self.builder.ins().select(holds, yes, no)
            }
            Expr::Load(address) => self.locate(address).load(&mut self.builder, integer_type(ty)),
        }
    }

    /// Multiplies by one more than a power of two. A shift and an addition take a third of the time of a
    /// multiplication.
    fn scale(&mut self, operand: Operand, factor: i64, ty: Type) -> Value {
        let value = self.integer(operand, ty);
        let shifted = self.builder.ins().ishl_imm_u(value, i64::from(factor.ilog2()));
        self.builder.ins().iadd(value, shifted)
    }

    fn integer_binary(&mut self, op: BinaryOp, operands: [Operand; 2], ty: Type) -> Value {
        let [mut left, mut right] = operands.map(|operand| self.integer(operand, ty));
        let is_narrowed = ty == Type::I64 && matches!(op, BinaryOp::NarrowDiv | BinaryOp::NarrowRem);
        if is_narrowed {
            [left, right] = [left, right].map(|value| self.builder.ins().ireduce(types::I32, value));
        }
        let ins = self.builder.ins();
        let result = match op {
            BinaryOp::Add => ins.iadd(left, right),
            BinaryOp::Sub => ins.isub(left, right),
            BinaryOp::Mul => ins.imul(left, right),
            BinaryOp::MulHigh => ins.smulhi(left, right),
            BinaryOp::UnsignedMulHigh => ins.umulhi(left, right),
            BinaryOp::Div => ins.sdiv(left, right),
            BinaryOp::Rem => ins.srem(left, right),
            BinaryOp::UnsignedDiv | BinaryOp::NarrowDiv => ins.udiv(left, right),
            BinaryOp::UnsignedRem | BinaryOp::NarrowRem => ins.urem(left, right),
            BinaryOp::And => ins.band(left, right),
            BinaryOp::Or => ins.bor(left, right),
            BinaryOp::Xor => ins.bxor(left, right),
            BinaryOp::ShiftLeft => ins.ishl(left, right),
            BinaryOp::ShiftRight => ins.ushr(left, right),
            BinaryOp::SignedShiftRight => ins.sshr(left, right),
            BinaryOp::FloatAdd | BinaryOp::FloatSub | BinaryOp::FloatMul | BinaryOp::FloatDiv => {
                unreachable!("{op:?} is not on integers")
            }
        };
        if is_narrowed { self.builder.ins().uextend(types::I64, result) } else { result }
    }

    /// Tests a float's bits, without their sign. A float comparison would take two branches, one of them for a NaN.
    fn is_zero(&mut self, operand: Operand, ty: Type) -> Value {
        let value = self.integer(operand, ty);
        // x86-64 can test against a mask in one instruction, but only if the mask has 32 bits.
        let magnitude = match ty {
            Type::I32 => self.builder.ins().band_imm_u(value, ty.max()),
            Type::I64 => self.builder.ins().ishl_imm_u(value, 1),
        };
        self.builder.ins().icmp_imm_u(IntCC::Equal, magnitude, 0)
    }

    fn is_nan(&mut self, operand: Operand, ty: Type) -> Value {
        let value = self.float(operand, ty);
        self.builder.ins().fcmp(FloatCC::Unordered, value, value)
    }

    fn float_binary(&mut self, op: BinaryOp, operands: [Operand; 2], ty: Type) -> Value {
        let [left, right] = operands.map(|operand| self.float(operand, ty));
        self.float_operator(op, left, right)
    }

    /// For two floats, or two vectors of them.
    pub fn float_operator(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let ins = self.builder.ins();
        match op {
            BinaryOp::FloatAdd => ins.fadd(left, right),
            BinaryOp::FloatSub => ins.fsub(left, right),
            BinaryOp::FloatMul => ins.fmul(left, right),
            BinaryOp::FloatDiv => ins.fdiv(left, right),
            _ => unreachable!("{op:?} is not on floats"),
        }
    }

    /// Replaces any NaN with the canonical one. That is done on a cold branch, which unlike a select adds
    /// nothing to a chain of dependent operations.
    fn canonical(&mut self, operand: Operand, ty: Type, cold: bool) -> Value {
        let value = self.float(operand, ty);
        let (replace, done) = (self.new_block(true), self.new_block(cold));
        let result = self.builder.append_block_param(done, float_type(ty));
        let is_nan = self.is_nan(operand, ty);
        self.builder.ins().brif(is_nan, replace, &[], done, &[value.into()]);
        self.continue_in(replace);
        let nan = self.float(ty.nan().into(), ty);
        self.builder.ins().jump(done, &[nan.into()]);
        self.continue_in(done);
        result
    }
}
