//! Value numbering: propagates copies and constants, reuses results and loads, drops repeated checks, and
//! applies the rules in [`algebra`].
//!
//! ```text
//! r2 = r1                              r2 = r1
//! r2 = r2 < 10                    =>   r2 = r1 < 10                     (now dead)
//! branch r2 == 1, block1, block2       branch r1 < 10, block1, block2
//! ```
//!
//! Each value gets a [`Number`]. An instruction is turned into one on numbers, simplified, and turned back into one
//! on whichever variables hold those numbers now.
//!
//! **Sound** because it works on one tree of blocks at a time. A block in a tree has one way in, so whatever was
//! computed, stored or tested on the way down still holds. At a join it knows nothing.
//!
//! **Cost:** linear, with a few look-ups in a hash table for each instruction.

mod algebra;
mod table;

use crate::ir::graph::Graph;
use crate::ir::*;
use table::{KnownCell, Number, Scope, Table, Value};

/// The most cells whose contents are remembered at once.
const REMEMBERED_CELLS: usize = 24;

pub fn number_values(function: &mut Function, regions: &Regions) {
    walk(Table::new(function, false), regions);
}

/// Works a remainder out from its quotient where both are wanted, since a division is slow.
///
/// ```text
/// r1 = div r0, r3        r1 = div r0, r3
/// r2 = rem r0, r3   =>   %4 = mul r1, r3
///                        r2 = sub r0, %4
/// ```
///
/// It is value numbering with one rule turned round, so it is sound and costs as that does.
pub fn share_quotients(function: &mut Function, regions: &Regions) {
    let has = |wanted: [BinaryOp; 3]| {
        function
            .insts()
            .any(|inst| matches!(inst.op, Op::Assign(_, Expr::Binary(op, ..)) if wanted.contains(&op)))
    };
    if has([BinaryOp::Div, BinaryOp::UnsignedDiv, BinaryOp::NarrowDiv])
        && has([BinaryOp::Rem, BinaryOp::UnsignedRem, BinaryOp::NarrowRem])
    {
        walk(Table::new(function, true), regions);
    }
}

/// A block that is still to be rewritten.
struct Visit {
    block: Block,
    scope: Scope,
    /// A test that holds on the edge to it.
    holds: Option<Test<Number>>,
}

fn walk(mut table: Table<'_>, regions: &Regions) {
    let graph = Graph::of(table.function);
    let knowing_nothing = table.scope();
    for &root in graph.order.iter().filter(|&&block| graph.is_root(block)) {
        let mut pending = vec![Visit { block: root, scope: knowing_nothing.clone(), holds: None }];
        while let Some(Visit { block, scope, holds }) = pending.pop() {
            table.enter(block, scope);
            if let Some(test) = holds {
                table.assume(test);
            }
            let test = Rewriter { table: &mut table, regions }.block(block);
            for (index, successor) in table.function.blocks[block].terminator.successors().enumerate() {
                if !graph.is_root(successor) {
                    let holds = test.map(|test| if index == 0 { test } else { test.negated() });
                    pending.push(Visit { block: successor, scope: table.scope(), holds });
                }
            }
        }
    }
    table.finish();
}

/// An operation fails whenever it is reached, by making this call.
struct AlwaysFails(Call<Number>);

struct Rewriter<'a, 'f> {
    table: &'a mut Table<'f>,
    regions: &'a Regions,
}

impl Rewriter<'_, '_> {
    /// Returns the test of the branch that the block now ends with.
    fn block(&mut self, block: Block) -> Option<Test<Number>> {
        for Inst { op, position } in std::mem::take(&mut self.table.function.blocks[block].insts) {
            self.table.position = position;
            let op = op.map(&mut |operand| self.table.value_of(operand));
            if let Err(AlwaysFails(failure)) = self.op(op) {
                let stop = Terminator::Stop(failure.map(&mut |value| self.table.holder_of(value)));
                let data = &mut self.table.function.blocks[block];
                (data.terminator, data.position) = (stop, position);
                return None;
            }
        }
        self.table.position = self.table.function.blocks[block].position;
        let (terminator, test) = self.terminator(self.table.function.blocks[block].terminator.clone());
        self.table.function.blocks[block].terminator = terminator;
        test
    }

    /// Writes out an operation on values.
    fn op(&mut self, op: Op<Number>) -> Result<(), AlwaysFails> {
        match op {
            Op::Assign(var, Expr::Load(address)) => self.load(var, address),
            Op::Assign(var, expr) => {
                let expr = algebra::expr(self.table, self.table.function.vars[var].ty, expr);
                self.table.assign(var, expr);
            }
            Op::Checked { result, op, left, right, failure } => {
                return self.checked(result, op, [left, right], failure);
            }
            Op::Check(test, failure) => {
                let test = algebra::test(self.table, test);
                match test.outcome() {
                    Some(true) => {}
                    Some(false) => return Err(AlwaysFails(failure)),
                    None => {
                        self.table.emit(Op::Check(test, failure));
                        self.table.assume(test);
                    }
                }
            }
            Op::Store(address, value) => self.store(address, value),
            Op::Fill(ref fill) => {
                self.table.cells.retain(|cell| cell.address.region != fill.start.region);
                self.table.emit(op);
            }
            Op::Call(result, ref call) => {
                if call.service.writes() {
                    self.table
                        .cells
                        .retain(|cell| call.regions().all(|region| region != cell.address.region));
                }
                match result {
                    Some(var) => _ = self.table.define(var, op, None),
                    None => self.table.emit(op),
                }
            }
            Op::Invoke(ref invocation) => {
                let results = invocation.results.clone();
                self.table.cells.clear();
                self.table.emit(op);
                results.into_iter().for_each(|result| _ = self.table.receive(result, None));
            }
        }
        Ok(())
    }

