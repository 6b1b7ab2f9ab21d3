//! Lowers Fake assembly. Every slot is memory here; the optimiser finds those that can be variables.

use gfsc_runtime::fault::DIVISION_BY_ZERO;

use super::{BAD_REFERENCE, Code, Comparison, Connective, Instruction, NO_INPUT, Operator, SLOTS, Slot};
use crate::ir::Comparison::{Below, Eq, Ne};
use crate::ir::{BinaryOp, Builder, Expr, Lowered, Operand, Region, Test, Type, service};
use crate::lang::Program;

pub fn lower(code: &Code, step_limit: Option<u64>) -> Lowered {
    let count = code.instructions.len();
    let mut b = Builder::new(Type::I64, code.positions(), step_limit);
    let slots = Slots(b.array("memory", SLOTS));
    // Most are zeros already, but this tells the optimiser so.
    b.fill(slots.0, 0, &code.start.laid_over(&[]), SLOTS);
    b.call(service::open_input());
    for (position, (instruction, _)) in code.instructions.iter().enumerate() {
        b.begin(position);
        b.count_step();
        slots.instruction(&mut b, instruction);
    }
    b.begin(count);
    b.stop(service::exit(0));
    b.finish()
}

struct Slots(Region);

impl Slots {
    fn instruction(&self, b: &mut Builder, instruction: &Instruction) {
        match *instruction {
            Instruction::Assign { target, left, rest } => {
                let mut value = self.value(b, left);
                if let Some((operator, right)) = rest {
                    let right = self.value(b, right);
                    value = compute(b, value, operator, right);
                }
                self.set(b, target, value);
            }
            Instruction::Jump { target, ref condition } => match self.condition(b, condition) {
                Some(test) => b.when(test, |b| b.jump_to(target)),
                None => b.jump_to(target),
            },
            Instruction::Write(operand) => {
                let (count, first, second) = match operand {
                    super::Operand::Constant(_) => (0, 0, 0.into()),
                    super::Operand::Slot(Slot::Direct(number)) => (1, number as i64, 0.into()),
                    super::Operand::Slot(Slot::Indirect(number)) => {
                        (2, number as i64, b.load(self.0, number as i64))
                    }
                };
                let value = self.value(b, operand);
                b.call(service::fake_write(count, first, second, value));
            }
            Instruction::Read { target, at_end } => {
                let found = b.call_for_value(service::next_integer(b.here()));
                match at_end {
                    Some(position) => b.when(Eq.of(found, 0), |b| b.jump_to(position)),
                    None => b.require(Ne.of(found, 0), NO_INPUT, &[]),
                }
                let value = b.call_for_value(service::latest_integer());
                self.set(b, target, value);
            }
        }
    }

    fn condition(&self, b: &mut Builder, condition: &[(Connective, Comparison)]) -> Option<Test> {
        let (&(_, first), rest) = condition.split_first()?;
        let first = self.test(b, first);
        Some(rest.iter().fold(first, |so_far, &(connective, comparison)| {
            let tests = [so_far, self.test(b, comparison)].map(|test| b.value(Expr::Test(test)));
            let op = if connective == Connective::And { BinaryOp::And } else { BinaryOp::Or };
            Ne.of(b.binary(op, tests[0], tests[1]), 0)
        }))
    }

    fn test(&self, b: &mut Builder, Comparison { left, relation, right }: Comparison) -> Test {
        relation.lowered().of(self.value(b, left), self.value(b, right))
    }

    fn index(&self, b: &mut Builder, slot: Slot) -> Operand {
        match slot {
            Slot::Direct(number) => Operand::Const(number as i64),
            Slot::Indirect(number) => {
                let held = b.load(self.0, number as i64);
                b.require(Below.of(held, SLOTS as i64), BAD_REFERENCE, &[(number as i64).into(), held]);
                held
            }
        }
    }

    fn value(&self, b: &mut Builder, operand: super::Operand) -> Operand {
        match operand {
            super::Operand::Constant(value) => value.into(),
            super::Operand::Slot(slot) => {
                let index = self.index(b, slot);
                b.load(self.0, index)
            }
        }
    }

    fn set(&self, b: &mut Builder, slot: Slot, value: Operand) {
        let index = self.index(b, slot);
        b.store(self.0, index, value);
    }
}

fn compute(b: &mut Builder, left: Operand, operator: Operator, right: Operand) -> Operand {
    match operator {
        Operator::Add => b.binary(BinaryOp::Add, left, right),
        Operator::Subtract => b.binary(BinaryOp::Sub, left, right),
        Operator::Multiply => b.binary(BinaryOp::Mul, left, right),
        Operator::Divide => {
            b.require(Ne.of(right, 0), DIVISION_BY_ZERO, &[left]);
            b.wrapping_quotient(left, right)
        }
    }
}
