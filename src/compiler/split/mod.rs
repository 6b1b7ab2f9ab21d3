//! Cuts a large program into pieces of bounded size, a function each, so that every later stage takes time in
//! proportion to the program.
//!
//! The pieces pass control to one another through a trampoline, and pass the registers through spill slots in
//! memory.

pub mod cuts;
pub mod extract;
pub mod spill_slots;

use rustc_hash::FxHashMap;

use super::range_query::{self, Fact};
use crate::ir::graph::Graph;
use crate::ir::liveness::{Liveness, VarSet};
use crate::ir::{Block, Comparison, Expr, Function, Inst, Module, NOWHERE, Op, Operand, Regions, service};
use cuts::Pieces;
use extract::Crossings;
use spill_slots::SpillSlots;

/// Cuts up the one function of a module, if it is large. Its routines stay as they are.
pub fn into_pieces(mut module: Module) -> Module {
    if let Some(whole) = module.functions.pop_if(|whole| !cuts::is_one_piece(whole)) {
        let graph = Graph::of(&whole);
        let mut pieces = Pieces::of(&whole, &graph.loop_depths(), 0);
        pieces.open_crossings(&whole);
        let crossings = Crossings {
            constants: constants(whole.clone(), &pieces, &module.regions),
            liveness: Some(Liveness::of(&whole, &graph)),
        };
        let spill_slots = SpillSlots::new(&whole, VarSet::read_in(&whole), &mut module.regions);
        module.functions = extract::functions(whole, pieces, &spill_slots, &crossings);
    }
    module
}

/// For each entry of a piece, checks of the registers that always have one value there. The checks are how
/// the piece's passes learn those constants. `whole` should have every entry of the fast copy.
pub fn constants(whole: Function, pieces: &Pieces, regions: &Regions) -> FxHashMap<Block, Vec<Inst>> {
    let entries = pieces.entries.concat();
    let check = |fact: Fact| match fact.value {
        Expr::Copy(Operand::Var(var)) if fact.low == fact.high => {
            Some(Inst { op: Op::Check(Comparison::Eq.of(var, fact.low), service::bug()), position: NOWHERE })
        }
        _ => None,
    };
    let facts = range_query::certain_values(whole, regions, &entries).facts;
    entries
        .into_iter()
        .zip(facts.into_iter().map(|facts| facts.into_iter().flatten().filter_map(check).collect()))
        .collect()
}
