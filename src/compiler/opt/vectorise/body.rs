//! Turns a loop's body into straight code without side effects, by if-conversion with predicates (J. Allen and others,
//! "Conversion of control dependence to data dependence", 1983).
//!
//! Each block has a *predicate*, the test under which it runs. Where paths meet, a select on their predicates chooses each
//! variable's value. A cell that the iteration stores to is treated as one more variable, so it is stored once, at the end.

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::affine::{Affine, Definitions, Number, Value};
use crate::compiler::analysis::loops::{Condition, ConditionKind, InductionTest, Iteration, Site};
use crate::ir::BinaryOp::{self, Add, And, Or, Sub, Xor};
use crate::ir::fuel::{Charge, Fuel};
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Address, Comparison, Conversion, Expr, Function, Op, Operand, Terminator, Test, Type, Var};

/// The name of a [`Node`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id(u32);
entity_impl!(Id);

/// A value in one iteration.
pub type Lane = Operand<Id>;

/// Something that an iteration can change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Var(Var),
    /// The cell of the access with this number.
    Cell(usize),
    /// The fuel that has been consumed.
    Steps,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// An invariant or an induction variable.
    Scalar(Value),
    /// What a place holds at the top of the iteration, if that is neither of those.
    Start(Place),
    /// An operation on earlier nodes.
    Computed(Expr<Id>),
}

/// All the loads and stores of one cell in an iteration.
pub struct Access {
    /// This is inside its region in every iteration that the vector loop does, which is what makes the distance between
    /// two accesses exact. Either the loop itself uses it in each of them, or [`super::memory::bounds`] sees to it.
    pub address: Address<Number>,
    /// The address's index plus its offset.
    pub index: Affine,
    pub step: i64,
    /// Whether every iteration that passes its conditions reaches the cell.
    pub is_unconditional: bool,
    pub is_loaded_after_a_store: bool,
    pub is_stored: bool,
}

/// The places that have changed since the top of the iteration.
type Changes = BTreeMap<Place, Lane>;

/// What an edge brings to a block. A predicate of `None` always holds.
struct Arrival {
    predicate: Option<Test<Id>>,
    changes: Changes,
}

pub struct Body<'a> {
    pub iteration: &'a Iteration,
    pub ty: Type,
    pub nodes: PrimaryMap<Id, Node>,
    ids: FxHashMap<Node, Id>,
    pub accesses: Vec<Access>,
    /// The conditions for which a preheader can tell how long they hold, each with its kind and its block.
    pub predictable: Vec<(&'a Condition, InductionTest)>,
    /// The other conditions, which each group has to test.
    pub tested: Vec<Test<Id>>,
    /// The fuel, if steps are counted, and the most that one iteration consumes.
    pub fuel: Option<(Fuel, i64)>,
    /// The state at the point that has been reached, which in the end is the latch.
    predicate: Option<Test<Id>>,
    changes: Changes,
}

impl<'a> Body<'a> {
    pub fn of(
        function: &Function,
        graph: &Graph,
        found: &Loop,
        iteration: &'a Iteration,
        ty: Type,
    ) -> Result<Self, GaveUp> {
        let mut body = Self {
            iteration,
            ty,
            nodes: PrimaryMap::new(),
            ids: FxHashMap::default(),
            accesses: Vec::new(),
            predictable: Vec::new(),
            tested: Vec::new(),
            fuel: None,
            predicate: None,
            changes: Changes::new(),
        };
        let mut arrivals = BTreeMap::from([(
            graph.rank(found.header),
            vec![Arrival { predicate: None, changes: Changes::new() }],
        )]);
        while let Some((rank, here)) = arrivals.pop_first() {
            let block = graph.order[rank];
            // If no other edge is waiting, every path has come to this block.
            body.join(here, arrivals.is_empty());
            let data = &function.blocks[block];
            let condition = |wanted: &dyn Fn(ConditionKind) -> bool| {
                iteration
                    .conditions
                    .iter()
                    .find(|condition| condition.block == block && wanted(condition.kind))
            };
            for (site, inst) in iteration.sites.iter().filter(|site| site.block == block).zip(&data.insts) {
                match (&inst.op, condition(&|kind| kind == ConditionKind::Check(site.index))) {
                    (&Op::Check(test, _), Some(condition)) => body.require(condition, test),
                    (op, _) => body.execute(op, site)?,
                }
            }
            let edges = match (&data.terminator, condition(&|kind| !matches!(kind, ConditionKind::Check(_))))
            {
                (
                    &Terminator::Branch(test, yes, _),
                    Some(
                        condition @ &Condition {
                            kind: ConditionKind::ColdBranch { stays } | ConditionKind::Exit { stays, .. },
                            ..
                        },
                    ),
                ) => {
                    body.require(condition, if stays == yes { test } else { test.negated() });
                    vec![(stays, body.predicate)]
                }
                (&Terminator::Branch(test, yes, no), _) => {
                    let test = test.map(&mut |operand| body.lane(operand));
                    vec![(yes, Some(body.and(test))), (no, Some(body.and(test.negated())))]
                }
                (&Terminator::Jump(next), _) => vec![(next, body.predicate)],
                _ => return Err(GaveUp("the body has a computed jump")),
            };
            for (next, predicate) in edges {
                if function.blocks[next].cold || !found.contains(graph, next) {
                    return Err(GaveUp("part of the body never goes on to the next iteration"));
                }
                if next != found.header {
                    arrivals
                        .entry(graph.rank(next))
                        .or_default()
                        .push(Arrival { predicate, changes: body.changes.clone() });
                }
            }
        }
        let is_foreign =
            |node: &Node| matches!(*node, Node::Scalar(value) if iteration.values.type_of(value) != ty);
        if body.nodes.values().any(is_foreign) {
            return Err(GaveUp("its values have different widths"));
        }
        Ok(body)
    }

