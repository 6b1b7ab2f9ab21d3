//! Value numbering over each tree of blocks: propagates copies and constants, reuses results and loads,
//! drops repeated checks, and applies the rules in [`algebra`].
//!
//! Each value gets a number, which unlike a variable never changes its meaning. Numbers are written as
//! `Var`s, so that an [`Expr`] can describe a value as well as an instruction.

mod algebra;
mod table;

use crate::ir::graph::Graph;
use crate::ir::*;
use table::{Scope, Table};

/// The most cells whose contents are remembered at once.
const REMEMBERED_CELLS: usize = 24;

pub fn number_values(function: &mut Function, regions: &Regions) {
    walk(Table::new(function, false), regions);
}

/// The same, but a remainder is worked out from its quotient if that is still wanted. This hides facts, so it
/// comes last.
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

fn walk(mut table: Table<'_>, regions: &Regions) {
    let graph = Graph::of(table.function);
    let start = table.scope();
    for &root in graph.order.iter().filter(|&&block| graph.is_root(block)) {
        let mut pending: Vec<(Block, Scope, Option<Test>)> = vec![(root, start.clone(), None)];
        while let Some((block, scope, known)) = pending.pop() {
            table.enter(block, scope);
            known.into_iter().for_each(|test| table.assume(test));
            let test = Rewriter { table: &mut table, regions }.block(block);
            let terminator = &table.function.blocks[block].terminator;
            for (index, successor) in
                terminator.successors().enumerate().filter(|&(_, successor)| !graph.is_root(successor))
            {
                pending.push((
                    successor,
                    table.scope(),
                    test.map(|test| if index == 0 { test } else { test.negated() }),
                ));
            }
        }
    }
    table.finish();
}

struct Rewriter<'a, 'f> {
    table: &'a mut Table<'f>,
    regions: &'a Regions,
}

impl Rewriter<'_, '_> {
    /// Returns the test, over values, of the branch that the block now ends with.
    fn block(&mut self, block: Block) -> Option<Test> {
        for Inst { mut op, position } in std::mem::take(&mut self.table.function.blocks[block].insts) {
            self.table.position = position;
            op.rewrite_operands(&mut |operand| *operand = self.table.value_of(*operand));
            if let Err(mut failure) = self.op(op) {
                failure.rewrite_operands(&mut |operand| *operand = self.table.holder_of(*operand));
                let data = &mut self.table.function.blocks[block];
                (data.terminator, data.position) = (Terminator::Stop(failure), position);
                return None;
            }
        }
        self.table.position = self.table.function.blocks[block].position;
        let mut terminator = self.table.function.blocks[block].terminator.clone();
        terminator.rewrite_operands(&mut |operand| *operand = self.table.value_of(*operand));
        terminator = self.terminator(terminator);
        let test = if let Terminator::Branch(test, ..) = terminator { Some(test) } else { None };
        terminator.rewrite_operands(&mut |operand| *operand = self.table.holder_of(*operand));
        self.table.function.blocks[block].terminator = terminator;
        test
    }

