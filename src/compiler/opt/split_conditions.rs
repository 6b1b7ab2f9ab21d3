//! Splits a branch on `a and b` or `a or b` into two, so that each comparison is fused with a branch and narrows a range.
//!
//! ```text
//! %1 = r0 > 1                                  branch r0 > 1, block3, block2
//! %2 = r0 < 9                        =>    block3:
//! %3 = and %1, %2                              branch r0 < 9, block1, block2
//! branch %3 != 0, block1, block2
//! ```
//!
//! That is the result once `value_numbering` and `dead_code` have tidied up.
//!
//! **Sound** only if both operands are 0 or 1. Otherwise `and` is on bits, and `1 and 2` is false.
//!
//! **Cost:** a search back through the block for each branch.

use crate::ir::{BinaryOp, Block, BlockData, Comparison, Expr, Function, Inst, Op, Operand, Terminator, Var};

pub fn run(function: &mut Function) {
    let mut pending: Vec<Block> = function.blocks.keys().collect();
    while let Some(block) = pending.pop() {
        if let Some(condition) = compound_condition(&function.blocks[block]) {
            split_branch(function, block, condition);
            // The condition's first half may be compound too.
            pending.push(block);
        }
    }
}

/// A branch on two truth values.
struct Condition {
    /// The index of the instruction that combines the two values.
    inst: usize,
    needs_both: bool,
    operands: [Operand; 2],
    if_true: Block,
    if_false: Block,
}

fn compound_condition(data: &BlockData) -> Option<Condition> {
    let Terminator::Branch(test, yes, no) = data.terminator else { return None };
    let (if_true, if_false) = match (test.comparison, test.right) {
        (Comparison::Ne, Operand::Const(0)) => (yes, no),
        (Comparison::Eq, Operand::Const(0)) => (no, yes),
        _ => return None,
    };
    let (inst, Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right)) =
        definition(&data.insts, test.left.var()?)?
    else {
        return None;
    };
    let operands = [left, right];
    let are_truths = operands.into_iter().all(|operand| is_truth(&data.insts[..inst], operand, 0));
    are_truths.then_some(Condition { inst, needs_both: op == BinaryOp::And, operands, if_true, if_false })
}

fn split_branch(function: &mut Function, block: Block, condition: Condition) {
    let Condition { inst, needs_both, operands, if_true, if_false } = condition;
    let BlockData { position, cold, .. } = function.blocks[block];
    // The result may overwrite an operand, so the branches test copies.
    let [first, second] = operands.map(|operand| {
        let copy = function.temporary(function.type_of(operand));
        function.blocks[block]
            .insts
            .insert(inst, Inst { op: Op::Assign(copy, Expr::Copy(operand)), position });
        Comparison::Ne.of(copy, 0)
    });
    let rest = function
        .blocks
        .push(BlockData { cold, ..BlockData::new(Terminator::Branch(second, if_true, if_false), position) });
    function.blocks[block].terminator = if needs_both {
        Terminator::Branch(first, rest, if_false)
    } else {
        Terminator::Branch(first.negated(), rest, if_true)
    };
}

/// The index and value of the latest assignment to `var`, looking through copies.
fn definition(insts: &[Inst], var: Var) -> Option<(usize, Expr)> {
    let mut var = var;
    let mut end = insts.len();
    loop {
        end = insts[..end].iter().rposition(|inst| inst.op.assigns(var))?;
        match insts[end].op {
            Op::Assign(_, Expr::Copy(Operand::Var(source))) => var = source,
            Op::Assign(_, expr) => return Some((end, expr)),
            _ => return None,
        }
    }
}

/// Whether `operand` is 0 or 1 after `insts`.
fn is_truth(insts: &[Inst], operand: Operand, depth: usize) -> bool {
    const DEEPEST: usize = 4;
    match operand.var().and_then(|var| definition(insts, var)) {
        Some((_, Expr::Test(_))) => true,
        Some((index, Expr::Binary(BinaryOp::And | BinaryOp::Or, left, right))) if depth < DEEPEST => {
            [left, right].into_iter().all(|operand| is_truth(&insts[..index], operand, depth + 1))
        }
        _ => false,
    }
}
