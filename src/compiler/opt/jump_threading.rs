//! Loop inversion and jump threading: replaces a jump to a short test with a copy of the test.
//!
//! ```text
//! block1:                                    block1:
//!     branch r0 > 0, block2, block3              branch r0 > 0, block2, block3
//! block2:                               =>   block2:
//!     r0 = sub r0, 1                             r0 = sub r0, 1
//!     jump block1                                branch r0 > 0, block2, block3
//! ```
//!
//! At the bottom of a loop, the copy inverts the loop, so that an iteration takes one branch instead of two.
//! Elsewhere a test is copied only when the jumping block decides it, so that it then folds away.
//!
//! **Sound** for any block: running a copy of the block is the same as jumping to it.
//!
//! **Cost:** linear, and a few instructions for each jump.

use crate::ir::graph::Graph;
use crate::ir::{Block, BlockData, Expr, Function, Inst, Op, Operand, Terminator, Test};

/// The most instructions in a block that is copied, counting its branch.
const LONGEST_TEST: usize = 9;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    let is_short_test = |function: &Function, block: Block| {
        let data = &function.blocks[block];
        matches!(data.terminator, Terminator::Branch(..)) && data.size() <= LONGEST_TEST
    };
    for found in graph.loops() {
        // If both of the header's successors stayed in the loop, the copy would give the loop two entries.
        let is_exit = function.blocks[found.header]
            .terminator
            .successors()
            .any(|successor| !found.contains(&graph, successor));
        let latches: Vec<Block> = graph.latches(found.header).collect();
        let jumps_back = |&latch: &Block| match function.blocks[latch].terminator {
            Terminator::Jump(target) => target == found.header,
            _ => false,
        };
        if is_exit
            && is_short_test(function, found.header)
            && latches.len() <= 2
            && latches.iter().all(jumps_back)
        {
            for latch in latches {
                append(function, latch, found.header);
            }
        }
    }
    for &block in &graph.order {
        if let Terminator::Jump(target) = function.blocks[block].terminator
            && !graph.is_header(target)
            && is_short_test(function, target)
            && decides(&function.blocks[block], &function.blocks[target])
        {
            append(function, block, target);
        }
    }
}

/// Whether `target` tests a variable, against a constant, that `block` sets to a constant or a truth value.
fn decides(block: &BlockData, target: &BlockData) -> bool {
    let Terminator::Branch(Test { left: Operand::Var(tested), right: Operand::Const(_), .. }, ..) =
        target.terminator
    else {
        return false;
    };
    let latest = block.insts.iter().chain(&target.insts).rfind(|inst| inst.op.assigns(tested));
    matches!(latest, Some(Inst { op: Op::Assign(_, Expr::Copy(Operand::Const(_)) | Expr::Test(_)), .. }))
}

fn append(function: &mut Function, block: Block, target: Block) {
    let BlockData { insts, terminator, position, .. } = function.blocks[target].clone();
    let data = &mut function.blocks[block];
    data.insts.extend(insts);
    data.terminator = terminator;
    data.position = position;
}
