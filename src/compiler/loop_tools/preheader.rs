//! Code that runs before a loop, and works out from its induction variables which version of the loop may run.

use crate::compiler::analysis::affine::Value;
use crate::compiler::analysis::loops::{InductionTest, Iteration};
use crate::ir::BinaryOp::{self, Add, Mul, Sub, UnsignedDiv};
use crate::ir::Comparison::{Below, Lt, Ne};
use crate::ir::{Block, BlockData, Expr, Function, NOWHERE, Op, Operand, Terminator, Test, Type};

/// A preheader that is being written: all of `ops`, and then a branch on each of `tests`.
///
/// Its code is right wherever control is about to enter the loop's header. The *first* iteration is the one that would
/// start there.
pub struct Preheader<'a> {
    pub function: &'a mut Function,
    pub iteration: &'a Iteration,
    /// The type of all that it computes.
    pub ty: Type,
    pub ops: Vec<Op>,
    pub tests: Vec<Test>,
}

impl<'a> Preheader<'a> {
    pub fn new(function: &'a mut Function, iteration: &'a Iteration, ty: Type) -> Self {
        Self { function, iteration, ty, ops: Vec::new(), tests: Vec::new() }
    }

    pub fn assign(&mut self, expr: Expr) -> Operand {
        let var = self.function.temporary(self.ty);
        self.ops.push(Op::Assign(var, expr));
        var.into()
    }

    pub fn compute(&mut self, op: BinaryOp, left: impl Into<Operand>, right: impl Into<Operand>) -> Operand {
        self.assign(Expr::Binary(op, left.into(), right.into()))
    }

    pub fn least(&mut self, left: Operand, right: Operand) -> Operand {
        self.assign(Expr::Select(Lt.of(left, right), left, right))
    }

    /// What an invariant or an induction variable is in the first iteration.
    pub fn first(&mut self, value: Value) -> Operand {
        self.iteration.first_value(self.function, value, &mut self.ops)
    }

    /// What a value that starts as `first` is so many `iterations` later.
    pub fn after(&mut self, iterations: Operand, first: Operand, step: i64) -> Operand {
        let moved = self.compute(Mul, iterations, step);
        self.compute(Add, first, moved)
    }

    /// How far `to` is from `from`, in the direction of `step`.
    pub fn ahead(&mut self, from: Operand, to: Operand, step: i64) -> Operand {
        if step > 0 { self.compute(Sub, to, from) } else { self.compute(Sub, from, to) }
    }

    /// Adds a test that `test` holds in the first iteration, and computes a number of iterations in which it is then sure to
    /// hold. That number is positive, and less than the type's maximum. It is `None` for a test that never changes.
    ///
    /// `test` must be one that [`InductionTest::is_predictable`].
    pub fn iterations_passing(&mut self, test: InductionTest) -> Option<Operand> {
        let InductionTest { comparison, step, .. } = test;
        let first = self.first(test.value);
        let limit = self.first(test.limit);
        self.tests.push(comparison.of(first, limit));
        if step == 0 {
            return None;
        }
        // How far the value can move and still pass, as an unsigned number.
        let moves_toward_limit = comparison == Ne || comparison.holds(0, 1) == (step > 0);
        let room = if moves_toward_limit {
            let distance = self.ahead(first, limit, step);
            self.compute(Sub, distance, i64::from(!comparison.holds(0, 0)))
        } else {
            let [lowest, highest] =
                if comparison.is_unsigned() { [0, -1] } else { [self.ty.min(), self.ty.max()] };
            self.ahead(first, if step > 0 { highest } else { lowest }.into(), step)
        };
        let later = self.compute(UnsignedDiv, room, step.abs());
        let most = self.ty.max() - 2;
        let later = self.assign(Expr::Select(Below.of(later, most), later, most.into()));
        Some(self.compute(Add, later, 1))
    }

    /// Adds the code so far as blocks that go to `passed` if all the tests hold, and otherwise to `failed`. Returns the
    /// first of them, and leaves the preheader empty.
    pub fn add_blocks(&mut self, passed: Block, failed: Block) -> Block {
        let blocks = &mut self.function.blocks;
        let mut next = passed;
        for test in self.tests.drain(..).rev() {
            next = blocks.push(BlockData::new(Terminator::Branch(test, next, failed), NOWHERE));
        }
        blocks.push(BlockData::with_ops(self.ops.drain(..), Terminator::Jump(next), NOWHERE))
    }
}
