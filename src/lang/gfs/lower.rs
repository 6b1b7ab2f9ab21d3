//! Lowers GFSsembly to 64-bit code. Whatever does not fit starts the program again on the exact path.

use gfsc_runtime::fault::DIVISION_BY_ZERO;
use gfsc_runtime::gfs::{BAD_CHARACTER, BAD_INDEX, BAD_JUMP, Opcode, Revision};

use super::{Code, Instruction, REGISTERS, landing, returns};
use crate::ir::Comparison::{self, AboveOrEq, Below, BelowOrEq, Eq, Gt, Lt, Ne};
use crate::ir::{
    BinaryOp, Builder, Call, Expr, JumpKind, Lowered, Op, Operand, Position, Region, Type, Var, service,
};
use crate::lang::Program;

/// A `mem` that names one register more often than this gets a table instead of code.
const MOST_INLINE_STORES: usize = 16;

pub fn lower(code: &Code, step_limit: Option<u64>, _style: super::Style) -> Lowered {
    let count = code.instructions.len();
    let mut b = Builder::new(Type::I64, code.positions(), step_limit);
    let arrays = code.instructions.iter().filter(|instruction| instruction.opcode == Opcode::Mem);
    let text = exact_text(code);
    let replay = service::interpret(b.text(&text), text.len() as i64, code.revision as i64, b.steps().0);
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
        // The parser has checked the number of operands, and that a result goes to a register.
        let register = || operands[0].var().expect("a result goes to a register");
        let checked = |op| Op::Checked {
            result: register(),
            op,
            left: operands[0],
            right: operands[1],
            failure: self.replay.clone(),
        };
        let truth_of = |comparison: Comparison| Expr::Test(comparison.of(operands[0], operands[1]));
        let jump = |b: &mut Builder| self.jump(b, position, operands[0]);
        match instruction.opcode {
            Opcode::Add => b.emit(checked(BinaryOp::Add)),
            Opcode::Sub => b.emit(checked(BinaryOp::Sub)),
            Opcode::Mul => b.emit(checked(BinaryOp::Mul)),
            Opcode::Div | Opcode::Mod => {
                let result = self.divide(b, instruction.opcode, operands[0], operands[1]);
                b.assign(register(), result);
            }
            Opcode::Eq => b.assign(register(), truth_of(Eq)),
            Opcode::Lt => b.assign(register(), truth_of(Lt)),
            Opcode::Gt => b.assign(register(), truth_of(Gt)),
            Opcode::And => {
                let [left, right] =
                    [operands[0], operands[1]].map(|operand| b.value(Expr::Test(Ne.of(operand, 0))));
                b.assign(register(), Expr::Binary(BinaryOp::And, left, right));
            }
            Opcode::Or => {
                let bits = b.binary(BinaryOp::Or, operands[0], operands[1]);
                b.assign(register(), Expr::Test(Ne.of(bits, 0)));
            }
            Opcode::Not => b.assign(register(), Expr::Test(Eq.of(operands[0], 0))),
            Opcode::Jmp => jump(b),
            Opcode::Jeq => b.when(Eq.of(operands[1], operands[2]), jump),
            Opcode::Jne => b.when(Ne.of(operands[1], operands[2]), jump),
            Opcode::Halt => b.stop(service::exit(0)),
            Opcode::Set => b.copy(register(), operands[1]),
            Opcode::Log if self.code.revision == Revision::First => b.call(service::log(operands[0])),
            Opcode::Log => b.call(service::write_integer(operands[0])),
            Opcode::Print => print(b, operands[0]),
            Opcode::Load => {
                self.check_index(b, operands[1]);
                b.assign(register(), Expr::Load(b.cell(self.memory, operands[1])));
            }
            Opcode::Store => {
                self.check_index(b, operands[1]);
                b.store(self.memory, operands[1], operands[0]);
            }
            Opcode::Mem => self.replace_memory(b, operands),
        }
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
