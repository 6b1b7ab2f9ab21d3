//! Follows variables through code without cycles, as long as they stay a constant distance from something.
//!
//! After `%1 = add i, 1` and `i = %1`, both are "what `i` held at the start, plus 1". The passes on loops use this
//! to find the counter, and which cells a round touches.

use rustc_hash::FxHashMap;

use crate::ir::graph::Graph;
use crate::ir::{Address, BinaryOp, Block, Expr, Function, Op, Operand, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Zero,
    /// What this variable held at the start.
    Start(Var),
    /// Some other value, by its number.
    Result(usize),
}

/// The value `origin + offset`, with wrapping.
#[derive(Clone, Copy, PartialEq)]
pub struct Relative {
    pub origin: Origin,
    pub offset: i64,
}

impl Relative {
    pub fn start_of(var: Var) -> Self {
        Self { origin: Origin::Start(var), offset: 0 }
    }

    pub fn plus(self, added: i64) -> Self {
        Self { offset: self.offset.wrapping_add(added), ..self }
    }

    /// How far it is from what `var` held at the start, if it comes from that.
    pub fn distance_from(self, var: Var) -> Option<i64> {
        (self.origin == Origin::Start(var)).then_some(self.offset)
    }
}

/// A load or a store.
#[derive(Clone, Copy)]
pub struct Access {
    pub address: Address,
    /// The address's index and offset together.
    pub index: Relative,
}

#[derive(Clone, Default)]
pub struct Steps {
    known: FxHashMap<Var, Relative>,
    /// How many numbers have been given to other values.
    results: usize,
}

impl Steps {
    pub fn after<'a>(ops: impl IntoIterator<Item = &'a Op>) -> Self {
        let mut steps = Self::default();
        for op in ops {
            steps.pass(op);
        }
        steps
    }

    /// What the one block that enters the loop at `header` leaves behind.
    pub fn before(function: &Function, graph: &Graph, header: Block) -> Option<Self> {
        let mut entries =
            graph.predecessors(header).iter().filter(|&&from| !graph.is_back_edge(from, header));
        let (&before, None) = (entries.next()?, entries.next()) else { return None };
        Some(Self::after(function.blocks[before].insts.iter().map(|inst| &inst.op)))
    }

    pub fn of(&self, operand: impl Into<Operand>) -> Relative {
        match operand.into() {
            Operand::Var(var) => self.known.get(&var).copied().unwrap_or(Relative::start_of(var)),
            Operand::Const(offset) => Relative { origin: Origin::Zero, offset },
        }
    }

    /// How far `var` has moved from its own value at the start.
    pub fn moved(&self, var: Var) -> Option<i64> {
        self.of(var).distance_from(var)
    }

    /// Moves past `op`, and returns its access to memory if it makes one.
    pub fn pass(&mut self, op: &Op) -> Option<Access> {
        let access = op
            .address()
            .map(|address| Access { address, index: self.of(address.index).plus(address.offset) });
        for &result in op.results() {
            let value = match *op {
                Op::Assign(_, Expr::Copy(source)) => self.of(source),
                Op::Assign(_, Expr::Binary(BinaryOp::Add, source, Operand::Const(added))) => {
                    self.of(source).plus(added)
                }
                Op::Assign(_, Expr::Binary(BinaryOp::Sub, source, Operand::Const(taken))) => {
                    self.of(source).plus(taken.wrapping_neg())
                }
                _ => self.other_value(),
            };
            self.known.insert(result, value);
        }
        access
    }

    fn other_value(&mut self) -> Relative {
        self.results += 1;
        Relative { origin: Origin::Result(self.results), offset: 0 }
    }
}
