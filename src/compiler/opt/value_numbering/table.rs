//! What value numbering knows: the value in each variable, and a variable that holds each value.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use crate::base::undo::Undoable;
use crate::compiler::analysis::affine::{Affine, Definitions, Number, Terms, Value};
use crate::ir::{Block, Expr, Fill, Function, Inst, NOWHERE, Op, Operand, Position, Region, Test, Type, Var};

struct Definition {
    ty: Type,
    /// How the value was computed. `None` for a value that came from elsewhere: a join, memory or a service.
    expr: Option<Expr<Number>>,
    position: Position,
}

#[derive(Clone, Copy)]
enum Holder {
    Var(Var),
    /// The variable held the value until this instruction. If the value is needed again, a copy is inserted
    /// before that instruction.
    Lost(Var, Spot),
}

/// An instruction that has been written, or the terminator after a block's last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spot {
    block: Block,
    index: usize,
}

/// A key of the hash table: something that may have been worked out already.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Result(Expr<Number>, Type),
    /// Whether a test holds. The answer is 1 or 0.
    Outcome(Test<Number>),
    /// The first index with these terms that a load or a store has used.
    Anchor(Region, Terms),
}

/// A cell that has been loaded or stored lately.
#[derive(Clone, Copy, PartialEq)]
pub struct KnownCell {
    pub region: Region,
    /// The address's index plus its offset.
    pub index: Affine,
    pub value: Value,
}

/// What was known at one point in the walk, so that the table can be put back to it.
#[derive(Clone)]
pub struct Scope {
    in_variable: usize,
    holders: usize,
    answers: usize,
    cells: Vec<KnownCell>,
    fill: Option<Fill>,
}

/// What is known on one edge into a join.
pub struct Arrival {
    /// The variables that have changed since the join's dominator.
    changes: BTreeMap<Var, Option<Value>>,
    cells: Vec<KnownCell>,
    fill: Option<Fill>,
}

pub struct Table<'f> {
    pub function: &'f mut Function,
    /// Where instructions are being written, and for which source instruction.
    block: Block,
    pub position: Position,
    pub cells: Vec<KnownCell>,
    /// The latest fill, if nothing has changed its region since.
    pub fill: Option<Fill>,
    definitions: PrimaryMap<Number, Definition>,
    /// The value in each variable, and a variable that holds each value.
    in_variable: Undoable<Option<Value>>,
    holders: Undoable<Option<Holder>>,
    answers: FxHashMap<Question, Value>,
    /// The keys of `answers`, oldest first, so that they can be forgotten again.
    answered: Vec<Question>,
    /// The copies that save lost values. They are inserted last, since inserting one moves the instructions
    /// after it.
    rescues: Vec<(Spot, Op)>,
}

impl<'f> Table<'f> {
    pub fn new(function: &'f mut Function) -> Self {
        Self {
            block: function.entry,
            function,
            position: NOWHERE,
            cells: Vec::new(),
            fill: None,
            definitions: PrimaryMap::new(),
            in_variable: Undoable::new(),
            holders: Undoable::new(),
            answers: FxHashMap::default(),
            answered: Vec::new(),
            rescues: Vec::new(),
        }
    }

    pub fn scope(&self) -> Scope {
        Scope {
            in_variable: self.in_variable.checkpoint(),
            holders: self.holders.checkpoint(),
            answers: self.answered.len(),
            cells: self.cells.clone(),
            fill: self.fill.clone(),
        }
    }

    /// Starts to write `block`, knowing what was known at `scope`.
    pub fn enter(&mut self, block: Block, scope: &Scope) {
        self.in_variable.restore(scope.in_variable);
        self.holders.restore(scope.holders);
        for question in self.answered.drain(scope.answers..) {
            self.answers.remove(&question);
        }
        self.block = block;
        self.cells = scope.cells.clone();
        self.fill = scope.fill.clone();
    }

    /// What an edge from here brings to a join, whose dominator ended at `scope`.
    pub fn arrival(&self, scope: &Scope) -> Arrival {
        let changes = self
            .in_variable
            .changed_since(scope.in_variable)
            .map(|index| (Var::new(index), self.in_variable.get(index)));
        Arrival { changes: changes.collect(), cells: self.cells.clone(), fill: self.fill.clone() }
    }

