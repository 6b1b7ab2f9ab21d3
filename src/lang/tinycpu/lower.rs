//! Lowers TinyCpu bytecode, following it from address 0. A register jump makes every byte an instruction.
//!
//! Each comparison flag is a variable of its own. `CMP` sets all six, the optimiser drops those that nothing
//! reads, and fuses the one left with its jump.

use gfsc_runtime::fault::{DIVISION_BY_ZERO, QUOTIENT_TOO_LARGE};

use super::{
    BAD_ADDRESS, BAD_CALL, BAD_JUMP, CALLS_EMPTY, CALLS_FULL, CELLS, Code, FLAG_NAMES, FLAGS, GENERAL,
    INST_PTR, Instruction, Lowered, Message, Mnemonic, NO_HALT, Position, Program, REGISTERS, STACK_DEPTH,
    Style, VALUES_EMPTY, VALUES_FULL, encoding,
};
use crate::ir::Comparison::{self, Below, Eq, Ge, Gt, Le, Lt, Ne};
use crate::ir::{BinaryOp, Builder, Expr, JumpKind, Operand, Region, Type, Var, service};

/// What each of the flags' bits 1 to 6 records.
const COMPARISONS: [Comparison; 6] = [Eq, Ne, Gt, Ge, Lt, Le];

pub fn lower(code: &Code, step_limit: Option<u64>, style: Style) -> Lowered {
    let halt = code.positions() - 1;
    let mut b = Builder::new(Type::I32, code.positions(), step_limit);
    let mut machine = Lowering {
        code,
        registers: std::array::from_fn(|index| b.state(REGISTERS[index + 2], 0)),
        flags: std::array::from_fn(|index| b.state(FLAG_NAMES[index + 1], 0)),
        other_flags: b.state("other_flags", 0),
        memory: b.array("memory", CELLS),
        values: Stack::new(&mut b, "values", "value_count"),
        calls: Stack::new(&mut b, "calls", "call_count"),
        labels: None,
        halt,
        wanted: (style == Style::NativeCalls).then(|| b.state("wanted", 0)),
        pending: vec![0],
        wants_everything: false,
    };
    b.fill(machine.memory, 0, &code.start.laid_over(&[]), CELLS);
    for (number, word) in code.start.registers() {
        b.copy(machine.registers[number - 2], word);
    }
    b.jump_to(0);
    let mut is_lowered = vec![false; halt];
    while let Some(address) = machine.pending.pop() {
        if !std::mem::replace(&mut is_lowered[address], true) {
            b.begin(address);
            b.count_step();
            match code.decode(address) {
                Ok(instruction) => machine.instruction(&mut b, address, instruction),
                Err(problem) => b.stop_with_fault(Message(&problem), &[]),
            }
        }
    }
    b.begin(halt);
    for number in GENERAL {
        let prefix = format!("{} = ", REGISTERS[number]);
        let text = b.text(&prefix);
        b.call(service::write_text(text, prefix.len() as i64));
        b.call(service::write_integer(machine.registers[number - 2]));
        b.call(service::write_character(i64::from(b'\n')));
    }
    b.stop(service::exit(0));
    if machine.wants_everything {
        hint_landings(&mut b, code);
    }
    b.finish()
}

/// Labels whose address is loaded as a number, and instructions that nothing else reaches.
fn hint_landings(b: &mut Builder, code: &Code) {
    for instruction in encoding::sweep(&code.bytes).filter_map(|(_, decoded)| decoded.ok()) {
        if let (Mnemonic::Set | Mnemonic::Push, Some(encoding::Operand::Constant(value))) =
            (instruction.mnemonic, instruction.operand)
            && code.is_label(value.into())
        {
            b.hint_landing(value as Position);
        }
    }
    let mut follows_jump = false;
    for (address, decoded) in encoding::sweep(&code.bytes) {
        if follows_jump {
            b.hint_landing(address);
        }
        follows_jump = decoded.is_ok_and(|found| {
            matches!(found.mnemonic, Mnemonic::Jump(None) | Mnemonic::Return | Mnemonic::Halt)
        });
    }
}

struct Stack {
    entries: Region,
    count: Var,
}

