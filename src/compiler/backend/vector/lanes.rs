//! Translates a kernel's expressions to operations on all the lanes of a vector.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self as clif, Endianness, InstBuilder, MemFlagsData, Value, types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::backend::expression::condition;
use crate::compiler::backend::memory::Location;
use crate::compiler::backend::translator::Translator;
use crate::ir::vector::Fold;
use crate::ir::{Address, BinaryOp, Comparison, Conversion, Expr, Operand, Test, Type, Var};

/// Every value is kept as a vector of integers. Taking one as floats costs nothing, since they use the same registers.
pub struct Lanes<'t, 'a> {
    pub translator: &'t mut Translator<'a>,
    ty: Type,
    integers: clif::Type,
    floats: clif::Type,
    values: FxHashMap<Var, Value>,
    /// The variables that are *masks*: 0 or -1 in each lane. Testing one of them needs no comparison.
    masks: FxHashSet<Var>,
}

impl<'t, 'a> Lanes<'t, 'a> {
    pub fn new(translator: &'t mut Translator<'a>, ty: Type) -> Self {
        let (integers, floats) =
            if ty == Type::I32 { (types::I32X4, types::F32X4) } else { (types::I64X2, types::F64X2) };
        Self { translator, ty, integers, floats, values: FxHashMap::default(), masks: FxHashSet::default() }
    }

    pub fn assign(&mut self, var: Var, value: Value) {
        self.values.insert(var, value);
    }

