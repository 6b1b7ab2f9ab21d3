//! The abstract state at one point in a function, and the transfer function of each instruction.

use cranelift_entity::EntityRef;

use super::Range;
use super::memory::{Cell, Stored, Stores};
use crate::base::undo::Undoable;
use crate::compiler::analysis::Unreachable;
use crate::ir::{
    Address, BinaryOp, Conversion, Expr, Function, Op, Operand, Region, Regions, Test, Type, Var,
};

/// A variable, by its index, or a tracked cell, by its index after the variables.
pub type Slot = usize;

/// The name of what a slot holds. Slots that are copies share one value, so a test on any of them narrows
/// them all.
#[derive(Clone, Copy, Default, PartialEq)]
struct Value(usize);

/// The value in every dead slot. Only assignments that are dead too can read it.
const DEAD: Value = Value(0);

#[derive(Clone, Copy)]
struct Definition {
    ty: Type,
    link: Option<Link>,
    exact: Option<Exact>,
}

/// Says that a value is `offset + base`, or `offset - base`. A bound on either value gives a bound on the
/// other.
#[derive(Clone, Copy)]
struct Link {
    base: Value,
    negate: bool,
    offset: i64,
}

impl Link {
    fn base_range(self, range: Range, ty: Type) -> Range {
        range.shifted(self.negate, if self.negate { self.offset } else { self.offset.wrapping_neg() }, ty)
    }
}

/// How many operations back a test narrows the operands that its value came from.
const DEEPEST: usize = 2;

/// A sum, a difference or a square that has not overflowed. A bound on the result is a bound on the operands
/// too.
#[derive(Clone, Copy)]
struct Exact {
    op: BinaryOp,
    left: Value,
    right: Value,
}

/// A state to come back to.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    slots: usize,
    ranges: usize,
}

pub struct State<'a> {
    function: &'a Function,
    regions: &'a Regions,
    cells: &'a [Cell],
    stored: &'a Stored,
    slots: Undoable<Value>,
    /// This and `definitions` are indexed by [`Value`].
    ranges: Undoable<Range>,
    definitions: Vec<Definition>,
}

impl<'a> State<'a> {
    pub fn new(function: &'a Function, regions: &'a Regions, cells: &'a [Cell], stored: &'a Stored) -> Self {
        Self {
            function,
            regions,
            cells,
            stored,
            slots: Undoable::new(),
            ranges: Undoable::new(),
            definitions: Vec::new(),
        }
    }

