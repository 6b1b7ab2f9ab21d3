//! Runs the IR at any stage, so that a wrong result can be pinned on the stage that brought it about.
//!
//! It also catches what machine code would get away with. An assignment that breaks a rule, by loading from outside
//! a region or dividing by zero, leaves its variable with no value. That is allowed only if nothing depends on it.

mod vector;
mod world;

use cranelift_entity::SecondaryMap;

pub use world::End;
use world::World;

use super::{
    Address, Argument, Block, Call, ComputedJump, Expr, Fill, Function, Invocation, NOWHERE, Op, Operand,
    Terminator, Test, Type, Var, View,
};

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub end: End,
}

/// Runs the program on `input`. A run of more than `most_blocks` blocks is broken off.
pub fn run(view: View<'_>, input: &[u8], most_blocks: u64) -> Outcome {
    let mut machine = Interpreter {
        view,
        function: &view.functions()[0],
        values: SecondaryMap::new(),
        callers: Vec::new(),
        world: World::new(view.regions(), input),
    };
    let mut next = machine.enter(NOWHERE as i64);
    for _ in 0..most_blocks {
        let Ok(point) = next else { break };
        next = machine.block(point);
    }
    let end = next.err().unwrap_or_else(|| End::broken("it does not end"));
    Outcome { output: machine.world.into_output(&end), end }
}

/// An instruction of the current function. The index after a block's last instruction is its terminator.
#[derive(Clone, Copy, PartialEq)]
struct Point {
    block: Block,
    index: usize,
}

impl From<Block> for Point {
    fn from(block: Block) -> Self {
        Self { block, index: 0 }
    }
}

type Values = SecondaryMap<Var, Option<i64>>;

/// A call that waits for its return.
enum Caller<'a> {
    Entered { then: Block },
    Invoked { function: &'a Function, values: Values, results: &'a [Var], then: Point },
}

struct Interpreter<'a> {
    view: View<'a>,
    function: &'a Function,
    values: Values,
    callers: Vec<Caller<'a>>,
    world: World<'a>,
}

impl<'a> Interpreter<'a> {
    /// Starts the function that `token` names, and returns its first block.
    fn enter(&mut self, token: i64) -> Result<Point, End> {
        self.function = self
            .view
            .functions()
            .get((token >> 32) as usize)
            .ok_or_else(|| End::broken("there is no such function"))?;
        self.values.clear();
        self.values[self.function.parameter()] = Some(token & i64::from(u32::MAX));
        Ok(self.function.entry.into())
    }

    /// Runs to the end of a block or to an invocation, and returns where to go on.
    fn block(&mut self, Point { block, index }: Point) -> Result<Point, End> {
        let data = &self.function.blocks[block];
        for (index, inst) in data.insts.iter().enumerate().skip(index) {
            match &inst.op {
                Op::Invoke(invocation) => return self.invoke(invocation, Point { block, index: index + 1 }),
                op => self.op(op)?,
            }
        }
        let next = match &data.terminator {
            Terminator::Jump(target) => *target,
            Terminator::Branch(test, yes, no) => {
                if defined(self.test(*test))? {
                    *yes
                } else {
                    *no
                }
            }
            Terminator::Switch(operand, cases, otherwise) => {
                let value = defined(self.operand(*operand))?;
                cases.iter().find(|&&(case, _)| case == value).map_or(*otherwise, |&(_, target)| target)
            }
            Terminator::Stop(call) => return Err(self.stop(call)),
            Terminator::Continue(token) => return self.enter(defined(self.operand(*token))?),
            Terminator::Computed(jump) => self.landing(jump)?,
            Terminator::Enter { routine, then } => {
                self.callers.push(Caller::Entered { then: *then });
                *routine
            }
            Terminator::Return(results) => return self.return_to_caller(results),
        };
        Ok(next.into())
    }

    fn landing(&self, jump: &ComputedJump) -> Result<Block, End> {
        let position = defined(self.values[jump.value])?
            .checked_add(jump.bias)
            .and_then(|sum| usize::try_from(sum).ok());
        match (position.filter(|position| jump.allowed.contains(position)), self.view) {
            (None, _) => Ok(jump.outside),
            (Some(position), View::Lowered(lowered)) if let Some(entry) = lowered.entries[position] => {
                Ok(entry)
            }
            (Some(_), _) => Err(End::broken("a jump goes to a position that has no code")),
        }
    }

