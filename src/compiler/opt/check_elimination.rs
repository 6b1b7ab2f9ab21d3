//! Check elimination: uses ranges to remove checks that cannot fail, edges that cannot be taken, and values
//! that cannot vary.
//!
//! ```text
//!     r0 = 0                                          r0 = 0
//! block1:                                         block1:
//!     check r0 <u 5 else fault(...)       =>          memory[r0] = 7
//!     memory[r0] = 7                                  r0 = add r0, 1
//!     r0 = checked add r0, 1 else ...                 branch r0 < 5, block1, block2
//!     branch r0 != 5, block1, block2
//! ```
//!
//! Lowering gives every access a bounds check, and in GFSsembly every addition an overflow check. Here the
//! branch bounds `r0` to `0..=4` at the top of the loop. No value in that range fails either check
//! ([`State::decide`]), so both go. Two other passes deal with checks that ranges cannot remove:
//! [`value_numbering`](super::value_numbering) drops one that repeats an earlier test, and
//! [`hoist_checks`](super::hoist_checks) moves one out of its loop.
//!
//! **Sound** by the invariant of [`crate::compiler::analysis::range`]: what holds for a whole range holds for
//! every run.
//!
//! **Cost:** one range analysis.

use cranelift_entity::SecondaryMap;

use crate::compiler::analysis::range::{Analysis, Event, Range, State, Stored};
use crate::ir::{
    BinaryOp, Block, Comparison, Expr, Function, Inst, Op, Operand, Regions, Terminator, Test, Type,
    Variables,
};

/// What the analysis saw of one block.
#[derive(Clone, Default)]
struct Rewritten {
    insts: Vec<Inst>,
    /// How many of the block's old instructions `insts` stands for. Any later ones cannot be reached.
    seen: usize,
    test: Option<Test>,
    successors: Vec<Block>,
}

pub fn run(function: &mut Function, regions: &Regions, stored: &mut Stored) {
    rewrite(function, regions, stored, |_, state, ty, op, out| out.extend(simpler(state, ty, op)));
}

/// Replaces each instruction that can be reached with what `replace` adds to its list, and drops the edges
/// that cannot be taken. `replace` is also given the function's variables and the type of the result.
pub fn rewrite(
    function: &mut Function,
    regions: &Regions,
    stored: &mut Stored,
    mut replace: impl FnMut(&mut Variables, &State<'_>, Type, &Op, &mut Vec<Op>),
) {
    let mut vars = function.vars.clone();
    let mut gathered = stored.next();
    let mut blocks = SecondaryMap::<Block, Rewritten>::new();
    let mut ops = Vec::new();
    Analysis::of(function, regions, stored).observe(|state, event| match event {
        Event::Inst(block, Inst { op, position }) => {
            state.gather(op, &mut gathered);
            replace(
                &mut vars,
                state,
                op.results().first().map_or(Type::I64, |&var| function.vars[var].ty),
                op,
                &mut ops,
            );
            blocks[block].insts.extend(ops.drain(..).map(|op| Inst { op, position: *position }));
            blocks[block].seen += 1;
        }
        Event::End(block) => {
            if let Terminator::Branch(test, ..) = function.blocks[block].terminator {
                let test = test.map(&mut |operand| folded(state, operand));
                blocks[block].test = Some(as_inequality(state, test));
            }
        }
        Event::Edge(from, to) => blocks[from].successors.push(to),
    });
    function.vars = vars;
    *stored = gathered;
    for (block, data) in &mut function.blocks {
        let Rewritten { insts, seen, test, successors } = std::mem::take(&mut blocks[block]);
        data.insts.splice(..seen, insts);
        // Only the edges that the analysis followed are kept.
        match (&mut data.terminator, &successors[..]) {
            (Terminator::Branch(..) | Terminator::Switch(..), &[only]) => {
                data.terminator = Terminator::Jump(only)
            }
            (Terminator::Branch(old, ..), _) => *old = test.unwrap_or(*old),
            (Terminator::Switch(_, cases, otherwise), &[.., last]) => {
                // If no other value can come, the last case takes over from the default.
                *otherwise = if successors.contains(otherwise) { *otherwise } else { last };
                cases.retain(|(_, target)| target != otherwise && successors.contains(target));
            }
            _ => {}
        }
    }
}

/// Rewrites `i != N` as `i < N`, where `N` is an end of the range of `i`. The bound then survives later
/// passes that hide the range. Cranelift also does not turn this test into one on the counter's old value,
/// which would keep both values alive.
fn as_inequality(state: &State<'_>, test: Test) -> Test {
    let range = state.range(test.left);
    if range == Range::TRUTH {
        return test;
    }
    let limit = test.right.constant();
    let comparison = match test.comparison {
        Comparison::Ne if limit == Some(range.high) => Comparison::Lt,
        Comparison::Eq if limit == Some(range.high) => Comparison::Ge,
        Comparison::Ne if limit == Some(range.low) && range.low != 0 => Comparison::Gt,
        Comparison::Eq if limit == Some(range.low) && range.low != 0 => Comparison::Le,
        other => other,
    };
    Test { comparison, ..test }
}

/// The simplest form of `op` that the ranges allow, or `None` for a check that cannot fail.
fn simpler(state: &State<'_>, ty: Type, op: &Op) -> Option<Op> {
    let mut op = op.clone();
    match op {
        Op::Check(test, _) if state.decide(test) == Some(true) => return None,
        Op::Assign(var, expr) => op = Op::Assign(var, simpler_expr(state, ty, expr)),
        Op::Checked { result, op: operator, left, right, .. }
            if state.range(left).never_overflows(operator, state.range(right), ty) =>
        {
            op = Op::Assign(result, Expr::Binary(operator, left, right));
        }
        _ => {}
    }
    Some(op.map(&mut |operand| folded(state, operand)))
}

/// A constant in place of a variable that can have only one value.
fn folded(state: &State<'_>, operand: Operand) -> Operand {
    state.range(operand).constant().map_or(operand, Operand::Const)
}

fn simpler_expr(state: &State<'_>, ty: Type, expr: Expr) -> Expr {
    if let Some(value) = state.evaluate(expr, ty).constant() {
        return Expr::Copy(value.into());
    }
    match expr {
        Expr::Select(test, yes, no) => {
            state.decide(test).map_or(expr, |holds| Expr::Copy(if holds { yes } else { no }))
        }
        Expr::Binary(BinaryOp::Rem, left, right)
            if state.range(left).low >= 0 && state.range(left).high < state.range(right).low =>
        {
            Expr::Copy(left)
        }
        _ => expr,
    }
}
