//! Removes a parameter that a routine can compute from another.
//!
//! ```text
//!     invoke routine0 [a, b] -> []                 %1 = mul b, -4
//!                                                  %1 = add %1, 400
//!                                                  check a == %1 else replay()
//!                                                  invoke routine0 [b] -> []
//! routine0(frame, height):                 =>  routine0(height):
//!     %1 = mul height, 4                           frame = mul height, -4
//!     %1 = sub 400, %1                             frame = add frame, 400
//!     check frame == %1 else replay()              the rest, as it was
//! ```
//!
//! A frame pointer follows from the stack's height, and a routine that is given both has to check that it does. Its callers
//! have usually just computed the one from the other. So the guard moves to them, where `equalities` proves it.
//!
//! **Sound** because every invocation checks what the routine then assumes.
//!
//! **Cost:** linear.

use super::{dead_code, equalities};
use crate::compiler::analysis::affine::{Affine, Number};
use crate::compiler::analysis::symbolic::{Source, Symbolic};
use crate::ir::BinaryOp::{Add, Mul};
use crate::ir::{
    Comparison, Expr, Function, Inst, Module, NOWHERE, Op, Operand, Service, Test, Type, Var, service,
};

/// The parameter numbered `derived` is `scale` times the one numbered `source`, plus `offset`.
#[derive(Clone, Copy)]
struct Relation {
    derived: usize,
    source: usize,
    scale: i64,
    offset: i64,
    ty: Type,
}

impl Relation {
    fn compute(self, result: Var, source: Operand) -> [Op; 2] {
        [
            Op::Assign(result, Expr::Binary(Mul, source, self.scale.into())),
            Op::Assign(result, Expr::Binary(Add, result.into(), self.offset.into())),
        ]
    }
}

pub fn run(module: &mut Module) {
    let relations: Vec<Option<Relation>> = module.routines.iter().map(guarded_relation).collect();
    if relations.iter().all(Option::is_none) {
        return;
    }
    for (routine, relation) in module.routines.iter_mut().zip(&relations) {
        let Some(relation) = relation else { continue };
        let source = routine.parameters[relation.source].var;
        let derived = routine.parameters.remove(relation.derived).var;
        let first = relation.compute(derived, source.into()).map(|op| Inst { op, position: NOWHERE });
        routine.blocks[routine.entry].insts.splice(..0, first);
    }
    for function in module.functions.iter_mut().chain(&mut module.routines) {
        guard_invocations(function, &relations);
        if !function.is_general_copy {
            equalities::run(function);
            dead_code::run(function);
        }
    }
}

/// The first relation between two parameters that the routine's entry has a guard for.
fn guarded_relation(routine: &Function) -> Option<Relation> {
    let mut values = Symbolic::default();
    for inst in &routine.blocks[routine.entry].insts {
        let Op::Check(Test { comparison: Comparison::Eq, left, right }, failure) =
            values.execute(&routine.vars, &inst.op)
        else {
            continue;
        };
        let parameter = |number: Number| {
            let Source::Start(var) = values.source(number) else { return None };
            routine.parameters.iter().position(|parameter| parameter.var == var)
        };
        let [left, right] = [left, right].map(|side| Affine::of(&values, side));
        if failure.service == Service::Replay
            && let ([Some((derived, 1)), None, ..], [Some((source, scale)), None, ..]) =
                (left.terms, right.terms)
            && let (Some(derived), Some(source)) = (parameter(derived), parameter(source))
            && derived != source
        {
            let ty = routine.vars[routine.parameters[derived].var].ty;
            let offset = ty.wrap(right.constant.wrapping_sub(left.constant));
            return Some(Relation { derived, source, scale, offset, ty });
        }
    }
    None
}

fn guard_invocations(function: &mut Function, relations: &[Option<Relation>]) {
    for block in function.blocks.keys() {
        for mut inst in std::mem::take(&mut function.blocks[block].insts) {
            if let Op::Invoke(invocation) = &mut inst.op
                && let Some(relation) = relations[invocation.routine]
            {
                let expected = function.temporary(relation.ty);
                let computation = relation.compute(expected, invocation.arguments[relation.source]);
                let given = invocation.arguments.remove(relation.derived);
                let guard = Op::Check(Comparison::Eq.of(given, expected), service::replay());
                let ops = computation.into_iter().chain([guard]);
                function.blocks[block].insts.extend(ops.map(|op| Inst { op, position: inst.position }));
            }
            function.blocks[block].insts.push(inst);
        }
    }
}
