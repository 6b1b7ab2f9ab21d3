//! Store-to-load forwarding between iterations: keeps in a variable the cell that one iteration stores and the next loads.
//!
//! ```text
//!                                         left = memory[j]
//! block1:                             block1:
//!     x = memory[j]                       x = left
//!     x = add x, k               =>       x = add x, k
//!     memory[j + 1] = x                   memory[j + 1] = x
//!     j = add j, 1                        j = add j, 1
//!                                         left = x
//! ```
//!
//! A row of a table in dynamic programming, a running sum and a bubble sort all wait for such a load. This is predictive
//! commoning at a distance of one iteration.
//!
//! **Sound** because the variable follows every store to its cell, and is given up at any store that may overlap the cell.
//! The loop might never make its first load, so the preheader loads cell 0 instead if that index is outside the region.
//!
//! **Cost:** one analysis of each simple loop, and a walk over it for each of [`MOST_CANDIDATES`] loads.

use crate::compiler::analysis::affine::{Affine, Definitions, Number};
use crate::compiler::analysis::loops::{Iteration, Site, simple_loops};
use crate::compiler::loop_tools::position_of;
use crate::compiler::loop_tools::preheader::Preheader;
use crate::ir::graph::{Graph, Loop};
use crate::ir::{Address, BinaryOp, Comparison, Expr, Function, Inst, Op, Regions};

const MOST_CANDIDATES: usize = 8;

pub fn run(function: &mut Function, regions: &Regions) {
    let graph = Graph::of(function);
    for found in simple_loops(function, &graph) {
        let iteration = Iteration::of(function, &graph, &found);
        let loads = iteration.sites.iter().filter_map(|site| Stream::of(&iteration, &site.op));
        for stream in loads.take(MOST_CANDIDATES) {
            let has_a_cell = regions[stream.address.region].last_index(stream.address.ty) >= 0;
            if has_a_cell && let Some(edits) = stream.edits(&iteration, regions, &graph, &found) {
                stream.forward(&edits, &iteration, function, regions, &graph, &found);
                break;
            }
        }
    }
}

/// The cells that one load reads, one in each iteration.
struct Stream {
    address: Address<Number>,
    /// The address's index plus its offset.
    index: Affine,
    step: i64,
}

/// One of the two cells that have a variable: the stream's cell in this iteration, or in the next.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Current,
    Next,
}

/// Whether each cell's variable is known to hold what the cell does, by `Cell as usize`.
type Available = [bool; 2];

#[derive(Clone, Copy, PartialEq)]
enum Edit {
    /// The load becomes a copy of the current cell's variable.
    Replace,
    /// What is loaded or stored is also given to this cell's variable.
    Record(Cell),
}

impl Stream {
    /// `None` unless `op` is a load whose index moves by a constant step.
    fn of(iteration: &Iteration, op: &Op<Number>) -> Option<Self> {
        let &Op::Assign(_, Expr::Load(address)) = op else { return None };
        let step = iteration.step(address.index).filter(|&step| step != 0)?;
        Some(Self { address, index: Affine::of(&iteration.values, address.index).plus(address.offset), step })
    }

    /// How far `other` is beyond `cell`, if that is the same in every iteration.
    fn distance(&self, iteration: &Iteration, cell: Cell, other: Address<Number>) -> Option<i64> {
        let index = Affine::of(&iteration.values, other.index).plus(other.offset);
        let own = self.index.plus(if cell == Cell::Next { self.step } else { 0 });
        let ty = iteration.values.type_of(self.address.index);
        (other.ty == self.address.ty && index.terms == own.terms)
            .then(|| ty.wrap(index.constant.wrapping_sub(own.constant)))
    }

