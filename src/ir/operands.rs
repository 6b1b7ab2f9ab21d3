//! Looking at every operand of an instruction, and replacing them all.

use super::{Address, Argument, Call, Expr, Invocation, Op, Operand, Terminator, Test, Var, VectorLoop};

/// Turns a visitor of variables into a visitor of operands, which passes over constants.
fn only_variables(mut visit: impl FnMut(Var)) -> impl FnMut(Operand) {
    move |operand| {
        if let Operand::Var(var) = operand {
            visit(var);
        }
    }
}

impl Call {
    pub fn visit_operands(&self, visit: &mut impl FnMut(Operand)) {
        for argument in &self.arguments {
            if let Argument::Value(operand) = *argument {
                visit(operand);
            }
        }
    }
}

impl<V: Copy> Expr<V> {
    pub fn visit_operands(self, visit: &mut impl FnMut(Operand<V>)) {
        self.map(&mut |operand| {
            visit(operand);
            operand
        });
    }
}

impl Op {
    /// Calls `visit` with each variable that the instruction reads.
    pub fn visit_uses(&self, visit: impl FnMut(Var)) {
        let visit = &mut only_variables(visit);
        match *self {
            Op::Assign(_, expr) => expr.visit_operands(visit),
            Op::Checked { left, right, ref failure, .. } => {
                failure.visit_operands(visit);
                visit(left);
                visit(right);
            }
            Op::Check(test, ref failure) => {
                Expr::Test(test).visit_operands(visit);
                failure.visit_operands(visit);
            }
            Op::Store(address, value) => {
                visit(address.index);
                visit(value);
            }
            Op::Fill(_) => {}
            Op::Call(_, ref call) => call.visit_operands(visit),
            Op::Vector(ref vector) => {
                for &operand in vector.limits.iter().chain(&vector.arguments) {
                    visit(operand);
                }
            }
            Op::Invoke(ref invocation) => {
                for &argument in invocation.arguments.iter() {
                    visit(argument);
                }
            }
        }
    }
}

impl Terminator {
    pub fn visit_uses(&self, visit: impl FnMut(Var)) {
        let visit = &mut only_variables(visit);
        match *self {
            Terminator::Jump(_) | Terminator::Enter { .. } => {}
            Terminator::Return(ref results) => {
                for &result in results.iter() {
                    visit(result);
                }
            }
            Terminator::Branch(test, ..) => Expr::Test(test).visit_operands(visit),
            Terminator::Switch(operand, ..) | Terminator::Continue(operand) => visit(operand),
            Terminator::Stop(ref call) => call.visit_operands(visit),
            Terminator::Computed(ref jump) => visit(jump.value.into()),
        }
    }
}

impl<V> Test<V> {
    pub fn map<W>(self, replace: &mut impl FnMut(Operand<V>) -> Operand<W>) -> Test<W> {
        Test { comparison: self.comparison, left: replace(self.left), right: replace(self.right) }
    }
}

impl<V> Address<V> {
    fn map<W>(self, replace: &mut impl FnMut(Operand<V>) -> Operand<W>) -> Address<W> {
        Address { region: self.region, ty: self.ty, index: replace(self.index), offset: self.offset }
    }
}

impl<V> Call<V> {
    pub fn map<W>(self, replace: &mut impl FnMut(Operand<V>) -> Operand<W>) -> Call<W> {
        let argument = |argument| match argument {
            Argument::Value(operand) => Argument::Value(replace(operand)),
            Argument::Region(region) => Argument::Region(region),
        };
        Call { service: self.service, arguments: self.arguments.into_iter().map(argument).collect() }
    }
}

impl<V> Expr<V> {
    pub fn map<W>(self, replace: &mut impl FnMut(Operand<V>) -> Operand<W>) -> Expr<W> {
        match self {
            Expr::Copy(operand) => Expr::Copy(replace(operand)),
            Expr::Binary(op, left, right) => Expr::Binary(op, replace(left), replace(right)),
            Expr::Convert(conversion, operand) => Expr::Convert(conversion, replace(operand)),
            Expr::Test(test) => Expr::Test(test.map(replace)),
            Expr::Select(test, yes, no) => Expr::Select(test.map(replace), replace(yes), replace(no)),
            Expr::Load(address) => Expr::Load(address.map(replace)),
        }
    }
}

impl<V> Op<V> {
    /// The same operation on other operands. Its result goes to the same variable.
    pub fn map<W>(self, replace: &mut impl FnMut(Operand<V>) -> Operand<W>) -> Op<W> {
        match self {
            Op::Assign(result, expr) => Op::Assign(result, expr.map(replace)),
            Op::Checked { result, op, left, right, failure } => Op::Checked {
                result,
                op,
                failure: failure.map(replace),
                left: replace(left),
                right: replace(right),
            },
            Op::Check(test, failure) => Op::Check(test.map(replace), failure.map(replace)),
            Op::Store(address, value) => Op::Store(address.map(replace), replace(value)),
            Op::Fill(fill) => Op::Fill(fill),
            Op::Call(result, call) => Op::Call(result, call.map(replace)),
            Op::Vector(vector) => Op::Vector(Box::new(VectorLoop {
                limits: vector.limits.into_iter().map(&mut *replace).collect(),
                arguments: vector.arguments.into_iter().map(replace).collect(),
                results: vector.results,
                kernel: vector.kernel,
            })),
            Op::Invoke(Invocation { routine, arguments, results, stack_heights }) => Op::Invoke(Invocation {
                routine,
                arguments: arguments.into_iter().map(replace).collect(),
                results,
                stack_heights,
            }),
        }
    }
}
