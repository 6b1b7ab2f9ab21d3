//! Keeps in a variable the cell that one round of a loop ends with and the next begins with.
//!
//! Sorting and running totals do this, and the trip through memory is otherwise the slowest part of them.
//!
//! ```text
//!                                         carried = memory[i]
//! block1:                             block1:
//!     a = memory[i]                       a = carried
//!     b = memory[i + 1]          =>       b = memory[i + 1]
//!     b = add a, b                        b = add a, b
//!     memory[i + 1] = b                   memory[i + 1] = b
//!                                         carried = b
//!     i = add i, 1                        i = add i, 1
//! ```
//!
//! **Sound** if, on every path through a round, the next round's cell is loaded or stored, and nothing after that
//! may overwrite it. The first round's load moves in front of the loop, so no check or store may come before it.
//!
//! **Cost:** quadratic in a loop of at most [`MOST_BLOCKS`] blocks.

use crate::compiler::analysis::steps::{Access, Origin, Relative, Steps};
use crate::ir::graph::{Graph, Loop};
use crate::ir::*;

const MOST_BLOCKS: usize = 8;

pub fn run(function: &mut Function, regions: &Regions) {
    let graph = Graph::of(function);
    for found in graph.loops().iter().filter(|found| found.innermost && found.blocks.len() <= MOST_BLOCKS) {
        // With one way round, from the last block, what holds at that block's end holds for the next round.
        if !graph.latches(found.header).eq(found.blocks.last().copied()) {
            continue;
        }
        let round = Round::of(function, &graph, found);
        if let Some(cell) = round.cell_to_carry(function, regions) {
            let carried = function.temporary(cell.load.address.ty);
            let position = function.blocks[found.header].insts[cell.inst].position;
            receive(function, &round, &cell, carried);
            load_before_the_loop(function, &graph, found.header, &cell, carried, position);
        }
    }
}

/// One round of a loop: its blocks in order, so the header is first and the way round is last.
struct Round(Vec<Part>);

struct Part {
    block: Block,
    /// The parts that lead to it within the round.
    before: Vec<usize>,
    /// One for each instruction, in terms of the values at the top of the loop.
    accesses: Vec<Option<Access>>,
    end: Steps,
}

/// A cell that the header loads, and that the round before has already seen.
struct Carried {
    /// The index of the load in the header.
    inst: usize,
    load: Access,
    counter: Var,
    /// The cell that the same load will read in the next round.
    next: Relative,
}

impl Carried {
    fn is_next(&self, access: Option<Access>) -> bool {
        access.is_some_and(|access| {
            access.address.region == self.load.address.region && access.index == self.next
        })
    }
}

impl Round {
    fn of(function: &Function, graph: &Graph, found: &Loop) -> Self {
        let mut parts: Vec<Part> = Vec::new();
        for &block in &found.blocks {
            let predecessors = if block == found.header { &[] } else { graph.predecessors(block) };
            let before: Vec<usize> =
                predecessors.iter().filter_map(|&from| found.index_of(graph, from)).collect();
            let paths: Vec<&Steps> = before.iter().map(|&part| &parts[part].end).collect();
            let mut steps = Steps::joining(&paths, parts.last().map(|part| &part.end));
            let accesses = function.blocks[block].insts.iter().map(|inst| steps.pass(&inst.op)).collect();
            parts.push(Part { block, before, accesses, end: steps });
        }
        Self(parts)
    }

    fn cell_to_carry(&self, function: &Function, regions: &Regions) -> Option<Carried> {
        let (header, last) = (self.0.first()?, self.0.last()?);
        let early = function.blocks[header.block]
            .insts
            .iter()
            .take_while(|inst| matches!(inst.op, Op::Assign(..)) || inst.op.is_fuel_charge());
        (0..early.count()).find_map(|inst| {
            let load = header.accesses[inst]?;
            let Origin::Start(counter) = load.index.origin else { return None };
            let step = last.end.moved(counter).filter(|&step| step != 0)?;
            let cell = Carried { inst, load, counter, next: load.index.plus(step) };
            self.ends_knowing(&cell, function, regions).then_some(cell)
        })
    }

    /// Whether every path through the round ends with the next round's cell at hand.
    fn ends_knowing(&self, cell: &Carried, function: &Function, regions: &Regions) -> bool {
        let region = cell.load.address.region;
        let may_overlap = |Access { address, index }: Access| {
            let is_apart = index.origin == cell.next.origin
                && regions[region].are_apart(address.ty, index.offset, cell.next.offset);
            address.region == region && !is_apart
        };
        let mut known_at_end: Vec<bool> = Vec::new();
        for part in &self.0 {
            let mut is_known = !part.before.is_empty() && part.before.iter().all(|&from| known_at_end[from]);
            for (inst, &access) in function.blocks[part.block].insts.iter().zip(&part.accesses) {
                let may_overwrite = match inst.op {
                    Op::Store(..) => access.is_some_and(may_overlap),
                    Op::Fill(_) | Op::Call(..) | Op::Invoke(_) => !inst.op.is_fuel_charge(),
                    Op::Assign(..) | Op::Checked { .. } | Op::Check(..) => false,
                };
                is_known = cell.is_next(access) || (is_known && !may_overwrite);
            }
            known_at_end.push(is_known);
        }
        known_at_end.pop() == Some(true)
    }
}

/// Has each round take its cell from `carried`, and leave the next round's there.
fn receive(function: &mut Function, round: &Round, cell: &Carried, carried: Var) {
    // A round may see the next cell before it reads its own, so it reads a copy that was made at its top.
    let received = function.temporary(cell.load.address.ty);
    let header = round.0[0].block;
    let load = &mut function.blocks[header].insts[cell.inst];
    let position = load.position;
    if let Op::Assign(_, expr) = &mut load.op {
        *expr = Expr::Copy(received.into());
    }
    let copy = |to: Var, from: Operand| Inst { op: Op::Assign(to, Expr::Copy(from)), position };
    for part in &round.0 {
        let insts = &mut function.blocks[part.block].insts;
        for (inst, &access) in std::mem::take(insts).into_iter().zip(&part.accesses) {
            let seen = match inst.op {
                Op::Store(_, value) if cell.is_next(access) => Some(value),
                Op::Assign(loaded, _) if cell.is_next(access) => Some(loaded.into()),
                _ => None,
            };
            insts.push(inst);
            insts.extend(seen.map(|value| copy(carried, value)));
        }
    }
    function.blocks[header].insts.insert(0, copy(received, carried.into()));
}

fn load_before_the_loop(
    function: &mut Function,
    graph: &Graph,
    header: Block,
    cell: &Carried,
    carried: Var,
    position: Position,
) {
    // The offset is added in the counter's own type, in which it may wrap.
    let ty = function.vars[cell.counter].ty;
    let index = function.temporary(ty);
    let sum = Op::Assign(
        index,
        Expr::Binary(BinaryOp::Add, cell.counter.into(), ty.wrap(cell.load.index.offset).into()),
    );
    let load =
        Op::Assign(carried, Expr::Load(Address { index: index.into(), offset: 0, ..cell.load.address }));
    let insts = [sum, load].map(|op| Inst { op, position }).into();
    function.enter_through(
        graph,
        header,
        BlockData { insts, ..BlockData::new(Terminator::Jump(header), position) },
    );
}
