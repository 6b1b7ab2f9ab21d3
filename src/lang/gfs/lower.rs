//! Lowers GFSsembly to 64-bit code. Whatever does not fit starts the program again on the exact path.

use gfsc_runtime::fault::DIVISION_BY_ZERO;
use gfsc_runtime::gfs::{BAD_CHARACTER, BAD_INDEX, BAD_JUMP, Opcode, Revision};

use super::{Code, Instruction, REGISTERS, landing, returns};
use crate::ir::Comparison::{AboveOrEq, Below, BelowOrEq, Eq, Gt, Lt, Ne};
use crate::ir::{
    BinaryOp, Builder, Call, Expr, JumpKind, Lowered, Op, Operand, Position, Region, Type, Var, service,
};
use crate::lang::Program;

/// A `mem` that names one register more often than this gets a table instead of code.
const MOST_INLINE_STORES: usize = 16;

pub fn lower(code: &Code, step_limit: Option<u64>) -> Lowered {
    let count = code.instructions.len();
    let mut b = Builder::new(Type::I64, code.positions(), step_limit);
    let arrays = code.instructions.iter().filter(|instruction| instruction.opcode == Opcode::Mem);
    let text = exact_text(code);
    let replay = service::replay(b.text(&text), text.len() as i64, code.revision as i64, b.steps().0);
    let machine = Lowering {
        code,
        registers: REGISTERS.map(|name| b.state(name, 0)),
        length: b.state("length", 0),
        memory: b.array("memory", arrays.map(|array| array.operands.len()).max().unwrap_or(0)),
        replay,
        calls: returns::calls(&code.instructions),
    };
    if code.revision == Revision::First {
        b.call(service::end_last_line());
    }
    for (position, instruction) in code.instructions.iter().enumerate() {
        b.begin(position);
        b.count_step();
        match instruction.operands.iter().map(|operand| machine.operand(operand)).collect::<Option<Vec<_>>>()
        {
            Some(operands) => machine.instruction(&mut b, position, instruction, &operands),
            None => b.stop(machine.replay.clone()),
        }
    }
    b.begin(count);
    b.stop(service::exit(0));
    b.hint_unreached(0..count);
    b.finish()
}

/// The program in the form that `gfsc_runtime::gfs::exact` reads.
fn exact_text(code: &Code) -> String {
    let line = |instruction: &Instruction| {
        let operands = instruction.operands.iter().map(|operand| match operand {
            super::Operand::Register(number) => format!(" r{number}"),
            super::Operand::Length => " @".to_owned(),
            super::Operand::Literal(value) => format!(" {value}"),
        });
        operands.fold((instruction.opcode as u8).to_string(), |line, operand| line + &operand)
    };
    code.instructions.iter().map(line).collect::<Vec<_>>().join("\n")
}

struct Lowering<'a> {
    code: &'a Code,
    registers: [Var; 4],
    length: Var,
    /// As large as the largest `mem`.
    memory: Region,
    replay: Call,
    calls: Vec<bool>,
}

