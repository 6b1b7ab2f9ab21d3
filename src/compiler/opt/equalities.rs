//! Removes the checks of equality that hold on every path, whatever the values are.
//!
//! ```text
//!     frame = mul height, 4                       frame = mul height, 4
//! block1:                                     block1:
//!     height = add height, 1                      height = add height, 1
//!     %1 = mul height, 4                  =>      %1 = mul height, 4
//!     %1 = sub %1, 4                              %1 = sub %1, 4
//!     check frame == %1 else replay()             height = sub height, 1
//!     height = sub height, 1                      branch r0 < 9, block1, block2
//!     branch r0 < 9, block1, block2
//! ```
//!
//! The analyses of frames, stack slots and effects only speculate, and leave a guard wherever code relies on
//! their answers. This pass knows nothing of those analyses. It proves the guards that hold from the IR
//! alone, and any other guard stays.
//!
//! Each variable is `scale * symbol + offset`, where a *symbol* stands for some unknown number. Two variables
//! share a symbol after a join if they are related in the same way on every edge into it. It is a small case
//! of M. Karr's "Affine relationships among variables of a program" (1976).
//!
//! **Sound** because sums and products obey the same laws when they wrap, and nothing is removed until the
//! analysis has reached a fixed point.
//!
//! **Cost:** a few walks over the function. If its budget runs out, every check stays.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::work::Budget;
use crate::ir::{BinaryOp, Block, Comparison, Expr, Function, Inst, Op, Operand, Test, Type, Var};

/// The work allowed, in walks over the function.
const MOST_WALKS: usize = 24;

pub fn run(function: &mut Function) {
    let is_equality = |inst: &Inst| matches!(inst.op, Op::Check(Test { comparison: Comparison::Eq, .. }, _));
    if !function.insts().any(is_equality) {
        return;
    }
    let graph = Graph::of(function);
    let mut analysis = Analysis {
        function,
        liveness: Liveness::of(function, &graph),
        graph: &graph,
        at_roots: SecondaryMap::new(),
        weakened: BTreeSet::new(),
        proved: FxHashSet::default(),
        budget: Budget::of(function, MOST_WALKS),
    };
    analysis.settle();
    if !analysis.weakened.is_empty() {
        return;
    }
    let proved = analysis.proved;
    for (block, data) in &mut function.blocks {
        let mut indices = 0..;
        data.insts.retain(|_| indices.next().is_none_or(|index| !proved.contains(&Site { block, index })));
    }
}

/// An instruction.
#[derive(PartialEq, Eq, Hash)]
struct Site {
    block: Block,
    index: usize,
}

/// The number `scale * symbol + offset`, which wraps. A constant has the scale 0 and the symbol [`ZERO`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Value {
    scale: i64,
    symbol: usize,
    offset: i64,
}

/// The symbol that stands for 0.
const ZERO: usize = 0;

impl Value {
    fn constant(offset: i64) -> Self {
        Self { scale: 0, symbol: ZERO, offset }
    }

    fn times(self, factor: i64, ty: Type) -> Self {
        let offset = ty.wrap(self.offset.wrapping_mul(factor));
        match ty.wrap(self.scale.wrapping_mul(factor)) {
            0 => Self::constant(offset),
            scale => Self { scale, offset, ..self },
        }
    }

    /// The sum, or `None` unless one of the two values is a constant.
    fn plus(self, other: Self, ty: Type) -> Option<Self> {
        let offset = ty.wrap(self.offset.wrapping_add(other.offset));
        match (self.scale, other.scale) {
            (_, 0) => Some(Self { offset, ..self }),
            (0, _) => Some(Self { offset, ..other }),
            _ => None,
        }
    }
}

/// The values after a join, of variables that have the values `first` on one edge and `second` on another.
///
/// The symbols are numbered afresh, in order. So if `first` is an earlier result of this function, the new
/// result equals it unless the second edge has weakened it.
fn join(first: &[Value], second: &[Value]) -> Vec<Value> {
    // Each new symbol, by what it stands for on each edge.
    let mut symbols = FxHashMap::<[Value; 2], usize>::default();
    let mut joined = Vec::new();
    for (&first, &second) in first.iter().zip(second) {
        if first.scale == 0 && first == second {
            joined.push(first);
            continue;
        }
        let gap = second.offset.wrapping_sub(first.offset);
        // A constant is `ZERO` at any scale.
        let scale = if first.scale == 0 { second.scale } else { first.scale };
        let (scale, meanings) = if [0, scale].contains(&second.scale) && gap.checked_rem(scale) == Some(0) {
            (
                scale,
                [Value { scale: 1, offset: 0, ..first }, Value { scale: 1, offset: gap / scale, ..second }],
            )
        } else {
            (1, [Value { offset: 0, ..first }, Value { offset: gap, ..second }])
        };
        let next = symbols.len() + 1;
        joined.push(Value { scale, symbol: *symbols.entry(meanings).or_insert(next), offset: first.offset });
    }
    joined
}

