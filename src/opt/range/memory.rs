//! What range analysis knows about memory: some cells are tracked like variables, and the rest only by
//! what is ever stored in them.

use rustc_hash::FxHashMap;

use super::Range;
use super::state::State;
use crate::ir::graph::Graph;
use crate::ir::*;

const MOST_CELLS: usize = 48;
const MOST_STORES: usize = 64;

/// A cell with a fixed address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell {
    pub region: Region,
    pub ty: Type,
    pub index: i64,
}

impl Cell {
    pub fn address(self) -> Address {
        Address { region: self.region, ty: self.ty, index: self.index.into(), offset: 0 }
    }

    pub fn is_at(self, address: Address) -> bool {
        address.region == self.region && address.fixed() == Some(self.index)
    }

    /// The cells that are worth tracking: those used in the most deeply nested cycles.
    pub fn busiest(function: &Function, regions: &Regions, graph: &Graph) -> Vec<Self> {
        let depths = graph.cycle_depths();
        let mut weights = FxHashMap::<Self, u64>::default();
        for &block in graph.order.iter().filter(|&&block| depths[block] > 0) {
            for address in function.blocks[block].insts.iter().filter_map(|inst| inst.op.address()) {
                let cells = regions[address.region].size() as i64 / address.ty.bytes();
                if let Some(index) =
                    address.fixed().filter(|index| (0..cells).contains(index) && is_array(regions, address))
                {
                    *weights.entry(Self { region: address.region, ty: address.ty, index }).or_default() +=
                        1 << (3 * depths[block].min(12));
                }
            }
        }
        let mut cells: Vec<Self> = weights.keys().copied().collect();
        cells.sort_by_key(|cell| (std::cmp::Reverse(weights[cell]), cell.region, cell.index));
        cells.truncate(MOST_CELLS);
        cells
    }
}

/// Whether the address is in writable memory whose cells do not overlap.
fn is_array(regions: &Regions, address: Address) -> bool {
    regions[address.region].is_writable() && regions[address.region].stride == address.ty.bytes()
}

/// Bounds on everything that is ever stored, taken from one analysis for use in the next.
pub struct Contents {
    /// Whether memory is all zeros when the function starts, so that it holds only what the function stores.
    starts_zeroed: bool,
    /// A region, some indices, and the values stored there. `None` until they have been gathered.
    stores: Option<Vec<(Region, Range, Range)>>,
}

impl Contents {
    pub fn zeroed() -> Self {
        Self { starts_zeroed: true, stores: None }
    }

    pub fn unknown() -> Self {
        Self { starts_zeroed: false, stores: None }
    }

    /// An empty list to [`Contents::gather`] into.
    pub fn next(&self) -> Self {
        Self { stores: self.starts_zeroed.then(Vec::new), ..*self }
    }

    /// The range of a load from `address`, whose index is among `indices`.
    pub fn range(&self, regions: &Regions, address: Address, indices: Range) -> Range {
        let Some(stores) = self.stores.as_ref().filter(|_| is_array(regions, address)) else {
            return Range::all(address.ty);
        };
        let overlapping = stores
            .iter()
            .filter(|(region, written, _)| *region == address.region && written.meet(indices).is_some());
        let range = overlapping.fold(Range::exactly(0), |range, &(.., values)| range.join(values));
        range.meet(Range::all(address.ty)).unwrap_or(range)
    }

    pub fn gather(&mut self, state: &State<'_>, op: &Op) {
        let everything = Range::all(Type::I64);
        match op {
            Op::Store(address, value) => {
                self.add(address.region, state.indices(*address), state.range(*value))
            }
            Op::Fill(fill) => {
                let (start, values) =
                    (state.indices(fill.start).low, fill.values.iter().map(|&value| Range::exactly(value)));
                let indices = Range { low: start, high: start + fill.values.len() as i64 - 1 };
                values
                    .reduce(Range::join)
                    .into_iter()
                    .for_each(|values| self.add(fill.start.region, indices, values));
            }
            Op::Call(_, call) if call.service.writes() => {
                call.regions().for_each(|region| self.add(region, everything, everything))
            }
            _ => {}
        }
    }

    fn add(&mut self, region: Region, indices: Range, values: Range) {
        let Some(stores) = &mut self.stores else { return };
        let is_full = stores.len() >= MOST_STORES;
        match stores.iter_mut().find(|store| store.0 == region && (store.1 == indices || is_full)) {
            Some(store) => *store = (region, store.1.join(indices), store.2.join(values)),
            None => stores.push((region, indices, values)),
        }
    }
}
