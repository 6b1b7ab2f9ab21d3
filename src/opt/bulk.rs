//! Replaces a long loop that only sets or copies cells with a call to the runtime's vector code.

use super::steps::{Origin, Steps};
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::*;

const SHORTEST: i64 = 48;

pub fn loops_to_calls(function: &mut Function, regions: &Regions) {
    let graph = Graph::of(function);
    let liveness = Liveness::of(function, &graph);
    for &block in graph.order.iter().filter(|&&block| graph.latches(block).eq([block])) {
        if let Some(replacement) = replacement(function, regions, &graph, &liveness, block) {
            function.blocks[block] = replacement;
        }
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
    let Test { comparison: Comparison::Lt, left: tested, right: Operand::Const(limit) } = goes_on else {
        return None;
    };

    // The one effect must be a store, and the value that it stores is noted as of that moment.
    let (mut steps, mut loads, mut stores) = (Steps::default(), Vec::new(), Vec::new());
    for inst in &data.insts {
        match (&inst.op, steps.pass(&inst.op)) {
            (&Op::Store(_, value), Some(cell)) => stores.push((cell, steps.of(value))),
            (&Op::Assign(var, _), cell) => loads.extend(cell.map(|cell| (cell, steps.of(var.into())))),
            _ => return None,
        }
    }
    let &[((address, (origin @ Origin::Start(counter), offset)), value)] = &stores[..] else { return None };
    if steps.moved(counter) != Some(1)
        || steps.of(tested) != (origin, 1)
        || regions[address.region].stride != address.ty.bytes()
    {
        return None;
    }
    let &[first, second] = graph.predecessors(block) else { return None };
    let before = if first == block { second } else { first };
    let (Origin::Zero, first) =
        Steps::after(function.blocks[before].insts.iter().map(|inst| &inst.op)).of(counter.into())
    else {
        return None;
    };
    let ty = function.vars[counter].ty;
    let count = limit.checked_sub(ty.wrap(first)).filter(|&count| count >= SHORTEST)?;
    let index = |offset: i64| ty.wrap(first.wrapping_add(offset));
    let is_changed = |var: Var| data.insts.iter().any(|inst| inst.op.result() == Some(var));
    let (call, source): (fn(_, _, _, _, _) -> Call, Operand) = match (value, &loads[..]) {
        ((Origin::Zero, constant), []) => (service::set_cells, constant.into()),
        ((Origin::Start(var), 0), []) if !is_changed(var) => (service::set_cells, var.into()),
        (_, &[((from, (base, offset)), loaded)])
            if loaded == value && base == origin && from.region == address.region =>
        {
            (service::copy_cells, index(offset).into())
        }
        _ => return None,
    };

    let mut ops =
        vec![Op::Call(None, call(address.region, address.ty.bytes(), index(offset), count, source))];
    for var in liveness.at_entry(exit).iter().filter(|&var| is_changed(var)) {
        let (_, step) = Some(steps.of(var.into())).filter(|&(base, _)| base == origin)?;
        ops.push(Op::Assign(var, Expr::Copy(ty.wrap((limit - 1).wrapping_add(step)).into())));
    }
    let insts = ops.into_iter().map(|op| Inst { op, position: data.position }).collect();
    Some(BlockData { insts, terminator: Terminator::Jump(exit), ..*data })
}
