//! What the passes that rewrite loops share.

pub mod preheader;

use super::analysis::GaveUp;
use super::analysis::loops::simple_loops;
use crate::ir::graph::{Graph, Loop};
use crate::ir::{BinaryOp, Block, BlockData, Comparison, Expr, Function, Op, Position, Terminator, Var};

/// What a pass has made of a loop that it did not give up on.
#[derive(PartialEq)]
pub enum Rewrite {
    Done,
    /// The loop has nothing for this pass to do, so there is nothing to remark on.
    NotNeeded,
}

/// Offers `rewrite` each [simple loop](simple_loops), and leaves a remark on whether the loop is now `what`. Returns
/// whether any loop was rewritten.
///
/// The graph is made again after each rewrite, so the pass needs a budget that bounds their number.
pub fn rewrite_loops(
    function: &mut Function,
    what: &str,
    mut rewrite: impl FnMut(&mut Function, &Graph, &Loop) -> Result<Rewrite, GaveUp>,
) -> bool {
    let mut graph = Graph::of(function);
    let mut has_rewritten = false;
    for mut found in simple_loops(function, &graph) {
        found.blocks.sort_by_key(|&block| graph.rank(block));
        let position = position_of(function, &graph, &found);
        match rewrite(function, &graph, &found) {
            Ok(Rewrite::NotNeeded) => {}
            Ok(Rewrite::Done) => {
                function.remark(position, format!("this loop is {what}"));
                // A copy of this loop may have given another loop a new entry.
                graph = Graph::of(function);
                has_rewritten = true;
            }
            Err(reason) => function.remark(position, format!("this loop is not {what}: {reason}")),
        }
    }
    has_rewritten
}

/// The source instruction that stands for a loop in remarks: its first exit test, which no pass moves to another line.
pub fn position_of(function: &Function, graph: &Graph, found: &Loop) -> Position {
    let is_exit = |next| !found.contains(graph, next) && !function.blocks[next].cold;
    let blocks = found.blocks.iter().map(|&block| &function.blocks[block]);
    let exits = blocks.filter(
        |data| matches!(data.terminator, Terminator::Branch(_, yes, no) if is_exit(yes) || is_exit(no)),
    );
    exits.map(|data| data.position).min().unwrap_or(function.blocks[found.last_block()].position)
}

/// The instructions and blocks of a loop that is worth unrolling, not counting moves.
pub fn body_size(function: &Function, graph: &Graph, found: &Loop) -> Result<usize, GaveUp> {
    let mut size = 0;
    for &block in &found.blocks {
        // Copies of a branch inside the body would each see only part of its pattern, and be predicted worse.
        let warm_edges =
            graph.predecessors(block).iter().filter(|&&from| !function.blocks[from].cold).count();
        if block != found.header && warm_edges > 1 {
            return Err(GaveUp("the body has a branch"));
        }
        size += 1;
        for inst in function.blocks[block].insts.iter().filter(|inst| !inst.op.is_fuel_charge()) {
            match inst.op {
                Op::Call(..) | Op::Fill(_) | Op::Invoke(_) | Op::Vector(_) => {
                    return Err(GaveUp("the body has a call, or input or output"));
                }
                Op::Assign(_, Expr::Copy(_)) => {}
                _ => size += 1,
            }
        }
    }
    Ok(size)
}

/// Adds `copies` of the body, each of which goes on to the next, and the last to `end`. Returns the first.
pub fn chain_copies(
    function: &mut Function,
    graph: &Graph,
    found: &Loop,
    copies: usize,
    end: Block,
) -> Block {
    let mut next = end;
    for _ in 0..copies {
        next = function.copy_loop(graph, found, next);
    }
    next
}

/// Adds a copy of the loop that counts down in `left`, which must be positive. After that many iterations it goes to `then`.
/// Returns the copy's header.
pub fn copy_with_countdown(
    function: &mut Function,
    graph: &Graph,
    found: &Loop,
    left: Var,
    then: Block,
) -> Block {
    let position = position_of(function, graph, found);
    let latch = function.blocks.push(BlockData::new(Terminator::Jump(then), position));
    let header = function.copy_loop(graph, found, latch);
    let count = Op::Assign(left, Expr::Binary(BinaryOp::Sub, left.into(), 1.into()));
    function.blocks[latch] =
        BlockData::with_ops([count], Terminator::Branch(Comparison::Gt.of(left, 0), header, then), position);
    header
}
