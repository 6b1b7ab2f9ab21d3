//! Spill slots: the memory that holds the machine's registers while no function has them in variables.

use crate::ir::liveness::VarSet;
use crate::ir::{
    Address, Contents, Expr, Function, Inst, Op, Position, Region, RegionData, Regions, Type, Var,
};

pub struct SpillSlots {
    /// A region with a slot for each variable, by its number.
    region: Region,
    /// The variables that some instruction reads, or that a debugger may.
    pub observed: VarSet,
}

impl SpillSlots {
    pub fn new(whole: &Function, observed: VarSet, regions: &mut Regions) -> Self {
        let contents = Contents::Zeroed(8 * whole.vars.len());
        Self { region: regions.push(RegionData { name: "spill".into(), stride: 8, contents }), observed }
    }

    pub fn of(&self, var: Var, ty: Type) -> Address {
        Address { region: self.region, ty, index: i64::from(var.as_u32()).into(), offset: 0 }
    }

    pub fn load(&self, function: &Function, var: Var, position: Position) -> Inst {
        Inst { op: Op::Assign(var, Expr::Load(self.of(var, function.vars[var].ty))), position }
    }

    pub fn store(&self, function: &Function, var: Var, position: Position) -> Inst {
        Inst { op: Op::Store(self.of(var, function.vars[var].ty), var.into()), position }
    }
}
