//! Symbolic evaluation: follows code that has no cycle, and gives each value in terms of those at its start.
//!
//! After `%1 = add i, 1` and `i = %1`, both variables hold "what `i` held at the start, plus 1". The analysis of
//! [loops](super::loops) does this for one iteration, and several passes for one block or path.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::affine::{Affine, Definitions, Number, Value};
use crate::ir::{BlockData, Expr, Op, Operand, Type, Var, Variables};

/// Where a numbered value comes from.
#[derive(Clone, Copy)]
pub enum Source {
    /// The value is what this variable held at the start.
    Start(Var),
    /// Arithmetic that cannot fail, on values with lower numbers.
    Computed(Expr<Number>),
    /// Anything else: a load, a call, a division, or a join of paths that disagree.
    Unknown,
}

/// The value of each variable that has been assigned since the start.
pub type Assigned = BTreeMap<Var, Value>;

/// What `var` held at the start, plus a constant.
#[derive(Clone, Copy)]
pub struct Displaced {
    pub var: Var,
    pub offset: i64,
}

#[derive(Default)]
pub struct Symbolic {
    sources: PrimaryMap<Number, (Source, Type)>,
    starts: FxHashMap<Var, Number>,
    computed: FxHashMap<(Expr<Number>, Type), Number>,
    pub assigned: Assigned,
}

impl Definitions for Symbolic {
    fn type_of(&self, value: Value) -> Type {
        value.var().map_or(Type::I64, |number| self.sources[number].1)
    }

    fn definition(&self, value: Value) -> Option<Expr<Number>> {
        if let Source::Computed(expr) = self.source(value.var()?) { Some(expr) } else { None }
    }
}

impl Symbolic {
    /// The values at the end of a block, in terms of those at its start.
    pub fn after(vars: &Variables, block: &BlockData) -> Self {
        let mut state = Self::default();
        for inst in &block.insts {
            state.execute(vars, &inst.op);
        }
        state
    }

    pub fn source(&self, number: Number) -> Source {
        self.sources[number].0
    }

    /// The source of every value, in the order of their numbers.
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.sources.values().map(|&(source, _)| source)
    }

    /// What `var` held at the start, if anything has read that.
    pub fn start(&self, var: Var) -> Option<Value> {
        self.starts.get(&var).copied().map(Operand::Var)
    }

    /// The value that `operand` has now.
    pub fn value(&mut self, vars: &Variables, operand: Operand) -> Value {
        match operand {
            Operand::Const(constant) => Operand::Const(constant),
            Operand::Var(var) if let Some(&value) = self.assigned.get(&var) => value,
            Operand::Var(var) => Operand::Var(
                *self
                    .starts
                    .entry(var)
                    .or_insert_with(|| self.sources.push((Source::Start(var), vars[var].ty))),
            ),
        }
    }

    /// Moves past `op`, and returns it as an operation on values.
    pub fn execute(&mut self, vars: &Variables, op: &Op) -> Op<Number> {
        let op = op.clone().map(&mut |operand| self.value(vars, operand));
        for &result in op.results() {
            let ty = vars[result].ty;
            let value = match op {
                Op::Assign(_, Expr::Copy(value)) => value,
                Op::Assign(_, expr @ Expr::Binary(operator, ..)) if !operator.is_division() => Operand::Var(
                    *self
                        .computed
                        .entry((expr, ty))
                        .or_insert_with(|| self.sources.push((Source::Computed(expr), ty))),
                ),
                _ => self.unknown(ty),
            };
            self.assigned.insert(result, value);
        }
        op
    }

    /// Goes on from the join of `paths`. A variable keeps its value only if all the paths agree on it.
    pub fn join(&mut self, vars: &Variables, paths: &[&Assigned]) {
        self.assigned.clear();
        for (&var, &value) in paths.iter().copied().flatten() {
            let is_agreed = paths.iter().all(|path| path.get(&var) == Some(&value));
            let joined = if is_agreed { value } else { self.unknown(vars[var].ty) };
            self.assigned.insert(var, joined);
        }
    }

    fn unknown(&mut self, ty: Type) -> Value {
        Operand::Var(self.sources.push((Source::Unknown, ty)))
    }

    /// `value` as what one variable held at the start, plus a constant. `None` if it has no such form.
    pub fn displaced(&self, value: Value) -> Option<Displaced> {
        match Affine::of(self, value) {
            Affine { terms: [Some((number, 1)), None, ..], constant }
                if let Source::Start(var) = self.source(number) =>
            {
                Some(Displaced { var, offset: constant })
            }
            _ => None,
        }
    }

    /// As [`Symbolic::displaced`], for the value that `var` has now.
    pub fn displaced_variable(&self, var: Var) -> Option<Displaced> {
        self.assigned.get(&var).map_or(Some(Displaced { var, offset: 0 }), |&value| self.displaced(value))
    }

    /// What has been added to `var` since the start, if that is a constant.
    pub fn change(&self, var: Var) -> Option<i64> {
        self.displaced_variable(var).filter(|now| now.var == var).map(|now| now.offset)
    }

    /// The value that `var` has now, if that is a constant.
    pub fn constant(&self, var: Var) -> Option<i64> {
        let sum = Affine::of(self, *self.assigned.get(&var)?);
        sum.terms[0].is_none().then_some(sum.constant)
    }
}
