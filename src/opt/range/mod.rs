//! Finds the range of every variable at every point, following only the edges that can be taken.
//!
//! Ranges are kept for the joins alone, and recomputed down each tree of blocks. A range that grows round a
//! cycle jumps to the next number that the cycle compares with. That is what bounds a loop that counts with
//! `!=`: at `0..=N-1`, the step gives `1..=N`, and the test takes `N` away again.

mod interval;
mod memory;
mod state;

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

pub use interval::Range;
pub use memory::{Cell, Contents};
pub use state::State;

use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::*;

/// How often one range at one join may jump to a threshold before it goes to its type's limit.
const MOST_WIDENINGS: u8 = 32;
const WIDENINGS_TO_MOVING_LIMITS: u8 = 6;
/// The work allowed, in passes over the function, before every range that grows goes to the limit.
const BUDGET: usize = 24;
const SPARE_BUDGET: usize = 30_000;
/// Passes that shrink the ranges again after they have settled.
const NARROWINGS: usize = 3;

pub enum Event<'a> {
    /// Before this instruction. If control cannot get past it, nothing more follows for the block.
    Inst(Block, &'a Inst),
    /// Before the block's terminator.
    End(Block),
    /// On an edge that may be taken.
    Edge(Block, Block),
}

/// The ranges of a join's slots, or `None` if it cannot be reached.
type Ranges = SecondaryMap<Block, Option<Vec<Range>>>;

pub struct Analysis<'a> {
    function: &'a Function,
    regions: &'a Regions,
    contents: &'a Contents,
    pub graph: Graph,
    pub cells: Vec<Cell>,
    /// The live variables and the cells, for each root.
    slots: SecondaryMap<Block, Vec<usize>>,
    ranges: Ranges,
}

impl<'a> Analysis<'a> {
    pub fn of(function: &'a Function, regions: &'a Regions, contents: &'a Contents) -> Self {
        let graph = Graph::of(function);
        let (liveness, cells) = (Liveness::of(function, &graph), Cell::busiest(function, regions, &graph));
        let mut slots = SecondaryMap::new();
        for &root in graph.order.iter().filter(|&&block| graph.is_root(block)) {
            slots[root] = liveness
                .at_entry(root)
                .iter()
                .map(Var::index)
                .chain((function.vars.len()..).take(cells.len()))
                .collect();
        }
        let mut analysis = Self { function, regions, contents, graph, cells, slots, ranges: Ranges::new() };
        analysis.ranges = analysis.ascend();
        if analysis.graph.order.iter().any(|&block| analysis.graph.is_header(block)) {
            analysis.ranges = analysis.descend();
        }
        analysis
    }

    /// Shows `observe` everything that can be reached, once, with the ranges there.
    pub fn replay(&self, mut observe: impl FnMut(&State<'_>, Event<'a>)) {
        let mut state = self.state();
        for &root in &self.graph.order {
            if let Some(ranges) = &self.ranges[root] {
                state.reset(self.slots[root].iter().copied().zip(ranges.iter().copied()));
                self.walk(&mut state, root, &mut observe);
            }
        }
    }

