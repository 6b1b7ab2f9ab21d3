//! Loop idiom recognition: replaces a long loop that only sets or copies cells with a call to the runtime's vector code.
//!
//! ```text
//!     i = 0
//! block1:                                 block1:
//!     memory[i + 10] = 7             =>       set_cells(memory, 8, 10, 100, 7)
//!     i = add i, 1                            i = 100
//!     branch i < 100, block1, block2          jump block2
//! ```
//!
//! **Sound** if the loop is one block whose only effect is one store, its trip count is known, and so is whatever it
//! leaves in a live variable. The loop has no check left, so every cell is inside its region.
//!
//! **Cost:** linear.

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::affine::{Definitions, Number, Value};
use crate::compiler::analysis::loops::{Iteration, simple_loops};
use crate::ir::fuel::Charge;
use crate::ir::graph::{Graph, Loop};
use crate::ir::liveness::Liveness;
use crate::ir::{Address, BlockData, Expr, Function, Op, Regions, Terminator, service};

/// A loop with fewer iterations is quicker than the call.
const SHORTEST: i64 = 48;

pub fn run(function: &mut Function, regions: &Regions) {
    let graph = Graph::of(function);
    let liveness = Liveness::of(function, &graph);
    for found in simple_loops(function, &graph).iter().filter(|found| found.blocks.len() == 1) {
        if let Ok(replacement) = replacement(function, regions, &graph, &liveness, found) {
            function.blocks[found.header] = replacement;
        }
    }
}

/// A load or a store, and the value that it moves.
#[derive(Clone, Copy)]
struct Transfer {
    address: Address<Number>,
    value: Value,
}

/// A block that does what all the iterations do.
fn replacement(
    function: &mut Function,
    regions: &Regions,
    graph: &Graph,
    liveness: &Liveness,
    found: &Loop,
) -> Result<BlockData, GaveUp> {
    let iteration = Iteration::of(function, graph, found);
    let count = iteration.trip_count()?;
    let data = &function.blocks[found.header];
    let position = data.position;
    let Some(exit) = data.terminator.successors().find(|&next| next != found.header && count >= SHORTEST)
    else {
        return Err(GaveUp("the loop is too short"));
    };

    let mut load = None;
    let mut store = None;
    let mut charges = Vec::new();
    for (site, inst) in iteration.sites.iter().zip(&data.insts) {
        match (&site.op, site.result) {
            (&Op::Assign(_, Expr::Load(address)), Some(value)) if load.is_none() => {
                load = Some(Transfer { address, value })
            }
            (&Op::Store(address, value), _) if store.is_none() => store = Some(Transfer { address, value }),
            (Op::Assign(_, expr), _) if !matches!(expr, Expr::Load(_)) => {}
            _ if let Some(charge) = Charge::of(&inst.op) => charge.append_to(&mut charges),
            _ => return Err(GaveUp("the loop does more than set or copy one cell")),
        }
    }
    let mut ops = match charges[..] {
        [] => Vec::new(),
        [charge] if charge.times == 1.into() => vec![Charge { times: count.into(), ..charge }.to_op()],
        _ => return Err(GaveUp("the loop's steps are not one run of instructions")),
    };

    let store = store.ok_or(GaveUp("the loop stores nothing"))?;
    let region = store.address.region;
    let width = store.address.ty.bytes();
    let first = first_cell(&iteration, store.address, regions)?;
    let call = match load {
        None if iteration.is_invariant(store.value) => service::set_cells(
            region,
            width,
            first,
            count,
            iteration.first_value(function, store.value, &mut ops),
        ),
        Some(load) if load.value == store.value && load.address.region == region => {
            service::copy_cells(region, width, first, count, first_cell(&iteration, load.address, regions)?)
        }
        _ => return Err(GaveUp("the loop computes what it stores")),
    };
    ops.push(Op::Call(None, call));

    for var in liveness.at_entry(exit).iter() {
        let Some(&value) = iteration.values.assigned.get(&var) else { continue };
        let (Some(first), Some(step)) = (iteration.first_constant(value), iteration.step(value)) else {
            return Err(GaveUp("the loop leaves an unknown value in a variable"));
        };
        let last = iteration.values.type_of(value).wrap(first.wrapping_add(step.wrapping_mul(count - 1)));
        ops.push(Op::Assign(var, Expr::Copy(last.into())));
    }
    Ok(BlockData::with_ops(ops, Terminator::Jump(exit), position))
}

/// The index of the cell at `address` in the first iteration, if each iteration goes on to the next cell up.
fn first_cell(iteration: &Iteration, address: Address<Number>, regions: &Regions) -> Result<i64, GaveUp> {
    if iteration.step(address.index) != Some(1) || regions[address.region].stride != address.ty.bytes() {
        return Err(GaveUp("the cells are not adjacent"));
    }
    let index = iteration.first_constant(address.index).ok_or(GaveUp("the first cell is not known"))?;
    Ok(index.wrapping_add(address.offset))
}
