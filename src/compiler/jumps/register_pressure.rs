//! Register pressure: finds the programs that are not worth a fast copy.
//!
//! At a join, each live register is passed along each edge. Cranelift's time is in proportion to the number
//! of those moves, which is usually a few for each instruction. With dozens of registers that are all live,
//! and jumps that may go almost anywhere, it is hundreds. The processor has too few registers to gain from
//! such a copy anyway.

use super::resolve;
use crate::ir::Lowered;
use crate::ir::graph::Graph;
use crate::ir::liveness::VarSet;

/// The moves allowed for each block of the lowered program, and the moves that a program of any size may have
/// besides.
const MOVES_A_BLOCK: usize = 30;
const SPARE_MOVES: usize = 30_000;
/// `resolve` bounds the edges, so this many registers are never too many.
const FEW_REGISTERS: usize = 8;

/// Whether the fast copy would have too many moves. Every register that is read counts as live, as it is
/// wherever a jump may leave for the general copy.
pub fn is_too_high(lowered: &Lowered) -> bool {
    let function = &lowered.function;
    let registers = VarSet::read_in(function).iter().filter(|&var| function.is_register(var)).count();
    if registers <= FEW_REGISTERS {
        return false;
    }
    let graph = Graph::of(&resolve::with_predicted_edges(lowered));
    // A jump that gets no switch passes the registers through memory, which is no cheaper.
    let edges = graph.edges_into_joins() + resolve::cases_over_budget(lowered);
    registers * edges > SPARE_MOVES + MOVES_A_BLOCK * function.blocks.len()
}