    fn state(&self) -> State<'_> {
        State::new(self.function, self.regions, &self.cells, self.contents)
    }

    /// Grows the ranges until no edge adds to them.
    fn ascend(&self) -> Ranges {
        let (graph, entry, mut state) = (&self.graph, self.function.entry, self.state());
        let mut ranges = Ranges::new();
        ranges[entry] =
            Some(self.slots[entry].iter().map(|&slot| Range::all(state.slot_type(slot))).collect());
        let mut widenings = SecondaryMap::<Block, Vec<u8>>::new();
        let mut thresholds = SecondaryMap::<Block, Vec<(i64, bool)>>::new();
        let mut budget = BUDGET * self.function.size() + SPARE_BUDGET;
        let mut pending = BTreeSet::from([0]);
        while let Some(root) = pending.pop_first().map(|rank| graph.order[rank]) {
            state.reset(self.slots[root].iter().copied().zip(ranges[root].iter().flatten().copied()));
            self.walk(&mut state, root, &mut |state, event| {
                budget = budget.saturating_sub(1);
                match event {
                    Event::End(block) => thresholds[block] = self.thresholds(state, block),
                    Event::Edge(from, to) if graph.is_root(to) => {
                        let slots = &self.slots[to];
                        let mut has_grown = ranges[to].is_none();
                        let current = ranges[to].get_or_insert_with(|| {
                            slots.iter().map(|&slot| state.slot_range(slot)).collect()
                        });
                        widenings[to].resize(slots.len(), 0);
                        for ((&slot, range), count) in slots.iter().zip(current).zip(&mut widenings[to]) {
                            let old = std::mem::replace(range, range.join(state.slot_range(slot)));
                            has_grown |= *range != old;
                            if *range != old && graph.closes_cycle(from, to) {
                                *count = count.saturating_add(1);
                                let span = if *count <= MOST_WIDENINGS && budget > 0 {
                                    graph.cycle_span(to)
                                } else {
                                    &[]
                                };
                                budget = budget.saturating_sub(span.len() / 4);
                                // A limit that is itself still growing would lead a range on for ever.
                                let is_usable = |&&(_, is_fixed): &&(i64, bool)| {
                                    is_fixed || *count <= WIDENINGS_TO_MOVING_LIMITS
                                };
                                let stops = span
                                    .iter()
                                    .flat_map(|&block| &thresholds[block])
                                    .filter(is_usable)
                                    .map(|&(stop, _)| stop);
                                *range = widen(old, *range, stops, state.slot_type(slot));
                            }
                        }
                        pending.extend(has_grown.then(|| graph.rank(to)));
                    }
                    _ => {}
                }
            });
        }
        ranges
    }

    /// Recomputes each join from its edges alone, which takes back what widening added without need.
    fn descend(&self) -> Ranges {
        let (graph, entry, mut state) = (&self.graph, self.function.entry, self.state());
        let (mut current, mut backward) = (Ranges::new(), self.ranges.clone());
        for _ in 0..NARROWINGS {
            // `current` starts with what the backward edges brought last time, and gains the forward ones.
            current = std::mem::take(&mut backward);
            current[entry] = self.ranges[entry].clone();
            for &root in &graph.order {
                let Some(ranges) = &current[root] else { continue };
                state.reset(self.slots[root].iter().copied().zip(ranges.iter().copied()));
                self.walk(&mut state, root, &mut |state, event| {
                    if let Event::Edge(from, to) = event
                        && graph.is_root(to)
                    {
                        let arriving = self.slots[to].iter().map(|&slot| state.slot_range(slot));
                        match if graph.closes_cycle(from, to) { &mut backward[to] } else { &mut current[to] }
                        {
                            Some(ranges) => ranges
                                .iter_mut()
                                .zip(arriving)
                                .for_each(|(range, other)| *range = range.join(other)),
                            unreached => *unreached = Some(arriving.collect()),
                        }
                    }
                });
            }
        }
        current
    }

    /// The numbers at which the branch that ends `block` may change its mind, and whether each is from
    /// a constant.
    fn thresholds(&self, state: &State<'_>, block: Block) -> Vec<(i64, bool)> {
        let Terminator::Branch(test, ..) = self.function.blocks[block].terminator else { return Vec::new() };
        let mut stops = Vec::new();
        for (counter, limit) in [(test.left, test.right), (test.right, test.left)]
            .into_iter()
            .filter(|(counter, _)| counter.var().is_some())
        {
            let limit = state.range(limit);
            for range in [Some(limit), state.base_range(counter, limit)].into_iter().flatten() {
                let near = [range.low, range.high]
                    .into_iter()
                    .flat_map(|end| [end.saturating_sub(1), end, end.saturating_add(1)]);
                stops.extend(near.map(|stop| (stop, limit.constant().is_some())));
            }
        }
        stops
    }

    fn walk(&self, state: &mut State<'_>, root: Block, observe: &mut impl FnMut(&State<'_>, Event<'a>)) {
        // Each block comes with the edge to it: its source, and a test that holds on it.
        let mut pending = vec![(root, None::<(Block, Option<Test>)>, state.mark())];
        'blocks: while let Some((block, edge, mark)) = pending.pop() {
            state.restore(mark);
            if let Some((from, test)) = edge {
                if test.is_some_and(|test| state.assume(test).is_none()) {
                    continue;
                }
                observe(state, Event::Edge(from, block));
                if self.graph.is_root(block) {
                    continue;
                }
            }
            let data = &self.function.blocks[block];
            for inst in &data.insts {
                observe(state, Event::Inst(block, inst));
                if state.execute(&inst.op).is_none() {
                    continue 'blocks;
                }
            }
            observe(state, Event::End(block));
            let mut follow =
                |target: Block, test: Option<Test>| pending.push((target, Some((block, test)), state.mark()));
            match data.terminator {
                Terminator::Branch(test, yes, no) => {
                    follow(no, Some(test.negated()));
                    follow(yes, Some(test));
                }
                Terminator::Switch(value, ref cases, otherwise) => {
                    let range = state.range(value);
                    let possible = cases.iter().filter(|&&(case, _)| range.contains(case));
                    if possible.clone().count() as u64 <= range.high.abs_diff(range.low) {
                        follow(otherwise, None);
                    }
                    possible.for_each(|&(case, target)| follow(target, Some(Comparison::Eq.of(value, case))));
                }
                ref terminator => terminator.successors().for_each(|target| follow(target, None)),
            }
        }
    }
}

/// Moves each end that has grown from `old` out to the nearest of `stops`, or to the limit of the type.
fn widen(old: Range, new: Range, stops: impl Iterator<Item = i64> + Clone, ty: Type) -> Range {
    // Zero is worth a stop even if nothing compares with it, since a sign decides so much.
    let stops = stops.chain([0]);
    let low = stops.clone().filter(|&stop| stop <= new.low).fold(ty.min(), i64::max);
    let high = stops.filter(|&stop| stop >= new.high).fold(ty.max(), i64::min);
    Range {
        low: if new.low < old.low { low } else { new.low },
        high: if new.high > old.high { high } else { new.high },
    }
}