    /// Forgets everything, and gives each of these slots a value of its own.
    pub fn reset(&mut self, slots: impl Iterator<Item = (Slot, Range)>) {
        self.restore(Checkpoint::default());
        self.definitions.clear();
        // The first value is `DEAD`.
        self.new_value(Type::I64, Range::all(Type::I64), None);
        for (slot, range) in slots {
            self.put(slot, range);
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { slots: self.slots.checkpoint(), ranges: self.ranges.checkpoint() }
    }

    pub fn restore(&mut self, Checkpoint { slots, ranges }: Checkpoint) {
        self.slots.restore(slots);
        self.ranges.restore(ranges);
    }

    pub fn slot_type(&self, slot: Slot) -> Type {
        slot.checked_sub(self.function.vars.len())
            .map_or_else(|| self.function.vars[Var::new(slot)].ty, |cell| self.cells[cell].ty)
    }

    pub fn slot_range(&self, slot: Slot) -> Range {
        match self.slots.get(slot) {
            DEAD => Range::all(self.slot_type(slot)),
            value => self.value_range(value),
        }
    }

    pub fn range(&self, operand: Operand) -> Range {
        match operand {
            Operand::Var(var) => self.slot_range(var.index()),
            Operand::Const(value) => Range::exactly(value),
        }
    }

    /// The indices that a load or store may have. The access has been checked, so the indices are inside its
    /// region.
    pub fn indices(&self, address: Address) -> Range {
        let region = &self.regions[address.region];
        let inside = Range { low: 0, high: (region.size() as i64 / region.stride - 1).max(0) };
        self.range(address.index).shifted(false, address.offset, Type::I64).meet(inside).unwrap_or(inside)
    }

    /// The outcome of `test`, if the ranges settle it.
    pub fn decide(&self, test: Test) -> Option<bool> {
        let can_hold =
            |test: Test| self.range(test.left).assuming(test.comparison, self.range(test.right)).is_some();
        if !can_hold(test.negated()) { Some(true) } else { (!can_hold(test)).then_some(false) }
    }

    /// Narrows the ranges to the values for which `test` holds.
    pub fn assume(&mut self, test: Test) -> Result<(), Unreachable> {
        let (left, right) =
            self.range(test.left).assuming(test.comparison, self.range(test.right)).ok_or(Unreachable)?;
        self.narrow(test.left, left)?;
        self.narrow(test.right, right)
    }

    /// If `operand` is [linked](Link) to a base, the range that the base has when `operand` is in `range`.
    pub fn base_range(&self, operand: Operand, range: Range) -> Option<Range> {
        let Definition { ty, link, .. } = self.definitions[self.value(operand)?.0];
        link.map(|link| link.base_range(range, ty))
    }

    pub fn evaluate(&self, expr: Expr, ty: Type) -> Range {
        match expr {
            Expr::Copy(operand) => self.range(operand),
            Expr::Binary(op, left, right) => self.range(left).apply(op, self.range(right), ty),
            Expr::Convert(Conversion::IsNan | Conversion::IsZero, _) => Range::TRUTH,
            Expr::Convert(..) => Range::all(ty),
            Expr::Test(test) => self.decide(test).map_or(Range::TRUTH, |holds| Range::exactly(holds.into())),
            Expr::Select(test, yes, no) => {
                let arms =
                    [(test, yes), (test.negated(), no)].map(|(test, arm)| self.range_assuming(test, arm));
                arms.into_iter().flatten().reduce(Range::join).unwrap_or(Range::all(ty))
            }
            Expr::Load(address) => match self.cell_slot(address) {
                Some(slot) => self.slot_range(slot),
                None => self.stored.range(self.regions, address, self.indices(address)),
            },
        }
    }

    /// Moves the state from before `op` to after it. A check that passes narrows the ranges, just as a branch
    /// does.
    pub fn execute(&mut self, op: &Op) -> Result<(), Unreachable> {
        match *op {
            Op::Assign(var, expr) => {
                let ty = self.function.vars[var].ty;
                let is_exact = match expr {
                    Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul), left, right) => {
                        self.range(left).never_overflows(op, self.range(right), ty)
                    }
                    _ => false,
                };
                self.assign(var, expr, self.evaluate(expr, ty), is_exact);
            }
            Op::Checked { result, op, left, right, .. } => {
                let ty = self.function.vars[result].ty;
                let range = self.range(left).checked(op, self.range(right), ty).ok_or(Unreachable)?;
                if let Operand::Const(constant) = right {
                    self.narrow(left, Range::safe_operands(op, constant, ty))?;
                }
                self.assign(result, Expr::Binary(op, left, right), range, true);
            }
            Op::Check(test, _) => self.assume(test)?,
            Op::Store(address, value) => {
                let indices = self.indices(address);
                let stored = self.range(value);
                self.update_cells(address.region, |cell, old| {
                    match (cell.overlaps(indices), cell.is_whole_or_none(indices)) {
                        (false, _) => None,
                        (true, true) => Some(old.join(stored)),
                        (true, false) => Some(Range::all(cell.ty)),
                    }
                });
                if let Some(slot) = self.cell_slot(address) {
                    self.copy(slot, value);
                }
            }
            Op::Fill(ref fill) => {
                let regions = self.regions;
                self.update_cells(fill.start.region, |cell, _| {
                    let value = || fill.value_at(cell.address(), regions);
                    cell.is_touched_by(fill).then(|| value().map_or(Range::all(cell.ty), Range::exactly))
                })
            }
            Op::Call(result, ref call) => {
                if call.service.writes() {
                    for region in call.regions() {
                        self.update_cells(region, |cell, _| Some(Range::all(cell.ty)));
                    }
                }
                self.forget(result.as_slice());
            }
            Op::Invoke(_) | Op::Vector(_) => {
                for (slot, cell) in (self.function.vars.len()..).zip(self.cells) {
                    self.put(slot, Range::all(cell.ty));
                }
                self.forget(op.results());
            }
        }
        Ok(())
    }

    fn forget(&mut self, vars: &[Var]) {
        for &var in vars {
            self.put(var.index(), Range::all(self.function.vars[var].ty));
        }
    }

    /// Adds what `op` may store to `gathered`.
    pub fn gather(&self, op: &Op, gathered: &mut Stored) {
        match op {
            Op::Store(address, value) => gathered.add(Stores {
                region: address.region,
                indices: self.indices(*address),
                values: self.range(*value),
            }),
            // The zeros that follow the fill's values need no entry, since every cell starts as zero.
            Op::Fill(fill)
                if let Some(values) =
                    fill.values.iter().map(|&value| Range::exactly(value)).reduce(Range::join) =>
            {
                let low = self.indices(fill.start).low;
                gathered.add(Stores {
                    region: fill.start.region,
                    indices: Range { low, high: low + fill.values.len() as i64 - 1 },
                    values,
                });
            }
            Op::Call(_, call) if call.service.writes() => {
                let anything = Range::all(Type::I64);
                for region in call.regions() {
                    gathered.add(Stores { region, indices: anything, values: anything });
                }
            }
            Op::Invoke(_) | Op::Vector(_) => *gathered = Stored::unknown(),
            Op::Assign(..) | Op::Checked { .. } | Op::Check(..) | Op::Fill(_) | Op::Call(..) => {}
        }
    }

    /// The range of `operand` where `test` holds, or `None` if the test cannot hold.
    fn range_assuming(&self, test: Test, operand: Operand) -> Option<Range> {
        let (left, right) = self.range(test.left).assuming(test.comparison, self.range(test.right))?;
        let Some(value) = self.value(operand) else { return Some(self.range(operand)) };
        let Definition { ty, link, .. } = self.definitions[value.0];
        [(test.left, left), (test.right, right)].into_iter().try_fold(
            self.range(operand),
            |range, (tested, known)| match link {
                _ if self.value(tested) == Some(value) => range.meet(known),
                Some(link) if self.value(tested) == Some(link.base) => {
                    range.meet(known.shifted(link.negate, link.offset, ty))
                }
                _ => Some(range),
            },
        )
    }

    fn value(&self, operand: Operand) -> Option<Value> {
        Some(self.slots.get(operand.var()?.index())).filter(|&value| value != DEAD)
    }

    fn value_range(&self, value: Value) -> Range {
        let own = self.ranges.get(value.0);
        let Definition { ty, link, .. } = self.definitions[value.0];
        link.and_then(|link| own.meet(self.ranges.get(link.base.0).shifted(link.negate, link.offset, ty)))
            .unwrap_or(own)
    }

    fn narrow(&mut self, operand: Operand, range: Range) -> Result<(), Unreachable> {
        self.value(operand).map_or(Ok(()), |value| self.narrow_value(value, range, DEEPEST))
    }

    /// Narrows a value, and also the values that it was computed from, as far back as `depth` operations.
    fn narrow_value(&mut self, value: Value, range: Range, depth: usize) -> Result<(), Unreachable> {
        let range = self.value_range(value).meet(range).ok_or(Unreachable)?;
        self.ranges.set(value.0, range);
        let Definition { ty, link, exact } = self.definitions[value.0];
        if let Some(link) = link {
            self.narrow_value(link.base, link.base_range(range, ty), depth)?;
        }
        if let Some(Exact { op, left, right }) = exact
            && depth > 0
        {
            let [for_left, for_right] =
                range.operands(op, self.value_range(left), self.value_range(right)).ok_or(Unreachable)?;
            self.narrow_value(left, for_left, depth - 1)?;
            self.narrow_value(right, for_right, depth - 1)?;
        }
        Ok(())
    }

    /// Gives `var` the value of `expr`, which is in `range`. `is_exact` says that a sum, a difference or a
    /// product did not overflow.
    fn assign(&mut self, var: Var, expr: Expr, mut range: Range, is_exact: bool) {
        let exact = match expr {
            Expr::Binary(op, left, right) if is_exact => {
                self.value(left).zip(self.value(right)).map(|(left, right)| Exact { op, left, right })
            }
            _ => None,
        };
        let exact = exact.filter(|exact| exact.op != BinaryOp::Mul || exact.left == exact.right);
        let is_square = exact.is_some_and(|exact| exact.op == BinaryOp::Mul);
        if is_square {
            range.low = range.low.max(0).min(range.high);
        }
        let link = match expr {
            Expr::Copy(operand) => return self.copy(var.index(), operand),
            Expr::Load(address) if let Some(slot) = self.cell_slot(address) => {
                return self.slots.set(var.index(), self.slots.get(slot));
            }
            Expr::Binary(BinaryOp::Add, base, Operand::Const(offset)) => self.link(base, false, offset),
            Expr::Binary(BinaryOp::Sub, base, Operand::Const(offset)) => {
                self.link(base, false, offset.wrapping_neg())
            }
            Expr::Binary(BinaryOp::Sub, Operand::Const(offset), base) => self.link(base, true, offset),
            _ => None,
        };
        let value = self.new_value(self.function.vars[var].ty, range, link);
        self.definitions[value.0].exact = exact;
        self.slots.set(var.index(), value);
        if is_square {
            // If the square cannot be in its range, no run gets here, and any ranges will do.
            _ = self.narrow_value(value, range, 1);
        }
    }

    /// The link for `offset + base` or `offset - base`. Links never form chains: each leads to a value that
    /// has no link.
    fn link(&self, base: Operand, negate: bool, offset: i64) -> Option<Link> {
        let base = self.value(base)?;
        let inner = self.definitions[base.0].link.unwrap_or(Link { base, negate: false, offset: 0 });
        let offset =
            if negate { offset.wrapping_sub(inner.offset) } else { offset.wrapping_add(inner.offset) };
        Some(Link { base: inner.base, negate: negate != inner.negate, offset })
    }

    fn copy(&mut self, slot: Slot, operand: Operand) {
        match self.value(operand) {
            Some(value) => self.slots.set(slot, value),
            None => self.put(slot, self.range(operand)),
        }
    }

    fn put(&mut self, slot: Slot, range: Range) {
        let value = self.new_value(self.slot_type(slot), range, None);
        self.slots.set(slot, value);
    }

    fn new_value(&mut self, ty: Type, range: Range, link: Option<Link>) -> Value {
        let value = Value(self.definitions.len());
        self.ranges.set(value.0, range);
        self.definitions.push(Definition { ty, link, exact: None });
        value
    }

    /// The tracked cell that `address` is certain to be at.
    fn cell_slot(&self, address: Address) -> Option<Slot> {
        let index = self.range(address.index).constant()?.into();
        let address = Address { index, ..address };
        Some(self.function.vars.len() + self.cells.iter().position(|cell| cell.is_at(address))?)
    }

    /// Gives a new value to each tracked cell in `region` for which `update` has a range.
    fn update_cells(&mut self, region: Region, update: impl Fn(&Cell, Range) -> Option<Range>) {
        for (slot, cell) in
            (self.function.vars.len()..).zip(self.cells).filter(|(_, cell)| cell.region == region)
        {
            if let Some(range) = update(cell, self.slot_range(slot)) {
                self.put(slot, range);
            }
        }
    }
}
