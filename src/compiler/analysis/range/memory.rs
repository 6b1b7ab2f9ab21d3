//! What range analysis knows about memory. A few cells are tracked like variables. The rest have a
//! flow-insensitive bound: the join of everything that is ever stored in them.

use rustc_hash::FxHashMap;

use super::Range;
use crate::ir::graph::Graph;
use crate::ir::{Address, Fill, Function, Region, Regions, Type};

const MOST_CELLS: usize = 48;
const MOST_STORES: usize = 64;

/// A cell with a fixed address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell {
    pub region: Region,
    pub ty: Type,
    pub index: i64,
    /// A word whose index is this far to either side still overlaps the cell.
    reach: i64,
}

impl Cell {
    /// Whether a word at one of `indices`, in the cell's region, may share a byte with the cell.
    pub fn overlaps(self, indices: Range) -> bool {
        indices.low <= self.index + self.reach && self.index - self.reach <= indices.high
    }

    /// Whether a word at any of `indices` is either this very cell or does not overlap it.
    pub fn is_whole_or_none(self, indices: Range) -> bool {
        self.reach == 0 || indices.constant() == Some(self.index)
    }

    /// Whether `fill` changes any byte of the cell.
    pub fn is_touched_by(self, fill: &Fill) -> bool {
        let low = fill.start.fixed().unwrap_or(0);
        let high = low + (fill.count as i64 - 1) * (self.reach + 1);
        self.region == fill.start.region && fill.count > 0 && self.overlaps(Range { low, high })
    }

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
        // Each level of nesting counts for eight times the one outside it.
        for &block in graph.order.iter().filter(|&&block| depths[block] > 0) {
            for address in function.blocks[block].insts.iter().filter_map(|inst| inst.op.address()) {
                let Address { region, ty, .. } = address;
                let data = &regions[address.region];
                let last = data.last_index(ty);
                if let Some(index) =
                    address.fixed().filter(|index| (0..=last).contains(index) && data.is_writable())
                {
                    let cell = Self { region, ty, index, reach: (ty.bytes() - 1) / data.stride };
                    *weights.entry(cell).or_default() += 1 << (3 * depths[block].min(12));
                }
            }
        }
        let mut cells: Vec<Self> = weights.keys().copied().collect();
        cells.sort_by_key(|cell| (std::cmp::Reverse(weights[cell]), cell.region, cell.index));
        cells.truncate(MOST_CELLS);
        cells
    }
}

/// Bounds on everything that a function ever stores. One run of the analysis gathers them, for use in the
/// next run.
///
/// The bounds stay true between the runs, because no pass changes what a program stores.
pub struct Stored {
    /// Whether memory is all zeros when the function starts, so that it holds only what the function stores.
    starts_zeroed: bool,
    /// `None` until the bounds have been gathered.
    stores: Option<Vec<Stores>>,
}

/// Some cells, and the values that are stored there.
pub struct Stores {
    pub region: Region,
    pub indices: Range,
    pub values: Range,
}

impl Stored {
    pub fn zeroed() -> Self {
        Self { starts_zeroed: true, stores: None }
    }

    pub fn unknown() -> Self {
        Self { starts_zeroed: false, stores: None }
    }

    /// An empty list, to gather into.
    pub fn next(&self) -> Self {
        Self { stores: self.starts_zeroed.then(Vec::new), ..*self }
    }

    /// The range of a load from `address`, whose index is among `indices`.
    pub fn range(&self, regions: &Regions, address: Address, indices: Range) -> Range {
        let Some(stores) = &self.stores else { return Range::all(address.ty) };
        if !regions[address.region].is_array_of(address.ty) {
            return Range::all(address.ty);
        }
        let mut range = Range::exactly(0);
        for known in stores {
            if known.region == address.region && known.indices.meet(indices).is_some() {
                range = range.join(known.values);
            }
        }
        range.meet(Range::all(address.ty)).unwrap_or(range)
    }

    /// Notes a store. Once the list is full, a new entry is merged with another of the same region.
    pub fn add(&mut self, new: Stores) {
        let Some(stores) = &mut self.stores else { return };
        let is_full = stores.len() >= MOST_STORES;
        match stores
            .iter_mut()
            .find(|known| known.region == new.region && (known.indices == new.indices || is_full))
        {
            Some(known) => {
                (known.indices, known.values) =
                    (known.indices.join(new.indices), known.values.join(new.values))
            }
            None => stores.push(new),
        }
    }
}
