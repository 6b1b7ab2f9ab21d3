//! If-conversion: replaces a short branch that is hard to predict with code that computes both arms and
//! selects a result.
//!
//! ```text
//!     branch r0 < r1, block1, block2
//! block1:                                       %3 = r1
//!     r0 = r1                           =>      r0 = r0 < r1 ? %3 : r0
//!     jump block2                               jump block2
//! ```
//!
//! **Sound** if the arms can always run: they have no load, store, call or division. They compute into new
//! variables, and a check in an arm is given an operand that passes whenever that arm is not taken.
//!
//! **Cost:** one liveness analysis.

use rustc_hash::FxHashMap;

use crate::compiler::analysis::symbolic::Symbolic;
use crate::ir::fuel::Charge;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{
    BinaryOp, Block, BlockData, Comparison, Expr, Function, Inst, Op, Operand, Position, Terminator, Test,
    Type, Var,
};

/// The most operations in one arm, not counting copies, and the most results to select.
const LONGEST_ARM: usize = 4;
const MOST_SELECTS: usize = 3;
/// How many blocks back to look for where a tested value comes from.
const LOOK_BACK: usize = 2;

pub fn run(function: &mut Function) {
    let graph = Graph::of(function);
    let liveness = Liveness::of(function, &graph);
    // The last block goes first, so that an inner branch is converted before the branch around it is looked
    // at.
    for &block in graph.order.iter().rev() {
        let Terminator::Branch(test, yes, no) = function.blocks[block].terminator else { continue };
        let Some(Diamond { arms, join }) = diamond(function, &graph, yes, no) else { continue };
        let assigned = arms.into_iter().flatten().flat_map(|inst| inst.op.results()).copied();
        let mut results: Vec<Var> = assigned.filter(|&var| liveness.at_entry(join).contains(var)).collect();
        results.sort_unstable();
        results.dedup();
        let updated = if arms.iter().any(|arm| arm.iter().all(|inst| inst.op.is_fuel_charge())) {
            &results[..]
        } else {
            &[]
        };
        if results.len() <= MOST_SELECTS
            && arms.into_iter().all(can_always_run)
            && is_hard_to_predict(function, &graph, block, test, updated)
        {
            let arms = arms.map(<[Inst]>::to_vec);
            convert(function, block, test, arms, &results);
            function.blocks[block].terminator = Terminator::Jump(join);
        }
    }
}

/// The two arms from a branch to the block where they meet. One of them may be empty.
struct Diamond<'a> {
    arms: [&'a [Inst]; 2],
    join: Block,
}

fn diamond<'a>(function: &'a Function, graph: &Graph, yes: Block, no: Block) -> Option<Diamond<'a>> {
    // Where an arm goes next. A block that has another predecessor is not an arm.
    let next = |block: Block| match function.blocks[block] {
        BlockData { terminator: Terminator::Jump(next), cold: false, .. }
            if !graph.starts_extended_block(block) =>
        {
            Some(next)
        }
        _ => None,
    };
    let insts = |block: Block| &function.blocks[block].insts[..];
    match (next(yes), next(no)) {
        (Some(join), Some(other)) if join == other => Some(Diamond { arms: [insts(yes), insts(no)], join }),
        (Some(join), _) if join == no => Some(Diamond { arms: [insts(yes), &[]], join }),
        (_, Some(join)) if join == yes => Some(Diamond { arms: [&[], insts(no)], join }),
        _ => None,
    }
}

fn can_always_run(arm: &[Inst]) -> bool {
    let is_cheap = |inst: &Inst| match inst.op {
        Op::Assign(_, Expr::Binary(op, ..)) => !op.is_division() && !op.is_float(),
        Op::Assign(_, expr) => matches!(expr, Expr::Copy(_) | Expr::Test(_) | Expr::Select(..)),
        Op::Check(test, _) => passing_value(test).is_some(),
        // `speculate` swaps the right operand for 0 if the arm is not taken. `strength_reduction` has dealt with constants.
        Op::Checked { op, right, .. } => op != BinaryOp::Mul && right.var().is_some(),
        Op::Store(..) | Op::Fill(_) | Op::Call(..) | Op::Invoke(_) | Op::Vector(_) => {
            inst.op.is_fuel_charge()
        }
    };
    let is_free = |inst: &Inst| matches!(inst.op, Op::Assign(_, Expr::Copy(_))) || inst.op.is_fuel_charge();
    arm.iter().all(is_cheap) && arm.iter().filter(|inst| !is_free(inst)).count() <= LONGEST_ARM
}

/// A left operand with which an overflow check always passes.
fn passing_value(test: Test) -> Option<Operand> {
    matches!(test.comparison, Comparison::Le | Comparison::Ge | Comparison::BelowOrEq).then_some(test.right)
}

