//! Lowers EzASM. `$pc` and `$fid` need no variables: where an instruction reads them they are constants, and
//! writing one is a jump.
//!
//! A return address has two parts: a file (`$fid`) and an entry in it (`$ra`). With native calls, `return`
//! leaves both in [`Returned`], and the code after each `call` has guards that they name that call.
use gfsc_runtime::ezasm::Base;

use super::control::Target;
use super::frames::{self, FramePointer, Frames, Shift};
use super::lower_memory::{Access, Direction, Memory};
use super::lower_private_stack::PrivateStack;
use super::lower_whole::Whole;
use super::{
    BadTransfer, Binary, Code, Entry, FID, HI, Instruction, LO, Lowered, Message, Operand as Source, PC,
    Position, Program, R0, RA, REGISTERS, Range, SP, Scalar, Style, Text, ZERO, lower_arithmetic,
    lower_private_stack, undefined_label,
};
use crate::ir::Comparison::{Below, BelowOrEq, Eq, Ne};
use crate::ir::{Address, BinaryOp, Builder, Expr, JumpKind, Op, Operand, Region, Var, service};

pub fn lower(code: &Code, step_limit: Option<u64>, style: Style) -> Lowered {
    let mut b = Builder::new(code.word(), code.positions(), step_limit);
    let has_routines = style == Style::NativeCalls;
    // The stack gets a region of its own only with native calls, if there is room for it and no address in it
    // escapes.
    let split = has_routines.then(|| lower_private_stack::stack_words(code).zip(Frames::of(code))).flatten();
    let mut table = |value: fn(&Range<Position>) -> usize| {
        b.table(&code.files.iter().map(|file| value(file) as i64).collect::<Vec<_>>())
    };
    let machine = Lowering {
        code,
        file_starts: table(|file| file.start),
        file_lengths: table(Range::len),
        registers: std::array::from_fn(|number| {
            (![ZERO, FID, PC, SP].contains(&number)).then(|| b.state(&REGISTERS[number][1..], 0))
        }),
        frames: split.as_ref().map(|(_, frames)| frames),
        memory: match split {
            Some((words, _)) => Box::new(PrivateStack::new(&mut b, code, words)),
            None => Box::new(Whole::new(&mut b, code)),
        },
        returned: has_routines
            .then(|| Returned { file: b.state("returned_fid", 0), entry: b.state("returned_pc", 0) }),
    };
    for (position, entry) in code.entries.iter().enumerate().rev() {
        if let Entry::Label { landing } = *entry {
            b.alias(position, landing);
        }
    }
    for (number, word) in code.start.registers() {
        match machine.registers[number] {
            Some(var) => b.copy(var, word),
            None => machine.memory.set_stack_pointer(&mut b, word.into()),
        }
    }
    b.fall_to(code.first_position());
    for positions in &code.files {
        for position in positions.clone() {
            if let Entry::Instruction(instruction, _) = &code.entries[position] {
                b.begin(position);
                let frame = machine.frames.and_then(|frames| frames.before(position));
                let frame_after = machine.instruction(&mut b, position, instruction, frame);
                if b.is_open() {
                    machine.go_to(&mut b, position + 1, frame_after);
                }
            }
        }
        b.begin(positions.end);
        b.stop(service::exit(machine.variable(R0)));
    }
    b.hint_unreached(
        (0..code.entries.len()).filter(|&position| matches!(code.entries[position], Entry::Instruction(..))),
    );
    b.finish()
}

struct Lowering<'a> {
    code: &'a Code,
    registers: [Option<Var>; REGISTERS.len()],
    memory: Box<dyn Memory>,
    /// The frame pointers, if the stack has a region of its own.
    frames: Option<&'a Frames>,
    /// `None` unless calls are lowered as routines.
    returned: Option<Returned>,
    file_starts: Region,
    file_lengths: Region,
}

/// The return address of the latest `return`, for its caller to check.
#[derive(Clone, Copy)]
struct Returned {
    file: Var,
    entry: Var,
}