    fn load(&mut self, var: Var, address: Address<Number>) {
        let address = algebra::address(self.table, address);
        let value = match self.table.cells.iter().find(|cell| self.are_same(cell.address, address)) {
            Some(&KnownCell { value, .. }) => self.table.assign(var, Expr::Copy(value)),
            None => self.table.define(var, Op::Assign(var, Expr::Load(address)), None),
        };
        self.remember(KnownCell { address, value });
    }

    fn store(&mut self, address: Address<Number>, value: Value) {
        let stored = KnownCell { address: algebra::address(self.table, address), value };
        if self.table.cells.contains(&stored) {
            return;
        }
        self.table.emit(Op::Store(stored.address, value));
        let mut cells = std::mem::take(&mut self.table.cells);
        cells.retain(|other| self.are_apart(stored.address, other.address));
        self.table.cells = cells;
        self.remember(stored);
    }

    fn checked(
        &mut self,
        result: Var,
        op: BinaryOp,
        mut operands: [Value; 2],
        failure: Call<Number>,
    ) -> Result<(), AlwaysFails> {
        let ty = self.table.function.vars[result].ty;
        if op.is_commutative() && operands[0].var().is_none() {
            operands.reverse();
        }
        let [left, right] = operands;
        let expr = algebra::expr(self.table, ty, Expr::Binary(op, left, right));
        match (op, left, right) {
            (_, Operand::Const(a), Operand::Const(b)) if op.evaluate_checked(ty, a, b).is_none() => {
                return Err(AlwaysFails(failure));
            }
            // These cannot overflow.
            (_, Operand::Const(_), Operand::Const(_))
            | (_, _, Operand::Const(0))
            | (BinaryOp::Mul, _, Operand::Const(1)) => self.table.assign(result, expr),
            _ => self.table.define(result, Op::Checked { result, op, left, right, failure }, Some(expr)),
        };
        Ok(())
    }

    /// Also returns the test, if it is still a branch.
    fn terminator(&mut self, terminator: Terminator) -> (Terminator, Option<Test<Number>>) {
        let table = &mut *self.table;
        let mut refresh = |operand: Operand| {
            let value = table.value_of(operand);
            table.holder_of(value)
        };
        let simpler = match terminator {
            Terminator::Branch(test, yes, no) => {
                let test = test.map(&mut |operand| table.value_of(operand));
                let test = algebra::test(table, test);
                match test.outcome() {
                    Some(holds) => Terminator::Jump(if holds { yes } else { no }),
                    None => {
                        return (
                            Terminator::Branch(test.map(&mut |value| table.holder_of(value)), yes, no),
                            Some(test),
                        );
                    }
                }
            }
            Terminator::Switch(operand, cases, otherwise) => self.switch(operand, cases, otherwise),
            Terminator::Stop(call) => Terminator::Stop(call.map(&mut refresh)),
            Terminator::Continue(token) => Terminator::Continue(refresh(token)),
            Terminator::Return(results) => Terminator::Return(results.into_iter().map(refresh).collect()),
            Terminator::Jump(_) | Terminator::Computed(_) | Terminator::Enter { .. } => terminator,
        };
        (simpler, None)
    }

    /// A constant that was added to the value is taken from the cases instead.
    fn switch(&mut self, operand: Operand, mut cases: Vec<(i64, Block)>, otherwise: Block) -> Terminator {
        let value = self.table.value_of(operand);
        if let Operand::Const(value) = value {
            return Terminator::Jump(
                cases.iter().find(|&&(case, _)| case == value).map_or(otherwise, |&(_, target)| target),
            );
        }
        let ((base, offset), ty) = (algebra::split_offset(self.table, value), self.table.type_of(value));
        for (case, _) in &mut cases {
            *case = ty.wrap(case.wrapping_sub(offset));
        }
        cases.sort_unstable();
        Terminator::Switch(self.table.holder_of(base), cases, otherwise)
    }

    fn remember(&mut self, cell: KnownCell) {
        self.table.cells.retain(|known| known.address != cell.address);
        if self.table.cells.len() == REMEMBERED_CELLS {
            self.table.cells.remove(0);
        }
        self.table.cells.push(cell);
    }

    fn are_same(&self, first: Address<Number>, second: Address<Number>) -> bool {
        first.region == second.region
            && algebra::split_index(self.table, first) == algebra::split_index(self.table, second)
    }

    /// Whether two addresses are certain not to overlap.
    fn are_apart(&self, first: Address<Number>, second: Address<Number>) -> bool {
        let [a, b] = [first, second].map(|address| algebra::split_index(self.table, address));
        let have_one_base = (a.base, a.is_subtracted) == (b.base, b.is_subtracted);
        first.region != second.region
            || (have_one_base && self.regions[first.region].are_apart(first.ty, a.offset, b.offset))
    }
}