impl Stack {
    fn new(b: &mut Builder, name: &'static str, count: &'static str) -> Self {
        Self { entries: b.array(name, STACK_DEPTH), count: b.state(count, 0) }
    }

    fn push(&self, b: &mut Builder, value: Operand, full: Message) {
        b.require(Below.of(self.count, STACK_DEPTH as i64), full, &[]);
        b.store(self.entries, self.count, value);
        b.assign(self.count, Expr::Binary(BinaryOp::Add, self.count.into(), 1.into()));
    }

    fn pop(&self, b: &mut Builder, empty: Message) -> Operand {
        b.require(Gt.of(self.count, 0), empty, &[]);
        b.assign(self.count, Expr::Binary(BinaryOp::Sub, self.count.into(), 1.into()));
        b.load(self.entries, self.count)
    }
}

struct Lowering<'a> {
    code: &'a Code,
    /// Those after `INST_PTR` and `FLAGS_0`.
    registers: [Var; 6],
    flags: [Var; 6],
    other_flags: Var,
    memory: Region,
    values: Stack,
    calls: Stack,
    /// Has a 1 for each byte that a call may land on. Made when a register call needs it.
    labels: Option<Region>,
    /// The position of the code that prints the registers.
    halt: Position,
    /// The address that the latest return named. `None` unless calls are lowered as routines.
    wanted: Option<Var>,
    pending: Vec<Position>,
    wants_everything: bool,
}

