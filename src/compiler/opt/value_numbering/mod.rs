//! Dominator-based value numbering (P. Briggs, K. Cooper and L. Simpson, "Value numbering", 1997). It
//! propagates copies and constants, reuses results and loads, drops repeated checks, and applies the rules in
//! [`algebra`].
//!
//! ```text
//! r2 = r1                              r2 = r1
//! r2 = r2 < 10                    =>   r2 = r1 < 10                     (now dead)
//! branch r2 == 1, block1, block2       branch r1 < 10, block1, block2
//! ```
//!
//! Each value gets a [`Number`]. An instruction is turned into one on numbers, simplified, and turned back
//! into one on whichever variables hold those numbers now.
//!
//! **Sound** because a block starts from what was known at the end of its [immediate dominator](dominators),
//! which every path to it has passed. At a join, a variable or a cell keeps a value only if all edges bring
//! the same. At a loop's header nothing is known.
//!
//! **Cost:** linear, with a few look-ups in a hash table for each instruction.

mod algebra;
mod dominators;
mod table;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::analysis::affine::{Affine, Definitions, Number, Value};
use crate::ir::graph::Graph;
use crate::ir::{
    Address, BinaryOp, Block, Call, Contents, Expr, Function, Inst, Op, Operand, Regions, Terminator, Test,
    Var,
};
use dominators::DominatorForest;
use table::{Arrival, KnownCell, Scope, Table};

/// The most cells whose contents are remembered at once.
const REMEMBERED_CELLS: usize = 24;

pub fn run(function: &mut Function, regions: &Regions) {
    walk(function, regions, Addresses::AsWritten);
}

/// Gives an address as a constant distance from an earlier one, so that an unrolled loop works out each index once.
///
/// ```text
/// %1 = mul k, 24
/// a = memory[%1]             %1 = mul k, 24
/// %2 = add k, 1         =>   a = memory[%1]
/// %3 = mul %2, 24            b = memory[%1 + 24]
/// b = memory[%3]
/// ```
///
/// It is value numbering with one more rule. That is sound even where 32-bit arithmetic wraps on the way to an index,
/// because both indices have been checked.
pub fn share_addresses(function: &mut Function, regions: &Regions) {
    walk(function, regions, Addresses::Shared);
}

/// Whether to give each address as a distance from an earlier one. That hides the indices that other passes look for.
#[derive(Clone, Copy, PartialEq)]
enum Addresses {
    AsWritten,
    Shared,
}

fn walk(function: &mut Function, regions: &Regions, addresses: Addresses) {
    let mut table = Table::new(function);
    let graph = Graph::of(table.function);
    let forest = DominatorForest::of(&graph);
    let knowing_nothing = table.scope();
    let mut ends = SecondaryMap::<Block, Option<Scope>>::new();
    // What the remaining edges bring. `entered` has the test, if any, that holds on the edge into a block
    // with one predecessor, and `joined` has the state on each edge into a join.
    let mut entered = FxHashMap::<Block, Option<Test<Number>>>::default();
    let mut joined = FxHashMap::<Block, Vec<Arrival>>::default();
    let mut pending: Vec<Block> =
        graph.order.iter().rev().copied().filter(|&block| forest.dominators[block].is_none()).collect();
    while let Some(block) = pending.pop() {
        let parent = forest.dominators[block];
        table.enter(block, parent.and_then(|parent| ends[parent].as_ref()).unwrap_or(&knowing_nothing));
        match (parent, entered.remove(&block), joined.remove(&block)) {
            (None, ..) | (_, Some(None), _) => {}
            (_, Some(Some(test)), _) => table.assume(test),
            (Some(parent), None, Some(arrivals)) => table.join(parent, &arrivals),
            (Some(_), None, None) => continue,
        }
        let test = Rewriter { table: &mut table, regions, addresses }.block(block);
        if !forest.children[block].is_empty() {
            ends[block] = Some(table.scope());
        }
        for (index, next) in table.function.blocks[block].terminator.successors().enumerate() {
            if !graph.starts_extended_block(next) {
                entered.insert(next, test.map(|test| if index == 0 { test } else { test.negated() }));
            } else if let Some(scope) = forest.dominators[next].and_then(|parent| ends[parent].as_ref()) {
                joined.entry(next).or_default().push(table.arrival(scope));
            }
        }
        pending.extend(forest.children[block].iter().rev());
    }
    table.finish();
}

/// An operation fails whenever it is reached, by making this call.
struct AlwaysFails(Call<Number>);

struct Rewriter<'a, 'f> {
    table: &'a mut Table<'f>,
    regions: &'a Regions,
    addresses: Addresses,
}

