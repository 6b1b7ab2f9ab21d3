//! Lowers GFSsembly to operations on 64-bit words. What happens to a value that does not fit is up to the caller.

use gfsc_runtime::fault::{DIVISION_BY_ZERO, Message};
use gfsc_runtime::gfs::{BAD_CHARACTER, BAD_INDEX, BAD_JUMP, Opcode, Revision, exact};
use gfsc_runtime::io::Output;

use super::{Code, Instruction, REGISTERS, landing, returns};
use crate::ir::Comparison::{self, AboveOrEq, Below, BelowOrEq, Eq, Gt, Lt, Ne};
use crate::ir::{
    BinaryOp, Builder, Call, Expr, JumpKind, Lowered, Op, Operand, Position, Region, Service, Test, Type,
    Var, service,
};
use crate::lang::Program;
use crate::machine::Value;

/// A `mem` that names one register more often than this gets a table instead of code.
const MOST_INLINE_STORES: usize = 16;

/// What lowered code does about a value beyond 64 bits.
#[derive(Clone, Copy, PartialEq)]
pub enum Overflow {
    /// It starts again in the runtime's interpreter.
    Interpret,
    /// It starts again in code that is `Handled`.
    Replay,
    /// See [`super::lower_exact`].
    Handled,
}

/// Writes one instruction.
pub type Write = fn(&Lowering<'_>, &mut Builder, Position, &Instruction);

pub fn lower(code: &Code, step_limit: Option<u64>, overflow: Overflow, write: Write) -> Lowered {
    let count = code.instructions.len();
    let mut b = Builder::new(Type::I64, code.positions(), step_limit);
    let arrays =
        code.prelude.iter().chain(&code.instructions).filter(|instruction| instruction.opcode == Opcode::Mem);
    let on_overflow = match overflow {
        Overflow::Replay => Some(service::replay()),
        Overflow::Interpret => Some(with_program(&mut b, code, service::interpret)),
        Overflow::Handled => {
            let start = with_program(&mut b, code, service::wide_start);
            b.call(start);
            None
        }
    };
    let machine = Lowering {
        code,
        registers: REGISTERS.map(|name| b.state(name, 0)),
        length: b.state("length", 0),
        memory: b.array("memory", arrays.map(|array| array.operands.len()).max().unwrap_or(0)),
        on_overflow,
        calls: returns::calls(&code.instructions),
    };
    if code.revision == Revision::First {
        b.call(service::end_last_line());
    }
    for instruction in &code.prelude {
        match overflow {
            // The runtime's table has run the prelude too, so it has the values behind any markers.
            Overflow::Handled => machine.instruction(&mut b, 0, instruction, &machine.words(instruction)),
            Overflow::Interpret | Overflow::Replay => narrow(&machine, &mut b, 0, instruction),
        }
    }
    for (position, instruction) in code.instructions.iter().enumerate() {
        b.begin(position);
        b.count_step();
        write(&machine, &mut b, position, instruction);
    }
    b.begin(count);
    b.stop(service::exit(0));
    b.hint_unreached(0..count);
    b.finish()
}

/// Writes an instruction for 64-bit code, which starts the program again if it meets a wider value.
pub fn narrow(machine: &Lowering<'_>, b: &mut Builder, position: Position, instruction: &Instruction) {
    let operands: Option<Vec<Operand>> =
        instruction.operands.iter().map(|operand| machine.operand(operand)).collect();
    match operands {
        Some(operands) => machine.instruction(b, position, instruction, &operands),
        None => b.stop(machine.on_overflow.clone().expect("narrow code can give up")),
    }
}

/// A call of a service that runs the program's instructions itself.
fn with_program(b: &mut Builder, code: &Code, service: fn(Region, i64, i64, Operand) -> Call) -> Call {
    let text = exact_text(code);
    service(b.text(&text), text.len() as i64, code.revision as i64, b.step_limit())
}

/// The program in the form that `gfsc_runtime::gfs::exact` reads.
fn exact_text(code: &Code) -> String {
    let mut text = Vec::new();
    for (number, instruction) in code.prelude.iter().chain(&code.instructions).enumerate() {
        text.extend((number < code.prelude.len()).then_some(exact::PRELUDE));
        text.write_integer(instruction.opcode as i64);
        for operand in &instruction.operands {
            text.push(b' ');
            match operand {
                super::Operand::Register(number) => text.extend(REGISTERS[*number].bytes()),
                super::Operand::Length => text.push(b'@'),
                super::Operand::Literal(Value::Small(value)) => text.write_integer(*value),
                super::Operand::Literal(wide) => text.extend(wide.to_string().bytes()),
            }
        }
        text.push(b'\n');
    }
    text.pop();
    String::from_utf8(text).expect("it is ASCII")
}

pub struct Lowering<'a> {
    code: &'a Code,
    registers: [Var; 4],
    length: Var,
    /// As large as the largest `mem`.
    pub memory: Region,
    /// `None` if the caller keeps every operand to where nothing overflows.
    on_overflow: Option<Call>,
    calls: Vec<bool>,
}