/// The values at one point.
#[derive(Clone, Default)]
struct State {
    values: FxHashMap<Var, Value>,
    /// The highest symbol in use.
    last_symbol: usize,
}

impl State {
    fn unknown(&mut self) -> Value {
        self.last_symbol += 1;
        Value { scale: 1, symbol: self.last_symbol, offset: 0 }
    }

    fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Const(constant) => Value::constant(constant),
            Operand::Var(var) => {
                let unknown = self.unknown();
                *self.values.entry(var).or_insert(unknown)
            }
        }
    }

    fn evaluate(&mut self, expr: Expr, ty: Type) -> Option<Value> {
        match expr {
            Expr::Copy(source) => Some(self.value(source)),
            Expr::Binary(BinaryOp::Add, left, right) => self.value(left).plus(self.value(right), ty),
            Expr::Binary(BinaryOp::Sub, left, right) => {
                self.value(left).plus(self.value(right).times(-1, ty), ty)
            }
            Expr::Binary(BinaryOp::Mul, left, Operand::Const(factor)) => {
                Some(self.value(left).times(factor, ty))
            }
            _ => None,
        }
    }

    /// Moves past `op`, and says whether it is a check that cannot fail.
    fn execute(&mut self, op: &Op, function: &Function) -> bool {
        match *op {
            Op::Check(Test { comparison: Comparison::Eq, left, right }, _) => {
                return self.value(left) == self.value(right);
            }
            Op::Assign(var, expr) if let Some(value) = self.evaluate(expr, function.vars[var].ty) => {
                self.values.insert(var, value);
            }
            _ => {
                for var in op.results().iter() {
                    self.values.remove(var);
                }
            }
        }
        false
    }
}

struct Analysis<'a> {
    function: &'a Function,
    graph: &'a Graph,
    liveness: Liveness,
    /// For the first block of each extended basic block, the values of its live variables, once it has been
    /// reached.
    at_roots: SecondaryMap<Block, Option<Vec<Value>>>,
    /// The worklist: the ranks of the extended blocks that have to be walked again.
    weakened: BTreeSet<usize>,
    /// The checks that the latest walk over their extended block has proved.
    proved: FxHashSet<Site>,
    budget: Budget,
}

impl Analysis<'_> {
    /// Iterates until the worklist is empty, or the budget is spent.
    fn settle(&mut self) {
        self.arrive(self.function.entry, &mut State::default());
        while !self.budget.is_spent()
            && let Some(rank) = self.weakened.pop_first()
        {
            self.walk(self.graph.order[rank]);
        }
    }

    fn walk(&mut self, root: Block) {
        let known = self.at_roots[root].as_deref().unwrap_or_default();
        let values = self.liveness.at_entry(root).iter().zip(known.iter().copied()).collect();
        let mut pending = vec![(root, State { values, last_symbol: known.len() })];
        while let Some((block, mut state)) = pending.pop() {
            let data = &self.function.blocks[block];
            self.budget.spend(data.size());
            for (index, inst) in data.insts.iter().enumerate() {
                if state.execute(&inst.op, self.function) {
                    self.proved.insert(Site { block, index });
                } else if let Op::Check(..) = inst.op {
                    self.proved.remove(&Site { block, index });
                }
            }
            let (joins, mut below): (Vec<Block>, _) =
                data.terminator.successors().partition(|&next| self.graph.starts_extended_block(next));
            for next in joins {
                self.arrive(next, &mut state);
            }
            let last = below.pop();
            pending.extend(below.into_iter().map(|next| (next, state.clone())));
            pending.extend(last.map(|next| (next, state)));
        }
    }

    fn arrive(&mut self, root: Block, state: &mut State) {
        let brought: Vec<Value> =
            self.liveness.at_entry(root).iter().map(|var| state.value(var.into())).collect();
        let joined = Some(join(self.at_roots[root].as_ref().unwrap_or(&brought), &brought));
        if self.at_roots[root] != joined {
            self.at_roots[root] = joined;
            self.weakened.insert(self.graph.rank(root));
        }
    }
}
