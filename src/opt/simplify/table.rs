//! What value numbering knows: the value in each variable, and a variable that holds each value.

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::tree::Undoable;

#[derive(Clone, Copy)]
enum Holder {
    Var(Var),
    /// It was in this variable until the instruction with this index. A copy can still be put in there.
    Until(Var, Block, usize),
}

/// A point in the walk to come back to.
#[derive(Clone)]
pub struct Scope {
    marks: [usize; 3],
    cells: Vec<(Address, Operand)>,
}

pub struct Table<'f> {
    pub function: &'f mut Function,
    pub position: Position,
    /// The value in each cell that has been loaded or stored lately.
    pub cells: Vec<(Address, Operand)>,
    block: Block,
    /// The type of each value, and how it was computed.
    values: PrimaryMap<Var, (Type, Option<Expr>)>,
    in_variable: Undoable<Option<Operand>>,
    holders: Undoable<Option<Holder>>,
    /// Whether this is the last walk, which is for the machine's sake rather than for later passes.
    pub is_last: bool,
    /// Results by their expression and type. A test whose outcome is known has no type.
    known: FxHashMap<(Expr, Option<Type>), Operand>,
    known_order: Vec<(Expr, Option<Type>)>,
    /// Copies to insert at the end, each before the instruction with this index.
    rescues: Vec<(Block, usize, Op)>,
}

impl<'f> Table<'f> {
    pub fn new(function: &'f mut Function, is_last: bool) -> Self {
        Self {
            block: function.entry,
            function,
            position: NOWHERE,
            cells: Vec::new(),
            values: PrimaryMap::new(),
            in_variable: Undoable::new(),
            holders: Undoable::new(),
            is_last,
            known: FxHashMap::default(),
            known_order: Vec::new(),
            rescues: Vec::new(),
        }
    }

    pub fn scope(&self) -> Scope {
        Scope {
            marks: [self.in_variable.mark(), self.holders.mark(), self.known_order.len()],
            cells: self.cells.clone(),
        }
    }

    /// Starts to write `block`, knowing what was known at `scope`.
    pub fn enter(&mut self, block: Block, scope: Scope) {
        self.in_variable.restore(scope.marks[0]);
        self.holders.restore(scope.marks[1]);
        self.known_order.drain(scope.marks[2]..).for_each(|key| _ = self.known.remove(&key));
        (self.block, self.cells) = (block, scope.cells);
    }

    pub fn finish(mut self) {
        self.rescues.sort_by_key(|&(block, index, _)| (block, index));
        for (block, index, op) in self.rescues.into_iter().rev() {
            let insts = &mut self.function.blocks[block].insts;
            insts.insert(index, Inst { op, position: insts[index].position });
        }
    }

    /// From an operand of the program to its value.
    pub fn value_of(&mut self, operand: Operand) -> Operand {
        let Operand::Var(var) = operand else { return operand };
        self.in_variable.get(var.index()).unwrap_or_else(|| self.new_value(var, None))
    }

    /// From a value to an operand that the program can use for it here.
    pub fn holder_of(&mut self, value: Operand) -> Operand {
        let Operand::Var(number) = value else { return value };
        match self.holders.get(number.index()).expect("a value in scope has a holder") {
            Holder::Var(var) => var.into(),
            Holder::Until(var, block, index) => {
                let copy = self.function.temporary(self.values[number].0);
                self.rescues.push((block, index, Op::Assign(copy, Expr::Copy(var.into()))));
                self.holders.set(number.index(), Some(Holder::Var(copy)));
                copy.into()
            }
        }
    }

    pub fn type_of(&self, value: Operand) -> Type {
        value.var().map_or(Type::I64, |number| self.values[number].0)
    }

    pub fn definition(&self, value: Operand) -> Option<Expr> {
        self.values[value.var()?].1
    }

    pub fn assume(&mut self, test: Test) {
        for (test, outcome) in
            [(test, 1), (test.negated(), 0), (test.mirrored(), 1), (test.mirrored().negated(), 0)]
        {
            self.learn((Expr::Test(test), None), Operand::Const(outcome));
        }
    }

    pub fn outcome(&self, test: Test) -> Option<bool> {
        self.known.get(&(Expr::Test(test), None)).map(|&outcome| outcome == Operand::Const(1))
    }

    /// Writes out an operation on values.
    pub fn emit(&mut self, mut op: Op) {
        op.rewrite_operands(&mut |operand| *operand = self.holder_of(*operand));
        self.function.blocks[self.block].insts.push(Inst { op, position: self.position });
    }

    /// Writes out `var = expr`, as a copy if the value is already known, and returns the value.
    pub fn assign(&mut self, var: Var, expr: Expr) -> Operand {
        let Some(value) = self.look_up(expr, self.function.vars[var].ty) else {
            return self.define(Op::Assign(var, expr), Some(expr));
        };
        if self.in_variable.get(var.index()) != Some(value) {
            self.emit(Op::Assign(var, Expr::Copy(value)));
            self.overwrite(var, value);
        }
        value
    }

    /// Computes `expr` into a new temporary, if it has to.
    pub fn compute(&mut self, ty: Type, expr: Expr) -> Operand {
        self.look_up(expr, ty).unwrap_or_else(|| {
            let var = self.function.temporary(ty);
            self.assign(var, expr)
        })
    }

    /// Writes out an operation whose result is a new value, equal to `expr` if that is given.
    pub fn define(&mut self, op: Op, expr: Option<Expr>) -> Operand {
        let result = op.result();
        self.emit(op);
        let Some(var) = result else { return Operand::Const(0) };
        self.overwrite(var, Operand::Const(0));
        let value = self.new_value(var, expr);
        expr.into_iter().for_each(|expr| self.learn((expr, Some(self.function.vars[var].ty)), value));
        value
    }

    pub fn look_up(&self, expr: Expr, ty: Type) -> Option<Operand> {
        if let Expr::Copy(value) = expr { Some(value) } else { self.known.get(&(expr, Some(ty))).copied() }
    }

    fn learn(&mut self, key: (Expr, Option<Type>), value: Operand) {
        if let std::collections::hash_map::Entry::Vacant(entry) = self.known.entry(key) {
            entry.insert(value);
            self.known_order.push(key);
        }
    }

    fn new_value(&mut self, var: Var, definition: Option<Expr>) -> Operand {
        let number = self.values.push((self.function.vars[var].ty, definition));
        self.in_variable.set(var.index(), Some(number.into()));
        self.holders.set(number.index(), Some(Holder::Var(var)));
        number.into()
    }

    /// Notes that the instruction just written has put `value` in `var`.
    fn overwrite(&mut self, var: Var, value: Operand) {
        if let Some(Operand::Var(old)) = self.in_variable.get(var.index())
            && matches!(self.holders.get(old.index()), Some(Holder::Var(holder)) if holder == var)
        {
            let index = self.function.blocks[self.block].insts.len() - 1;
            self.holders.set(old.index(), Some(Holder::Until(var, self.block, index)));
        }
        self.in_variable.set(var.index(), Some(value));
    }
}
