//! Gives an index that follows a loop's counter a variable of its own, which a round only has to add to.
//!
//! ```text
//!                                         p = 5000 - 4 * (i * n + j)
//! block1:                             block1:
//!     a = mul i, n                        x = memory[p]
//!     a = add a, j                        j = add j, 1
//!     a = shift_left a, 2        =>       p = add p, -4
//!     a = sub 5000, a
//!     x = memory[a]
//!     j = add j, 1
//! ```
//!
//! This is strength reduction. Indices that are a constant apart share a variable.
//!
//! **Sound** because sums and products wrap, so the new variable equals the index whatever overflows on the way. What
//! moves in front of the loop is arithmetic that cannot fail.
//!
//! **Cost:** the variables that a loop assigns, for each of its blocks.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::{Definitions, Linear, Number, Terms, Value};
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

const MOST_BLOCKS: usize = 24;
/// Each takes one of the processor's registers.
const MOST_NEW_VARIABLES: usize = 4;

pub fn reduce_indices(function: &mut Function) {
    let graph = Graph::of(function);
    for found in graph.loops().iter().filter(|found| found.innermost && found.blocks.len() <= MOST_BLOCKS) {
        // With one way round, from the last block, what holds at that block's end holds for the next round.
        if graph.latches(found.header).eq(found.blocks.last().copied()) {
            let round = Round::of(function, &graph, found);
            round.rewrite(function, &graph, found);
        }
    }
}

#[derive(Clone, Copy)]
enum Source {
    /// What the variable holds at the top of a round.
    Start(Var),
    Computed(Expr<Number>),
    Unknown,
}

struct Definition {
    ty: Type,
    source: Source,
    /// Whether it is the same in every round, and can be worked out before the first.
    is_invariant: bool,
}

/// An instruction that computes a value.
struct Site {
    block: Block,
    index: usize,
    value: Number,
}

/// The values of one round.
#[derive(Default)]
struct Round {
    definitions: PrimaryMap<Number, Definition>,
    starts: FxHashMap<Var, Number>,
    known: FxHashMap<(Expr<Number>, Type), Number>,
    /// The variables that the loop assigns, with their values at its end.
    at_end: Held,
    sites: Vec<Site>,
    /// The values that loads and stores use, in order.
    indices: Vec<Number>,
}

/// The values of the variables that have been assigned since the top of the round.
type Held = BTreeMap<Var, Value>;

impl Definitions for Round {
    fn type_of(&self, value: Value) -> Type {
        value.var().map_or(Type::I64, |number| self.definitions[number].ty)
    }

    fn definition(&self, value: Value) -> Option<Expr<Number>> {
        if let Source::Computed(expr) = self.definitions[value.var()?].source { Some(expr) } else { None }
    }
}

impl Round {
    fn of(function: &Function, graph: &Graph, found: &Loop) -> Self {
        let insts = || found.blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        let assigned: FxHashSet<Var> = insts().flat_map(|inst| inst.op.results()).copied().collect();
        let mut round = Self::default();
        for inst in insts() {
            inst.op.visit_uses(|var| round.declare(function, var, !assigned.contains(&var)));
        }
        let mut ends: Vec<Held> = Vec::new();
        for &block in &found.blocks {
            let predecessors = if block == found.header { &[] } else { graph.predecessors(block) };
            let paths: Vec<&Held> =
                predecessors.iter().filter_map(|&from| ends.get(found.index_of(graph, from)?)).collect();
            let mut held = round.join(function, &paths);
            for (index, inst) in function.blocks[block].insts.iter().enumerate() {
                if let Some(value) = round.pass(function, &inst.op, &mut held) {
                    round.sites.push(Site { block, index, value });
                }
            }
            ends.push(held);
        }
        round.at_end = ends.pop().unwrap_or_default();
        round
    }

    fn declare(&mut self, function: &Function, var: Var, is_invariant: bool) {
        let start = Definition { ty: function.vars[var].ty, source: Source::Start(var), is_invariant };
        self.starts.entry(var).or_insert_with(|| self.definitions.push(start));
    }

    fn unknown(&mut self, ty: Type) -> Value {
        Operand::Var(self.definitions.push(Definition { ty, source: Source::Unknown, is_invariant: false }))
    }

    fn join(&mut self, function: &Function, paths: &[&Held]) -> Held {
        let mut joined = Held::new();
        for (&var, &value) in paths.iter().copied().flatten() {
            let is_agreed = paths.iter().all(|path| path.get(&var) == Some(&value));
            joined.insert(var, if is_agreed { value } else { self.unknown(function.vars[var].ty) });
        }
        joined
    }

