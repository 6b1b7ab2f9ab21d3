//! Splits a branch on `a and b` or `a or b` into two, so that each comparison is fused and narrows a range.

use crate::ir::*;

pub fn split(function: &mut Function) {
    let mut pending: Vec<Block> = function.blocks.keys().collect();
    while let Some(block) = pending.pop() {
        let data = &function.blocks[block];
        let Terminator::Branch(
            Test { comparison, left: Operand::Var(tested), right: Operand::Const(0) },
            yes,
            no,
        ) = data.terminator
        else {
            continue;
        };
        let (if_true, if_false) = match comparison {
            Comparison::Ne => (yes, no),
            Comparison::Eq => (no, yes),
            _ => continue,
        };
        let Some((index, Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right))) =
            definition(&data.insts, tested)
        else {
            continue;
        };
        if ![left, right].into_iter().all(|operand| is_truth(&data.insts[..index], operand, 0)) {
            continue;
        }
        // The result may overwrite an operand, so the branches test copies.
        let (position, cold) = (data.position, data.cold);
        let [first, second] = [left, right].map(|operand| {
            let copy = function.temporary(function.vars[tested].ty);
            function.blocks[block]
                .insts
                .insert(index, Inst { op: Op::Assign(copy, Expr::Copy(operand)), position });
            Comparison::Ne.of(copy, 0)
        });
        let rest = function.blocks.push(BlockData {
            cold,
            ..BlockData::new(Terminator::Branch(second, if_true, if_false), position)
        });
        function.blocks[block].terminator = if op == BinaryOp::And {
            Terminator::Branch(first, rest, if_false)
        } else {
            Terminator::Branch(first.negated(), rest, if_true)
        };
        pending.push(block);
    }
}

/// The index and value of the latest assignment to `var`, looking through copies.
fn definition(insts: &[Inst], var: Var) -> Option<(usize, Expr)> {
    let (mut var, mut end) = (var, insts.len());
    loop {
        end = insts[..end].iter().rposition(|inst| inst.op.result() == Some(var))?;
        match insts[end].op {
            Op::Assign(_, Expr::Copy(Operand::Var(source))) => var = source,
            Op::Assign(_, expr) => return Some((end, expr)),
            _ => return None,
        }
    }
}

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
