//! Checks the rules that the passes and the back end rely on. A failure here is a bug in gfsc.

use super::graph::Graph;
use super::liveness::Liveness;
use super::{
    Argument, BinaryOp, Call, Comparison, Expr, Function, Invocation, Module, Op, Operand, Parameter, Region,
    RegionData, Regions, Returns, Terminator, Test, Type, Var, VectorLoop, View, service,
};

type Verdict = Result<(), String>;

fn ensure(holds: bool, problem: &str) -> Verdict {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

/// Checks every function and routine: operand types, the targets of edges, the arguments of calls, and that
/// no variable is read before it is assigned.
pub fn program(view: View<'_>) -> Verdict {
    view.functions().iter().try_for_each(|one| function(view, one, false))?;
    view.routines().iter().try_for_each(|one| function(view, one, true))
}

/// The last rule for a whole program: whatever may ask for a replay has one.
pub fn replays(module: &Module) -> Verdict {
    let is_provided_for = |version: &Module| version.replay.is_some() || !version.may_replay();
    ensure(module.versions().all(is_provided_for), "code that has no replay may ask for one")
}

fn function(view: View<'_>, function: &Function, is_routine: bool) -> Verdict {
    ensure(is_routine || function.parameters.len() == 1, "a function has one parameter")?;
    let is_lowered = matches!(view, View::Lowered(_));
    let verifier =
        Verifier { function, regions: view.regions(), routines: view.routines(), is_lowered, is_routine };
    for (block, data) in &function.blocks {
        let verdict = data.insts.iter().try_for_each(|inst| verifier.op(&inst.op));
        verdict
            .and_then(|()| verifier.terminator(&data.terminator))
            .map_err(|problem| format!("{block}: {problem}"))?;
    }
    let liveness = Liveness::of(function, &Graph::of(function));
    let unassigned = liveness.at_entry(function.entry).iter().find(|&var| !function.is_parameter(var));
    unassigned.map_or(Ok(()), |var| Err(format!("{var} may be read before it is assigned")))
}

struct Verifier<'a> {
    function: &'a Function,
    regions: &'a Regions,
    routines: &'a [Function],
    is_lowered: bool,
    is_routine: bool,
}