    /// A forward data-flow analysis of one iteration. `None` unless the next cell is stored to, and is available at the
    /// latch, and some load then goes.
    fn edits<'a>(
        &self,
        iteration: &'a Iteration,
        regions: &Regions,
        graph: &Graph,
        found: &Loop,
    ) -> Option<Vec<(&'a Site, Edit)>> {
        let mut edits = Vec::new();
        let mut sites = iteration.sites.iter().peekable();
        let mut at_ends: Vec<Available> = Vec::new();
        for &block in &found.blocks {
            let mut available = [true, false];
            if block != found.header {
                available = [true; 2];
                for &from in graph.predecessors(block) {
                    let [current, next] = *at_ends.get(found.index_of(graph, from)?)?;
                    available = [available[0] && current, available[1] && next];
                }
            }
            while let Some(site) = sites.next_if(|site| site.block == block) {
                edits.extend(
                    self.execute(iteration, regions, &site.op, &mut available).map(|edit| (site, edit)),
                );
            }
            at_ends.push(available);
        }
        let is_stored = edits
            .iter()
            .any(|&(site, edit)| edit == Edit::Record(Cell::Next) && matches!(site.op, Op::Store(..)));
        let gains = edits.iter().any(|&(_, edit)| edit == Edit::Replace);
        (is_stored && gains && at_ends.last()?[Cell::Next as usize]).then_some(edits)
    }

    /// The analysis's transfer function.
    fn execute(
        &self,
        iteration: &Iteration,
        regions: &Regions,
        op: &Op<Number>,
        available: &mut Available,
    ) -> Option<Edit> {
        let region = self.address.region;
        let Some(address) = op.address().filter(|address| address.region == region) else {
            let may_write = match op {
                Op::Call(_, call) => call.service.writes() && call.regions().any(|given| given == region),
                Op::Fill(_) | Op::Invoke(_) | Op::Vector(_) => true,
                Op::Assign(..) | Op::Checked { .. } | Op::Check(..) | Op::Store(..) => false,
            };
            if may_write {
                *available = [false; 2];
            }
            return None;
        };
        let is_store = matches!(op, Op::Store(..));
        let mut edit = None;
        for cell in [Cell::Current, Cell::Next] {
            match self.distance(iteration, cell, address) {
                Some(0) if !is_store && cell == Cell::Current && available[cell as usize] => {
                    edit = Some(Edit::Replace)
                }
                Some(0) => {
                    available[cell as usize] = true;
                    edit = Some(Edit::Record(cell));
                }
                Some(distance) if regions[region].are_apart(address.ty, distance, 0) => {}
                _ => available[cell as usize] &= !is_store,
            }
        }
        edit
    }

    fn forward(
        &self,
        edits: &[(&Site, Edit)],
        iteration: &Iteration,
        function: &mut Function,
        regions: &Regions,
        graph: &Graph,
        found: &Loop,
    ) {
        let Address { region, ty, index, offset } = self.address;
        let [current, next] = [(); 2].map(|()| function.temporary(ty));
        // The last edit goes first, so that the others keep their places.
        for &(site, edit) in edits.iter().rev() {
            let insts = &mut function.blocks[site.block].insts;
            let Inst { ref op, position } = insts[site.index];
            match (edit, op) {
                (Edit::Replace, &Op::Assign(var, _)) => {
                    insts[site.index].op = Op::Assign(var, Expr::Copy(current.into()))
                }
                (Edit::Record(cell), _) => {
                    let value = if let &Op::Store(_, value) = op { value } else { op.results()[0].into() };
                    let op = Op::Assign(if cell == Cell::Next { next } else { current }, Expr::Copy(value));
                    insts.insert(site.index + 1, Inst { op, position });
                }
                (Edit::Replace, _) => unreachable!("only a load is replaced"),
            }
        }
        let position = position_of(function, graph, found);
        let op = Op::Assign(current, Expr::Copy(next.into()));
        function.blocks[found.last_block()].insts.push(Inst { op, position });
        function.remark(
            position,
            "this loop keeps the cell that it has just stored in a register, for the next iteration",
        );

        let index_type = iteration.values.type_of(index);
        let last = index_type.wrap(regions[region].last_index(ty));
        let mut preheader = Preheader::new(function, iteration, index_type);
        let first = preheader.first(index);
        let first = preheader.compute(BinaryOp::Add, first, index_type.wrap(offset));
        let index = preheader.assign(Expr::Select(Comparison::BelowOrEq.of(first, last), first, 0.into()));
        let mut ops = preheader.ops;
        ops.push(Op::Assign(current, Expr::Load(Address { region, ty, index, offset: 0 })));
        function.add_preheader(graph, found.header, ops, found.header);
    }
}