impl Lowering<'_> {
    /// Lowers one instruction, and returns the frame pointer after it.
    fn instruction(
        &self,
        b: &mut Builder,
        position: Position,
        instruction: &Instruction,
        frame: Option<FramePointer>,
    ) -> Option<FramePointer> {
        let code = self.code;
        let file = self.code.file_of(position);
        let entry = (position - code.files[file].start) as i64;
        let goes_to = code.control(position, instruction).target;
        let frame_after = frames::after(instruction, frame, code.layout.word);
        b.count_step();
        Step { machine: self, file, entry, goes_to, frame, frame_after, jump: None }
            .instruction(b, instruction);
        frame_after
    }

    /// Goes on at `landing`, or in a copy of the [tail](super::frames) there if `frame` is not the usual one.
    fn go_to(&self, b: &mut Builder, landing: Position, mut frame: Option<FramePointer>) {
        let Some(tail) = self.frames.and_then(|frames| frames.own_tail(self.code, frame, landing)) else {
            return b.jump_to(landing);
        };
        for position in tail.clone() {
            if let Entry::Instruction(instruction, _) = &self.code.entries[position] {
                b.begin_copy(position);
                frame = self.instruction(b, position, instruction, frame);
            }
        }
        b.fall_to(tail.end);
    }

    /// The value of a register other than `$fid`, `$pc` and `$sp`.
    fn variable(&self, number: usize) -> Operand {
        self.registers[number].map_or(0.into(), Operand::Var)
    }
}

/// The lowering of one instruction.
struct Step<'a> {
    machine: &'a Lowering<'a>,
    file: usize,
    entry: i64,
    goes_to: Option<Target>,
    frame: Option<FramePointer>,
    frame_after: Option<FramePointer>,
    /// The `$fid` and `$pc` that it has written, which take effect when it ends.
    jump: Option<(Operand, Operand)>,
}

