//! Register promotion: keeps cells with fixed addresses in variables, wherever no computed store can reach
//! them.
//!
//! ```text
//!                                     %9 = memory[3]
//! block1:                         block1:
//!     r0 = memory[3]                  r0 = %9
//!     r0 = add r0, 1         =>       r0 = add r0, 1
//!     memory[3] = r0                  %9 = r0
//! ```
//!
//! Each cell is promoted over the whole function if that is possible, and otherwise over the largest loops
//! that allow it.
//!
//! **Sound** where the range of every computed store's index leaves the cell out. Where a computed *load* may
//! read it, its stores still go to memory as well. Memory is brought up to date before a service sees it, and
//! on the way out.
//!
//! **Cost:** one range analysis. It handles only the few dozen cells that the analysis tracks.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::compiler::analysis::range::{Analysis, Cell, Event, Stored};
use crate::ir::graph::Graph;
use crate::ir::{
    Address, Block, BlockData, Call, Expr, Function, Inst, NOWHERE, Op, Regions, Terminator, Var,
};

/// What a block does to the cells. Here and below, a set of cells is a `u64` with a bit for each.
///
/// The last two sets are the cells that the block may reach through a computed address, or through an address
/// that overlaps part of the cell.
#[derive(Clone, Copy, Default)]
struct Uses {
    loaded: u64,
    stored: u64,
    maybe_loaded: u64,
    maybe_stored: u64,
}

/// The cells that a block keeps in variables, and those of them for which memory may be out of date.
#[derive(Clone, Copy, Default)]
struct Promoted {
    held: u64,
    stale: u64,
}

/// Says whether any cell was promoted.
pub fn run(function: &mut Function, regions: &Regions, stored: &mut Stored) -> bool {
    if Cell::busiest(function, regions, &Graph::of(function)).is_empty() {
        return false;
    }
    let mut gathered = stored.next();
    let mut uses = SecondaryMap::<Block, Uses>::new();
    let analysis = Analysis::of(function, regions, stored);
    analysis.observe(|state, event| {
        let Event::Inst(block, Inst { op, .. }) = event else { return };
        state.gather(op, &mut gathered);
        let Some(address) = op.address() else { return };
        let indices = state.indices(address);
        let uses = &mut uses[block];
        let reached = mask(&analysis.cells, |cell| cell.region == address.region && cell.overlaps(indices));
        let named = mask(&analysis.cells, |cell| cell.is_at(address));
        if let Op::Store(..) = op {
            uses.stored |= named;
            uses.maybe_stored |= reached & !named;
        } else {
            uses.loaded |= named;
            uses.maybe_loaded |= reached & !named;
        }
    });
    let Analysis { graph, cells, .. } = analysis;
    *stored = gathered;

    let promoted = choose(&graph, &uses);
    let vars = cells.iter().map(|cell| function.temporary(cell.ty)).collect();
    let variables = CellVariables { cells, vars };
    for &block in &graph.order {
        variables.rewrite(&mut function.blocks[block], promoted[block]);
        variables.bridge_edges(function, block, &promoted);
    }
    let entry = &mut function.blocks[function.entry].insts;
    entry
        .splice(..0, variables.loads(promoted[function.entry].held).map(|op| Inst { op, position: NOWHERE }));
    promoted.values().any(|cells| cells.held != 0)
}

fn mask(cells: &[Cell], includes: impl Fn(&Cell) -> bool) -> u64 {
    (0..).zip(cells).filter(|(_, cell)| includes(cell)).fold(0, |mask, (bit, _)| mask | 1 << bit)
}

/// Chooses the cells to promote in each block. It tries the whole function, and then each loop, outer before
/// inner.
fn choose(graph: &Graph, uses: &SecondaryMap<Block, Uses>) -> SecondaryMap<Block, Promoted> {
    let mut promoted = SecondaryMap::<Block, Promoted>::new();
    let loops = graph.loops();
    for blocks in std::iter::once(&graph.order).chain(loops.iter().map(|found| &found.blocks)) {
        let any = |field: fn(Uses) -> u64| blocks.iter().fold(0, |mask, &block| mask | field(uses[block]));
        let unaliased = !any(|uses| uses.maybe_stored);
        let stale = unaliased & any(|uses| uses.stored) & !any(|uses| uses.maybe_loaded);
        let held = unaliased & any(|uses| uses.loaded) | stale;
        for &block in blocks {
            promoted[block].held |= held;
            promoted[block].stale |= stale;
        }
    }
    promoted
}

