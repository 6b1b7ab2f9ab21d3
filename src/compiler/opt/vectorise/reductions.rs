//! Recognises reductions: variables that an iteration only adds to, or keeps the least of, and so on.

use cranelift_entity::SecondaryMap;

use super::body::{Body, Id, Lane, Node, Place};
use crate::compiler::analysis::GaveUp;
use crate::ir::liveness::VarSet;
use crate::ir::vector::Fold;
use crate::ir::{BinaryOp, Comparison, Expr, Operand, Var};

/// What the loop changes that is live at its header, apart from its induction variables.
pub struct Carried {
    pub accumulators: Vec<Accumulator>,
    /// The variables that each iteration sets afresh. They are live because the loop may end before it sets them again.
    pub overwritten: Vec<Var>,
}

impl Carried {
    pub fn of(body: &mut Body<'_>, live: &VarSet) -> Result<Self, GaveUp> {
        let assigned = live.iter().filter(|var| body.iteration.values.assigned.contains_key(var));
        let mut places: Vec<Place> = assigned.map(Place::Var).collect();
        places.extend(body.fuel.map(|_| Place::Steps));
        // The iteration after the vector loop's last is then sure to reach the latch.
        let is_foreseeable = body.tested.is_empty() && body.fuel.is_none();
        let mut carried = Self { accumulators: Vec::new(), overwritten: Vec::new() };
        for place in places {
            let lane = body.read(place);
            if body.is_scalar(lane) {
                continue;
            }
            match (Accumulator::of(body, place), place) {
                (Some(accumulator), _) => carried.accumulators.push(accumulator),
                (None, Place::Var(var)) if !body.is_recurrent(lane) => {
                    if !is_foreseeable {
                        return Err(GaveUp("a value from its last iteration is needed"));
                    }
                    carried.overwritten.push(var)
                }
                (None, _) => return Err(GaveUp("each iteration needs a value from the one before")),
            }
        }
        Ok(carried)
    }
}

/// After each iteration, `place` holds what it held before, folded with `value`.
#[derive(Clone, Copy)]
pub struct Accumulator {
    pub place: Place,
    pub fold: Fold,
    pub value: Lane,
}

impl Accumulator {
    fn of(body: &mut Body<'_>, place: Place) -> Option<Self> {
        let at_latch = body.read(place);
        Fold::ALL.into_iter().find_map(|fold| {
            let value = contributions(body, place, fold)[at_latch.var()?]?;
            Some(Self { place, fold, value })
        })
    }
}

/// For each node that is the accumulator's old value folded with something, that something.
///
/// It may depend on the accumulator in turn, as in `sum + sum`. The kernel then cannot be written.
fn contributions(body: &mut Body<'_>, place: Place, fold: Fold) -> SecondaryMap<Id, Option<Lane>> {
    let identity = Operand::Const(fold.identity(body.ty));
    let mut found = SecondaryMap::<Id, Option<Lane>>::new();
    for id in body.nodes.keys() {
        let of = |lane: Lane| found[lane.var()?];
        let contribution = match body.nodes[id] {
            Node::Start(own) if own == place => Some(identity),
            Node::Computed(expr) if let Some([first, second]) = operands(fold, expr) => {
                let parts =
                    of(first).map(|so_far| (so_far, second)).or(of(second).map(|so_far| (so_far, first)));
                parts.map(
                    |(so_far, more)| {
                        if so_far == identity { more } else { body.compute(fold.of(so_far, more)) }
                    },
                )
            }
            Node::Computed(Expr::Binary(BinaryOp::Sub, left, right)) if fold == Fold::Add => {
                of(left).map(|so_far| body.compute(Expr::Binary(BinaryOp::Sub, so_far, right)))
            }
            Node::Computed(Expr::Select(test, yes, no)) => {
                of(yes).zip(of(no)).map(|(yes, no)| body.compute(Expr::Select(test, yes, no)))
            }
            _ => None,
        };
        found[id] = contribution;
    }
    found
}

/// The two values that `expr` folds, however it is written.
fn operands(fold: Fold, expr: Expr<Id>) -> Option<[Lane; 2]> {
    match expr {
        Expr::Binary(_, left, right) if fold.of(left, right) == expr => Some([left, right]),
        Expr::Select(test, yes, no) => {
            let test = if test.left == yes { test } else { test.mirrored() };
            let keeps = match test.comparison {
                Comparison::Lt | Comparison::Le => Fold::Min,
                Comparison::Gt | Comparison::Ge => Fold::Max,
                _ => return None,
            };
            (keeps == fold && test.left == yes && test.right == no).then_some([yes, no])
        }
        _ => None,
    }
}
