//! Consumes [fuel](crate::ir::fuel) once for each path instead of once for each instruction, and still stops
//! at the exact instruction.
//!
//! ```text
//! take_steps(steps_left, 4, 1, 1, 99)
//! r0 = add r0, 1                           r0 = add r0, 1
//! take_steps(steps_left, 5, 1, 1, 99)  =>  check left >= 2 else step_limit(4, 2, left, 99)
//! branch r0 < 9, block1, block2            left = sub left, 2
//!                                          branch r0 < 9, block1, block2
//! ```
//!
//! Charges are *pending* down each extended basic block. Their fuel is *consumed* at a join, where the path
//! would be forgotten, and before any effect that shows outside the program. A check that would report a
//! fault consumes fuel only on its cold side.
//!
//! **Sound** because a run that goes a little past its limit has changed only registers and memory, which end
//! with it. If it asks for a replay instead, the replay counts again from the start.
//!
//! **Cost:** linear, since only a few charges may be pending.

use std::collections::BTreeMap;

use crate::ir::fuel::{Charge, Fuel};
use crate::ir::graph::Graph;
use crate::ir::{
    BinaryOp, Block, BlockData, Call, Comparison, Expr, Function, Inst, NOWHERE, Op, Operand, Position,
    Service, Terminator, Test, Type, Var, service,
};

/// The most charges that may be pending. Each is written out again on every edge that leaves the extended
/// block.
const MOST_PENDING: usize = 8;

pub fn run(function: &mut Function) {
    let Some(Charge { fuel, .. }) = function.insts().find_map(|inst| Charge::of(&inst.op)) else { return };
    let graph = Graph::of(function);
    let left = function.temporary(Type::I64);
    let mut worklist: Vec<(Block, Vec<Charge>)> = graph
        .order
        .iter()
        .filter(|&&block| graph.starts_extended_block(block))
        .map(|&root| (root, Vec::new()))
        .collect();
    while let Some((block, pending)) = worklist.pop() {
        let old = function.blocks[block].clone();
        function.blocks[block].insts.clear();
        let mut writer = Writer { function, fuel, left, block, position: NOWHERE, pending };
        if block == writer.function.entry {
            writer.load();
        }
        for Inst { op, position } in old.insts {
            writer.position = position;
            writer.op(op);
        }
        writer.position = old.position;
        let is_back_edge = old.terminator.successors().any(|next| graph.is_back_edge(block, next));
        let below: Vec<Block> =
            old.terminator.successors().filter(|&next| !graph.starts_extended_block(next)).collect();
        // Consuming fuel on an edge costs a jump. That is worth it only if the charges can then stay pending
        // on the other edge.
        if is_back_edge
            || below.is_empty()
            || !matches!(old.terminator, Terminator::Jump(_) | Terminator::Branch(..))
        {
            writer.before_leaving(&old.terminator);
        }
        let mut terminator = old.terminator;
        terminator
            .retarget(|next| if graph.starts_extended_block(next) { writer.edge_to(next) } else { next });
        writer.end(terminator);
        worklist.extend(below.into_iter().map(|next| (next, writer.pending.clone())));
    }
}

pub fn has_charges(function: &Function) -> bool {
    function.insts().any(|inst| Charge::of(&inst.op).is_some())
}

/// Writes instructions at the end of `block`.
struct Writer<'a> {
    function: &'a mut Function,
    fuel: Fuel,
    /// The variable that has the remaining fuel while the function runs, in place of the word in memory.
    left: Var,
    block: Block,
    position: Position,
    pending: Vec<Charge>,
}

fn starts_again(call: &Call) -> bool {
    matches!(call.service, Service::Replay | Service::Interpret)
}

