//! Tail recursion elimination: makes a jump of a routine's invocation of itself, if it then only returns.
//!
//! ```text
//! routine0(n):                              routine0(n):
//! block0:                                       total = 0
//!     branch n == 0, block1, block2         block0:
//! block1:                                       branch n == 0, block1, block2
//!     return [0]                            block1:
//! block2:                             =>        return [total]
//!     m = sub n, 1                          block2:
//!     invoke routine0 [m] -> [r]                total = add total, n
//!     r = add r, n                              n = sub n, 1
//!     return [r]                                jump block0
//! ```
//!
//! A result may have something added to it on the way out. That is added to an *accumulator* beforehand, and every return
//! adds the accumulator in turn. The program's own stack still fills as it did, since its height is an argument.
//! With a step limit there are no tail calls, since the steps after a call have to be counted after it.
//!
//! **Sound** because nothing between the invocation and the return has an effect, and sums that wrap can be taken in any order.
//!
//! **Cost:** at most [`LONGEST_TAIL`] for each invocation.

use std::collections::BTreeMap;

use crate::ir::BinaryOp::{Add, Mul, Sub};
use crate::ir::{Block, BlockData, Expr, Function, Inst, Module, NOWHERE, Op, Operand, Terminator, Var};

/// The most instructions and blocks between an invocation and its return. Inlining has repeated the routine's own tail.
const LONGEST_TAIL: usize = 100;

pub fn run(module: &mut Module) {
    for (number, routine) in module.routines.iter_mut().enumerate() {
        let calls: Vec<TailCall> =
            routine.blocks.keys().filter_map(|block| TailCall::of(routine, number, block)).collect();
        if !calls.is_empty() {
            routine.remark(routine.first_position(), "this routine's last call of itself is a jump");
            make_loop(routine, calls);
        }
    }
}

/// The instruction numbered `index` in `block`.
struct TailCall {
    block: Block,
    index: usize,
    arguments: Vec<Operand>,
    /// What is added to each result.
    addends: Vec<Sum>,
}

/// A constant, plus multiples of what some variables hold at the invocation.
#[derive(Clone, Default, PartialEq)]
struct Sum {
    constant: i64,
    multiples: BTreeMap<Var, i64>,
}

/// What has been assigned since the invocation. `None` stands for a value that is not a sum.
#[derive(Default)]
struct Sums(BTreeMap<Var, Option<Sum>>);

impl Sums {
    fn of(&self, operand: Operand) -> Option<Sum> {
        match operand {
            Operand::Const(constant) => Some(Sum { constant, ..Sum::default() }),
            Operand::Var(var) if let Some(assigned) = self.0.get(&var) => assigned.clone(),
            Operand::Var(var) => Some(Sum { constant: 0, multiples: BTreeMap::from([(var, 1)]) }),
        }
    }

    fn assign(&mut self, var: Var, expr: Expr) {
        let sum = match expr {
            Expr::Copy(source) => self.of(source),
            Expr::Binary(Add, left, right) => self.combine(left, 1, right),
            Expr::Binary(Sub, left, right) => self.combine(left, -1, right),
            _ => None,
        };
        self.0.insert(var, sum);
    }

    /// `left + sign * right`.
    fn combine(&self, left: Operand, sign: i64, right: Operand) -> Option<Sum> {
        let mut sum = self.of(left)?;
        let added = self.of(right)?;
        sum.constant = sum.constant.wrapping_add(added.constant.wrapping_mul(sign));
        for (var, factor) in added.multiples {
            let known = sum.multiples.entry(var).or_default();
            *known = known.wrapping_add(factor.wrapping_mul(sign));
        }
        Some(sum)
    }
}

impl TailCall {
    /// The block's last invocation, if it is a tail call of the routine with this `number`.
    fn of(routine: &Function, number: usize, block: Block) -> Option<Self> {
        let mut data = &routine.blocks[block];
        let index = data.insts.iter().rposition(|inst| matches!(inst.op, Op::Invoke(_)))?;
        let invocation = match &data.insts[index].op {
            Op::Invoke(invocation) if invocation.routine == number => invocation,
            _ => return None,
        };
        let mut values = Sums::default();
        let mut insts = &data.insts[index + 1..];
        let mut room = LONGEST_TAIL;
        let returned = loop {
            room = room.checked_sub(1 + insts.len())?;
            for inst in insts {
                let Op::Assign(var, expr) = inst.op else { return None };
                values.assign(var, expr);
            }
            match &data.terminator {
                &Terminator::Jump(next) => data = &routine.blocks[next],
                Terminator::Return(returned) => break returned,
                _ => return None,
            }
            insts = &data.insts;
        };
        let mut addends = Vec::new();
        for (&operand, &result) in returned.iter().zip(&invocation.results) {
            let mut addend = values.of(operand)?;
            if addend.multiples.remove(&result) != Some(1)
                || invocation.results.iter().any(|other| addend.multiples.contains_key(other))
            {
                return None;
            }
            addends.push(addend);
        }
        Some(Self { block, index, arguments: invocation.arguments.clone(), addends })
    }
}

fn make_loop(routine: &mut Function, calls: Vec<TailCall>) {
    let top = routine.entry;
    let mut accumulators = Vec::new();
    for (number, ty) in routine.results.clone().into_iter().enumerate() {
        let is_needed = calls.iter().any(|call| call.addends[number] != Sum::default());
        accumulators.push(is_needed.then(|| routine.temporary(ty)));
    }
    let zeros = accumulators.iter().flatten().map(|&total| Op::Assign(total, Expr::Copy(0.into())));
    routine.entry = routine.blocks.push(BlockData::with_ops(zeros, Terminator::Jump(top), NOWHERE));

    for call in calls {
        let mut ops = accumulate(routine, &accumulators, &call.addends);
        // An argument may be another parameter.
        let parameters: Vec<Var> = routine.parameters.iter().map(|parameter| parameter.var).collect();
        ops.extend(routine.parallel_copy(parameters.into_iter().zip(call.arguments)));
        let data = &mut routine.blocks[call.block];
        let position = data.insts[call.index].position;
        data.insts.truncate(call.index);
        data.insts.extend(ops.into_iter().map(|op| Inst { op, position }));
        data.terminator = Terminator::Jump(top);
        data.position = position;
    }

    for data in routine.blocks.values_mut() {
        let Terminator::Return(returned) = &mut data.terminator else { continue };
        for (operand, total) in returned.iter_mut().zip(&accumulators) {
            let &Some(total) = total else { continue };
            data.insts.push(Inst {
                op: Op::Assign(total, Expr::Binary(Add, total.into(), *operand)),
                position: data.position,
            });
            *operand = total.into();
        }
    }
}

/// The code that adds each addend to its accumulator.
fn accumulate(routine: &mut Function, accumulators: &[Option<Var>], addends: &[Sum]) -> Vec<Op> {
    let mut ops = Vec::new();
    for (total, addend) in accumulators.iter().zip(addends) {
        let &Some(total) = total else { continue };
        let ty = routine.vars[total].ty;
        ops.push(Op::Assign(total, Expr::Binary(Add, total.into(), ty.wrap(addend.constant).into())));
        for (&var, &factor) in &addend.multiples {
            let multiple = routine.temporary(ty);
            ops.push(Op::Assign(multiple, Expr::Binary(Mul, var.into(), ty.wrap(factor).into())));
            ops.push(Op::Assign(total, Expr::Binary(Add, total.into(), multiple.into())));
        }
    }
    ops
}