impl Verifier<'_> {
    fn op(&self, op: &Op) -> Verdict {
        let mut known = op.results().iter().all(|&var| self.function.vars.is_valid(var));
        op.visit_uses(|var| known &= self.function.vars.is_valid(var));
        ensure(known, "unknown variable")?;
        match op {
            Op::Assign(result, expr) => self.expr(self.function.vars[*result].ty, expr),
            Op::Checked { result, op, left, right, failure } => {
                ensure(matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul), "cannot be checked")?;
                self.operands(self.function.vars[*result].ty, &[*left, *right])?;
                self.failure(failure)
            }
            Op::Check(test, failure) => self.test(*test).and(self.failure(failure)),
            Op::Store(address, value) => {
                ensure(self.region(address.region)?.is_writable(), "store to a constant")?;
                self.operands(address.ty, &[*value])
            }
            Op::Fill(fill) => {
                let target = self.region(fill.start.region)?;
                let width = fill.start.ty.bytes();
                let start = fill.start.fixed().filter(|&start| start >= 0).ok_or("fill at no fixed place")?;
                let end =
                    i128::from(start) * i128::from(target.stride) + fill.count as i128 * i128::from(width);
                ensure(target.is_writable() && end <= target.size() as i128, "fill outside its region")?;
                let bytes = fill.values.len() * width as usize;
                ensure(
                    fill.values.len() <= fill.count && self.region(fill.source)?.size() == bytes,
                    "bad fill source",
                )
            }
            Op::Call(result, call) => {
                ensure(
                    result.is_none() || call.service.returns() == Returns::Value,
                    "result of a service that has none",
                )?;
                self.call(call, true)
            }
            Op::Invoke(invocation) => self.invocation(invocation),
            Op::Vector(vector) => self.vector_loop(vector),
        }
    }

    fn vector_loop(&self, VectorLoop { limits, arguments, results, kernel }: &VectorLoop) -> Verdict {
        let ty = kernel.ty;
        ensure(
            !limits.is_empty() && results.len() == 1 + kernel.reductions.len(),
            "a vector loop lacks a limit or a result",
        )?;
        self.values(kernel.inputs.iter().map(|_| ty), arguments)?;
        let mut assigned: Vec<Var> = kernel.inputs.iter().map(|input| input.var).collect();
        let values = kernel.values.iter().map(|&(var, expr)| Op::Assign(var, expr));
        let conditions = kernel.conditions.iter().map(|&test| Op::Check(test, service::replay()));
        let stores = kernel.stores.iter().map(|&(address, value)| Op::Store(address, value));
        for op in values.chain(conditions).chain(stores) {
            self.op(&op)?;
            let mut is_closed = true;
            op.visit_uses(|var| is_closed &= assigned.contains(&var));
            ensure(is_closed, "a kernel reads a variable that it has not assigned")?;
            assigned.extend(op.results());
        }
        self.operands(ty, &Vec::from_iter(kernel.variables().map(Operand::Var)))?;
        ensure(
            kernel.values.iter().all(|(_, expr)| expr.has_vector_form(ty)),
            "a kernel computes what vectors cannot",
        )?;
        let step = if kernel.is_descending() { -ty.bytes() } else { ty.bytes() };
        for address in kernel.addresses() {
            let bytes =
                kernel.step_of(address).and_then(|own| own.checked_mul(self.regions[address.region].stride));
            ensure(bytes == Some(step), "a kernel's cells are not adjacent")?;
        }
        Ok(())
    }

    fn invocation(&self, Invocation { routine, arguments, results, .. }: &Invocation) -> Verdict {
        let routine = self.routines.get(*routine).ok_or("unknown routine")?;
        let result_types = results.iter().map(|&var| self.function.vars[var].ty);
        ensure(result_types.eq(routine.results.iter().copied()), "results of the wrong types")?;
        self.values(routine.parameters.iter().map(|formal| routine.vars[formal.var].ty), arguments)
    }

    fn values(&self, types: impl ExactSizeIterator<Item = Type>, values: &[Operand]) -> Verdict {
        ensure(types.len() == values.len(), "wrong number of values")?;
        types.zip(values).try_for_each(|(ty, &value)| self.operands(ty, &[value]))
    }

    fn expr(&self, ty: Type, expr: &Expr) -> Verdict {
        match *expr {
            Expr::Copy(operand) | Expr::Convert(_, operand) => self.operands(ty, &[operand]),
            Expr::Binary(_, left, right) => self.operands(ty, &[left, right]),
            Expr::Test(test) => self.test(test),
            Expr::Select(test, yes, no) => self.test(test).and(self.operands(ty, &[yes, no])),
            Expr::Load(address) => {
                self.region(address.region).and(ensure(address.ty == ty, "load of the wrong type"))
            }
        }
    }

    fn terminator(&self, terminator: &Terminator) -> Verdict {
        let is_target = |block| self.function.blocks.is_valid(block) && block != self.function.entry;
        ensure(terminator.successors().all(is_target), "jump to the entry or to no block")?;
        match terminator {
            Terminator::Jump(_) => Ok(()),
            Terminator::Branch(test, ..) => self.test(*test),
            Terminator::Switch(value, cases, _) => {
                ensure(cases.is_sorted_by(|low, high| low.0 < high.0), "cases out of order")?;
                cases.iter().try_for_each(|&(case, _)| self.test(Comparison::Eq.of(*value, case)))
            }
            Terminator::Stop(call) => self.call(call, false),
            Terminator::Continue(next) => {
                ensure(!self.is_routine, "a routine continues")?;
                self.operands(Type::I64, &[*next])
            }
            Terminator::Computed(_) | Terminator::Enter { .. } => ensure(self.is_lowered, "unresolved jump"),
            Terminator::Return(results) => {
                ensure(self.is_lowered || self.is_routine, "return from no routine")?;
                self.values(self.function.results.iter().copied(), results)
            }
        }
    }

    fn test(&self, test: Test) -> Verdict {
        self.operands(self.function.type_of_test(test), &[test.left, test.right])
    }

    fn operands(&self, ty: Type, operands: &[Operand]) -> Verdict {
        let fits = |operand: &Operand| match *operand {
            Operand::Var(var) => self.function.vars[var].ty == ty,
            Operand::Const(value) => ty.wrap(value) == value,
        };
        ensure(operands.iter().all(fits), "operand of the wrong type")
    }

    /// A failure sees no writable memory, so passes need not bring memory up to date before a check.
    fn failure(&self, call: &Call) -> Verdict {
        self.call(call, false)?;
        ensure(call.regions().all(|region| !self.regions[region].is_writable()), "failure that sees memory")
    }

    fn call(&self, call: &Call, returns: bool) -> Verdict {
        ensure((call.service.returns() != Returns::Never) == returns, "call of the wrong kind of service")?;
        ensure(call.arguments.len() == call.service.parameters().len(), "wrong number of arguments")?;
        for (argument, parameter) in call.arguments.iter().zip(call.service.parameters()) {
            let fits = match (*argument, parameter) {
                (Argument::Value(_), Parameter::Value | Parameter::Index) => true,
                (Argument::Region(region), Parameter::Reads) => self.region(region).is_ok(),
                (Argument::Region(region), Parameter::Writes) => self.region(region)?.is_writable(),
                _ => false,
            };
            ensure(fits, "argument of the wrong kind")?;
        }
        Ok(())
    }

    fn region(&self, region: Region) -> Result<&RegionData, String> {
        self.regions.get(region).ok_or_else(|| "unknown region".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Builder;
    use crate::ir::text::parse;

    fn verdict(write: impl FnOnce(&mut Builder)) -> Verdict {
        let mut builder = Builder::new(Type::I32, 0, None);
        write(&mut builder);
        program(View::Lowered(&builder.finish()))
    }

    #[test]
    fn refuses_what_the_back_end_could_not_compile() {
        assert_eq!(verdict(|b| b.stop(service::exit(0))), Ok(()));
        assert_eq!(verdict(|_| {}), Err("block0: wrong number of arguments".into()));
        let unassigned = verdict(|b| {
            let var = b.temporary();
            b.stop(service::exit(var));
        });
        assert_eq!(unassigned, Err("%1 may be read before it is assigned".into()));
        let too_wide = verdict(|b| _ = b.state("r0", 1 << 40));
        assert_eq!(too_wide, Err("block0: operand of the wrong type".into()));
        let overrun = verdict(|b| {
            let memory = b.array("memory", 2);
            b.fill(memory, 1, &[], 2);
        });
        assert_eq!(overrun, Err("block0: fill outside its region".into()));
    }

    #[test]
    fn refuses_a_service_that_may_replay_where_there_is_no_replay() {
        let module = |call: &str| match parse::program(&format!(
            "function0(%0) i64:\nblock0:\n{call}\nstop exit(0)"
        )) {
            Ok(parse::Program::Module(module)) => module,
            _ => panic!("`{call}` makes no module"),
        };
        let mut speculative = module("x = ez_try_malloc(8, 0)");
        assert!(replays(&speculative).is_err());
        speculative.replay = Some(Box::new(module("check %0 == 0 else replay()")));
        assert!(replays(&speculative).is_err());
        speculative.replay = Some(Box::new(module("x = next_integer(0)")));
        assert_eq!(replays(&speculative), Ok(()));
    }

    #[test]
    fn refuses_what_only_text_could_say() {
        let verdict = |text: &str| program(parse::program(text)?.view());
        assert_eq!(
            verdict("function0() i64:\nblock0:\nstop exit(0)"),
            Err("a function has one parameter".into())
        );
        let far = "region m: 8 bytes, stride 8\nfunction0(%0) i64:\nblock0:\n\
                   fill 1 cells from m[2305843009213693952] with []\nstop exit(0)";
        assert_eq!(verdict(far), Err("block0: fill outside its region".into()));
    }
}
