//! Live variables: those that may still be read. This is the usual backward data-flow analysis, solved with a
//! worklist.

use std::collections::BinaryHeap;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::graph::Graph;
use super::{Block, Function, Op, Var, work};

/// A set of one function's variables, as a bit for each.
#[derive(Clone, Default, PartialEq)]
pub struct VarSet(Vec<u64>);

impl VarSet {
    fn empty(function: &Function) -> Self {
        Self(vec![0; function.vars.len().div_ceil(64)])
    }

    pub fn all(function: &Function) -> Self {
        let mut all = Self::empty(function);
        for var in function.vars.keys() {
            all.insert(var);
        }
        all
    }

    /// The variables that any part of `function` reads.
    pub fn read_in(function: &Function) -> Self {
        let mut read = Self::empty(function);
        for inst in function.insts() {
            inst.op.visit_uses(|var| read.insert(var));
        }
        for block in function.blocks.values() {
            block.terminator.visit_uses(|var| read.insert(var));
        }
        read
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let remaining = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            remaining
                .take_while(|&word| word != 0)
                .map(move |word| Var::new(64 * index + word.trailing_zeros() as usize))
        })
    }

    pub fn insert(&mut self, var: Var) {
        self.0[var.index() / 64] |= 1 << (var.index() % 64);
    }

    pub fn remove(&mut self, var: Var) {
        self.0[var.index() / 64] &= !(1 << (var.index() % 64));
    }

    /// Turns the variables live after `op` into those live before it, and says whether `op` is needed.
    ///
    /// This is strong liveness: an assignment to a dead variable keeps nothing alive, so a counter that only
    /// feeds itself is dead.
    pub fn step_back(&mut self, op: &Op) -> bool {
        if matches!(op, Op::Assign(var, _) if !self.contains(*var)) {
            return false;
        }
        for &var in op.results() {
            self.remove(var);
        }
        op.visit_uses(|var| self.insert(var));
        true
    }
}

/// The variables that are live at the start of each block.
pub struct Liveness(SecondaryMap<Block, VarSet>);

impl Liveness {
    pub fn of(function: &Function, graph: &Graph) -> Self {
        Self::with_transfer(function, graph, |live, op| _ = live.step_back(op))
    }

    /// The same analysis for another idea of what reads a variable. `step_back` is its transfer function, which has to be
    /// monotonic.
    pub fn with_transfer(function: &Function, graph: &Graph, step_back: impl Fn(&mut VarSet, &Op)) -> Self {
        let mut liveness = Self(SecondaryMap::with_capacity(function.blocks.len()));
        // The worklist has the ranks of the blocks to visit again, the latest first. A live set only grows,
        // so a block comes back at most once for each of its variables and edges.
        let mut pending: BinaryHeap<usize> = (0..graph.order.len()).collect();
        let mut is_pending = SecondaryMap::<Block, bool>::with_default(true);
        while let Some(block) = pending.pop().map(|rank| graph.order[rank]) {
            is_pending[block] = false;
            let mut live = liveness.before_terminator(function, block);
            let insts = &function.blocks[block].insts;
            work::count(1 + insts.len());
            for inst in insts.iter().rev() {
                step_back(&mut live, &inst.op);
            }
            if live != liveness.0[block] {
                liveness.0[block] = live;
                for &predecessor in graph.predecessors(block) {
                    if !std::mem::replace(&mut is_pending[predecessor], true) {
                        pending.push(graph.rank(predecessor));
                    }
                }
            }
        }
        liveness
    }

    /// How many values are passed along edges into joins. The time of Cranelift's register allocation is in
    /// proportion to this number.
    pub fn moves(&self, graph: &Graph) -> usize {
        graph.joins().map(|join| self.0[join].iter().count() * graph.predecessors(join).len()).sum()
    }

    pub fn at_entry(&self, block: Block) -> &VarSet {
        &self.0[block]
    }

    pub fn at_exit(&self, function: &Function, block: Block) -> VarSet {
        let mut live = VarSet::empty(function);
        for successor in function.blocks[block].terminator.successors() {
            for (word, other) in live.0.iter_mut().zip(&self.0[successor].0) {
                *word |= other;
            }
        }
        live
    }

    pub fn before_terminator(&self, function: &Function, block: Block) -> VarSet {
        let mut live = self.at_exit(function, block);
        function.blocks[block].terminator.visit_uses(|var| live.insert(var));
        live
    }
}