impl Step<'_> {
    fn instruction(&mut self, b: &mut Builder, instruction: &Instruction) {
        let memory = &self.machine.memory;
        match instruction {
            _ if let Some(Shift { to: SP, from, bytes }) = instruction.shift()
                && let Some(bytes) = self
                    .above_stack_pointer(b, from, bytes)
                    .filter(|bytes| bytes % b.word().bytes() == 0) =>
            {
                memory.move_stack_pointer(b, b.word().wrap(bytes))
            }
            Instruction::Move(result, a) => {
                let value = self.get(b, a);
                self.set(b, result, value);
            }
            Instruction::Unary(unary, result, a) => {
                let a = self.get(b, a);
                let value = lower_arithmetic::unary(b, *unary, a);
                self.set(b, result, value);
            }
            Instruction::Binary(binary, result, left, right) => self.binary(b, *binary, result, left, right),
            Instruction::Jump(target) => self.jump_to(b, target),
            Instruction::Branch(relation, left, right, target) => {
                let test = relation.lowered().of(self.get(b, left), self.get(b, right));
                b.when(test, |b| self.jump_to(b, target));
            }
            Instruction::Call(target) => self.call(b, target),
            Instruction::Return => self.return_to_caller(b),
            Instruction::Exit(status) => {
                let status = self.get(b, status.as_ref().unwrap_or(&Source::Register(R0)));
                b.stop(service::exit(status));
            }
            Instruction::Import => {}
            Instruction::Push(a) => {
                let value = self.get(b, a);
                memory.push(b, &[value]);
            }
            Instruction::Pop(result) => memory.pop(b, &mut |b, value| self.set(b, result, value)),
            Instruction::Alloc(result, size) | Instruction::Malloc(result, size) => {
                let size = self.get(b, size);
                let start = if matches!(instruction, Instruction::Alloc(..)) {
                    memory.alloc(b, size)
                } else {
                    memory.malloc(b, size)
                };
                self.set(b, result, start);
            }
            Instruction::Free(address) => {
                let address = self.get(b, address);
                b.call(service::ez_free(b.here(), address));
            }
            Instruction::Print(scalar, a) => {
                let value = self.get(b, a);
                b.call(match scalar {
                    Scalar::Integer => service::ez_print_integer(value),
                    Scalar::Float => service::ez_print_float(value),
                    Scalar::Character => service::ez_print_character(value),
                });
            }
            Instruction::Read(scalar, result) => {
                let value = b.call_for_value(match scalar {
                    Scalar::Integer => service::ez_read_integer(b.here()),
                    Scalar::Float => service::ez_read_float(b.here()),
                    Scalar::Character => service::ez_read_character(b.here()),
                });
                self.set(b, result, value);
            }
            Instruction::Text(Text::Print, Source::Constant(address), None)
                if let Some((first, rest)) = self.machine.code.plain_text_at(*address) =>
            {
                // The first character settles any half of a pair that came before it.
                b.call(service::ez_print_character(i64::from(u32::from(first))));
                let text = b.text(&rest);
                b.call(service::write_text(text, rest.len() as i64));
            }
            Instruction::Text(text, address, limit) => {
                let address = self.get(b, address);
                let limit = limit.as_ref().map_or(i64::MAX.into(), |limit| self.get(b, limit));
                memory.text(b, *text, address, limit);
            }
        }
        if let Some((file, entry)) = self.jump {
            self.go_after(b, file, entry, JumpKind::Any);
        }
    }

    fn binary(&mut self, b: &mut Builder, binary: Binary, result: &Source, left: &Source, right: &Source) {
        let (a, c) = (self.get(b, left), self.get(b, right));
        let value = lower_arithmetic::binary(b, binary, a, c);
        if binary == Binary::Mul {
            let high = b.binary(BinaryOp::MulHigh, a, c);
            self.set_register(b, HI, high);
            self.set_register(b, LO, value);
        }
        self.set(b, result, value);
    }

    fn register(&self, b: &mut Builder, number: usize) -> Operand {
        match number {
            FID => (self.file as i64).into(),
            PC => self.entry.into(),
            SP => self.machine.memory.stack_pointer(b),
            _ => self.machine.variable(number),
        }
    }

    /// How far `offset` from the register `base` is from `$sp`, if `base` is `$sp` or the frame pointer. For
    /// the frame pointer the distance is speculative, so this writes a guard.
    fn above_stack_pointer(&self, b: &mut Builder, base: usize, offset: i64) -> Option<i64> {
        if base == SP {
            return Some(offset);
        }
        let frame = self.frame.filter(|frame| frame.register == base)?;
        let stack_pointer = self.machine.memory.stack_pointer(b);
        let expected = b.binary(BinaryOp::Add, stack_pointer, frame.distance);
        b.guard(Eq.of(self.machine.variable(base), expected));
        Some(b.word().wrap(frame.distance.wrapping_add(offset)))
    }

    fn word(&self, b: &mut Builder, base: usize, offset: i64, direction: Direction) -> Address {
        let access = Access { direction, base: Base { register: base, offset } };
        if let Some(offset) = self.above_stack_pointer(b, base, offset) {
            return self.machine.memory.stack_word(b, offset, access);
        }
        let base = self.register(b, base);
        self.machine.memory.word(b, base, offset, access)
    }

    /// The value of an operand. A label that is used as one may be jumped to later.
    fn get(&self, b: &mut Builder, source: &Source) -> Operand {
        let taken = match *source {
            Source::Label { file, entry } => self.machine.code.after(file, entry),
            Source::Register(PC) => self.machine.code.after(self.file, self.entry),
            _ => None,
        };
        if let Some(position) = taken {
            b.hint_landing(position);
        }
        self.target(b, source)
    }

    fn target(&self, b: &mut Builder, source: &Source) -> Operand {
        match *source {
            Source::Constant(value) | Source::Label { entry: value, .. } => value.into(),
            Source::Register(number) => self.register(b, number),
            Source::Memory { base, offset } => {
                let address = self.word(b, base, offset, Direction::Read);
                b.value(Expr::Load(address))
            }
            Source::Undefined(ref name) => {
                b.require(Ne.of(0, 0), Message(&undefined_label(name)), &[]);
                0.into()
            }
        }
    }

    fn set(&mut self, b: &mut Builder, result: &Source, value: Operand) {
        match *result {
            Source::Register(number) => self.set_register(b, number, value),
            Source::Memory { base, offset } => {
                let address = self.word(b, base, offset, Direction::Write);
                b.emit(Op::Store(address, value));
            }
            // `store` to an undefined label. The parser allows no other result.
            Source::Undefined(_) | Source::Constant(_) | Source::Label { .. } => _ = self.target(b, result),
        }
    }

    fn set_register(&mut self, b: &mut Builder, number: usize, value: Operand) {
        match (number, self.machine.registers[number]) {
            (_, Some(var)) => b.copy(var, value),
            (FID, _) => self.jump = Some((value, self.entry.into())),
            (PC, _) => self.jump = Some(((self.file as i64).into(), value)),
            (SP, _) => self.machine.memory.set_stack_pointer(b, value),
            (ZERO, _) => {}
            (_, None) => unreachable!("every other register has a variable"),
        }
    }

    fn jump_to(&self, b: &mut Builder, target: &Source) {
        let entry = self.target(b, target);
        self.go_after(b, (self.file as i64).into(), entry, JumpKind::Any);
    }

    fn call(&mut self, b: &mut Builder, target: &Source) {
        let mut entry = self.target(b, target);
        if entry.var().is_some() {
            entry = b.value(Expr::Copy(entry));
        }
        self.machine.memory.push(b, &[self.machine.variable(RA), (self.file as i64).into()]);
        self.set_register(b, RA, self.entry.into());
        let code = self.machine.code;
        let own_file = self.file as i64;
        let file = if let Source::Label { file, .. } = *target { file } else { self.file };
        if let (Some(returned), Some(Target::Known(routine))) = (self.machine.returned, self.goes_to) {
            b.enter(routine);
            b.guard(Eq.of(returned.file, own_file));
            return b.guard(Eq.of(returned.entry, self.entry));
        }
        if let Some(position) = code.after(self.file, self.entry) {
            b.hint_call(position);
        }
        self.go_after(b, (file as i64).into(), entry, JumpKind::Any);
    }

    fn return_to_caller(&mut self, b: &mut Builder) {
        let entry = b.value(Expr::Copy(self.machine.variable(RA)));
        let [file, return_address] = self.machine.memory.pop_frame(b);
        self.set_register(b, RA, return_address);
        let Some(returned) = self.machine.returned else {
            return self.go_after(b, file, entry, JumpKind::Return);
        };
        b.copy(returned.file, file);
        b.copy(returned.entry, entry);
        b.leave();
    }

    /// Jumps to the entry with this number in this file. `$pc` is incremented after a jump, so the run
    /// continues at the entry after that one.
    fn go_after(&self, b: &mut Builder, file: Operand, entry: Operand, kind: JumpKind) {
        if let Some(Target::Known(position)) = self.goes_to {
            return self.machine.go_to(b, position, self.frame_after);
        }
        let Lowering { code, file_starts, file_lengths, .. } = *self.machine;
        let count = code.files.len() as i64;
        let bad = BadTransfer::of(kind == JumpKind::Return);
        b.require(Below.of(file, count), bad.file, &[file, count.into()]);
        let known =
            if count == 1 { Some(0) } else { file.constant().map(|file| file.clamp(0, count - 1) as usize) };
        let Some(file) = known else {
            let (start, length) = (b.load(file_starts, file), b.load(file_lengths, file));
            let (next, last) = (b.binary(BinaryOp::Add, entry, 1), b.binary(BinaryOp::Sub, length, 1));
            b.require(BelowOrEq.of(next, length), bad.entry, &[entry, last]);
            let position = b.binary(BinaryOp::Add, start, next);
            return b.jump_computed((position, 0), 0..code.entries.len(), kind, |b| {
                b.stop_with_fault(bad.entry, &[entry, last])
            });
        };
        let outside = |b: &mut Builder| b.stop_with_fault(bad.entry, &[entry, code.last_entry(file).into()]);
        let Range { start, end } = code.files[file];
        if self.goes_to == Some(Target::Outside) {
            return outside(b);
        }
        b.jump_computed((entry, start as i64 + 1), start..end + 1, kind, outside)
    }
}