/// A guess at whether the processor would mispredict the branch. Two kinds of test are taken to be easy: a
/// counter against a constant, and the search for the place of a minimum, which loads from the index that it
/// seldom updates. `updated` is what a one-armed branch assigns.
fn is_hard_to_predict(function: &Function, graph: &Graph, block: Block, test: Test, updated: &[Var]) -> bool {
    let mut values = Symbolic::default();
    let mut index_variables = Vec::new();
    for inst in &function.blocks[block].insts {
        if let Some(address) = values.execute(&function.vars, &inst.op).address() {
            index_variables.extend(values.displaced(address.index).map(|index| index.var));
        }
    }
    let is_search =
        updated.iter().any(|&var| index_variables.contains(&var) && values.change(var) == Some(0));
    !is_search && (test.right.var().is_some() || is_fresh(function, graph, block, test.left, LOOK_BACK))
}

/// Whether `value`, at the end of `block`, has been computed in this iteration by more than adding a
/// constant. The search goes back through at most `blocks` earlier blocks on each path.
fn is_fresh(function: &Function, graph: &Graph, block: Block, value: Operand, blocks: usize) -> bool {
    let values = Symbolic::after(&function.vars, &function.blocks[block]);
    let Some(var) = value.var().filter(|&var| values.constant(var).is_none()) else { return false };
    let Some(earlier) = values.displaced_variable(var) else { return true };
    let is_fresh_in = |&before: &Block| is_fresh(function, graph, before, earlier.var.into(), blocks - 1);
    blocks > 0 && !graph.is_header(block) && graph.predecessors(block).iter().take(2).any(is_fresh_in)
}

fn convert(function: &mut Function, block: Block, test: Test, arms: [Vec<Inst>; 2], results: &[Var]) {
    let position = function.blocks[block].position;
    let mut writer = Writer { function, block, position };
    let [yes, no] =
        [(test, &arms[0]), (test.negated(), &arms[1])].map(|(taken, arm)| writer.speculate(taken, arm));
    writer.position = position;
    // Every select reads the old values, so none is assigned until all are computed.
    let choose = |&var: &Var| {
        let [yes, no] = [&yes, &no].map(|renamed| renamed.get(&var).copied().unwrap_or(var.into()));
        writer.value(writer.function.vars[var].ty, Expr::Select(test, yes, no))
    };
    let chosen: Vec<Operand> = results.iter().map(choose).collect();
    for (&var, value) in results.iter().zip(chosen) {
        writer.emit(Op::Assign(var, Expr::Copy(value)));
    }
}

struct Writer<'a> {
    function: &'a mut Function,
    block: Block,
    position: Position,
}

impl Writer<'_> {
    fn emit(&mut self, op: Op) {
        self.function.blocks[self.block].insts.push(Inst { op, position: self.position });
    }

    fn value(&mut self, ty: Type, expr: Expr) -> Operand {
        let var = self.function.temporary(ty);
        self.emit(Op::Assign(var, expr));
        var.into()
    }

    /// Writes an arm so that it changes no existing variable, and returns the temporary that has each of its
    /// results instead.
    fn speculate(&mut self, taken: Test, arm: &[Inst]) -> FxHashMap<Var, Operand> {
        let mut renamed = FxHashMap::default();
        // A charge now runs whether its arm is taken or not, so its `times` becomes a select. Charges with
        // the same `times` share one.
        let mut times = FxHashMap::default();
        for Inst { op, position } in arm.iter().cloned() {
            self.position = position;
            let op = op.map(&mut |operand| {
                operand.var().and_then(|var| renamed.get(&var).copied()).unwrap_or(operand)
            });
            match op {
                Op::Assign(var, expr) => {
                    _ = renamed.insert(var, self.value(self.function.vars[var].ty, expr))
                }
                // Checks are made harmless for when the arm is not taken.
                Op::Check(test, failure) => {
                    let passing = passing_value(test).unwrap_or(test.left);
                    let left =
                        self.value(self.function.type_of_test(test), Expr::Select(taken, test.left, passing));
                    self.emit(Op::Check(Test { left, ..test }, failure));
                }
                Op::Checked { result, op, left, right, failure } => {
                    let ty = self.function.vars[result].ty;
                    let masked = self.value(ty, Expr::Select(taken, right, 0.into()));
                    let unused = self.function.temporary(ty);
                    self.emit(Op::Checked { result: unused, op, left, right: masked, failure });
                    renamed.insert(result, self.value(ty, Expr::Binary(op, left, right)));
                }
                _ if let Some(charge) = Charge::of(&op) => {
                    let times = *times.entry(charge.times).or_insert_with(|| {
                        self.value(Type::I64, Expr::Select(taken, charge.times, 0.into()))
                    });
                    self.emit(Charge { times, ..charge }.to_op());
                }
                Op::Store(..) | Op::Fill(_) | Op::Call(..) | Op::Invoke(_) | Op::Vector(_) => {
                    unreachable!("these cannot always run")
                }
            }
        }
        renamed
    }
}
