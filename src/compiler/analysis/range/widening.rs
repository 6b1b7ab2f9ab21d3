//! Widening with thresholds, which makes a range that grows around a cycle reach a fixed point in a few
//! steps.
//!
//! A counter would otherwise go from `0..=0` to `0..=1` and so on, once for every iteration of its loop.
//! Instead an end that has moved jumps to the next *threshold*: a number that the cycle compares with, or a
//! neighbour of one. That is what bounds a loop that counts with `!=`: at `0..=N-1`, the step gives `1..=N`,
//! and the test takes `N` away again. The largest remainder of a division by a constant is a threshold too,
//! which bounds the seed of a random sequence.

use cranelift_entity::SecondaryMap;

use super::Range;
use super::state::State;
use crate::ir::graph::Graph;
use crate::ir::work::Budget;
use crate::ir::{BinaryOp, Block, Expr, Function, Op, Operand, Test, Type};

/// How often one range at one join may jump to a threshold before it goes to its type's limit.
const MOST_JUMPS: u8 = 32;
/// A limit that is itself still growing would give new thresholds for ever, so a range jumps to one only this
/// often.
const JUMPS_TO_MOVING_LIMITS: u8 = 6;
/// After this many walks over the function, widening goes straight to the type's limits.
const MOST_WALKS: usize = 24;

#[derive(Clone, Copy)]
struct Threshold {
    value: i64,
    is_constant: bool,
}

pub struct Widening<'a> {
    graph: &'a Graph,
    /// For each block, the numbers at which the outcome of its branch may change.
    thresholds: SecondaryMap<Block, Vec<Threshold>>,
    remainders: SecondaryMap<Block, Vec<Threshold>>,
    /// How often each of a join's ranges has jumped.
    jumps: SecondaryMap<Block, Vec<u8>>,
    pub budget: Budget,
}

impl<'a> Widening<'a> {
    pub fn new(function: &Function, graph: &'a Graph) -> Self {
        let budget = Budget::of(function, MOST_WALKS);
        let mut remainders = SecondaryMap::<Block, Vec<Threshold>>::new();
        for (block, data) in &function.blocks {
            for inst in &data.insts {
                if let Op::Assign(_, Expr::Binary(BinaryOp::Rem, _, Operand::Const(divisor @ 2..))) = inst.op
                {
                    remainders[block].push(Threshold { value: divisor - 1, is_constant: true });
                }
            }
        }
        Self { graph, thresholds: SecondaryMap::new(), remainders, jumps: SecondaryMap::new(), budget }
    }

    /// Takes the thresholds of the branch on `test` that ends `block`.
    pub fn note_branch(&mut self, block: Block, test: Test, state: &State<'_>) {
        let thresholds = &mut self.thresholds[block];
        thresholds.clear();
        for Test { left: counter, right: limit, .. } in [test, test.mirrored()] {
            if counter.var().is_none() {
                continue;
            }
            let limit = state.range(limit);
            // The test may be of `i + 1`, while `i` is the variable that the loop carries.
            for range in [Some(limit), state.base_range(counter, limit)].into_iter().flatten() {
                for end in [range.low, range.high] {
                    let near = [end.saturating_sub(1), end, end.saturating_add(1)];
                    thresholds.extend(
                        near.map(|value| Threshold { value, is_constant: limit.constant().is_some() }),
                    );
                }
            }
        }
    }

    /// Widens the range with this `index` at `header`, which a back edge has grown from `old` to `new`.
    pub fn widen(&mut self, header: Block, index: usize, old: Range, new: Range, ty: Type) -> Range {
        let counts = &mut self.jumps[header];
        counts.resize(counts.len().max(index + 1), 0);
        counts[index] = counts[index].saturating_add(1);
        let jumps = counts[index];
        let cycle =
            if jumps <= MOST_JUMPS && !self.budget.is_spent() { self.graph.cycle_span(header) } else { &[] };
        self.budget.spend(cycle.len() / 4);

        let usable = cycle
            .iter()
            .flat_map(|&block| self.thresholds[block].iter().chain(&self.remainders[block]))
            .filter(|threshold| threshold.is_constant || jumps <= JUMPS_TO_MOVING_LIMITS);
        let mut nearest = Range::all(ty);
        // Zero is a threshold even if nothing compares with it, since knowing a sign removes many checks.
        for stop in usable.map(|threshold| threshold.value).chain([0]) {
            if stop <= new.low {
                nearest.low = nearest.low.max(stop);
            }
            if stop >= new.high {
                nearest.high = nearest.high.min(stop);
            }
        }
        Range {
            low: if new.low < old.low { nearest.low } else { new.low },
            high: if new.high > old.high { nearest.high } else { new.high },
        }
    }
}