    /// What `place` holds at the point that has been reached.
    pub fn read(&mut self, place: Place) -> Lane {
        self.changes.get(&place).copied().unwrap_or_else(|| self.at_top(place))
    }

    /// Whether `lane` is an invariant or an induction variable.
    pub fn is_scalar(&self, lane: Lane) -> bool {
        lane.var().is_none_or(|id| matches!(self.nodes[id], Node::Scalar(_)))
    }

    /// Whether `lane` depends on what an earlier iteration left in a variable, other than an induction variable.
    pub fn is_recurrent(&self, lane: Lane) -> bool {
        let mut recurrent = SecondaryMap::<Id, bool>::new();
        for (id, node) in &self.nodes {
            let mut found = matches!(node, Node::Start(Place::Var(_)));
            if let Node::Computed(expr) = node {
                expr.visit_operands(&mut |operand| found |= operand.var().is_some_and(|id| recurrent[id]));
            }
            recurrent[id] = found;
        }
        lane.var().is_some_and(|id| recurrent[id])
    }

    pub fn compute(&mut self, expr: Expr<Id>) -> Lane {
        match expr {
            Expr::Copy(lane) => lane,
            Expr::Select(_, yes, no) if yes == no => yes,
            _ => self.node(Node::Computed(expr)),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Lane, right: Lane) -> Lane {
        self.compute(Expr::Binary(op, left, right))
    }

    fn node(&mut self, node: Node) -> Lane {
        Operand::Var(*self.ids.entry(node).or_insert_with(|| self.nodes.push(node)))
    }

    /// `None` unless `value` is an invariant or an induction variable.
    fn scalar(&mut self, value: Value) -> Option<Lane> {
        self.iteration.step(value)?;
        Some(value.constant().map_or_else(|| self.node(Node::Scalar(value)), Operand::Const))
    }

    fn at_top(&mut self, place: Place) -> Lane {
        if let Place::Var(var) = place
            && let Some(start) = self.iteration.values.start(var)
            && let Some(lane) = self.scalar(start)
        {
            return lane;
        }
        self.node(Node::Start(place))
    }

    fn lane(&mut self, operand: Operand) -> Lane {
        match operand {
            Operand::Var(var) => self.read(Place::Var(var)),
            Operand::Const(word) => Operand::Const(word),
        }
    }

    /// -1 where `test` holds, and 0 elsewhere.
    fn mask(&mut self, test: Test<Id>) -> Lane {
        self.compute(Expr::Select(test, Operand::Const(-1), Operand::Const(0)))
    }

    /// The test that both the current predicate and `test` hold.
    fn and(&mut self, test: Test<Id>) -> Test<Id> {
        let Some(predicate) = self.predicate else { return test };
        let mask = self.mask(test);
        is_set(self.compute(Expr::Select(predicate, mask, Operand::Const(0))))
    }

    /// Starts a block.
    fn join(&mut self, mut arrivals: Vec<Arrival>, is_unconditional: bool) {
        let Some(last) = arrivals.pop() else { return };
        self.predicate = if is_unconditional { None } else { last.predicate };
        self.changes = last.changes;
        // Of several edges into one block, each has a predicate.
        for Arrival { predicate, changes } in arrivals {
            let Some(predicate) = predicate else { continue };
            let places: Vec<Place> = changes
                .keys()
                .chain(self.changes.keys().filter(|place| !changes.contains_key(place)))
                .copied()
                .collect();
            for place in places {
                let brought = changes.get(&place).copied().unwrap_or_else(|| self.at_top(place));
                let otherwise = self.read(place);
                let joined = self.compute(Expr::Select(predicate, brought, otherwise));
                self.changes.insert(place, joined);
            }
            if let Some(others) = self.predicate {
                let [first, second] = [predicate, others].map(|test| self.mask(test));
                self.predicate = Some(is_set(self.binary(Or, first, second)));
            }
        }
    }

    /// Notes a condition. `test` is the same test on the function's variables.
    fn require(&mut self, condition: &'a Condition, test: Test) {
        match self.iteration.induction_test(condition.test) {
            Some(induction) if induction.is_predictable(self.ty) => {
                self.predictable.push((condition, induction))
            }
            _ => {
                let test = test.map(&mut |operand| self.lane(operand));
                self.test_in_each_group(test);
            }
        }
    }

    fn test_in_each_group(&mut self, test: Test<Id>) {
        let fails = self.and(test.negated());
        self.tested.push(fails.negated());
    }

    fn execute(&mut self, op: &Op, site: &Site) -> Result<(), GaveUp> {
        let (place, lane) = match (op, site.op.address()) {
            (&Op::Assign(var, _), _) if let Some(lane) = site.result.and_then(|value| self.scalar(value)) => {
                (Place::Var(var), lane)
            }
            (&Op::Assign(var, _), Some(address)) => {
                let cell = self.access(address, false)?;
                (Place::Var(var), self.read(cell))
            }
            (&Op::Store(_, value), Some(address)) => (self.access(address, true)?, self.lane(value)),
            (&Op::Assign(var, expr), None) => {
                let reads_floats = expr.reads_floats();
                let expr = expr.map(&mut |operand| {
                    let lane = self.lane(operand);
                    // A float operator treats all NaNs alike.
                    match lane.var().map(|id| self.nodes[id]) {
                        Some(Node::Computed(Expr::Convert(Conversion::Canonical, raw))) if reads_floats => {
                            raw
                        }
                        _ => lane,
                    }
                });
                (Place::Var(var), self.compute(expr))
            }
            (&Op::Checked { result, op: op @ (Add | Sub), left, right, .. }, _) => {
                let [left, right] = [left, right].map(|operand| self.lane(operand));
                (Place::Var(result), self.checked(op, left, right))
            }
            (Op::Checked { .. }, _) => return Err(GaveUp("a product may overflow")),
            _ if let Some(charge) = Charge::of(op) => (Place::Steps, self.charge(charge)),
            _ => return Err(GaveUp("the body has a call, or input or output")),
        };
        self.changes.insert(place, lane);
        Ok(())
    }

    /// A sum overflows if its sign differs from both operands'. A difference does if its sign and the right operand's both
    /// differ from the left operand's.
    fn checked(&mut self, op: BinaryOp, left: Lane, right: Lane) -> Lane {
        let result = self.binary(op, left, right);
        let first = self.binary(Xor, left, result);
        let second = self.binary(Xor, right, if op == Add { result } else { left });
        let both = self.binary(And, first, second);
        self.test_in_each_group(Test { comparison: Comparison::Ge, left: both, right: Operand::Const(0) });
        result
    }

    /// The steps so far, with this charge.
    fn charge(&mut self, Charge { fuel, count, times, .. }: Charge) -> Lane {
        let most = count * times.constant().unwrap_or(1);
        self.fuel.get_or_insert((fuel, 0)).1 += most;
        let added = match self.lane(times) {
            Operand::Const(times) => Operand::Const(count * times),
            is_taken => {
                self.compute(Expr::Select(is_set(is_taken), Operand::Const(count), Operand::Const(0)))
            }
        };
        match self.read(Place::Steps) {
            // Consecutive charges make one addition.
            Operand::Var(id)
                if let (
                    Node::Computed(Expr::Binary(Add, before, Operand::Const(first))),
                    Operand::Const(second),
                ) = (self.nodes[id], added) =>
            {
                self.binary(Add, before, Operand::Const(first + second))
            }
            before => self.binary(Add, before, added),
        }
    }

    fn access(&mut self, address: Address<Number>, is_store: bool) -> Result<Place, GaveUp> {
        let step = self.iteration.step(address.index).ok_or(GaveUp("an index does not follow a counter"))?;
        if address.ty != self.ty {
            return Err(GaveUp("its values have different widths"));
        }
        let index = Affine::of(&self.iteration.values, address.index).plus(address.offset);
        let follows_a_store = self.accesses.iter().any(|access| access.is_stored);
        let is_same = |access: &Access| {
            access.address.region == address.region && access.index.distance_from(index) == Some(0)
        };
        let number = self.accesses.iter().position(is_same).unwrap_or_else(|| {
            self.accesses.push(Access {
                address,
                index,
                step,
                is_unconditional: false,
                is_loaded_after_a_store: false,
                is_stored: false,
            });
            self.accesses.len() - 1
        });
        let access = &mut self.accesses[number];
        // An address in a branch may be outside the region while the branch is not taken, and so need not be this one.
        if self.predicate.is_none() && !access.is_unconditional {
            access.is_unconditional = true;
            access.address = address;
            access.index = index;
        }
        access.is_loaded_after_a_store |= follows_a_store && !is_store;
        access.is_stored |= is_store;
        Ok(Place::Cell(number))
    }
}

fn is_set(lane: Lane) -> Test<Id> {
    Test { comparison: Comparison::Ne, left: lane, right: Operand::Const(0) }
}