    /// Moves past `op`, and returns its result if it is arithmetic.
    fn pass(&mut self, function: &Function, op: &Op, held: &mut Held) -> Option<Number> {
        let op = op.clone().map(&mut |operand| match operand {
            Operand::Var(var) => held.get(&var).copied().unwrap_or_else(|| Operand::Var(self.starts[&var])),
            Operand::Const(constant) => Operand::Const(constant),
        });
        self.indices.extend(op.address().and_then(|address| address.index.var()));
        match op {
            Op::Assign(var, Expr::Copy(value)) => _ = held.insert(var, value),
            Op::Assign(var, expr @ Expr::Binary(operator, left, right)) if !operator.is_division() => {
                let (ty, is_invariant) =
                    (function.vars[var].ty, self.is_invariant(left) && self.is_invariant(right));
                let definition = Definition { ty, source: Source::Computed(expr), is_invariant };
                let number =
                    *self.known.entry((expr, ty)).or_insert_with(|| self.definitions.push(definition));
                held.insert(var, Operand::Var(number));
                return Some(number);
            }
            _ => held.extend(op.results().iter().map(|&var| (var, self.unknown(function.vars[var].ty)))),
        }
        None
    }

    fn is_invariant(&self, value: Value) -> bool {
        value.var().is_none_or(|number| self.definitions[number].is_invariant)
    }

    /// What a round adds to a sum with these terms, if that is a constant.
    fn step(&self, terms: Terms) -> Option<i64> {
        let mut step = 0_i64;
        for (number, factor) in
            terms.into_iter().flatten().filter(|&(number, _)| !self.definitions[number].is_invariant)
        {
            let Source::Start(var) = self.definitions[number].source else { return None };
            let [start, end] =
                [Operand::Var(number), *self.at_end.get(&var)?].map(|value| Linear::of(self, value));
            step =
                step.wrapping_add((start.terms == end.terms).then_some(end.constant)?.wrapping_mul(factor));
        }
        Some(step)
    }

    /// How many operations a round spends on `value`.
    fn cost(&self, value: Value, most: usize) -> usize {
        match self.definition(value) {
            Some(Expr::Binary(_, left, right)) if most > 0 && !self.is_invariant(value) => {
                1 + self.cost(left, most - 1) + self.cost(right, most - 1)
            }
            _ => 0,
        }
    }

    fn rewrite(&self, function: &mut Function, graph: &Graph, found: &Loop) {
        let (position, latch) =
            (function.blocks[found.header].position, found.blocks[found.blocks.len() - 1]);
        let (mut before, mut reduced) = (Vec::new(), Vec::new());
        for &index in &self.indices {
            let (sum, ty) = (Linear::of(self, Operand::Var(index)), self.definitions[index].ty);
            // A counter plus a constant is as cheap as an index can be, however it is written.
            let is_cheap =
                self.cost(Operand::Var(index), 2) < 2 || matches!(sum.terms, [Some((_, 1)), None, ..]);
            let Some(step) = self.step(sum.terms).map(|step| ty.wrap(step)).filter(|&step| step != 0) else {
                continue;
            };
            if is_cheap || reduced.contains(&sum.terms) || reduced.len() == MOST_NEW_VARIABLES {
                continue;
            }
            reduced.push(sum.terms);
            let (var, first) = (function.temporary(ty), self.first_value(function, index, &mut before));
            before.push(Op::Assign(var, Expr::Copy(first)));
            let plus = |constant: i64| Expr::Binary(BinaryOp::Add, var.into(), ty.wrap(constant).into());
            for site in &self.sites {
                let other = Linear::of(self, Operand::Var(site.value));
                if let Op::Assign(_, expr) = &mut function.blocks[site.block].insts[site.index].op
                    && other.terms == sum.terms
                {
                    *expr = plus(other.constant.wrapping_sub(sum.constant));
                }
            }
            function.blocks[latch].insts.push(Inst { op: Op::Assign(var, plus(step)), position });
        }
        if !before.is_empty() {
            let insts = before.into_iter().map(|op| Inst { op, position }).collect();
            function.enter_through(
                graph,
                found.header,
                BlockData { insts, ..BlockData::new(Terminator::Jump(found.header), position) },
            );
        }
    }

    /// Adds to `ops` what works out `wanted` as it is in the first round.
    fn first_value(&self, function: &mut Function, wanted: Number, ops: &mut Vec<Op>) -> Operand {
        let mut done = FxHashMap::<Number, Operand>::default();
        // Operands have lower numbers than their results.
        let mut needed = FxHashSet::from_iter([wanted]);
        for number in self.definitions.keys().rev() {
            if let (true, Some(Expr::Binary(_, left, right))) =
                (needed.contains(&number), self.definition(Operand::Var(number)))
            {
                needed.extend(left.var().into_iter().chain(right.var()));
            }
        }
        for (number, definition) in self.definitions.iter().filter(|(number, _)| needed.contains(number)) {
            let var = match definition.source {
                Source::Start(var) => var,
                Source::Computed(expr) => {
                    let var = function.temporary(definition.ty);
                    ops.push(Op::Assign(var, expr).map(&mut |operand| match operand {
                        Operand::Var(number) => done[&number],
                        Operand::Const(constant) => constant.into(),
                    }));
                    var
                }
                Source::Unknown => unreachable!("`step` has found every term to be known"),
            };
            done.insert(number, var.into());
        }
        done[&wanted]
    }
}
