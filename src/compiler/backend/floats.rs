//! Chooses which values to keep in the processor's float registers. A wrong choice costs a move, and nothing else.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::{BinaryOp, Expr, Function, Inst, Op, Operand, Var};

/// The variables to keep as floats between blocks: those that float operators read, and integer arithmetic
/// does not.
pub fn variables(function: &Function) -> SecondaryMap<Var, bool> {
    let mut is_float = SecondaryMap::new();
    let mut is_integer = Vec::new();
    for inst in function.insts() {
        match inst.op {
            Op::Assign(_, expr) if expr.reads_floats() => inst.op.visit_uses(|var| is_float[var] = true),
            Op::Assign(_, Expr::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, ..)) => {
                inst.op.visit_uses(|var| is_integer.push(var))
            }
            _ => {}
        }
    }
    for var in is_integer {
        is_float[var] = false;
    }
    is_float
}

/// For each of a block's instructions, whether its result is next read as a float.
pub fn results(insts: &[&Inst], between_blocks: &SecondaryMap<Var, bool>) -> Vec<bool> {
    let mut next_read = FxHashMap::<Var, bool>::default();
    let mut results = vec![false; insts.len()];
    for (inst, is_float) in insts.iter().zip(&mut results).rev() {
        for &var in inst.op.results() {
            *is_float = next_read.insert(var, false).unwrap_or(between_blocks[var]);
        }
        match inst.op {
            Op::Assign(_, Expr::Copy(Operand::Var(source))) if *is_float => {
                _ = next_read.insert(source, true)
            }
            // A copy and a store take either kind of register.
            Op::Assign(_, Expr::Copy(_)) | Op::Store(..) => {}
            ref op => {
                let reads_floats = matches!(op, Op::Assign(_, expr) if expr.reads_floats());
                op.visit_uses(|var| _ = next_read.insert(var, reads_floats));
            }
        }
    }
    results
}