    /// Of what was known at the end of the dominator `parent`, keeps only what all of `arrivals` agree on.
    pub fn join(&mut self, parent: Block, arrivals: &[Arrival]) {
        self.cells.retain(|cell| arrivals.iter().all(|arrival| arrival.cells.contains(cell)));
        self.fill.take_if(|fill| arrivals.iter().any(|arrival| arrival.fill.as_ref() != Some(fill)));
        let mut changed: Vec<Var> =
            arrivals.iter().flat_map(|arrival| arrival.changes.keys()).copied().collect();
        changed.sort_unstable();
        changed.dedup();
        let end_of_parent = Spot { block: parent, index: self.function.blocks[parent].insts.len() };
        for var in changed {
            let old = self.in_variable.get(var.index());
            let ty = self.function.vars[var].ty;
            let mut brought = arrivals
                .iter()
                .map(|arrival| self.in_known_terms(arrival.changes.get(&var).copied().unwrap_or(old)?));
            let agreed = brought.next().flatten().filter(|&first| brought.all(|other| other == Some(first)));
            let known = agreed.and_then(|expr| self.look_up(expr, ty));
            if known != old {
                self.lose(var, end_of_parent);
            }
            self.in_variable.set(var.index(), known);
            if let (Some(expr), None) = (agreed, known) {
                let value = self.new_value(var, Some(expr));
                self.learn(Question::Result(expr, ty), value);
            }
        }
    }

    /// A value from another path, as itself or as one operation on values that are in scope here.
    fn in_known_terms(&self, value: Value) -> Option<Expr<Number>> {
        let is_in_scope =
            |value: Value| value.var().is_none_or(|number| self.holders.get(number.index()).is_some());
        match self.definition(value) {
            _ if is_in_scope(value) => Some(Expr::Copy(value)),
            Some(expr @ Expr::Binary(_, left, right)) if is_in_scope(left) && is_in_scope(right) => {
                Some(expr)
            }
            _ => None,
        }
    }

    /// Forgets the contents of the regions for which `has_changed` is true.
    pub fn forget(&mut self, has_changed: impl Fn(Region) -> bool) {
        self.cells.retain(|cell| !has_changed(cell.region));
        self.fill.take_if(|fill| has_changed(fill.start.region));
    }

    pub fn finish(mut self) {
        self.rescues.sort_by_key(|&(spot, _)| spot);
        for (Spot { block, index }, op) in self.rescues.into_iter().rev() {
            let data = &mut self.function.blocks[block];
            let position = data.insts.get(index).map_or(data.position, |inst| inst.position);
            data.insts.insert(index, Inst { op, position });
        }
    }