impl Writer<'_> {
    fn op(&mut self, op: Op) {
        for &var in op.results().iter() {
            self.save(var);
        }
        match op {
            _ if let Some(charge) = Charge::of(&op) => {
                if self.pending.len() == MOST_PENDING {
                    self.consume();
                }
                charge.append_to(&mut self.pending);
            }
            Op::Assign(var, Expr::Load(address)) if address.region == self.fuel.region => {
                self.consume();
                self.emit(Op::Assign(var, Expr::Copy(self.left.into())));
            }
            Op::Store(address, value) if address.region == self.fuel.region => {
                self.consume();
                self.emit(Op::Assign(self.left, Expr::Copy(value)));
            }
            Op::Check(test, failure) if !starts_again(&failure) && !self.pending.is_empty() => {
                self.branch_aside(test, Some(failure))
            }
            Op::Invoke(_) => {
                self.store();
                self.emit(op);
                self.load();
            }
            _ => {
                if op.call().is_some_and(|call| !starts_again(call)) {
                    self.consume();
                }
                self.emit(op);
            }
        }
    }

    fn before_leaving(&mut self, terminator: &Terminator) {
        match terminator {
            Terminator::Stop(call) if starts_again(call) => {}
            Terminator::Continue(_) | Terminator::Return(_) => self.store(),
            _ => self.consume(),
        }
    }

    /// The block for an edge to `join`, which consumes the fuel for the pending charges on the way.
    fn edge_to(&mut self, join: Block) -> Block {
        if self.pending.is_empty() {
            return join;
        }
        let cold = self.function.blocks[join].cold;
        let edge = self.new_block(cold);
        let pending = self.pending.clone();
        let mut writer = Writer { function: self.function, block: edge, pending, ..*self };
        writer.consume();
        writer.end(Terminator::Jump(join));
        edge
    }

    /// Subtracts the pending charges from the fuel, and stops the run if there is not enough.
    fn consume(&mut self) {
        let total = self.total();
        let has_enough = Comparison::Ge.of(self.left, total);
        match self.pending[..] {
            [] => return,
            [only] => self.emit(Op::Check(has_enough, self.step_limit(only))),
            _ => self.branch_aside(has_enough, None),
        }
        self.pending.clear();
        self.emit(Op::Assign(self.left, Expr::Binary(BinaryOp::Sub, self.left.into(), total)));
    }

    /// Branches to a cold block unless `test` holds. The cold block consumes fuel for one pending charge at a
    /// time, so that it can name the instruction at which the fuel ran out. If the fuel lasts, the block
    /// makes the call `failure`.
    ///
    /// With no `failure`, `test` is that there is fuel for all the charges. The cold block is then short of
    /// fuel, so if it gets to the last charge, that is where the fuel runs out.
    fn branch_aside(&mut self, test: Test, failure: Option<Call>) {
        let (next, aside) = (self.new_block(false), self.new_block(true));
        self.end(Terminator::Branch(test, next, aside));
        let mut pending = self.pending.clone();
        let last = failure.or_else(|| pending.pop().map(|charge| self.step_limit(charge)));
        let mut writer = Writer { function: self.function, block: aside, pending: Vec::new(), ..*self };
        for charge in pending {
            writer.pending.push(charge);
            writer.consume();
        }
        writer.end(Terminator::Stop(last.expect("something is pending")));
        self.block = next;
    }

    fn step_limit(&self, charge: Charge) -> Call {
        service::step_limit(charge.first, charge.count, self.left, self.fuel.limit)
    }

    /// `var` is about to be assigned, so a pending charge that reads it gets a copy of its value.
    fn save(&mut self, var: Var) {
        if self.pending.iter().any(|charge| charge.times == var.into()) {
            let copy = self.value(Expr::Copy(var.into()));
            for charge in self.pending.iter_mut().filter(|charge| charge.times == var.into()) {
                charge.times = copy;
            }
        }
    }

    fn load(&mut self) {
        self.emit(Op::Assign(self.left, Expr::Load(self.fuel.address())));
    }

    /// Consumes the pending fuel, and stores what is left where another function will look for it.
    fn store(&mut self) {
        self.consume();
        self.emit(Op::Store(self.fuel.address(), self.left.into()));
    }

    /// The number of steps that are pending.
    fn total(&mut self) -> Operand {
        let mut certain = 0;
        let mut conditional = BTreeMap::<Var, i64>::new();
        for charge in &self.pending {
            match charge.times {
                Operand::Const(times) => certain += times * charge.count,
                Operand::Var(is_taken) => *conditional.entry(is_taken).or_default() += charge.count,
            }
        }
        let mut total = Operand::Const(certain);
        for (is_taken, count) in conditional {
            let more = self.value(Expr::Binary(BinaryOp::Add, total, count.into()));
            total = self.value(Expr::Select(Comparison::Ne.of(is_taken, 0), more, total));
        }
        total
    }

    fn value(&mut self, expr: Expr) -> Operand {
        let var = self.function.temporary(Type::I64);
        self.emit(Op::Assign(var, expr));
        var.into()
    }

    fn emit(&mut self, op: Op) {
        self.function.blocks[self.block].insts.push(Inst { op, position: self.position });
    }

    /// A new block, which is also cold if the current block is.
    fn new_block(&mut self, cold: bool) -> Block {
        let cold = cold || self.function.blocks[self.block].cold;
        self.function
            .blocks
            .push(BlockData { cold, ..BlockData::new(Terminator::Jump(self.block), self.position) })
    }

    fn end(&mut self, terminator: Terminator) {
        let data = &mut self.function.blocks[self.block];
        data.terminator = terminator;
        data.position = self.position;
    }
}
