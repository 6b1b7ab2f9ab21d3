//! Numbers the values in one round of a loop, to find those that stay the same and those that move in even steps.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::{Definitions, Linear, Number, Value};
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

const MOST_BLOCKS: usize = 24;

/// The warm innermost loops that have one way round, from their last block. What holds at its end holds for the next round.
pub fn simple_loops(function: &Function, graph: &Graph) -> Vec<Loop> {
    let mut loops = graph.loops();
    loops.retain(|found| {
        found.innermost && found.blocks.len() <= MOST_BLOCKS && !function.blocks[found.header].cold
    });
    loops.retain(|found| graph.latches(found.header).eq(found.blocks.last().copied()));
    loops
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

/// An instruction of the loop.
pub struct Site {
    pub block: Block,
    pub index: usize,
    pub op: Op<Number>,
    /// Only for arithmetic.
    pub result: Option<Value>,
}

/// The values of one round.
#[derive(Default)]
pub struct Round {
    definitions: PrimaryMap<Number, Definition>,
    starts: FxHashMap<Var, Number>,
    known: FxHashMap<(Expr<Number>, Type), Number>,
    /// The variables that the loop assigns, with their values at its end.
    at_end: Held,
    pub sites: Vec<Site>,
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
    pub fn of(function: &Function, graph: &Graph, found: &Loop) -> Self {
        let insts = || found.blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        let assigned: FxHashSet<Var> = insts().flat_map(|inst| inst.op.results()).copied().collect();
        let mut round = Self::default();
        for inst in insts() {
            inst.op.visit_uses(|var| round.declare(function, var, !assigned.contains(&var)));
        }
        for &block in &found.blocks {
            function.blocks[block]
                .terminator
                .visit_uses(|var| round.declare(function, var, !assigned.contains(&var)));
        }
        let mut ends: Vec<Held> = Vec::new();
        for &block in &found.blocks {
            let predecessors = if block == found.header { &[] } else { graph.predecessors(block) };
            let paths: Vec<&Held> =
                predecessors.iter().filter_map(|&from| ends.get(found.index_of(graph, from)?)).collect();
            let mut held = round.join(function, &paths);
            for (index, inst) in function.blocks[block].insts.iter().enumerate() {
                let op = inst.op.clone().map(&mut |operand| round.value_in(&held, operand));
                let result = round.pass(function, &op, &mut held);
                round.sites.push(Site { block, index, op, result });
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

    fn value_in(&self, held: &Held, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => held.get(&var).copied().unwrap_or_else(|| Operand::Var(self.starts[&var])),
            Operand::Const(constant) => Operand::Const(constant),
        }
    }

    /// The value of an operand of the loop's last terminator.
    pub fn at_end(&self, operand: Operand) -> Value {
        self.value_in(&self.at_end, operand)
    }

    /// Moves past `op`, and returns its result if it is arithmetic.
    fn pass(&mut self, function: &Function, op: &Op<Number>, held: &mut Held) -> Option<Value> {
        match *op {
            Op::Assign(var, Expr::Copy(value)) => _ = held.insert(var, value),
            Op::Assign(var, expr @ Expr::Binary(operator, left, right)) if !operator.is_division() => {
                let (ty, is_invariant) =
                    (function.vars[var].ty, self.is_invariant(left) && self.is_invariant(right));
                let definition = Definition { ty, source: Source::Computed(expr), is_invariant };
                let number =
                    *self.known.entry((expr, ty)).or_insert_with(|| self.definitions.push(definition));
                held.insert(var, Operand::Var(number));
                return Some(Operand::Var(number));
            }
            _ => held.extend(op.results().iter().map(|&var| (var, self.unknown(function.vars[var].ty)))),
        }
        None
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        value.var().is_none_or(|number| self.definitions[number].is_invariant)
    }

    /// What a round adds to `value`, if that is a constant.
    pub fn step(&self, value: Value) -> Option<i64> {
        let (terms, mut step) = (Linear::of(self, value).terms, 0_i64);
        for (number, factor) in
            terms.into_iter().flatten().filter(|&(number, _)| !self.definitions[number].is_invariant)
        {
            let Source::Start(var) = self.definitions[number].source else { return None };
            let [start, end] =
                [Operand::Var(number), *self.at_end.get(&var)?].map(|value| Linear::of(self, value));
            step =
                step.wrapping_add((start.terms == end.terms).then_some(end.constant)?.wrapping_mul(factor));
        }
        Some(self.type_of(value).wrap(step))
    }

    /// Adds to `ops` what works out `value` as it is in the first round. It must have a [`Round::step`].
    pub fn first_value(&self, function: &mut Function, value: Value, ops: &mut Vec<Op>) -> Operand {
        let wanted = match value {
            Operand::Var(number) => number,
            Operand::Const(constant) => return constant.into(),
        };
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