/// The variable for each cell.
struct CellVariables {
    cells: Vec<Cell>,
    vars: Vec<Var>,
}

impl CellVariables {
    fn among(&self, mask: u64) -> impl Iterator<Item = (Cell, Var)> {
        (0..self.cells.len())
            .filter(move |bit| mask >> bit & 1 == 1)
            .map(|bit| (self.cells[bit], self.vars[bit]))
    }

    fn loads(&self, mask: u64) -> impl Iterator<Item = Op> {
        self.among(mask).map(|(cell, var)| Op::Assign(var, Expr::Load(cell.address())))
    }

    fn stores(&self, mask: u64) -> impl Iterator<Item = Op> {
        self.among(mask).map(|(cell, var)| Op::Store(cell.address(), var.into()))
    }

    /// The cells in the regions that `call` is given.
    fn seen_by(&self, call: &Call) -> u64 {
        mask(&self.cells, |cell| call.regions().any(|region| region == cell.region))
    }

    fn rewrite(&self, data: &mut BlockData, Promoted { held, stale }: Promoted) {
        let find = |mask: u64, address: Address| {
            self.among(mask).find(|(cell, _)| cell.is_at(address)).map(|(_, var)| var)
        };
        for Inst { op, position } in std::mem::take(&mut data.insts) {
            // The cells to store before the instruction, and those to load again after it.
            let (to_store, to_load) = match op {
                Op::Fill(ref fill) => {
                    let touched = mask(&self.cells, |cell| cell.is_touched_by(fill));
                    (stale & touched, held & touched)
                }
                // A service works on memory, and may change it.
                Op::Call(_, ref call) => {
                    let seen = self.seen_by(call);
                    (stale & seen, if call.service.writes() { held & seen } else { 0 })
                }
                Op::Invoke(_) | Op::Vector(_) => (stale, held),
                _ => (0, 0),
            };
            let ops: Vec<Op> = match op {
                Op::Assign(result, Expr::Load(address)) if let Some(var) = find(held, address) => {
                    vec![Op::Assign(result, Expr::Copy(var.into()))]
                }
                // Memory gets the value too, unless it is allowed to be out of date.
                Op::Store(address, value) if let Some(var) = find(held, address) => {
                    [Op::Assign(var, Expr::Copy(value))]
                        .into_iter()
                        .chain(find(stale, address).is_none().then_some(op))
                        .collect()
                }
                op => vec![op],
            };
            data.insts.extend(self.stores(to_store).map(|op| Inst { op, position: NOWHERE }));
            data.insts.extend(ops.into_iter().map(|op| Inst { op, position }));
            data.insts.extend(self.loads(to_load).map(|op| Inst { op, position: NOWHERE }));
        }
        // Memory is also brought up to date before a call that stops, and before another function, which may
        // look at any cell.
        let seen = match &data.terminator {
            Terminator::Stop(call) => self.seen_by(call),
            Terminator::Continue(_) | Terminator::Return(_) => u64::MAX,
            _ => 0,
        };
        data.insts.extend(self.stores(stale & seen).map(|op| Inst { op, position: NOWHERE }));
    }

    /// Stores and loads cells on the edges that leave and enter the loops that hold them.
    fn bridge_edges(&self, function: &mut Function, block: Block, promoted: &SecondaryMap<Block, Promoted>) {
        let BlockData { position, cold, .. } = function.blocks[block];
        let mut terminator = function.blocks[block].terminator.clone();
        let mut bridges = BTreeMap::new();
        terminator.retarget(|target| {
            let (from, to) = (promoted[block], promoted[target]);
            let ops = self.stores(from.stale & !to.stale).chain(self.loads(to.held & !from.held));
            let insts: Vec<Inst> = ops.map(|op| Inst { op, position: NOWHERE }).collect();
            if insts.is_empty() {
                return target;
            }
            let cold = cold || function.blocks[target].cold;
            *bridges.entry(target).or_insert_with(|| {
                function.blocks.push(BlockData {
                    insts,
                    terminator: Terminator::Jump(target),
                    position,
                    cold,
                })
            })
        });
        function.blocks[block].terminator = terminator;
    }
}
