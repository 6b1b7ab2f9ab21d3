//! Makes the checks that `if_convert` left behind as cheap as any other.
//!
//! Such a check tests a value only if an arm was taken, by way of a select. After this pass the value is
//! tested at once, and only the cold path asks about the arm.
//!
//! ```text
//! %1 = r0 == 0 ? r2 : 100                 branch r2 <= 100, block2, block1
//! check %1 <= 100 else ...       =>   block1: cold
//!                                         check r0 != 0 else ...
//!                                         jump block2
//! ```
//!
//! **Sound** if the select's other value passes the check, and the failure does not report the select's
//! result. The new check then fails just when the arm is taken and the value is bad, as before.
//!
//! **Cost:** linear for each check that it moves.

use crate::ir::{Block, BlockData, Expr, Function, Inst, Op, Operand, Terminator, Test};

pub fn run(function: &mut Function) {
    let mut pending: Vec<Block> = function.blocks.keys().collect();
    while let Some(block) = pending.pop() {
        let data = &mut function.blocks[block];
        let Some((index, (test, cold_check))) =
            data.insts.windows(2).enumerate().find_map(|(index, pair)| Some((index, unmasked(pair)?)))
        else {
            continue;
        };
        // The select moves past the check, where it is dead unless something else shares it.
        let mut insts = data.insts.split_off(index);
        let position = insts.remove(1).position;
        let rest = BlockData { insts, terminator: data.terminator.clone(), ..*data };
        let rest = function.blocks.push(rest);
        let doubtful = function
            .blocks
            .push(BlockData::with_ops([cold_check], Terminator::Jump(rest), position).into_cold());
        function.blocks[block].terminator = Terminator::Branch(test, rest, doubtful);
        function.blocks[block].position = position;
        pending.push(rest);
    }
}

/// Given a select and the check of its result, returns the test of the value itself, and the check to make if
/// that test fails.
fn unmasked(pair: &[Inst]) -> Option<(Test, Op)> {
    let (&Op::Assign(masked, Expr::Select(taken, value, Operand::Const(passing))), Op::Check(test, failure)) =
        (&pair[0].op, &pair[1].op)
    else {
        return None;
    };
    let mut is_reported = false;
    failure.visit_operands(&mut |operand| is_reported |= operand == masked.into());
    let passes_otherwise = test.left == masked.into()
        && test.right.constant().is_some_and(|limit| test.comparison.holds(passing, limit));
    (passes_otherwise && !is_reported)
        .then(|| (Test { left: value, ..*test }, Op::Check(taken.negated(), failure.clone())))
}
