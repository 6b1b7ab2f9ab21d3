//! Chooses which values to keep in the processor's float registers. A wrong choice costs a move, and nothing else.
//!
//! One variable may hold a float here and an address there, so the choice is made for each *web*: the definitions and
//! uses that are joined by liveness or by copies. A web is a float if a float operator defines or reads it, and no integer
//! arithmetic does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::analysis::union_find::UnionFind;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{Block, Conversion, Expr, Function, Op, Operand, Var};

/// Where a variable gets a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The variable is live at the start of this block.
    Entry(Block, Var),
    /// The block's instruction with this index assigns it.
    Inst(Block, usize),
}

/// The origins whose webs are floats.
pub fn origins(function: &Function, graph: &Graph, liveness: &Liveness) -> FxHashSet<Origin> {
    if !function.insts().any(|inst| matches!(inst.op, Op::Assign(_, expr) if expr.reads_floats())) {
        return FxHashSet::default();
    }
    let mut numbers = FxHashMap::<Origin, usize>::default();
    let mut number = |origin| {
        let next = numbers.len();
        *numbers.entry(origin).or_insert(next)
    };
    let mut links = Vec::new();
    let mut floats = Vec::new();
    let mut integers = Vec::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        let mut latest: FxHashMap<Var, usize> =
            liveness.at_entry(block).iter().map(|var| (var, number(Origin::Entry(block, var)))).collect();
        for (index, inst) in data.insts.iter().enumerate() {
            let own = number(Origin::Inst(block, index));
            match inst.op {
                Op::Assign(_, Expr::Copy(Operand::Var(source))) => {
                    links.extend(latest.get(&source).map(|&source| [own, source]))
                }
                Op::Assign(_, Expr::Convert(Conversion::ToFloat, _)) => floats.push(own),
                Op::Assign(_, expr @ (Expr::Binary(..) | Expr::Convert(..))) => {
                    let kind = if expr.reads_floats() { &mut floats } else { &mut integers };
                    inst.op.visit_uses(|var| kind.extend(latest.get(&var)));
                    if matches!(expr, Expr::Binary(..) | Expr::Convert(Conversion::Canonical, _)) {
                        kind.push(own);
                    }
                }
                _ => {}
            }
            for &var in inst.op.results() {
                latest.insert(var, own);
            }
        }
        for next in data.terminator.successors() {
            for var in liveness.at_entry(next).iter() {
                links.push([latest[&var], number(Origin::Entry(next, var))]);
            }
        }
    }

    let mut webs = UnionFind::new(numbers.len());
    for [first, second] in links {
        webs.join(first, second);
    }
    let mut float_webs: FxHashSet<usize> = floats.into_iter().map(|node| webs.find(node)).collect();
    for node in integers {
        float_webs.remove(&webs.find(node));
    }
    numbers
        .into_iter()
        .filter(|&(_, node)| float_webs.contains(&webs.find(node)))
        .map(|(origin, _)| origin)
        .collect()
}