impl Rewriter<'_, '_> {
    /// Rewrites a block. Returns the test of the branch that the block now ends with.
    fn block(&mut self, block: Block) -> Option<Test<Number>> {
        for Inst { op, position } in std::mem::take(&mut self.table.function.blocks[block].insts) {
            self.table.position = position;
            let op = op.map(&mut |operand| self.table.value_of(operand));
            if let Err(AlwaysFails(failure)) = self.op(op) {
                let stop = Terminator::Stop(failure.map(&mut |value| self.table.holder_of(value)));
                let data = &mut self.table.function.blocks[block];
                data.terminator = stop;
                data.position = position;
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
                self.table.forget(|region| region == fill.start.region);
                self.table.fill = Some(fill.clone());
                self.table.emit(op);
            }
            Op::Call(result, ref call) => {
                if call.service.writes() {
                    self.table.forget(|region| call.regions().any(|given| given == region));
                }
                match result {
                    Some(var) => _ = self.table.define(var, op, None),
                    None => self.table.emit(op),
                }
            }
            Op::Invoke(_) | Op::Vector(_) => {
                let results = op.results().to_vec();
                self.table.forget(|region| {
                    if let Op::Vector(vector) = &op { vector.kernel.writes(region) } else { true }
                });
                self.table.emit(op);
                for result in results {
                    self.table.receive(result, None);
                }
            }
        }
        Ok(())
    }

    fn load(&mut self, var: Var, address: Address<Number>) {
        let region = address.region;
        let index = Affine::of(self.table, address.index).plus(address.offset);
        let known = self
            .table
            .cells
            .iter()
            .find(|cell| cell.region == region && cell.index.distance_from(index) == Some(0));
        let value =
            match known.map(|cell| cell.value).or_else(|| self.constant_at(address).map(Operand::Const)) {
                Some(value) => self.table.assign(var, Expr::Copy(value)),
                None => {
                    let address = self.address(address, index);
                    self.table.define(var, Op::Assign(var, Expr::Load(address)), None)
                }
            };
        self.remember(KnownCell { region, index, value });
    }

    /// The value that a constant table or the latest fill has put at a fixed address.
    fn constant_at(&self, address: Address<Number>) -> Option<i64> {
        let index = address.fixed()?;
        let region = &self.regions[address.region];
        match &region.contents {
            Contents::Constant(bytes) => {
                address.ty.read(bytes.get(usize::try_from(index.checked_mul(region.stride)?).ok()?..)?)
            }
            Contents::Zeroed(_) => self.table.fill.as_ref()?.value_at(
                Address { index: index.into(), offset: 0, region: address.region, ty: address.ty },
                self.regions,
            ),
        }
    }

    fn store(&mut self, address: Address<Number>, value: Value) {
        let region = address.region;
        let index = Affine::of(self.table, address.index).plus(address.offset);
        let stored = KnownCell { region, index, value };
        if self.table.cells.contains(&stored) {
            return;
        }
        let address = self.address(address, index);
        self.table.emit(Op::Store(address, value));
        let is_apart = |distance| self.regions[region].are_apart(address.ty, distance, 0);
        self.table
            .cells
            .retain(|other| other.region != region || other.index.distance_from(index).is_some_and(is_apart));
        self.table.fill.take_if(|fill| fill.start.region == region);
        self.remember(stored);
    }

    /// The best way to write `address`, whose index and offset come to `whole`.
    fn address(&mut self, address: Address<Number>, whole: Affine) -> Address<Number> {
        let address = algebra::address(self.table, address);
        if self.addresses == Addresses::AsWritten || address.fixed().is_some() {
            return address;
        }
        let anchor = self.table.anchor(address.region, whole.terms, address.index);
        let offset = whole.distance_from(Affine::of(self.table, anchor));
        offset.map_or(address, |offset| Address { index: anchor, offset, ..address })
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
            // These operations cannot overflow.
            (_, Operand::Const(_), Operand::Const(_))
            | (_, _, Operand::Const(0))
            | (BinaryOp::Mul, _, Operand::Const(1)) => self.table.assign(result, expr),
            _ => self.table.define(result, Op::Checked { result, op, left, right, failure }, Some(expr)),
        };
        Ok(())
    }

    /// Simplifies a terminator. Also returns its test, if it is still a branch.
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

    /// Simplifies a switch. A constant that was added to the value is subtracted from the cases instead.
    fn switch(&mut self, operand: Operand, mut cases: Vec<(i64, Block)>, otherwise: Block) -> Terminator {
        let value = self.table.value_of(operand);
        if let Operand::Const(value) = value {
            return Terminator::Jump(
                cases.iter().find(|&&(case, _)| case == value).map_or(otherwise, |&(_, target)| target),
            );
        }
        let (base, offset) = algebra::split_offset(self.table, value);
        let ty = self.table.type_of(value);
        for (case, _) in &mut cases {
            *case = ty.wrap(case.wrapping_sub(offset));
        }
        cases.sort_unstable();
        Terminator::Switch(self.table.holder_of(base), cases, otherwise)
    }

    fn remember(&mut self, cell: KnownCell) {
        self.table.cells.retain(|known| (known.region, known.index) != (cell.region, cell.index));
        if self.table.cells.len() == REMEMBERED_CELLS {
            self.table.cells.remove(0);
        }
        self.table.cells.push(cell);
    }
}
