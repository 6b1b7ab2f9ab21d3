//! Range analysis: finds the least and greatest value of every variable at every point.
//!
//! This is abstract interpretation over intervals, with widening and then narrowing (P. and R. Cousot,
//! "Abstract interpretation", POPL 1977). The widening uses thresholds.
//!
//! - **The lattice.** A variable has a [`Range`], and ranges are ordered by inclusion. Where paths meet they
//!   are joined, to the smallest range that has both. The top is the whole type. The bottom is "not reached",
//!   which is kept for a block and not for a variable, so an edge whose test cannot hold is never followed.
//! - **The invariant.** Whenever a run comes to a point, the analysis has reached that point, and each live
//!   variable and tracked cell is within its range there. It holds once no edge adds to any join, which is
//!   when [`Analysis::ascend`] stops, and each iteration of [`Analysis::descend`] keeps it.
//! - **Widening** makes the ascent reach its fixed point in a few steps: see [`widening`].
//!
//! Ranges are stored only at the joins, and are worked out again down each extended basic block. Within an
//! extended block, the analysis also knows which variables and cells are copies of one another, and a join
//! loses that knowledge. Many joins have one warm predecessor and one cold one that turns out to be
//! unreachable. Such a block is treated as straight-line code, until the analysis first follows the cold edge
//! into it.
//!
//! **Cost:** a few walks over the function, and never more than its budget allows. When the budget is spent,
//! every range at every join is the whole type.

mod interval;
mod memory;
mod state;
mod widening;

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

pub use interval::Range;
pub use memory::{Cell, Stored};
pub use state::State;
use state::{Checkpoint, Slot};
use widening::Widening;

use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::work::Budget;
use crate::ir::{Block, BlockData, Comparison, Function, Inst, Regions, Terminator, Test, Var, work};

/// The number of narrowing iterations, which shrink the ranges again after the fixed point is reached.
const NARROWINGS: usize = 3;
/// The walks over the function in which the ranges must reach a fixed point, once the widening's budget is
/// spent.
const LAST_WALKS: usize = 8;

/// A point that [`Analysis::observe`] shows to a pass.
pub enum Event<'a> {
    /// The point before this instruction. If control cannot get past the instruction, the block has no more
    /// events.
    Inst(Block, &'a Inst),
    /// The point before the block's terminator.
    End(Block),
    /// An edge that may be taken, from the first block to the second.
    Edge(Block, Block),
}

/// For each join, the ranges of its slots, or `None` if the join cannot be reached.
type Ranges = SecondaryMap<Block, Option<Vec<Range>>>;

pub struct Analysis<'a> {
    function: &'a Function,
    regions: &'a Regions,
    stored: &'a Stored,
    pub graph: Graph,
    pub cells: Vec<Cell>,
    /// For the first block of each extended block: the variables that are live there, and then the tracked
    /// cells.
    slots: SecondaryMap<Block, Vec<Slot>>,
    ranges: Ranges,
    /// For a join whose edges are all cold but one: the source of the warm edge, until a cold edge is
    /// followed.
    only_warm_edge: SecondaryMap<Block, std::cell::Cell<Option<Block>>>,
}

impl<'a> Analysis<'a> {
    pub fn of(function: &'a Function, regions: &'a Regions, stored: &'a Stored) -> Self {
        let graph = Graph::of(function);
        let liveness = Liveness::of(function, &graph);
        let mut cells = Cell::busiest(function, regions, &graph);
        // Each cell is passed along every edge into a join, here and in Cranelift if it becomes a variable.
        let moves_left = work::affordable_moves(function).saturating_sub(liveness.moves(&graph));
        cells.truncate(moves_left / graph.edges_into_joins().max(1));
        let mut slots = SecondaryMap::new();
        for &root in graph.order.iter().filter(|&&block| graph.starts_extended_block(block)) {
            slots[root] = liveness
                .at_entry(root)
                .iter()
                .map(Var::index)
                .chain((function.vars.len()..).take(cells.len()))
                .collect();
        }
        let only_warm_edge = only_warm_edges(function, &graph);
        let mut analysis =
            Self { function, regions, stored, graph, cells, slots, ranges: Ranges::new(), only_warm_edge };
        analysis.ascend();
        if analysis.graph.order.iter().any(|&block| analysis.graph.is_header(block)) {
            analysis.ranges = analysis.descend();
        }
        analysis
    }

    /// Calls `observe` once for each instruction, terminator and edge that can be reached, with the ranges
    /// there.
    pub fn observe(&self, mut observe: impl FnMut(&State<'_>, Event<'a>)) {
        let mut state = self.state();
        for &root in &self.graph.order {
            if let Some(ranges) = &self.ranges[root] {
                self.start_at(root, ranges, &mut state);
                self.walk(&mut state, root, &mut observe);
            }
        }
    }

