//! What the functions of one program have in common.

use super::cuts::Pieces;
use crate::ir::liveness::VarSet;
use crate::ir::*;

pub struct Plan {
    pub pieces: Pieces,
    /// The variables that some instruction reads, or that a debugger may.
    pub observed: VarSet,
    /// Has a token for each position.
    pub table: Region,
    /// Has a slot for each variable, by its number.
    homes: Region,
}

impl Plan {
    pub fn new(whole: &Function, entries: &[Option<Block>], observed: VarSet, regions: &mut Regions) -> Self {
        let mut add = |name: &'static str, contents| {
            regions.push(RegionData { name: name.into(), stride: 8, contents })
        };
        let homes = add("home", Contents::Zeroed(8 * whole.vars.len()));
        let table = add("entries", Contents::Constant(Vec::new()));
        Self { pieces: Pieces::of(whole, entries.len()), observed, table, homes }
    }

    /// What [`Terminator::Continue`] takes to reach `position`, in the copy whose functions start at `first`.
    pub fn token(&self, first: usize, position: Position) -> i64 {
        ((first + self.pieces.holding(position)) as i64) << 32 | position as i64
    }

    /// `copy_for` gives the first function of the copy that a position's token should lead to.
    pub fn write_table(
        &self,
        whole: &Function,
        entries: &[Option<Block>],
        copy_for: impl Fn(Position) -> usize,
        regions: &mut Regions,
    ) {
        let mut bytes = Vec::with_capacity(8 * entries.len());
        for (position, entry) in entries.iter().enumerate() {
            // Several positions can share a block, and a function knows it by the block's own.
            let token = entry.map_or(0, |entry| self.token(copy_for(position), whole.blocks[entry].position));
            bytes.extend(token.to_le_bytes());
        }
        regions[self.table].contents = Contents::Constant(bytes);
    }

    /// Where a register is while no function has it in a variable.
    pub fn home(&self, var: Var, ty: Type) -> Address {
        Address { region: self.homes, ty, index: i64::from(var.as_u32()).into(), offset: 0 }
    }
}
