//! A static estimate of how often each block of a lowered program runs: the number of loops around it,
//! counting those around the calls that lead to it.
//!
//! Loops are found within one routine, by stepping over its calls. A recursion counts as one more loop.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::ir::graph::Graph;
use crate::ir::{Block, JumpKind, Lowered, Position, Terminator};

/// The likely targets of a computed jump count as its edges, unless there are more than this.
const MOST_EDGES: usize = 256;

pub struct Nesting {
    /// The number of loops and recursions around each block.
    pub depths: SecondaryMap<Block, u8>,
    /// The depths that count only the loops of the block's own routine.
    pub own_depths: SecondaryMap<Block, u8>,
    pub outermost: Vec<Outermost>,
}

/// A loop or a recursion that is inside no other.
pub struct Outermost {
    pub header: Block,
    /// The greatest depth among the loop's blocks.
    pub deepest: u8,
}

/// Where control goes from a block.
#[derive(Clone, Default)]
struct Edges {
    /// The successors within the block's routine.
    next: Vec<Block>,
    callees: Vec<Block>,
}

impl Nesting {
    pub fn of(lowered: &Lowered) -> Self {
        let entry = lowered.function.entry;
        let mut edges = edges(lowered);
        let whole =
            Graph::with_edges(entry, |block| edges[block].next.iter().chain(&edges[block].callees).copied());
        // One more node leads to every routine.
        let root = lowered.function.blocks.next_key();
        edges[root].next =
            std::iter::once(entry).chain(edges.values().flat_map(|out| out.callees.clone())).collect();
        let stepping_over = Graph::with_edges(root, |block| edges[block].next.iter().copied());

        let mut nesting = Self {
            depths: SecondaryMap::new(),
            own_depths: stepping_over.loop_depths(),
            outermost: Vec::new(),
        };
        nesting.add_callers(&whole, &edges);
        for found in stepping_over.loops().iter().filter(|found| nesting.depths[found.header] == 1) {
            let deepest = found.blocks.iter().map(|&block| nesting.depths[block]).fold(1, u8::max);
            nesting.outermost.push(Outermost { header: found.header, deepest });
        }
        nesting
    }

    /// Works out `depths` from `own_depths`, and notes the outermost recursions.
    fn add_callers(&mut self, whole: &Graph, edges: &SecondaryMap<Block, Edges>) {
        // The depth of the deepest call that leads to each block.
        let mut bases = SecondaryMap::<Block, u8>::new();
        let mut component_of = SecondaryMap::<Block, Option<Block>>::new();
        for component in whole.components() {
            for &block in component.iter() {
                component_of[block] = Some(component[0]);
            }
            let mut callees = component.iter().flat_map(|&block| &edges[block].callees);
            let recursion = callees.find(|&&callee| component_of[callee] == Some(component[0]));
            let outside = component.iter().map(|&block| bases[block]).fold(0, u8::max);
            if let (Some(&header), 0) = (recursion, outside) {
                self.outermost.push(Outermost { header, deepest: 1 });
            }
            let base = outside.saturating_add(recursion.is_some().into());
            for &block in &component {
                self.depths[block] = base.saturating_add(self.own_depths[block]);
                for &next in edges[block].next.iter() {
                    bases[next] = bases[next].max(base);
                }
                for &callee in edges[block].callees.iter() {
                    bases[callee] = bases[callee].max(self.depths[block]);
                }
            }
        }
    }
}

fn edges(Lowered { function, entries, hints, .. }: &Lowered) -> SecondaryMap<Block, Edges> {
    let return_sites: FxHashSet<Position> = hints.calls.iter().map(|call| call.returns_to).collect();
    let mut edges = SecondaryMap::<Block, Edges>::new();
    for (block, data) in &function.blocks {
        edges[block] = match data.terminator {
            Terminator::Enter { routine, then } => Edges { next: vec![then], callees: vec![routine] },
            Terminator::Computed(ref jump)
                if jump.kind == JumpKind::Any && jump.likely.len() <= MOST_EDGES =>
            {
                let landings = jump.likely.iter().filter(|position| !return_sites.contains(position));
                Edges {
                    next: landings.filter_map(|&position| entries[position]).collect(),
                    callees: Vec::new(),
                }
            }
            ref terminator => Edges { next: terminator.successors().collect(), callees: Vec::new() },
        };
    }
    for call in &hints.calls {
        let back = Vec::from_iter(entries[call.returns_to]);
        edges[call.block].callees = std::mem::replace(&mut edges[call.block].next, back);
    }
    edges
}