    fn state(&self) -> State<'_> {
        State::new(self.function, self.regions, &self.cells, self.stored)
    }

    /// Grows the ranges to a fixed point, where no edge adds to any join.
    fn ascend(&mut self) {
        let graph = &self.graph;
        let entry = self.function.entry;
        let mut state = State::new(self.function, self.regions, &self.cells, self.stored);
        let mut widening = Widening::new(self.function, graph);
        let mut ranges = Ranges::new();
        let at_entry = |&slot: &Slot| {
            let formal = self.function.parameters.iter().find(|formal| formal.var.index() == slot);
            formal.map_or(Range::all(state.slot_type(slot)), |formal| formal.values.clone().into())
        };
        ranges[entry] = Some(self.slots[entry].iter().map(at_entry).collect());
        // The worklist: the ranks of the joins whose ranges have grown. Taking the earliest settles a loop
        // before the code that follows it.
        let mut grown = BTreeSet::from([graph.rank(entry)]);
        let mut last_chance = Budget::of(self.function, LAST_WALKS);
        while let Some(root) = grown.pop_first().map(|rank| graph.order[rank]) {
            if last_chance.is_spent() {
                return self.know_nothing_at_joins();
            }
            self.start_at(root, ranges[root].as_deref().unwrap_or_default(), &mut state);
            // The sources of the warm edges that earlier walks followed through a join, and that now end at
            // that join.
            let mut cut_off = Vec::new();
            self.walk(&mut state, root, &mut |state, event| {
                if widening.budget.is_spent() { &mut last_chance } else { &mut widening.budget }.spend(1);
                match event {
                    Event::End(block)
                        // A branch to a cold block bounds no loop.
                        if let Terminator::Branch(test, _, no) = self.function.blocks[block].terminator && !self.function.blocks[no].cold =>
                    {
                        widening.note_branch(block, test, state)
                    }
                    Event::Edge(from, to) if self.leaves_extended_block(from, to) => {
                        // A cold path that starts at a join is walked later. The block where it rejoins has
                        // to become a join now, or this walk would go on through that block, only to be
                        // repeated for each cold path in turn.
                        for join in std::iter::once(to).chain(self.end_of_cold_path(to)) {
                            cut_off.extend(self.only_warm_edge[join].take());
                        }
                        let widening = graph.is_back_edge(from, to).then_some(&mut widening);
                        if self.arrive(to, &mut ranges[to], state, widening) {
                            grown.insert(graph.rank(to));
                        }
                    }
                    Event::Inst(..) | Event::End(_) | Event::Edge(..) => {}
                }
            });
            // Each extended block that was cut off is walked again, if it is reached at all, to bring its
            // ranges to the new join.
            let roots = cut_off.into_iter().map(|from| self.root_of(from));
            grown.extend(roots.filter(|&root| ranges[root].is_some()).map(|root| graph.rank(root)));
        }
        self.ranges = ranges;
    }

    /// Sets every range at every join to the whole type. That is always sound, and [`Analysis::descend`] can
    /// still improve on it.
    fn know_nothing_at_joins(&mut self) {
        let state = self.state();
        let mut ranges = Ranges::new();
        for &root in self.graph.order.iter().filter(|&&block| self.graph.starts_extended_block(block)) {
            ranges[root] =
                Some(self.slots[root].iter().map(|&slot| Range::all(state.slot_type(slot))).collect());
        }
        self.ranges = ranges;
        self.only_warm_edge = SecondaryMap::new();
    }

    /// If `block` is cold, the block that it jumps to.
    fn end_of_cold_path(&self, block: Block) -> Option<Block> {
        match self.function.blocks[block] {
            BlockData { cold: true, terminator: Terminator::Jump(next), .. } => Some(next),
            _ => None,
        }
    }

    fn leaves_extended_block(&self, from: Block, to: Block) -> bool {
        self.graph.starts_extended_block(to) && self.only_warm_edge[to].get() != Some(from)
    }

    /// The first block of the extended basic block that `block` is in.
    fn root_of(&self, mut block: Block) -> Block {
        loop {
            block = match (self.graph.predecessors(block), self.only_warm_edge[block].get()) {
                (&[from], _) | (_, Some(from)) => from,
                _ => return block,
            };
        }
    }

    /// Narrowing: works out each join again from its edges alone, which takes back what widening added
    /// without need.
    fn descend(&self) -> Ranges {
        let graph = &self.graph;
        let entry = self.function.entry;
        let mut state = self.state();
        let mut current = Ranges::new();
        let mut backward = self.ranges.clone();
        for _ in 0..NARROWINGS {
            // `current` starts with what the back edges brought in the last iteration, and gains what the
            // forward edges bring.
            current = std::mem::take(&mut backward);
            current[entry] = self.ranges[entry].clone();
            for &root in &graph.order {
                let Some(ranges) = &current[root] else { continue };
                self.start_at(root, ranges, &mut state);
                self.walk(&mut state, root, &mut |state, event| {
                    if let Event::Edge(from, to) = event
                        && self.leaves_extended_block(from, to)
                    {
                        let ranges = if graph.is_back_edge(from, to) { &mut backward } else { &mut current };
                        self.arrive(to, &mut ranges[to], state, None);
                    }
                });
            }
        }
        current
    }

    fn start_at(&self, root: Block, ranges: &[Range], state: &mut State<'_>) {
        state.reset(self.slots[root].iter().copied().zip(ranges.iter().copied()));
    }

    /// Joins what `state` brings to the `ranges` at `join`, and says whether they have grown.
    fn arrive(
        &self,
        join: Block,
        ranges: &mut Option<Vec<Range>>,
        state: &State<'_>,
        mut widening: Option<&mut Widening<'_>>,
    ) -> bool {
        let slots = &self.slots[join];
        let Some(ranges) = ranges else {
            *ranges = Some(slots.iter().map(|&slot| state.slot_range(slot)).collect());
            return true;
        };
        let mut has_grown = false;
        for (index, (&slot, range)) in slots.iter().zip(ranges).enumerate() {
            let joined = range.join(state.slot_range(slot));
            if joined != *range {
                has_grown = true;
                *range = match &mut widening {
                    Some(widening) => widening.widen(join, index, *range, joined, state.slot_type(slot)),
                    None => joined,
                };
            }
        }
        has_grown
    }

    /// Walks the extended basic block that starts at `root`, as far as control can get, and the edges that
    /// leave it.
    fn walk(&self, state: &mut State<'_>, root: Block, observe: &mut impl FnMut(&State<'_>, Event<'a>)) {
        let mut pending = Vec::new();
        self.walk_block(state, root, observe, &mut pending);
        while let Some(Edge { from, to, holds, checkpoint }) = pending.pop() {
            state.restore(checkpoint);
            if holds.is_some_and(|test| state.assume(test).is_err()) {
                continue;
            }
            observe(state, Event::Edge(from, to));
            if !self.leaves_extended_block(from, to) {
                self.walk_block(state, to, observe, &mut pending);
            }
        }
    }

    /// Goes through one block, and adds the edges out of it to `pending`.
    fn walk_block(
        &self,
        state: &mut State<'_>,
        block: Block,
        observe: &mut impl FnMut(&State<'_>, Event<'a>),
        pending: &mut Vec<Edge>,
    ) {
        let data = &self.function.blocks[block];
        for inst in &data.insts {
            observe(state, Event::Inst(block, inst));
            if state.execute(&inst.op).is_err() {
                return;
            }
        }
        observe(state, Event::End(block));
        let mut follow = |to: Block, holds: Option<Test>| {
            pending.push(Edge { from: block, to, holds, checkpoint: state.checkpoint() })
        };
        match data.terminator {
            Terminator::Branch(test, yes, no) => {
                let mut edges = [(no, test.negated()), (yes, test)];
                // The last edge is followed first. The cold edge goes first, since it may show that the warm
                // one leads to a join.
                edges.sort_by_key(|&(to, _)| self.function.blocks[to].cold);
                for (to, holds) in edges {
                    follow(to, Some(holds));
                }
            }
            Terminator::Switch(value, ref cases, otherwise) => {
                let range = state.range(value);
                let possible = cases.iter().filter(|&&(case, _)| range.contains(case));
                let covers_every_value = possible.clone().count() as u64 > range.high.abs_diff(range.low);
                if !covers_every_value {
                    follow(otherwise, None);
                }
                for &(case, target) in possible {
                    follow(target, Some(Comparison::Eq.of(value, case)));
                }
            }
            ref terminator => {
                for target in terminator.successors() {
                    follow(target, None);
                }
            }
        }
    }
}

/// For each join that has just one warm edge and heads no cycle, the source of that edge.
fn only_warm_edges(
    function: &Function,
    graph: &Graph,
) -> SecondaryMap<Block, std::cell::Cell<Option<Block>>> {
    let mut sources = SecondaryMap::new();
    for &join in
        graph.order.iter().filter(|&&block| graph.starts_extended_block(block) && !graph.is_header(block))
    {
        let mut warm = graph.predecessors(join).iter().filter(|&&from| !function.blocks[from].cold);
        if let (Some(&from), None) = (warm.next(), warm.next()) {
            sources[join] = Some(from).into();
        }
    }
    sources
}

/// An edge that a walk has still to follow.
struct Edge {
    from: Block,
    to: Block,
    /// A test that holds on the edge.
    holds: Option<Test>,
    /// The state at the end of `from`.
    checkpoint: Checkpoint,
}