    fn invoke(&mut self, invocation: &'a Invocation, then: Point) -> Result<Point, End> {
        let routine = &self.view.routines()[invocation.routine];
        let mut values = Values::new();
        for (formal, &argument) in routine.parameters.iter().zip(&invocation.arguments) {
            values[formal.var] = self.operand(argument);
            if values[formal.var].is_some_and(|value| !formal.values.contains(&value)) {
                return Err(End::broken("an argument is not among its parameter's values"));
            }
        }
        self.callers.push(Caller::Invoked {
            function: std::mem::replace(&mut self.function, routine),
            values: std::mem::replace(&mut self.values, values),
            results: &invocation.results,
            then,
        });
        Ok(routine.entry.into())
    }

    fn return_to_caller(&mut self, operands: &[Operand]) -> Result<Point, End> {
        match self.callers.pop().ok_or(End::Replay)? {
            Caller::Entered { then } => Ok(then.into()),
            Caller::Invoked { function, mut values, results, then } => {
                for (&result, &operand) in results.iter().zip(operands) {
                    values[result] = self.operand(operand);
                }
                self.function = function;
                self.values = values;
                Ok(then)
            }
        }
    }

    fn op(&mut self, op: &Op) -> Result<(), End> {
        match op {
            Op::Assign(var, expr) => self.values[*var] = self.expr(*expr, self.function.vars[*var].ty),
            Op::Checked { result, op, left, right, failure } => {
                let (left, right) = (defined(self.operand(*left))?, defined(self.operand(*right))?);
                let Some(value) = op.evaluate_checked(self.function.vars[*result].ty, left, right) else {
                    return Err(self.stop(failure));
                };
                self.values[*result] = Some(value);
            }
            Op::Check(test, failure) => {
                if !defined(self.test(*test))? {
                    return Err(self.stop(failure));
                }
            }
            Op::Store(address, value) => {
                let start = defined(self.offset(*address))?;
                let value = defined(self.operand(*value))?;
                self.world.store(address.region, start, address.ty, value)?;
            }
            Op::Fill(Fill { start, count, values, .. }) => {
                let first = defined(self.offset(*start))?;
                for cell in 0..*count {
                    let value = values.get(cell).copied().unwrap_or(0);
                    self.world.store(
                        start.region,
                        first + cell as i64 * start.ty.bytes(),
                        start.ty,
                        value,
                    )?;
                }
            }
            Op::Call(result, call) => {
                let value = self.call(call)?;
                if let Some(var) = *result {
                    self.values[var] = Some(self.function.vars[var].ty.wrap(value));
                }
            }
            Op::Vector(vector) => self.vector_loop(vector)?,
            Op::Invoke(_) => unreachable!("an invocation leaves its block"),
        }
        Ok(())
    }

    fn expr(&self, expr: Expr, ty: Type) -> Option<i64> {
        match expr {
            Expr::Copy(operand) => self.operand(operand),
            Expr::Binary(op, left, right) => op.evaluate(ty, self.operand(left)?, self.operand(right)?),
            Expr::Convert(conversion, operand) => Some(conversion.evaluate(ty, self.operand(operand)?)),
            Expr::Test(test) => self.test(test).map(i64::from),
            Expr::Select(test, yes, no) => self.operand(if self.test(test)? { yes } else { no }),
            Expr::Load(address) => {
                address.ty.read(&self.world.word(address.region, self.offset(address)?, address.ty).ok()?)
            }
        }
    }

    fn test(&self, test: Test) -> Option<bool> {
        Some(test.comparison.holds(self.operand(test.left)?, self.operand(test.right)?))
    }

    fn operand(&self, operand: Operand) -> Option<i64> {
        match operand {
            Operand::Var(var) => self.values[var],
            Operand::Const(value) => Some(value),
        }
    }

    /// How many bytes into its region a cell is.
    fn offset(&self, address: Address) -> Option<i64> {
        let index = self.function.type_of(address.index).unsigned(self.operand(address.index)?) as i64;
        Some(index.wrapping_add(address.offset).wrapping_mul(self.view.regions()[address.region].stride))
    }

    fn call(&mut self, call: &Call) -> Result<i64, End> {
        let argument = |argument: &Argument| match *argument {
            Argument::Value(operand) => defined(self.operand(operand)),
            Argument::Region(region) => Ok(region.as_u32().into()),
        };
        let arguments = call.arguments.iter().map(argument).collect::<Result<Vec<i64>, End>>()?;
        self.world.serve(call.service, &arguments)
    }

    fn stop(&mut self, call: &Call) -> End {
        self.call(call).err().unwrap_or_else(|| End::broken("a service returned that never does"))
    }
}

fn defined<T>(value: Option<T>) -> Result<T, End> {
    value.ok_or_else(|| End::broken("something depends on a variable that has no value"))
}