impl Lowering<'_> {
    fn instruction(&mut self, b: &mut Builder, address: Position, instruction: Instruction) {
        let length = instruction.length() as i64;
        let following = Operand::Const(address as i64 + length);
        let register = instruction.register.unwrap_or_default();
        let own = self.read(b, address, register);
        let value = match instruction.operand {
            Some(encoding::Operand::Register(number)) => self.read(b, address, number),
            Some(encoding::Operand::Constant(value)) => i64::from(value).into(),
            None => 0.into(),
        };
        // The register's new value, if it gets one.
        let mut result = None;
        match instruction.mnemonic {
            Mnemonic::Noop | Mnemonic::Label => {}
            Mnemonic::Set => result = Some(value),
            Mnemonic::Add => result = Some(b.binary(BinaryOp::Add, own, value)),
            Mnemonic::Sub => result = Some(b.binary(BinaryOp::Sub, own, value)),
            Mnemonic::Mul => result = Some(b.binary(BinaryOp::Mul, own, value)),
            Mnemonic::Div => {
                b.require(Ne.of(value, 0), DIVISION_BY_ZERO, &[own]);
                b.check_quotient(own, value, |b| b.fault(QUOTIENT_TOO_LARGE, &[]));
                result = Some(b.binary(BinaryOp::Div, own, value));
            }
            Mnemonic::Inc => result = Some(b.binary(BinaryOp::Add, own, 1)),
            Mnemonic::Dec => result = Some(b.binary(BinaryOp::Sub, own, 1)),
            Mnemonic::Compare => {
                for (flag, comparison) in self.flags.into_iter().zip(COMPARISONS) {
                    b.assign(flag, Expr::Test(comparison.of(own, value)));
                }
            }
            Mnemonic::Push => self.values.push(b, value, VALUES_FULL),
            Mnemonic::Pop => result = Some(self.values.pop(b, VALUES_EMPTY)),
            Mnemonic::Read => {
                check_cell(b, value);
                result = Some(b.load(self.memory, value));
            }
            Mnemonic::Write => {
                check_cell(b, value);
                b.store(self.memory, value, own);
            }
            Mnemonic::Call => return self.call(b, value, following),
            Mnemonic::Return => {
                let target = self.calls.pop(b, CALLS_EMPTY);
                let Some(wanted) = self.wanted else {
                    return self.jump_computed(b, target, JumpKind::Return);
                };
                b.copy(wanted, target);
                return b.leave();
            }
            Mnemonic::Jump(None) => return self.go_to(b, value),
            Mnemonic::Jump(Some(bit)) => {
                b.when(Ne.of(self.flags[usize::from(bit) - 1], 0), |b| self.go_to(b, value))
            }
            Mnemonic::Halt => return b.jump_to(self.halt),
        }
        let jump = result.and_then(|result| self.write(b, register, result, length));
        self.go_to(b, jump.unwrap_or(following));
    }

    /// Writing `INST_PTR` is a jump, whose target is returned.
    fn write(&self, b: &mut Builder, register: usize, result: Operand, length: i64) -> Option<Operand> {
        match register {
            INST_PTR => return Some(b.binary(BinaryOp::Add, result, length)),
            FLAGS => self.write_flags(b, result),
            _ => b.copy(self.registers[register - 2], result),
        }
        None
    }

    fn read(&self, b: &mut Builder, address: Position, register: usize) -> Operand {
        match register {
            INST_PTR => (address as i64).into(),
            FLAGS => (1..).zip(self.flags).fold(self.other_flags.into(), |word, (bit, flag)| {
                let shifted = b.binary(BinaryOp::ShiftLeft, flag, Operand::Const(bit));
                b.binary(BinaryOp::Or, word, shifted)
            }),
            _ => self.registers[register - 2].into(),
        }
    }

    fn write_flags(&self, b: &mut Builder, word: Operand) {
        for (bit, flag) in (1..).zip(self.flags) {
            let shifted = b.binary(BinaryOp::ShiftRight, word, Operand::Const(bit));
            b.assign(flag, Expr::Binary(BinaryOp::And, shifted, 1.into()));
        }
        b.assign(self.other_flags, Expr::Binary(BinaryOp::And, word, (!0b111_1110).into()));
        let halts = b.binary(BinaryOp::And, word, 1);
        b.when(Ne.of(halts, 0), |b| b.jump_to(self.halt));
    }

    fn call(&mut self, b: &mut Builder, target: Operand, following: Operand) {
        let code = self.code;
        let size = code.bytes.len() as i64;
        let is_label = match target {
            Operand::Const(target) => i64::from(code.is_label(target)).into(),
            Operand::Var(_) => {
                b.require(Below.of(target, size), BAD_CALL, &[target]);
                let table = || (0..size).map(|address| code.is_label(address).into()).collect::<Vec<i64>>();
                let labels = *self.labels.get_or_insert_with(|| b.table(&table()));
                b.load(labels, target)
            }
        };
        b.require(Ne.of(is_label, 0), BAD_CALL, &[target]);
        self.calls.push(b, following, CALLS_FULL);
        let [routine, back] = [target, following].map(|address| code.position(address.constant()?));
        self.pending.extend(back);
        match (routine.zip(self.wanted), back) {
            (Some((routine, wanted)), _) => {
                self.pending.push(routine);
                b.enter(routine);
                b.guard(Eq.of(wanted, following));
                // A return to beyond the code is a fault of the `RET`, and only the replay knows which that was.
                match back {
                    Some(back) => b.jump_to(back),
                    None => b.stop(service::replay()),
                }
            }
            (None, Some(back)) => {
                b.hint_call(back);
                self.go_to(b, target);
            }
            (None, None) => self.go_to(b, target),
        }
    }

    fn go_to(&mut self, b: &mut Builder, target: Operand) {
        match target.constant().map(|address| self.code.position(address)) {
            Some(Some(position)) => {
                self.pending.push(position);
                b.jump_to(position);
            }
            Some(None) => self.leave(b, target),
            None => {
                if !std::mem::replace(&mut self.wants_everything, true) {
                    self.pending.extend((0..self.code.bytes.len()).rev());
                }
                self.jump_computed(b, target, JumpKind::Any);
            }
        }
    }

    fn jump_computed(&self, b: &mut Builder, target: Operand, kind: JumpKind) {
        b.jump_computed((target, 0), 0..self.code.bytes.len(), kind, |b| self.leave(b, target));
    }

    /// Faults, for a target outside the code.
    fn leave(&self, b: &mut Builder, target: Operand) {
        let size = self.code.bytes.len() as i64;
        b.require(Ne.of(target, size), NO_HALT, &[]);
        b.stop_with_fault(BAD_JUMP, &[target, size.into()]);
    }
}

fn check_cell(b: &mut Builder, address: Operand) {
    b.require(Below.of(address, CELLS as i64), BAD_ADDRESS, &[address]);
}