    pub fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => self.values[&var],
            Operand::Const(word) => self.constant(&vec![word; self.ty.lanes() as usize]),
        }
    }

    fn constant(&mut self, words: &[i64]) -> Value {
        let builder = &mut self.translator.builder;
        let constant = builder.func.dfg.constants.insert(self.ty.encode(words).into());
        builder.ins().vconst(self.integers, constant)
    }

    /// An input's values in the first group. `direction` is -1 if the first iteration has the last lane.
    pub fn ramp(&mut self, first: Value, step: i64, direction: i64) -> Value {
        let same = self.translator.builder.ins().splat(self.integers, first);
        if step == 0 {
            return same;
        }
        let mut added: Vec<i64> =
            (0..self.ty.lanes()).map(|iteration| step.wrapping_mul(iteration)).collect();
        if direction < 0 {
            added.reverse();
        }
        let added = self.constant(&added);
        self.translator.builder.ins().iadd(same, added)
    }

    /// Computes `var`. `cells` has the place of each load in the current group.
    pub fn evaluate(&mut self, var: Var, expr: Expr, cells: &FxHashMap<Address, Location>) {
        let is_mask = |operand| match operand {
            Operand::Var(var) => self.masks.contains(&var),
            Operand::Const(word) => word == 0 || word == -1,
        };
        if matches!(expr, Expr::Select(_, first, second) | Expr::Binary(BinaryOp::Or, first, second) if is_mask(first) && is_mask(second))
        {
            self.masks.insert(var);
        }
        let value = match expr {
            Expr::Copy(operand) => self.operand(operand),
            Expr::Binary(op, left, right) if op.is_float() => self.float_binary(op, [left, right]),
            Expr::Binary(op, left, right) => self.integer_binary(op, left, right),
            Expr::Convert(conversion, operand) => self.convert(conversion, operand),
            Expr::Test(test) => self.select(test, 1.into(), 0.into()),
            Expr::Select(test, yes, no) => self.select(test, yes, no),
            Expr::Load(address) => cells[&address].load(&mut self.translator.builder, self.integers),
        };
        self.assign(var, value);
    }

    /// Whether any of `tests` fails in any lane. `None` if there are none.
    pub fn any_fails(&mut self, tests: &[Test]) -> Option<Value> {
        let masks: Vec<Value> = tests.iter().map(|test| self.mask(test.negated())).collect();
        let builder = &mut self.translator.builder;
        let all = masks.into_iter().reduce(|first, second| builder.ins().bor(first, second))?;
        Some(builder.ins().vany_true(all))
    }

    /// Combines two vectors, or two words.
    pub fn fold(&mut self, fold: Fold, left: Value, right: Value) -> Value {
        let ins = self.translator.builder.ins();
        match fold {
            Fold::Add => ins.iadd(left, right),
            Fold::And => ins.band(left, right),
            Fold::Or => ins.bor(left, right),
            Fold::Xor => ins.bxor(left, right),
            Fold::Min => ins.smin(left, right),
            Fold::Max => ins.smax(left, right),
        }
    }

    /// Combines the lanes of one vector.
    pub fn total(&mut self, fold: Fold, partial: Value) -> Value {
        let mut total = self.translator.builder.ins().extractlane(partial, 0);
        for lane in 1..self.ty.lanes() as u8 {
            let word = self.translator.builder.ins().extractlane(partial, lane);
            total = self.fold(fold, total, word);
        }
        total
    }

    /// -1 in the lanes where `test` holds, and 0 in the others.
    fn mask(&mut self, test: Test) -> Value {
        let left = self.operand(test.left);
        if test == Comparison::Ne.of(test.left, 0) && self.tests_a_mask(test) {
            return left;
        }
        let right = self.operand(test.right);
        self.translator.builder.ins().icmp(condition(test.comparison), left, right)
    }

    fn tests_a_mask(&self, test: Test) -> bool {
        test.right == 0.into() && test.left.var().is_some_and(|var| self.masks.contains(&var))
    }

    fn select(&mut self, test: Test, yes: Operand, no: Operand) -> Value {
        // x86-64 can compare only for "equal" and "greater". Any other test is the opposite of one of those.
        let is_direct = match test.comparison {
            Comparison::Eq => !self.tests_a_mask(test),
            Comparison::Ne => self.tests_a_mask(test),
            comparison => !comparison.holds(0, 0),
        };
        if !is_direct {
            return self.select(test.negated(), no, yes);
        }
        let mask = self.mask(test);
        let [if_set, if_clear] = [yes, no].map(|operand| self.operand(operand));
        let ins = self.translator.builder.ins();
        match (yes.constant(), no.constant()) {
            (Some(-1), Some(0)) => mask,
            (_, Some(0)) => ins.band(mask, if_set),
            (Some(0), _) => ins.band_not(if_clear, mask),
            _ => ins.bitselect(mask, if_set, if_clear),
        }
    }

    fn integer_binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Value {
        let power = right.constant().filter(|factor| op == BinaryOp::Mul && factor.count_ones() == 1);
        let count = power.map_or(right.constant().unwrap_or(0) & (self.ty.bits() - 1), |power| {
            power.trailing_zeros().into()
        });
        let count = self.translator.builder.ins().iconst(types::I32, count);
        let [left, right] = [left, right].map(|operand| self.operand(operand));
        let ins = self.translator.builder.ins();
        match op {
            BinaryOp::Add => ins.iadd(left, right),
            BinaryOp::Sub => ins.isub(left, right),
            BinaryOp::Mul if power.is_some() => ins.ishl(left, count),
            BinaryOp::Mul => ins.imul(left, right),
            BinaryOp::And => ins.band(left, right),
            BinaryOp::Or => ins.bor(left, right),
            BinaryOp::Xor => ins.bxor(left, right),
            BinaryOp::ShiftLeft => ins.ishl(left, count),
            BinaryOp::ShiftRight => ins.ushr(left, count),
            BinaryOp::SignedShiftRight => ins.sshr(left, count),
            BinaryOp::MulHigh | BinaryOp::UnsignedMulHigh => {
                self.high_products(op == BinaryOp::MulHigh, [left, right])
            }
            _ => unreachable!("the verifier refuses {op:?} in a kernel"),
        }
    }

    /// Multiplies 32-bit lanes in 64 bits, two at a time, and keeps the upper halves.
    fn high_products(&mut self, is_signed: bool, factors: [Value; 2]) -> Value {
        const UPPER_HALVES: [u8; 16] = [4, 5, 6, 7, 12, 13, 14, 15, 20, 21, 22, 23, 28, 29, 30, 31];
        let [low, high] = [false, true].map(|is_high| {
            let [left, right] = factors.map(|factor| {
                let ins = self.translator.builder.ins();
                match (is_signed, is_high) {
                    (true, false) => ins.swiden_low(factor),
                    (true, true) => ins.swiden_high(factor),
                    (false, false) => ins.uwiden_low(factor),
                    (false, true) => ins.uwiden_high(factor),
                }
            });
            let products = self.translator.builder.ins().imul(left, right);
            self.reinterpret(products, types::I8X16)
        });
        let order = self.translator.builder.func.dfg.immediates.push(UPPER_HALVES.as_slice().into());
        let bytes = self.translator.builder.ins().shuffle(low, high, order);
        self.reinterpret(bytes, self.integers)
    }

    fn float_binary(&mut self, op: BinaryOp, operands: [Operand; 2]) -> Value {
        let [left, right] = operands.map(|operand| self.float(operand));
        let result = self.translator.float_operator(op, left, right);
        self.reinterpret(result, self.integers)
    }

    fn convert(&mut self, conversion: Conversion, operand: Operand) -> Value {
        let word = self.operand(operand);
        if conversion == Conversion::ToFloat {
            let float = self.translator.builder.ins().fcvt_from_sint(self.floats, word);
            return self.reinterpret(float, self.integers);
        }
        let float = self.float(operand);
        let mask = if conversion == Conversion::IsZero {
            let zero = self.float(0.into());
            self.translator.builder.ins().fcmp(FloatCC::Equal, float, zero)
        } else {
            self.translator.builder.ins().fcmp(FloatCC::Unordered, float, float)
        };
        if conversion == Conversion::Canonical {
            let nan = self.operand(self.ty.nan().into());
            return self.translator.builder.ins().bitselect(mask, nan, word);
        }
        self.translator.builder.ins().ineg(mask)
    }

    fn float(&mut self, operand: Operand) -> Value {
        let value = self.operand(operand);
        self.reinterpret(value, self.floats)
    }

    fn reinterpret(&mut self, value: Value, wanted: clif::Type) -> Value {
        self.translator.builder.ins().bitcast(
            wanted,
            MemFlagsData::new().with_endianness(Endianness::Little),
            value,
        )
    }
}
