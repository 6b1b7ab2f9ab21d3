//! Translates operands and expressions to Cranelift's IR.
//!
//! The IR has only words, but a processor keeps floats in other registers. A value stays in the kind of
//! register that it was computed in, and is moved only where something needs the other kind.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Value, types};
use cranelift_entity::SecondaryMap;

use super::translate::Translator;
use crate::ir::{BinaryOp, Comparison, Conversion, Expr, Function, Op, Operand, Test, Type, Var};

pub fn integer_type(ty: Type) -> clif::Type {
    if ty == Type::I32 { types::I32 } else { types::I64 }
}

pub fn float_type(ty: Type) -> clif::Type {
    if ty == Type::I32 { types::F32 } else { types::F64 }
}

/// The variables that float operators read, and that nothing counts with.
pub fn float_variables(function: &Function) -> SecondaryMap<Var, bool> {
    let (mut is_float, mut is_integer) = (SecondaryMap::new(), Vec::new());
    for inst in function.insts() {
        match inst.op {
            Op::Assign(_, Expr::Binary(op, ..)) if op.is_float() => {
                inst.op.visit_uses(|var| is_float[var] = true)
            }
            Op::Assign(_, Expr::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, ..)) => {
                inst.op.visit_uses(|var| is_integer.push(var))
            }
            _ => {}
        }
    }
    is_integer.into_iter().for_each(|var| is_float[var] = false);
    is_float
}

impl Translator<'_> {
    /// The operand, in whichever kind of register it is.
    pub fn any(&mut self, operand: Operand, ty: Type) -> Value {
        match operand {
            Operand::Var(var) => self.read(var),
            Operand::Const(value) => self.builder.ins().iconst(integer_type(ty), ty.unsigned(value) as i64),
        }
    }

    pub fn integer(&mut self, operand: Operand, ty: Type) -> Value {
        let value = self.any(operand, ty);
        self.reinterpret(value, integer_type(ty))
    }

    pub fn integer_variable(&mut self, var: Var) -> Value {
        self.integer(var.into(), self.function.vars[var].ty)
    }

    pub fn float(&mut self, operand: Operand, ty: Type) -> Value {
        match (operand, ty) {
            (Operand::Const(bits), Type::I32) => {
                self.builder.ins().f32const(clif::immediates::Ieee32::with_bits(bits as u32))
            }
            (Operand::Const(bits), Type::I64) => {
                self.builder.ins().f64const(clif::immediates::Ieee64::with_bits(bits as u64))
            }
            (Operand::Var(var), _) => {
                let value = self.read(var);
                self.reinterpret(value, float_type(ty))
            }
        }
    }

    fn reinterpret(&mut self, value: Value, wanted: clif::Type) -> Value {
        if self.builder.func.dfg.value_type(value) == wanted {
            value
        } else {
            self.builder.ins().bitcast(wanted, MemFlagsData::new(), value)
        }
    }

    pub fn test(&mut self, test: Test) -> Value {
        let condition = match test.comparison {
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
        };
        let [left, right] =
            [test.left, test.right].map(|operand| self.integer(operand, self.function.type_of_test(test)));
        self.builder.ins().icmp(condition, left, right)
    }

    pub fn expr(&mut self, expr: Expr, ty: Type, cold: bool) -> Value {
        match expr {
            Expr::Copy(operand) => self.any(operand, ty),
            Expr::Binary(op, left, right) if op.is_float() => self.float_binary(op, [left, right], ty, cold),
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
            Expr::Test(test) => {
                let holds = self.test(test);
                self.builder.ins().uextend(integer_type(ty), holds)
            }
            Expr::Select(test, yes, no) => {
                let (yes, no, holds) = (self.integer(yes, ty), self.integer(no, ty), self.test(test));
                self.builder.ins().select(holds, yes, no)
            }
            Expr::Load(address) => self.locate(address).load(&mut self.builder, integer_type(ty)),
        }
    }

    /// For one more than a power of two. A shift and an addition take a third of the time of a multiplication.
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
            _signed_shift => ins.sshr(left, right),
        };
        if is_narrowed { self.builder.ins().uextend(types::I64, result) } else { result }
    }

    /// A NaN is replaced on a cold branch, which unlike a select adds nothing to a chain of operations.
    fn float_binary(&mut self, op: BinaryOp, operands: [Operand; 2], ty: Type, cold: bool) -> Value {
        let [left, right] = operands.map(|operand| self.float(operand, ty));
        let ins = self.builder.ins();
        let value = match op {
            BinaryOp::FloatAdd => ins.fadd(left, right),
            BinaryOp::FloatSub => ins.fsub(left, right),
            BinaryOp::FloatMul => ins.fmul(left, right),
            _divide => ins.fdiv(left, right),
        };
        let (replace, done) = (self.new_block(true), self.new_block(cold));
        let result = self.builder.append_block_param(done, float_type(ty));
        let is_nan = self.builder.ins().fcmp(FloatCC::Unordered, value, value);
        self.builder.ins().brif(is_nan, replace, &[], done, &[value.into()]);
        self.continue_in(replace);
        let nan = self.float(ty.nan().into(), ty);
        self.builder.ins().jump(done, &[nan.into()]);
        self.continue_in(done);
        result
    }
}
