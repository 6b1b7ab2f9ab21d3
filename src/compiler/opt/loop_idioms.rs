//! Replaces a long loop that only sets or copies cells with a call to the runtime's vector code.
//!
//! ```text
//!     i = 0
//! block1:                                 block1:
//!     memory[i + 10] = 7             =>       set_cells(memory, 8, 10, 100, 7)
//!     i = add i, 1                            i = 100
//!     branch i < 100, block1, block2          jump block2
//! ```
//!
//! **Sound** if the loop is one block whose only effect is one store, its rounds are known, and whatever it leaves
//! in a live variable is known too. It has no check left, so every cell is inside its region.
//!
//! **Cost:** linear.

use crate::compiler::analysis::steps::{Access, Origin, Relative, Steps};
use crate::ir::fuel::Charge;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::*;

/// A shorter loop is quicker than the call.
const SHORTEST: i64 = 48;

pub fn run(function: &mut Function, regions: &Regions) {
    let graph = Graph::of(function);
    let liveness = Liveness::of(function, &graph);
    for &block in graph.order.iter().filter(|&&block| graph.latches(block).eq([block])) {
        if let Some(replacement) = replacement(function, regions, &graph, &liveness, block) {
            function.blocks[block] = replacement;
        }
    }
}

/// A load or a store, and the value that it moves.
#[derive(Clone, Copy)]
struct Transfer {
    access: Access,
    value: Relative,
}

/// What one round of a loop does, in terms of the values at its top.
struct Round {
    store: Transfer,
    load: Option<Transfer>,
    end: Steps,
    charges: Vec<Charge>,
}

/// A loop's counter, which goes up by one in each round, from `first` until it reaches `limit`.
struct Counter {
    var: Var,
    first: i64,
    limit: i64,
    ty: Type,
}

impl Counter {
    /// What `value` is in the round in which the counter is `at`, if it follows the counter.
    fn value_at(&self, value: Relative, at: i64) -> Option<i64> {
        Some(self.ty.wrap(at.wrapping_add(value.distance_from(self.var)?)))
    }
}

fn replacement(
    function: &Function,
    regions: &Regions,
    graph: &Graph,
    liveness: &Liveness,
    block: Block,
) -> Option<BlockData> {
    let data = &function.blocks[block];
    let Terminator::Branch(test, yes, no) = data.terminator else { return None };
    let (goes_on, exit) = if yes == block { (test, no) } else { (test.negated(), yes) };
    let round = round(data)?;
    let counter = counter(function, graph, block, goes_on, &round.end)?;
    let is_changed = |var: Var| data.insts.iter().any(|inst| inst.op.assigns(var));

    let call = call(&round, &counter, regions, is_changed)?;
    let mut ops = match round.charges[..] {
        [] => Vec::new(),
        [charge] if charge.times == 1.into() => {
            vec![Charge { times: (counter.limit - counter.first).into(), ..charge }.to_op()]
        }
        _ => return None,
    };
    ops.push(Op::Call(None, call));
    for var in liveness.at_entry(exit).iter().filter(|&var| is_changed(var)) {
        let last = counter.value_at(round.end.of(var), counter.limit - 1)?;
        ops.push(Op::Assign(var, Expr::Copy(last.into())));
    }
    let insts = ops.into_iter().map(|op| Inst { op, position: data.position }).collect();
    Some(BlockData { insts, terminator: Terminator::Jump(exit), ..*data })
}

/// `None` unless the block has one store, at most one load, and otherwise only arithmetic.
fn round(data: &BlockData) -> Option<Round> {
    let (mut steps, mut load, mut store, mut charges) = (Steps::default(), None, None, Vec::new());
    for inst in &data.insts {
        match (&inst.op, steps.pass(&inst.op)) {
            (Op::Assign(..), None) => {}
            (&Op::Assign(var, _), Some(access)) if load.is_none() => {
                load = Some(Transfer { access, value: steps.of(var) })
            }
            (&Op::Store(_, value), Some(access)) if store.is_none() => {
                store = Some(Transfer { access, value: steps.of(value) })
            }
            (op, _) => Charge::of(op)?.append_to(&mut charges),
        }
    }
    Some(Round { store: store?, load, end: steps, charges })
}

/// `None` unless `block` goes round while a counter, which the one block before it sets, is below a constant.
fn counter(function: &Function, graph: &Graph, block: Block, goes_on: Test, end: &Steps) -> Option<Counter> {
    let (tested, limit) = match goes_on {
        Test { comparison: Comparison::Lt, left, right: Operand::Const(limit) } => (left, limit),
        Test { comparison: Comparison::Le, left, right: Operand::Const(last) } => {
            (left, last.checked_add(1)?)
        }
        _ => return None,
    };
    let Origin::Start(var) = end.of(tested).origin else { return None };
    if end.moved(var) != Some(1) || end.of(tested) != end.of(var) {
        return None;
    }
    let (start, ty) = (Steps::before(function, graph, block)?.of(var), function.vars[var].ty);
    (start.origin == Origin::Zero && limit <= ty.max()).then(|| Counter {
        var,
        first: ty.wrap(start.offset),
        limit,
        ty,
    })
}

/// The call that does what all the rounds do.
fn call(
    round: &Round,
    counter: &Counter,
    regions: &Regions,
    is_changed: impl Fn(Var) -> bool,
) -> Option<Call> {
    let Transfer { access: Access { address, index }, value } = round.store;
    let (region, width) = (address.region, address.ty.bytes());
    let count = counter.limit.checked_sub(counter.first)?;
    if count < SHORTEST || regions[region].stride != width {
        return None;
    }
    let first = counter.value_at(index, counter.first)?;
    match (round.load, value.origin) {
        // The same constant, or the same variable, goes in every cell.
        (None, Origin::Zero) => Some(service::set_cells(region, width, first, count, value.offset)),
        (None, Origin::Start(var)) if value.offset == 0 && !is_changed(var) => {
            Some(service::set_cells(region, width, first, count, var))
        }
        // What is stored has just been loaded, from a fixed distance away.
        (Some(load), _) if load.value == value && load.access.address.region == region => {
            Some(service::copy_cells(
                region,
                width,
                first,
                count,
                counter.value_at(load.access.index, counter.first)?,
            ))
        }
        _ => None,
    }
}
