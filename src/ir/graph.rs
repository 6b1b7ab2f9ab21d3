//! The control-flow graph: an order for its blocks, its natural loops and its strongly connected components.

use cranelift_entity::SecondaryMap;

use super::{Block, Function, Terminator, Test, work};

/// The blocks that can be reached, and the edges between them.
pub struct Graph {
    /// The blocks in reverse postorder. Every edge goes forward in this order, except the back edges, which
    /// close cycles.
    pub order: Vec<Block>,
    rank: SecondaryMap<Block, u32>,
    predecessors: SecondaryMap<Block, Vec<Block>>,
}

/// A natural loop: a cycle that can be entered only through its header.
pub struct Loop {
    pub header: Block,
    /// The loop's blocks in reverse postorder, so the header is first.
    pub blocks: Vec<Block>,
    /// Whether no other cycle lies inside it.
    pub innermost: bool,
}

const UNREACHED: u32 = u32::MAX;

impl Graph {
    pub fn of(function: &Function) -> Self {
        Self::with_edges(function.entry, |block| function.blocks[block].terminator.successors())
    }

    /// The graph that `successors` gives, in place of a function's own edges. No edge may lead to `entry`.
    pub fn with_edges<I: DoubleEndedIterator<Item = Block>>(
        entry: Block,
        successors: impl Fn(Block) -> I,
    ) -> Self {
        let mut predecessors = SecondaryMap::<Block, Vec<Block>>::new();
        let mut order = Vec::new();
        let mut stack = vec![(entry, successors(entry))];
        while let Some((block, remaining)) = stack.last_mut() {
            // Visiting the last successor first leaves the first one next in the order.
            let Some(next) = remaining.next_back() else {
                order.push(*block);
                stack.pop();
                continue;
            };
            predecessors[next].push(*block);
            if predecessors[next].len() == 1 {
                stack.push((next, successors(next)));
            }
        }
        order.reverse();
        work::count(predecessors.values().map(Vec::len).sum());
        let mut rank = SecondaryMap::with_default(UNREACHED);
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32;
        }
        Self { order, rank, predecessors }
    }

    /// The block's place in [`Graph::order`].
    pub fn rank(&self, block: Block) -> usize {
        self.rank[block] as usize
    }

    /// The source of each edge into `block`.
    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.predecessors[block]
    }

    /// Whether `block` is the entry or a join, and so starts an extended basic block: a tree of blocks in
    /// which each of the others has one predecessor.
    pub fn starts_extended_block(&self, block: Block) -> bool {
        self.predecessors[block].len() != 1
    }

    pub fn joins(&self) -> impl Iterator<Item = Block> {
        self.order.iter().copied().filter(|&block| self.predecessors[block].len() > 1)
    }

    pub fn edges_into_joins(&self) -> usize {
        self.joins().map(|join| self.predecessors[join].len()).sum()
    }

    pub fn is_back_edge(&self, from: Block, to: Block) -> bool {
        self.rank[from] >= self.rank[to]
    }

    /// The latches of the loop at `header`: the sources of its back edges.
    pub fn latches(&self, header: Block) -> impl Iterator<Item = Block> {
        self.predecessors[header].iter().copied().filter(move |&from| self.is_back_edge(from, header))
    }

    /// The blocks that enter the loop at `header` from outside.
    pub fn entries(&self, header: Block) -> impl Iterator<Item = Block> {
        self.predecessors[header].iter().copied().filter(move |&from| !self.is_back_edge(from, header))
    }

    pub fn is_header(&self, block: Block) -> bool {
        self.latches(block).next().is_some()
    }

    /// The blocks in reverse postorder from `header` to its last latch. Any cycle through the header lies
    /// among them.
    pub fn cycle_span(&self, header: Block) -> &[Block] {
        let end = self.latches(header).map(|latch| self.rank(latch) + 1).max();
        &self.order[self.rank(header)..end.unwrap_or(self.rank(header))]
    }

    /// How many cycle spans each block is in: a cheap guess at how often it runs, for any shape of graph.
    pub fn cycle_depths(&self) -> SecondaryMap<Block, usize> {
        let mut depths = SecondaryMap::new();
        let mut ends = vec![0; self.order.len() + 1];
        let mut depth = 0;
        for (rank, &block) in self.order.iter().enumerate() {
            let length = self.cycle_span(block).len();
            ends[rank + length] += 1;
            depth = depth + 1 - ends[rank];
            depths[block] = depth;
        }
        depths
    }

    /// How many loops each block is in.
    pub fn loop_depths(&self) -> SecondaryMap<Block, u8> {
        let mut depths = SecondaryMap::<Block, u8>::new();
        for block in self.loops().into_iter().flat_map(|found| found.blocks) {
            depths[block] = depths[block].saturating_add(1);
        }
        depths
    }

    /// The strongly connected components, in topological order.
    ///
    /// This is Kosaraju's algorithm: taking blocks in reverse postorder, a block's component is every block
    /// that reaches it and is in no component yet.
    pub fn components(&self) -> Vec<Vec<Block>> {
        let mut components = Vec::new();
        let mut is_placed = SecondaryMap::<Block, bool>::new();
        for &first in &self.order {
            let mut component = Vec::new();
            let mut pending = vec![first];
            while let Some(block) = pending.pop() {
                if !std::mem::replace(&mut is_placed[block], true) {
                    component.push(block);
                    pending.extend(self.predecessors(block));
                }
            }
            if !component.is_empty() {
                components.push(component);
            }
        }
        components
    }

    /// The natural loops, outer before inner. The search has a budget, so a very deep nest loses its inner
    /// loops.
    pub fn loops(&self) -> Vec<Loop> {
        let mut budget = 48 * self.order.len();
        let mut seen_for = SecondaryMap::<Block, Option<Block>>::new();
        let mut loops = Vec::new();
        'headers: for &header in self.order.iter().filter(|&&block| self.is_header(block)) {
            seen_for[header] = Some(header);
            let mut blocks = vec![header];
            let mut pending: Vec<Block> = self.latches(header).collect();
            while let Some(block) = pending.pop() {
                let is_side_entry = self.rank[block] < self.rank[header];
                if is_side_entry || budget == 0 {
                    continue 'headers;
                }
                if seen_for[block].replace(header) != Some(header) {
                    budget = budget.saturating_sub(self.predecessors(block).len());
                    work::count(self.predecessors(block).len());
                    blocks.push(block);
                    pending.extend(self.predecessors(block));
                }
            }
            blocks.sort_unstable_by_key(|&block| self.rank[block]);
            let innermost = !blocks[1..].iter().any(|&block| self.is_header(block));
            loops.push(Loop { header, blocks, innermost });
        }
        loops
    }
}

