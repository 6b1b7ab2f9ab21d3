//! The dominator tree, which gives the order in which value numbering takes the blocks.
//!
//! A block's *immediate dominator* is the last block that every path to it has passed. It is found by the
//! intersection of K. Cooper, T. Harvey and K. Kennedy, "A simple, fast dominance algorithm" (2001). The tree
//! is cut into a forest: a loop's header gets no dominator, and nor does a join of paths that are long or
//! that cross a loop.

use cranelift_entity::SecondaryMap;

use crate::ir::Block;
use crate::ir::graph::Graph;

/// The most blocks between a join and its dominator. The changes in those blocks are gone through again for
/// each edge.
const FURTHEST: usize = 48;

pub struct DominatorForest {
    pub dominators: SecondaryMap<Block, Option<Block>>,
    /// The blocks that each block immediately dominates. They are in reverse postorder, so a join comes after
    /// all the blocks that lead to it.
    pub children: SecondaryMap<Block, Vec<Block>>,
}

impl DominatorForest {
    pub fn of(graph: &Graph) -> Self {
        let mut forest = Self { dominators: SecondaryMap::new(), children: SecondaryMap::new() };
        for &block in graph.order.iter().filter(|&&block| !graph.is_header(block)) {
            if let Some(parent) = forest.immediate_dominator(graph, block) {
                forest.dominators[block] = Some(parent);
                forest.children[parent].push(block);
            }
        }
        forest
    }

    fn immediate_dominator(&self, graph: &Graph, block: Block) -> Option<Block> {
        let (&first, others) = graph.predecessors(block).split_first()?;
        let mut common = first;
        for mut other in others.iter().copied() {
            while other != common {
                let later = if graph.rank(other) > graph.rank(common) { &mut other } else { &mut common };
                *later = self.dominators[*later]
                    .filter(|&parent| graph.rank(block) - graph.rank(parent) <= FURTHEST)?;
            }
        }
        Some(common)
    }
}
