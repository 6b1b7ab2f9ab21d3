//! What the passes that rewrite loops share.

use super::analysis::GaveUp;
use super::analysis::loops::simple_loops;
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Function, Position, Terminator};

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