impl Lowering<'_> {
    /// `None` for a literal beyond 64 bits.
    fn operand(&self, operand: &super::Operand) -> Option<Operand> {
        match operand {
            super::Operand::Register(number) => Some(self.registers[*number].into()),
            super::Operand::Length => Some(self.length.into()),
            super::Operand::Literal(value) => value.small().map(Operand::Const),
        }
    }

    fn instruction(
        &self,
        b: &mut Builder,
        position: Position,
        instruction: &Instruction,
        operands: &[Operand],
    ) {
        match (instruction.opcode, operands) {
            (Opcode::Jmp, &[offset]) => self.jump(b, position, offset),
            (Opcode::Jeq, &[offset, left, right]) => {
                b.when(Eq.of(left, right), |b| self.jump(b, position, offset))
            }
            (Opcode::Jne, &[offset, left, right]) => {
                b.when(Ne.of(left, right), |b| self.jump(b, position, offset))
            }
            (Opcode::Log, &[value]) if self.code.revision == Revision::First => b.call(service::log(value)),
            (Opcode::Log, &[value]) => b.call(service::write_integer(value)),
            (Opcode::Print, &[code]) => print(b, code),
            (Opcode::Store, &[value, index]) => {
                self.check_index(b, index);
                b.store(self.memory, index, value);
            }
            (Opcode::Mem, values) => self.replace_memory(b, values),
            (Opcode::Not, &[Operand::Var(register)]) => b.assign(register, Expr::Test(Eq.of(register, 0))),
            (opcode, &[Operand::Var(register), value]) => self.compute(b, opcode, register, value),
            _halt => b.stop(service::exit(0)),
        }
    }

    /// The instructions of the form `opcode REGISTER VALUE`.
    fn compute(&self, b: &mut Builder, opcode: Opcode, register: Var, value: Operand) {
        let checked = |op| Op::Checked {
            result: register,
            op,
            left: register.into(),
            right: value,
            failure: self.replay.clone(),
        };
        let expr = match opcode {
            Opcode::Add => return b.emit(checked(BinaryOp::Add)),
            Opcode::Sub => return b.emit(checked(BinaryOp::Sub)),
            Opcode::Mul => return b.emit(checked(BinaryOp::Mul)),
            Opcode::Div | Opcode::Mod => self.divide(b, opcode, register.into(), value),
            Opcode::Eq => Expr::Test(Eq.of(register, value)),
            Opcode::Lt => Expr::Test(Lt.of(register, value)),
            Opcode::Gt => Expr::Test(Gt.of(register, value)),
            Opcode::And => {
                let truths = [register.into(), value].map(|operand| b.value(Expr::Test(Ne.of(operand, 0))));
                Expr::Binary(BinaryOp::And, truths[0], truths[1])
            }
            Opcode::Or => Expr::Test(Ne.of(b.binary(BinaryOp::Or, register, value), 0)),
            Opcode::Load => {
                self.check_index(b, value);
                Expr::Load(b.cell(self.memory, value))
            }
            _set => Expr::Copy(value),
        };
        b.assign(register, expr);
    }

    fn divide(&self, b: &mut Builder, opcode: Opcode, dividend: Operand, divisor: Operand) -> Expr {
        b.require(Ne.of(divisor, 0), DIVISION_BY_ZERO, &[dividend]);
        if opcode == Opcode::Div {
            b.check_quotient(dividend, divisor, |_| self.replay.clone());
        }
        let op = if opcode == Opcode::Div { BinaryOp::Div } else { BinaryOp::Rem };
        if self.code.revision == Revision::First {
            return Expr::Binary(op, dividend, divisor);
        }
        // Rounding down differs from truncation when the remainder's sign is against the divisor's.
        let (truncated, remainder) =
            (b.binary(op, dividend, divisor), b.binary(BinaryOp::Rem, dividend, divisor));
        let negated = b.binary(BinaryOp::Sub, 0, remainder);
        let toward_divisor = b.select(Lt.of(divisor, 0), negated, remainder);
        let corrected =
            b.binary(BinaryOp::Add, truncated, if opcode == Opcode::Div { (-1).into() } else { divisor });
        Expr::Select(Lt.of(toward_divisor, 0), corrected, truncated)
    }

    fn check_index(&self, b: &mut Builder, index: Operand) {
        b.require(Below.of(index, self.length), BAD_INDEX, &[index, self.length.into()]);
    }

    fn replace_memory(&self, b: &mut Builder, values: &[Operand]) {
        let literals: Vec<i64> = values.iter().map(|value| value.constant().unwrap_or(0)).collect();
        b.fill(self.memory, 0, &literals, values.len());
        for var in self.registers.into_iter().chain([self.length]) {
            let indices: Vec<i64> = (0..)
                .zip(values)
                .filter(|&(_, &value)| value == var.into())
                .map(|(index, _)| index)
                .collect();
            if indices.len() <= MOST_INLINE_STORES {
                indices.into_iter().for_each(|index| b.store(self.memory, index, var));
            } else {
                let table = b.table(&indices);
                b.call(service::scatter(self.memory, table, indices.len() as i64, var));
            }
        }
        b.copy(self.length, values.len() as i64);
    }

    fn jump(&self, b: &mut Builder, position: Position, offset: Operand) {
        let count = self.code.instructions.len();
        let outside = |b: &mut Builder| b.stop_with_fault(BAD_JUMP, &[offset, (count as i64).into()]);
        if self.calls[position] {
            b.hint_call(position + 1);
        }
        match (offset, landing(position, offset.constant(), count)) {
            (_, Some(target)) => b.jump_to(target),
            (Operand::Const(_), None) => outside(b),
            (Operand::Var(_), None) => {
                b.jump_computed((offset, position as i64), 0..count + 1, JumpKind::Any, outside)
            }
        }
    }
}

fn print(b: &mut Builder, code: Operand) {
    const SURROGATES: std::ops::Range<i64> = 0xd800..0xe000;
    b.require(BelowOrEq.of(code, char::MAX as i64), BAD_CHARACTER, &[code]);
    let from_surrogates = b.binary(BinaryOp::Sub, code, SURROGATES.start);
    b.require(AboveOrEq.of(from_surrogates, SURROGATES.end - SURROGATES.start), BAD_CHARACTER, &[code]);
    b.call(service::write_character(code));
}