impl Lowering<'_> {
    /// `None` for a literal beyond 64 bits.
    pub fn operand(&self, operand: &super::Operand) -> Option<Operand> {
        match operand {
            super::Operand::Register(number) => Some(self.registers[*number].into()),
            super::Operand::Length => Some(self.length.into()),
            super::Operand::Literal(value) => value.small().map(Operand::Const),
        }
    }

    /// The operands as exact code has them, with a marker for a literal beyond 64 bits.
    pub fn words(&self, instruction: &Instruction) -> Vec<Operand> {
        let marker = |operand: &super::Operand| match operand {
            super::Operand::Literal(value) if value.is_less_than(&0.into()) => i64::MIN.into(),
            _ => i64::MAX.into(),
        };
        instruction
            .operands
            .iter()
            .map(|operand| self.operand(operand).unwrap_or_else(|| marker(operand)))
            .collect()
    }

    pub fn instruction(
        &self,
        b: &mut Builder,
        position: Position,
        instruction: &Instruction,
        operands: &[Operand],
    ) {
        // The parser has checked the number of operands, and that a result goes to a register.
        let register = || operands[0].var().expect("a result goes to a register");
        let checked = |op| match self.on_overflow.clone() {
            Some(failure) => {
                Op::Checked { result: register(), op, left: operands[0], right: operands[1], failure }
            }
            None => Op::Assign(register(), Expr::Binary(op, operands[0], operands[1])),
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
            Opcode::Print => self.print(b, operands[0]),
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
        self.require(b, Ne.of(divisor, 0), DIVISION_BY_ZERO, &[dividend]);
        if let (Opcode::Div, Some(failure)) = (opcode, &self.on_overflow) {
            b.check_quotient(dividend, divisor, |_| failure.clone());
        }
        let op = if opcode == Opcode::Div { BinaryOp::Div } else { BinaryOp::Rem };
        if self.code.revision == Revision::First {
            return Expr::Binary(op, dividend, divisor);
        }
        // Rounding down differs from truncation when the remainder's sign is against the divisor's.
        let truncated = b.binary(op, dividend, divisor);
        let remainder = b.binary(BinaryOp::Rem, dividend, divisor);
        let negated = b.binary(BinaryOp::Sub, 0, remainder);
        let toward_divisor = b.select(Lt.of(divisor, 0), negated, remainder);
        let corrected =
            b.binary(BinaryOp::Add, truncated, if opcode == Opcode::Div { (-1).into() } else { divisor });
        Expr::Select(Lt.of(toward_divisor, 0), corrected, truncated)
    }

    /// Only the runtime's table can say what a marker stands for.
    fn fault(&self, b: &mut Builder, message: Message, values: &[Operand]) -> Call {
        let service = if self.on_overflow.is_some() { Service::Fault } else { Service::WideFault };
        Call { service, ..b.fault(message, values) }
    }

    fn require(&self, b: &mut Builder, test: Test, message: Message, values: &[Operand]) {
        if test.outcome() != Some(true) {
            let failure = self.fault(b, message, values);
            b.check(test, failure);
        }
    }

    pub fn check_index(&self, b: &mut Builder, index: Operand) {
        self.require(b, Below.of(index, self.length), BAD_INDEX, &[index, self.length.into()]);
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
                for index in indices {
                    b.store(self.memory, index, var);
                }
            } else {
                let table = b.table(&indices);
                b.call(service::scatter(self.memory, table, indices.len() as i64, var));
            }
        }
        b.copy(self.length, values.len() as i64);
    }

    fn jump(&self, b: &mut Builder, position: Position, offset: Operand) {
        let count = self.code.instructions.len();
        let outside = |b: &mut Builder| {
            let fault = self.fault(b, BAD_JUMP, &[offset, (count as i64).into()]);
            b.stop(fault);
        };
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

    fn print(&self, b: &mut Builder, code: Operand) {
        const SURROGATES: std::ops::Range<i64> = 0xd800..0xe000;
        self.require(b, BelowOrEq.of(code, char::MAX as i64), BAD_CHARACTER, &[code]);
        let from_surrogates = b.binary(BinaryOp::Sub, code, SURROGATES.start);
        self.require(
            b,
            AboveOrEq.of(from_surrogates, SURROGATES.end - SURROGATES.start),
            BAD_CHARACTER,
            &[code],
        );
        b.call(service::write_character(code));
    }
}