impl Loop {
    /// The loop's last block in reverse postorder. In an innermost loop, that block is a latch.
    pub fn last_block(&self) -> Block {
        self.blocks[self.blocks.len() - 1]
    }

    /// The condition under which the last block goes back to the header, if that block ends with a branch.
    pub fn latch_test(&self, function: &Function) -> Option<Test> {
        let Terminator::Branch(test, yes, _) = function.blocks[self.last_block()].terminator else {
            return None;
        };
        Some(if yes == self.header { test } else { test.negated() })
    }

    /// The place of `block` in [`Loop::blocks`]. `graph` must be the graph that found the loop.
    pub fn index_of(&self, graph: &Graph, block: Block) -> Option<usize> {
        self.blocks.binary_search_by_key(&graph.rank(block), |&member| graph.rank(member)).ok()
    }

    pub fn contains(&self, graph: &Graph, block: Block) -> bool {
        self.index_of(graph, block).is_some()
    }

    /// The number of its instructions and terminators.
    pub fn size(&self, function: &Function) -> usize {
        self.blocks.iter().map(|&block| function.blocks[block].size()).sum()
    }

    /// What stands for `block` in the copy that [`Function::copy_loop`] has made at `header`. `None` if it is outside the loop.
    pub fn copy_of(&self, graph: &Graph, block: Block, header: Block) -> Option<Block> {
        self.index_of(graph, block).map(|index| Block::from_u32(header.as_u32() + index as u32))
    }
}