    /// From an operand of the program to its value.
    pub fn value_of(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(value) => Operand::Const(value),
            Operand::Var(var) => {
                self.in_variable.get(var.index()).unwrap_or_else(|| self.new_value(var, None))
            }
        }
    }

    /// From a value to an operand that the program can use for it here.
    pub fn holder_of(&mut self, value: Value) -> Operand {
        let number = match value {
            Operand::Const(value) => return Operand::Const(value),
            Operand::Var(number) => number,
        };
        match self.holders.get(number.index()).expect("a value in scope has a holder") {
            Holder::Var(var) => var.into(),
            Holder::Lost(var, spot) => {
                let copy = self.function.temporary(self.definitions[number].ty);
                self.rescues.push((spot, Op::Assign(copy, Expr::Copy(var.into()))));
                self.holders.set(number.index(), Some(Holder::Var(copy)));
                copy.into()
            }
        }
    }

    /// Notes that `test` holds from here on, however it is written.
    pub fn assume(&mut self, test: Test<Number>) {
        for test in [test, test.mirrored()] {
            self.learn(Question::Outcome(test), Operand::Const(1));
            self.learn(Question::Outcome(test.negated()), Operand::Const(0));
        }
    }

    pub fn outcome(&self, test: Test<Number>) -> Option<bool> {
        self.answers.get(&Question::Outcome(test)).map(|&outcome| outcome == Operand::Const(1))
    }

    /// The first index in `region` that had these terms. If there has been none, that is `index` itself.
    pub fn anchor(&mut self, region: Region, terms: Terms, index: Value) -> Value {
        self.learn(Question::Anchor(region, terms), index);
        self.answers[&Question::Anchor(region, terms)]
    }

    /// Writes out an operation on values.
    pub fn emit(&mut self, op: Op<Number>) {
        let op = op.map(&mut |value| self.holder_of(value));
        self.function.blocks[self.block].insts.push(Inst { op, position: self.position });
    }

    /// Writes out `var = expr`, as a copy if the value is already known, and returns the value.
    pub fn assign(&mut self, var: Var, expr: Expr<Number>) -> Value {
        let Some(value) = self.look_up(expr, self.function.vars[var].ty) else {
            return self.define(var, Op::Assign(var, expr), Some(expr));
        };
        if self.in_variable.get(var.index()) != Some(value) {
            self.emit(Op::Assign(var, Expr::Copy(value)));
            self.note_overwritten(var);
            self.in_variable.set(var.index(), Some(value));
        }
        value
    }

    /// Computes `expr` into a new temporary, if it has to.
    pub fn compute(&mut self, ty: Type, expr: Expr<Number>) -> Value {
        self.look_up(expr, ty).unwrap_or_else(|| {
            let var = self.function.temporary(ty);
            self.assign(var, expr)
        })
    }

    /// As [`Table::compute`], for an expression that does the work of the source instruction that computed `replaced`.
    pub fn compute_in_place_of(&mut self, replaced: Value, expr: Expr<Number>) -> Value {
        let own = self.position;
        self.position = replaced.var().map_or(own, |number| self.definitions[number].position);
        let value = self.compute(self.type_of(replaced), expr);
        self.position = own;
        value
    }

    /// Writes out an operation that puts a new value in `result`, equal to `expr` if that is given.
    pub fn define(&mut self, result: Var, op: Op<Number>, expr: Option<Expr<Number>>) -> Value {
        self.emit(op);
        self.receive(result, expr)
    }

    /// Notes that the instruction just written has put a new value in `result`.
    pub fn receive(&mut self, result: Var, expr: Option<Expr<Number>>) -> Value {
        self.note_overwritten(result);
        let value = self.new_value(result, expr);
        if let Some(expr) = expr {
            self.learn(Question::Result(expr, self.function.vars[result].ty), value);
        }
        value
    }

    pub fn look_up(&self, expr: Expr<Number>, ty: Type) -> Option<Value> {
        if let Expr::Copy(value) = expr {
            Some(value)
        } else {
            self.answers.get(&Question::Result(expr, ty)).copied()
        }
    }

    fn learn(&mut self, question: Question, answer: Value) {
        if let Entry::Vacant(entry) = self.answers.entry(question) {
            entry.insert(answer);
            self.answered.push(question);
        }
    }

    fn new_value(&mut self, var: Var, expr: Option<Expr<Number>>) -> Value {
        let number = self.definitions.push(Definition {
            ty: self.function.vars[var].ty,
            expr,
            position: self.position,
        });
        self.in_variable.set(var.index(), Some(Operand::Var(number)));
        self.holders.set(number.index(), Some(Holder::Var(var)));
        Operand::Var(number)
    }

    /// Notes that the instruction just written has replaced what was in `var`.
    fn note_overwritten(&mut self, var: Var) {
        self.lose(var, Spot { block: self.block, index: self.function.blocks[self.block].insts.len() - 1 });
    }

    /// Notes that `var` has its value only until `spot`.
    fn lose(&mut self, var: Var, spot: Spot) {
        if let Some(Operand::Var(old)) = self.in_variable.get(var.index())
            && matches!(self.holders.get(old.index()), Some(Holder::Var(holder)) if holder == var)
        {
            self.holders.set(old.index(), Some(Holder::Lost(var, spot)));
        }
    }
}

impl Definitions for Table<'_> {
    fn type_of(&self, value: Value) -> Type {
        value.var().map_or(Type::I64, |number| self.definitions[number].ty)
    }

    fn definition(&self, value: Value) -> Option<Expr<Number>> {
        self.definitions[value.var()?].expr
    }
}