    /// Writes out an operation on values. The error is the failure of one that always fails.
    fn op(&mut self, op: Op) -> Result<(), Call> {
        match op {
            Op::Assign(var, Expr::Load(address)) => {
                let address = algebra::address(self.table, address);
                let value = match self.table.cells.iter().find(|&&(known, _)| self.are_same(known, address)) {
                    Some(&(_, value)) => self.table.assign(var, Expr::Copy(value)),
                    None => self.table.define(Op::Assign(var, Expr::Load(address)), None),
                };
                self.remember(address, value);
            }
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
                    Some(false) => return Err(failure),
                    None => {
                        self.table.emit(Op::Check(test, failure));
                        self.table.assume(test);
                    }
                }
            }
            Op::Store(address, value) => {
                let address = algebra::address(self.table, address);
                if !self.table.cells.contains(&(address, value)) {
                    self.table.emit(Op::Store(address, value));
                    let cells = std::mem::take(&mut self.table.cells);
                    self.table.cells =
                        cells.into_iter().filter(|&(other, _)| self.are_apart(address, other)).collect();
                    self.remember(address, value);
                }
            }
            Op::Fill(ref fill) => {
                self.table.cells.retain(|(address, _)| address.region != fill.start.region);
                self.table.emit(op);
            }
            Op::Call(_, ref call) => {
                self.table.cells.retain(|(address, _)| {
                    !call.service.writes() || call.regions().all(|region| region != address.region)
                });
                self.table.define(op, None);
            }
        }
        Ok(())
    }

    fn checked(
        &mut self,
        result: Var,
        op: BinaryOp,
        mut operands: [Operand; 2],
        failure: Call,
    ) -> Result<(), Call> {
        let ty = self.table.function.vars[result].ty;
        if op.is_commutative() && operands[0].var().is_none() {
            operands.reverse();
        }
        let [left, right] = operands;
        let is_harmless = right == Operand::Const(0) || (op == BinaryOp::Mul && right == Operand::Const(1));
        let expr = algebra::expr(self.table, ty, Expr::Binary(op, left, right));
        if let (Operand::Const(left), Operand::Const(right)) = (left, right) {
            if op.evaluate_checked(ty, left, right).is_none() {
                return Err(failure);
            }
        } else if !is_harmless {
            self.table.define(Op::Checked { result, op, left, right, failure }, Some(expr));
            return Ok(());
        }
        self.table.assign(result, expr);
        Ok(())
    }

    fn terminator(&mut self, terminator: Terminator) -> Terminator {
        match terminator {
            Terminator::Branch(test, yes, no) => {
                let test = algebra::test(self.table, test);
                test.outcome().map_or(Terminator::Branch(test, yes, no), |holds| {
                    Terminator::Jump(if holds { yes } else { no })
                })
            }
            Terminator::Switch(Operand::Const(value), cases, otherwise) => Terminator::Jump(
                cases.iter().find(|&&(case, _)| case == value).map_or(otherwise, |&(_, target)| target),
            ),
            Terminator::Switch(value, mut cases, otherwise) => {
                let (base, offset) = algebra::split_offset(self.table, value);
                let ty = self.table.type_of(value);
                cases.iter_mut().for_each(|(case, _)| *case = ty.wrap(case.wrapping_sub(offset)));
                cases.sort_unstable();
                Terminator::Switch(base, cases, otherwise)
            }
            other => other,
        }
    }

    fn remember(&mut self, address: Address, value: Operand) {
        self.table.cells.retain(|(known, _)| *known != address);
        if self.table.cells.len() == REMEMBERED_CELLS {
            self.table.cells.remove(0);
        }
        self.table.cells.push((address, value));
    }

    fn are_same(&self, first: Address, second: Address) -> bool {
        first.region == second.region
            && algebra::split_index(self.table, first) == algebra::split_index(self.table, second)
    }

    /// Whether two addresses are certain not to overlap.
    fn are_apart(&self, first: Address, second: Address) -> bool {
        let [(first_base, first_offset), (second_base, second_offset)] =
            [first, second].map(|address| algebra::split_index(self.table, address));
        first.region != second.region
            || (first_base == second_base
                && self.regions[first.region].are_apart(first.ty, first_offset, second_offset))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{dead, flow, testing::before_and_after};

    fn simplified(name: &str, source: &str) -> String {
        before_and_after(
            name,
            source,
            |function, _| flow::clean(function),
            |function, regions| {
                super::number_values(function, regions);
                dead::remove(function);
            },
        )
    }

    #[test]
    fn fuses_a_comparison_with_its_branch() {
        insta::assert_snapshot!(simplified("test.gfs", "add r1 1\nset r2 r1\nlt r2 10\njeq -3 r2 1"));
    }

    #[test]
    fn forwards_stores_and_finds_a_remainder() {
        insta::assert_snapshot!(simplified(
            "test.asm",
            "read $0\n$1 = $0 / 2\n$1 = $1 * 2\nto odd if $1 != $0\nwrite 0\nodd:"
        ));
    }
}
