//! Writes the nodes that matter as a kernel, and estimates whether that is faster than the loop.

use cranelift_entity::SecondaryMap;

use super::body::{Body, Id, Lane, Node, Place};
use super::reductions::Accumulator;
use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::affine::{Affine, Number, Value};
use crate::compiler::loop_tools::preheader::Preheader;
use crate::ir::vector::{Input, Kernel, Reduction};
use crate::ir::{Address, BinaryOp, Expr, Operand, Test, Type, Var};

/// A kernel, and the first value of each of its inputs.
pub struct Written {
    pub kernel: Kernel,
    pub arguments: Vec<Operand>,
}

/// The arguments are computed in `preheader`. That includes loads, so its tests must have passed.
pub fn write(
    body: &mut Body<'_>,
    accumulators: &[Accumulator],
    preheader: &mut Preheader<'_>,
) -> Result<Written, GaveUp> {
    let stored: Vec<usize> =
        (0..body.accesses.len()).filter(|&number| body.accesses[number].is_stored).collect();
    let values: Vec<Lane> = stored.iter().map(|&number| body.read(Place::Cell(number))).collect();
    let written = Written { kernel: Kernel::new(body.ty), arguments: Vec::new() };
    let mut writer = Writer { body, preheader, written, vars: SecondaryMap::new(), inputs: Vec::new() };
    for test in &body.tested {
        if body.is_recurrent(test.left) || body.is_recurrent(test.right) {
            return Err(GaveUp("a test in it, such as one for overflow, needs a running total"));
        }
        let test = Test {
            comparison: test.comparison,
            left: writer.operand(test.left)?,
            right: writer.operand(test.right)?,
        };
        writer.written.kernel.conditions.push(test);
    }
    for (number, value) in stored.into_iter().zip(values) {
        let store = (writer.address(body.accesses[number].address), writer.operand(value)?);
        writer.written.kernel.stores.push(store);
    }
    for &Accumulator { fold, value, .. } in accumulators {
        let value = writer.operand(value)?;
        writer.written.kernel.reductions.push(Reduction { fold, value });
    }
    Ok(writer.written)
}

struct Writer<'w, 'a, 'p> {
    body: &'w Body<'a>,
    preheader: &'w mut Preheader<'p>,
    written: Written,
    /// The variable of each node that has been written.
    vars: SecondaryMap<Id, Option<Var>>,
    /// The variable of each value that is an input.
    inputs: Vec<(Value, Var)>,
}

impl Writer<'_, '_, '_> {
    /// Writes a node after all that it needs. The depth of the recursion is bounded by the size of the loop.
    fn operand(&mut self, lane: Lane) -> Result<Operand, GaveUp> {
        let id = match lane {
            Operand::Const(word) => return Ok(word.into()),
            Operand::Var(id) => id,
        };
        let var = match self.body.nodes[id] {
            _ if let Some(var) = self.vars[id] => var,
            Node::Scalar(value) => self.scalar(value),
            Node::Start(Place::Cell(number)) if self.body.accesses[number].step == 0 => {
                let Address { region, ty, index, offset } = self.body.accesses[number].address;
                let index = self.preheader.first(index);
                let word = self.preheader.assign(Expr::Load(Address { region, ty, index, offset }));
                self.input(word, 0)
            }
            Node::Start(Place::Cell(number)) => {
                let address = self.address(self.body.accesses[number].address);
                self.value(Expr::Load(address))
            }
            Node::Start(_) => return Err(GaveUp("each iteration needs a value from the one before")),
            Node::Computed(expr) if !expr.has_vector_form(self.body.ty) => {
                return Err(GaveUp("it divides, converts or shifts in a way that vectors cannot"));
            }
            Node::Computed(expr) => {
                let mut obstacle = None;
                let expr = expr.map(&mut |lane| match obstacle {
                    None => self.operand(lane).unwrap_or_else(|reason| {
                        obstacle = Some(reason);
                        0.into()
                    }),
                    Some(_) => 0.into(),
                });
                if let Some(reason) = obstacle {
                    return Err(reason);
                }
                self.value(expr)
            }
        };
        Ok(Operand::Var(*self.vars[id].insert(var)))
    }

    fn value(&mut self, expr: Expr) -> Var {
        let var = self.preheader.function.temporary(self.body.ty);
        self.written.kernel.values.push((var, expr));
        var
    }

    fn input(&mut self, first: Operand, step: i64) -> Var {
        let var = self.preheader.function.temporary(self.body.ty);
        self.written.kernel.inputs.push(Input { var, step });
        self.written.arguments.push(first);
        var
    }

    fn scalar(&mut self, value: Value) -> Var {
        if let Some(&(_, var)) = self.inputs.iter().find(|&&(known, _)| known == value) {
            return var;
        }
        let first = self.preheader.first(value);
        let var = self.input(first, self.body.iteration.step(value).unwrap_or(0));
        self.inputs.push((value, var));
        var
    }

    /// Addresses that are a constant apart share an index, and so a register.
    fn address(&mut self, address: Address<Number>) -> Address {
        let accesses = &self.body.accesses;
        let own = Affine::of(&self.body.iteration.values, address.index).plus(address.offset);
        let mut near = accesses.iter().filter(|access| access.address.region == address.region);
        let (anchor, distance) = near
            .find_map(|access| Some((access.address, own.distance_from(access.index)?)))
            .unwrap_or((address, 0));
        Address {
            region: address.region,
            ty: address.ty,
            index: self.scalar(anchor.index).into(),
            offset: anchor.offset + distance,
        }
    }
}

/// About how many instructions a group takes on x86-64, which has fewer for vectors than AArch64 does.
pub fn cost(kernel: &Kernel) -> i64 {
    const COUNTING: i64 = 1;
    let is_wide = kernel.ty == Type::I64;
    let of_test = |test: Test| if test.comparison.is_unsigned() { 3 } else { 1 };
    let of_value = |&(_, expr): &(Var, Expr)| match expr {
        Expr::Binary(BinaryOp::Mul, _, Operand::Const(factor)) if factor.count_ones() == 1 => 1,
        Expr::Binary(BinaryOp::Mul, ..) if is_wide => 8,
        Expr::Binary(BinaryOp::SignedShiftRight, ..) if is_wide => 4,
        Expr::Binary(BinaryOp::MulHigh | BinaryOp::UnsignedMulHigh, ..) => 7,
        Expr::Convert(..) => 2,
        Expr::Test(test) | Expr::Select(test, ..) => 1 + of_test(test),
        Expr::Copy(_) | Expr::Binary(..) | Expr::Load(_) => 1,
    };
    let values: i64 = kernel.values.iter().map(of_value).sum();
    let conditions: i64 = kernel.conditions.iter().map(|&test| 2 + of_test(test)).sum();
    COUNTING + values + conditions + (kernel.stores.len() + kernel.reductions.len()) as i64
}
