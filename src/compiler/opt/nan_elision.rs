//! Leaves a NaN as the processor made it, wherever only other float operations will see it.
//!
//! ```text
//! %1 = float_mul a, b            %1 = float_mul a, b
//! c = canonical %1          =>   c = %1
//! %1 = float_add c, d            %1 = float_add c, d
//! c = canonical %1               c = canonical %1
//! memory[i] = c                  memory[i] = c
//! ```
//!
//! A sum in a loop is seen only after the loop. So the pass first repeats `canonical` on the loop's exits, for each variable
//! that is canonical there already. That changes nothing, but the `canonical` inside the loop is then no longer needed.
//!
//! **Sound** because a float operation treats all NaNs alike. A variable's exact bits matter only where something
//! else may go on to read it, or a copy of it.
//!
//! **Cost:** two liveness analyses, and a few walks over the function.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::ir::graph::Graph;
use crate::ir::liveness::{Liveness, VarSet};
use crate::ir::{Block, BlockData, Conversion, Expr, Function, NOWHERE, Op, Operand, Terminator, Var};

pub fn run(function: &mut Function) {
    if !function.insts().any(|inst| matches!(inst.op, Op::Assign(_, Expr::Convert(Conversion::Canonical, _))))
    {
        return;
    }
    repeat_at_loop_exits(function);
    let graph = Graph::of(function);
    let bits_that_matter = Liveness::with_transfer(function, &graph, step_back);
    for &block in &graph.order {
        let mut seen = bits_that_matter.before_terminator(function, block);
        for inst in function.blocks[block].insts.iter_mut().rev() {
            if let Op::Assign(var, Expr::Convert(Conversion::Canonical, value)) = inst.op
                && !seen.contains(var)
            {
                inst.op = Op::Assign(var, Expr::Copy(value));
            }
            step_back(&mut seen, &inst.op);
        }
    }
}

/// Turns the variables whose bits are `seen` after `op` into those whose bits are seen before it.
fn step_back(seen: &mut VarSet, op: &Op) {
    match *op {
        Op::Assign(var, expr) if expr.reads_floats() => seen.remove(var),
        // A copy is the same float, so it shows no more than its own readers see.
        Op::Assign(_, Expr::Copy(_)) => _ = seen.step_back(op),
        Op::Assign(var, Expr::Select(test, ..)) if !seen.contains(var) => {
            for tested in [test.left, test.right].into_iter().filter_map(Operand::var) {
                seen.insert(tested);
            }
        }
        // Any other result may differ from one NaN to another, even if only float operations go on to read it.
        _ => {
            for &var in op.results() {
                seen.remove(var);
            }
            op.visit_uses(|var| seen.insert(var));
        }
    }
}

/// The variables that `canonical` would leave as they are, each with whether some path has really computed a float in it.
type Canonical = BTreeMap<Var, bool>;

/// The most walks in which the analysis has to reach its fixed point.
const MOST_WALKS: usize = 8;

fn repeat_at_loop_exits(function: &mut Function) {
    let graph = Graph::of(function);
    let Some(at_ends) = canonical_at_ends(function, &graph) else { return };
    let liveness = Liveness::of(function, &graph);
    let depths = graph.loop_depths();
    for &block in &graph.order {
        let cold = function.blocks[block].cold;
        let mut terminator = function.blocks[block].terminator.clone();
        terminator.retarget(|next| {
            let mut ops = Vec::new();
            for (&var, &is_computed) in at_ends[block].iter().flatten() {
                if is_computed && depths[next] < depths[block] && liveness.at_entry(next).contains(var) {
                    ops.push(Op::Assign(var, Expr::Convert(Conversion::Canonical, var.into())));
                }
            }
            if ops.is_empty() {
                return next;
            }
            let cold = cold || function.blocks[next].cold;
            function
                .blocks
                .push(BlockData { cold, ..BlockData::with_ops(ops, Terminator::Jump(next), NOWHERE) })
        });
        function.blocks[block].terminator = terminator;
    }
}

/// A forward data-flow analysis of what is canonical on every path. `None` if it takes too long.
fn canonical_at_ends(function: &Function, graph: &Graph) -> Option<SecondaryMap<Block, Option<Canonical>>> {
    let mut at_ends = SecondaryMap::<Block, Option<Canonical>>::new();
    for _ in 0..MOST_WALKS {
        let mut has_changed = false;
        for &block in &graph.order {
            let mut brought = graph.predecessors(block).iter().filter_map(|&from| at_ends[from].as_ref());
            let mut known = brought.next().cloned().unwrap_or_default();
            for other in brought {
                known.retain(|var, _| other.contains_key(var));
                for (var, is_computed) in &mut known {
                    *is_computed |= other[var];
                }
            }
            for inst in &function.blocks[block].insts {
                execute(&mut known, &inst.op, function);
            }
            has_changed |= at_ends[block].as_ref() != Some(&known);
            at_ends[block] = Some(known);
        }
        if !has_changed {
            return Some(at_ends);
        }
    }
    None
}

fn execute(known: &mut Canonical, op: &Op, function: &Function) {
    match *op {
        Op::Assign(var, Expr::Convert(Conversion::Canonical, _)) => _ = known.insert(var, true),
        Op::Assign(var, Expr::Copy(Operand::Var(source))) if let Some(&is_computed) = known.get(&source) => {
            _ = known.insert(var, is_computed)
        }
        Op::Assign(var, Expr::Copy(Operand::Const(word)))
            if Conversion::Canonical.evaluate(function.vars[var].ty, word) == word =>
        {
            _ = known.insert(var, false)
        }
        _ => {
            for var in op.results() {
                known.remove(var);
            }
        }
    }
}
