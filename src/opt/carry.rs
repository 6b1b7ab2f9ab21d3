//! Keeps in a variable the cell that one round of a loop ends with and the next begins with.
//!
//! Sorting and running totals do this, and the trip through memory is otherwise the slowest part of them.

use super::steps::{Origin, Steps};
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

const MOST_BLOCKS: usize = 8;

/// An address, and its index in terms of the values at the top of the loop.
type Access = (Address, (Origin, i64));

pub fn cells_between_rounds(function: &mut Function, regions: &Regions) {
    let graph = Graph::of(function);
    for found in graph.loops().iter().filter(|found| found.innermost && found.blocks.len() <= MOST_BLOCKS) {
        let last = found.blocks[found.blocks.len() - 1];
        if graph.latches(found.header).eq([last]) {
            carry(function, regions, &graph, found);
        }
    }
}

fn carry(function: &mut Function, regions: &Regions, graph: &Graph, found: &Loop) -> Option<()> {
    // The blocks of the loop that lead to each, by index. The header's are not wanted.
    let before = |index: usize| {
        graph
            .predecessors(found.blocks[index])
            .iter()
            .filter(move |_| index > 0)
            .filter_map(|&from| found.index_of(graph, from))
    };
    let (mut ends, mut accesses) = (Vec::<Steps>::new(), Vec::<Vec<Option<Access>>>::new());
    for (index, &block) in found.blocks.iter().enumerate() {
        let mut steps = Steps::joining(before(index).map(|from| &ends[from]), ends.last());
        accesses.push(function.blocks[block].insts.iter().map(|inst| steps.pass(&inst.op)).collect());
        ends.push(steps);
    }
    let is_known_at_end = |region: Region, next: (Origin, i64)| {
        let mut known = Vec::new();
        for (index, &block) in found.blocks.iter().enumerate() {
            let start = index > 0 && before(index).all(|from| known[from]);
            let effects = function.blocks[block].insts.iter().zip(&accesses[index]);
            known.push(effects.fold(start, |is_known, (inst, access)| match (&inst.op, *access) {
                (_, Some((address, cell))) if address.region == region && cell == next => true,
                (Op::Store(..), Some((address, (origin, offset)))) => {
                    is_known
                        && (address.region != region
                            || (origin == next.0 && regions[region].are_apart(address.ty, offset, next.1)))
                }
                (op, _) => is_known && !matches!(op, Op::Fill(_) | Op::Call(..)),
            }));
        }
        known.pop() == Some(true)
    };
    // The first round's load moves in front of the loop, so no check or store may come before it.
    let early = function.blocks[found.header]
        .insts
        .iter()
        .take_while(|inst| matches!(inst.op, Op::Assign(..)))
        .count();
    let (load, address, counter, offset, next) = (0..early).find_map(|load| {
        let (address, (origin @ Origin::Start(counter), offset)) = accesses[0][load]? else { return None };
        let next = (origin, offset.wrapping_add(ends.last()?.moved(counter).filter(|&step| step != 0)?));
        is_known_at_end(address.region, next).then_some((load, address, counter, offset, next))
    })?;

    // The round may load the next cell before this one, so it reads a copy made at its top.
    let (carried, received) = (function.temporary(address.ty), function.temporary(address.ty));
    let first = &mut function.blocks[found.header].insts[load];
    let position = first.position;
    first.op = Op::Assign(first.op.result()?, Expr::Copy(received.into()));
    for (&block, accesses) in found.blocks.iter().zip(&accesses) {
        let insts = &mut function.blocks[block].insts;
        for index in (0..insts.len()).rev().filter(|&index| {
            accesses[index].is_some_and(|(other, cell)| other.region == address.region && cell == next)
        }) {
            let value = if let Op::Store(_, value) = insts[index].op {
                Some(value)
            } else {
                insts[index].op.result().map(Operand::Var)
            };
            insts.splice(
                index + 1..index + 1,
                value.map(|value| Inst { op: Op::Assign(carried, Expr::Copy(value)), position }),
            );
        }
    }
    function.blocks[found.header]
        .insts
        .insert(0, Inst { op: Op::Assign(received, Expr::Copy(carried.into())), position });
    // The offset is added in the counter's own type, in which it may wrap.
    let ty = function.vars[counter].ty;
    let index = function.temporary(ty);
    let sum = Op::Assign(index, Expr::Binary(BinaryOp::Add, counter.into(), ty.wrap(offset).into()));
    let load = Op::Assign(carried, Expr::Load(Address { index: index.into(), offset: 0, ..address }));
    let insts = [sum, load].map(|op| Inst { op, position }).into();
    function.enter_through(
        graph,
        found.header,
        BlockData { insts, ..BlockData::new(Terminator::Jump(found.header), position) },
    );
    Some(())
}
