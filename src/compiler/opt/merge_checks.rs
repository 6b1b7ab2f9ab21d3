//! Makes one test of a block's bounds checks on one base.
//!
//! ```text
//!     a = add p, 1                            a = add p, 1
//!     check a <u 200 else fault(a)            %1 = sub a, 0
//!     memory[a] = x                           branch %1 <=u 197, block1, block2
//!     b = add p, 3                   =>   block1:
//!     check b <u 200 else fault(b)            the same without the checks
//!     memory[b] = y                       block2: cold
//!                                             the same as far as the last check
//!                                             stop fault(b)
//! ```
//!
//! Such checks come from the words of a frame, the fields of a record, and the copies of an unrolled loop's body.
//!
//! **Sound** because the test fails exactly when one of the checks would. The cold copy then does what the block did, and
//! if it gets as far as the last check, that one has to fail. Guards need no copy, since a replay is right at any time.
//!
//! **Cost:** linear, and the function grows by [`BUDGET`] at most.

use crate::compiler::analysis::affine::{Affine, Terms};
use crate::compiler::analysis::symbolic::Symbolic;
use crate::ir::graph::Graph;
use crate::ir::{
    BinaryOp, Block, BlockData, Comparison, Expr, Function, Inst, Op, Operand, Service, Terminator, Test,
    Var, service,
};

/// The most instructions from the first of the checks to the last, and in all the cold copies of a function.
const LONGEST: usize = 40;
const BUDGET: usize = 400;
/// With limits and distances below this, nothing wraps in either type.
const LARGEST_LIMIT: i64 = 1 << 30;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    let depths = graph.cycle_depths();
    let is_routine = function.is_routine();
    let mut pending = graph.order.clone();
    pending.retain(|&block| !function.blocks[block].cold && (is_routine || depths[block] > 0));
    pending.sort_by_key(|&block| depths[block]);
    let mut budget = BUDGET;
    while let Some(block) = pending.pop()
        && budget >= LONGEST
    {
        if let Some(group) = first_group(function, block) {
            budget -= group.last() - group.first();
            pending.push(merge(function, block, &group));
        }
    }
}

/// Checks whose values are a constant apart.
struct Group {
    terms: Terms,
    /// Their places in the block, in order.
    indices: Vec<usize>,
    /// What the first one tests, and the constant in that.
    tested: Var,
    constant: i64,
    /// All of them pass exactly if `tested` is between these.
    least: i64,
    greatest: i64,
}

impl Group {
    fn first(&self) -> usize {
        self.indices[0]
    }

    fn last(&self) -> usize {
        self.indices[self.indices.len() - 1]
    }
}

fn first_group(function: &Function, block: Block) -> Option<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut values = Symbolic::default();
    for (index, inst) in function.blocks[block].insts.iter().enumerate() {
        values.execute(&function.vars, &inst.op);
        let Op::Check(
            Test { comparison, left: Operand::Var(tested), right: Operand::Const(limit @ 0..LARGEST_LIMIT) },
            _,
        ) = inst.op
        else {
            continue;
        };
        let greatest = match comparison {
            Comparison::Below => limit - 1,
            Comparison::BelowOrEq => limit,
            _ => continue,
        };
        let value = values.value(&function.vars, tested.into());
        let Affine { terms, constant } = Affine::of(&values, value);
        let ty = function.vars[tested].ty;
        let is_near = |group: &&mut Group| {
            index - group.first() <= LONGEST && group.terms == terms && function.vars[group.tested].ty == ty
        };
        let Some(group) = groups.iter_mut().rev().take(LONGEST).find(is_near) else {
            groups.push(Group { terms, indices: vec![index], tested, constant, least: 0, greatest });
            continue;
        };
        let ahead = ty.wrap(constant.wrapping_sub(group.constant));
        if (-LARGEST_LIMIT..LARGEST_LIMIT).contains(&ahead) {
            group.indices.push(index);
            group.least = group.least.max(-ahead);
            group.greatest = group.greatest.min(greatest - ahead);
        }
    }
    groups.into_iter().find(|group| group.indices.len() > 1 && group.least <= group.greatest)
}

/// Returns the block that has the rest of the instructions.
fn merge(function: &mut Function, block: Block, group: &Group) -> Block {
    let mut copy = function.blocks[block].insts[group.first()..=group.last()].to_vec();
    let position = copy[0].position;
    function.remark(
        position,
        "the bounds checks on this cell and on nearby ones are merged into one, which stays",
    );
    let insts = &mut function.blocks[block].insts;
    let mut are_guards = true;
    for &index in group.indices.iter().rev() {
        are_guards &=
            matches!(insts.remove(index).op, Op::Check(_, failure) if failure.service == Service::Replay);
    }
    let distance = function.temporary(function.vars[group.tested].ty);
    let subtraction =
        Op::Assign(distance, Expr::Binary(BinaryOp::Sub, group.tested.into(), group.least.into()));
    let test = Comparison::BelowOrEq.of(distance, group.greatest - group.least);
    if are_guards {
        let ops = [subtraction, Op::Check(test, service::replay())];
        function.blocks[block]
            .insts
            .splice(group.first()..group.first(), ops.map(|op| Inst { op, position }));
        return block;
    }
    let Some(Inst { op: Op::Check(_, failure), position: last }) = copy.pop() else {
        unreachable!("a group ends with a check")
    };
    let failing = function.blocks.push(BlockData {
        insts: copy,
        cold: true,
        ..BlockData::new(Terminator::Stop(failure), last)
    });
    let passing = function.split_block(block, group.first());
    let data = &mut function.blocks[block];
    data.insts.push(Inst { op: subtraction, position });
    data.terminator = Terminator::Branch(test, passing, failing);
    data.position = position;
    passing
}
