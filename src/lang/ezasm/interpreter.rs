//! The reference interpreter for EzASM.

use std::rc::Rc;

use gfsc_runtime::ezasm::heap::{Heap, Room};
use gfsc_runtime::ezasm::reader::Reader;
use gfsc_runtime::ezasm::text::{self, Printer};
use gfsc_runtime::ezasm::{Base, Memory, STACK_OVERFLOW, float};
use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault};
use gfsc_runtime::io::Console;

use super::memory::{Bytes, Probed};
use super::tracking::State;
use super::{
    BadTransfer, Binary, Code, Entry, FID, FLOAT_DIVISION_BY_ZERO, HI, Instruction, LO, Layout,
    MISALIGNED_STACK, Machine, NAN_TO_INTEGER, NO_FRAME, Operand, PC, Position, R0, RA, REGISTERS, Range, SP,
    Scalar, Text, Tracker, Unary, ZERO, undefined_label,
};
use crate::machine::probe::{Probe, Words};
use crate::machine::{Location, MemoryRun, NO_SUCH_CELL, Value, fitted};

#[derive(Clone)]
pub struct Interpreter<'a> {
    code: &'a Code,
    position: Position,
    /// Sign-extended from the word.
    registers: [i64; REGISTERS.len()],
    memory: Bytes,
    heap_pointer: i64,
    heap: Rc<Heap>,
    printer: Printer,
    reader: Reader,
    exited: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(code: &'a Code) -> Self {
        let mut machine = Self {
            code,
            position: 0,
            registers: [0; _],
            memory: Bytes::new(code.layout, &code.literals),
            heap_pointer: code.layout.heap(),
            heap: Rc::default(),
            printer: Printer::NEW,
            reader: Reader::NEW,
            exited: false,
        };
        machine.registers[SP] = code.layout.end;
        machine.registers[FID] = code.first_file as i64;
        machine.move_to(code.first_file, code.first_position());
        machine
    }

    /// Labels are passed over at once, so that every step is an instruction.
    #[inline(always)]
    fn move_to(&mut self, file: usize, mut position: Position) {
        if let Entry::Label { landing } = self.code.entries[position] {
            position = landing;
        }
        self.position = position;
        self.registers[PC] = (position - self.code.files[file].start) as i64;
    }

    #[inline(always)]
    fn read<P: Probe + ?Sized>(&self, number: usize, probe: &mut P) -> i64 {
        probe.reads(Location::Register(number), self.registers[number])
    }

    #[inline(always)]
    fn write<P: Probe + ?Sized>(&mut self, number: usize, value: i64, probe: &mut P) {
        self.registers[number] = probe.writes(Location::Register(number), value);
    }

    #[inline(always)]
    fn load<P: Probe + ?Sized>(&self, address: i64, base: Base, probe: &mut P) -> Result<i64, Fault> {
        let value = self.memory.peek(address).ok_or_else(|| self.code.layout.bad_read(address, base))?;
        Ok(probe.reads(Location::Cell(address), value))
    }

    #[inline(always)]
    fn store<P: Probe + ?Sized>(&mut self, address: i64, value: i64, probe: &mut P) -> Result<(), Fault> {
        self.memory.store(address, value).map(|()| _ = probe.writes(Location::Cell(address), value))
    }

    fn address<P: Probe + ?Sized>(&self, base: usize, offset: i64, probe: &mut P) -> i64 {
        self.code.layout.wrap(self.read(base, probe).wrapping_add(offset))
    }

    #[inline(always)]
    fn get<P: Probe + ?Sized>(&self, operand: &Operand, probe: &mut P) -> Result<i64, Fault> {
        match *operand {
            Operand::Constant(value) | Operand::Label { entry: value, .. } => Ok(value),
            Operand::Register(number) => Ok(self.read(number, probe)),
            Operand::Memory { base, offset } => {
                self.load(self.address(base, offset, probe), Base { register: base, offset }, probe)
            }
            Operand::Undefined(ref name) => Err(Fault(undefined_label(name))),
        }
    }

    #[inline(always)]
    fn set<P: Probe + ?Sized>(&mut self, operand: &Operand, value: i64, probe: &mut P) -> Result<(), Fault> {
        let value = self.code.layout.wrap(value);
        match *operand {
            Operand::Register(ZERO) => {}
            Operand::Register(SP) => self.set_stack_pointer(value, probe)?,
            Operand::Register(number) => self.write(number, value, probe),
            Operand::Memory { base, offset } => {
                let (address, layout) = (self.address(base, offset, probe), self.code.layout);
                self.store(address, value, probe)
                    .map_err(|_| layout.bad_write(address, Base { register: base, offset }))?
            }
            _ => _ = self.get(operand, probe)?,
        }
        Ok(())
    }

    fn set_stack_pointer<P: Probe + ?Sized>(&mut self, value: i64, probe: &mut P) -> Result<(), Fault> {
        let word = self.code.layout.word;
        if value % word != 0 {
            return Err(MISALIGNED_STACK.with(&[&value, &word]));
        }
        if value <= self.heap_pointer {
            return Err(STACK_OVERFLOW.with(&[&value, &self.heap_pointer]));
        }
        self.write(SP, value, probe);
        Ok(())
    }

    fn push<P: Probe + ?Sized>(&mut self, values: &[i64], probe: &mut P) -> Result<(), Fault> {
        let (top, word) = (self.read(SP, probe), self.code.layout.word);
        self.set_stack_pointer(top - values.len() as i64 * word, probe)?;
        (1..).zip(values).try_for_each(|(depth, &value)| self.store(top - depth * word, value, probe))
    }

    #[inline(always)]
    fn state(&self) -> State<'_> {
        State {
            code: self.code,
            registers: &self.registers,
            memory: &self.memory,
            heap_pointer: self.heap_pointer,
        }
    }

    fn room(&self) -> Room {
        Room { layout: self.code.layout, heap_pointer: self.heap_pointer, stack_pointer: self.registers[SP] }
    }

    #[inline(always)]
    fn execute<P: Probe + ?Sized>(
        &mut self,
        instruction: &Instruction,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        let layout = self.code.layout;
        match instruction {
            Instruction::Move(result, a) => self.set(result, self.get(a, probe)?, probe)?,
            Instruction::Unary(unary, result, a) => {
                self.set(result, unary.apply(layout, self.get(a, probe)?)?, probe)?
            }
            Instruction::Binary(binary, result, a, b) => {
                let (a, b) = (self.get(a, probe)?, self.get(b, probe)?);
                let value = binary.apply(layout, a, b)?;
                if *binary == Binary::Mul {
                    self.write(HI, ((i128::from(a) * i128::from(b)) >> (8 * layout.word)) as i64, probe);
                    self.write(LO, layout.wrap(value), probe);
                }
                self.set(result, value, probe)?;
            }
            Instruction::Jump(target) => self.registers[PC] = self.get(target, probe)?,
            Instruction::Branch(relation, a, b, target) => {
                let is_taken = relation.holds(self.get(a, probe)?, self.get(b, probe)?);
                probe.branch(is_taken);
                if is_taken {
                    self.registers[PC] = self.get(target, probe)?;
                }
            }
            Instruction::Call(target) => {
                let entry = self.get(target, probe)?;
                self.push(&[self.read(RA, probe), self.read(FID, probe)], probe)?;
                self.write(RA, self.registers[PC], probe);
                self.registers[PC] = entry;
                if let Operand::Label { file, .. } = *target {
                    self.write(FID, file as i64, probe);
                }
            }
            Instruction::Return => {
                let top = self.read(SP, probe);
                if top >= layout.last() {
                    return Err(NO_FRAME.with(&[]));
                }
                self.registers[PC] = self.read(RA, probe);
                self.write(FID, self.load(top, Base::STACK, probe)?, probe);
                self.write(RA, self.load(top + layout.word, Base::STACK, probe)?, probe);
                self.write(SP, top + 2 * layout.word, probe);
            }
            Instruction::Exit(status) => {
                self.write(R0, self.get(status.as_ref().unwrap_or(&Operand::Register(R0)), probe)?, probe);
                self.exited = true;
            }
            Instruction::Import => {}
            Instruction::Push(a) => self.push(&[self.get(a, probe)?], probe)?,
            Instruction::Pop(result) => {
                let top = self.read(SP, probe);
                self.set(result, self.load(top, Base::STACK, probe)?, probe)?;
                self.write(SP, top + layout.word, probe);
            }
            Instruction::Alloc(result, size) => {
                let start = self.heap_pointer;
                self.heap_pointer = self.room().grow(self.get(size, probe)?)?;
                self.set(result, start, probe)?;
            }
            Instruction::Malloc(result, size) => {
                let (size, room) = (self.get(size, probe)?, self.room());
                let start = Rc::make_mut(&mut self.heap).allocate(size, room)?;
                self.heap_pointer = self.heap_pointer.max(start + size);
                self.set(result, start, probe)?;
            }
            Instruction::Free(address) => {
                let address = self.get(address, probe)?;
                Rc::make_mut(&mut self.heap).release(address)?;
            }
            Instruction::Print(scalar, a) => self.print(*scalar, self.get(a, probe)?, console),
            Instruction::Read(scalar, result) => {
                let word = self.reader.read(console, |input| match scalar {
                    Scalar::Integer => text::read_integer(input),
                    Scalar::Float => float::read(input).map(|value| layout.to_word(value)),
                    Scalar::Character => text::read_character(input),
                })?;
                self.set(result, word, probe)?
            }
            Instruction::Text(text, address, limit) => {
                let address = self.get(address, probe)?;
                let limit = limit.as_ref().map_or(Ok(i64::MAX), |limit| self.get(limit, probe))?;
                let Self { printer, reader, memory, .. } = self;
                let memory = &mut Probed::new(memory, probe);
                match text {
                    Text::Print => printer.string(console, memory, address, limit)?,
                    Text::ReadWord => {
                        reader.read(console, |input| text::read_word(input, memory, address, limit))?
                    }
                    Text::ReadLine => {
                        reader.read(console, |input| text::read_line(input, memory, address, limit))?
                    }
                }
            }
        }
        Ok(())
    }

    fn print(&mut self, scalar: Scalar, word: i64, console: &mut dyn Console) {
        let number = match scalar {
            Scalar::Character => return self.printer.character(console, word),
            Scalar::Integer => word.to_string(),
            Scalar::Float => float::format(self.code.layout.to_float(word)),
        };
        self.printer.settle(console);
        console.write(number.as_bytes());
    }
}

impl Unary {
    fn apply(self, layout: Layout, a: i64) -> Result<i64, Fault> {
        Ok(match self {
            Unary::Not => !a,
            Unary::ToFloat => layout.to_word(a as f64),
            Unary::ToInteger if layout.to_float(a).is_nan() => return Err(NAN_TO_INTEGER.with(&[])),
            Unary::ToInteger => layout.to_float(a) as i64,
        })
    }
}

impl Binary {
    /// The result still has to be cut to the word.
    #[inline(always)]
    fn apply(self, layout: Layout, a: i64, b: i64) -> Result<i64, Fault> {
        let bits = 8 * layout.word;
        let floats = |operation: fn(f64, f64) -> f64| {
            layout.to_word(operation(layout.to_float(a), layout.to_float(b)))
        };
        Ok(match self {
            Binary::Add => a.wrapping_add(b),
            Binary::Sub => a.wrapping_sub(b),
            Binary::Mul => a.wrapping_mul(b),
            Binary::Div | Binary::Mod if b == 0 => return Err(DIVISION_BY_ZERO.with_numbers(a, 0)),
            Binary::Div => a.wrapping_div(b),
            Binary::Mod => a.wrapping_rem(b),
            Binary::And => a & b,
            Binary::Or => a | b,
            Binary::Xor => a ^ b,
            Binary::Sll | Binary::Srl if !(0..bits).contains(&b) => 0,
            Binary::Sra if !(0..bits).contains(&b) => a >> 63,
            Binary::Sll => a << b,
            Binary::Srl => ((a as u64 & u64::MAX >> (64 - bits)) >> b) as i64,
            Binary::Sra => a >> b,
            Binary::Set(relation) => relation.holds(a, b).into(),
            Binary::AddFloat => floats(|x, y| x + y),
            Binary::SubFloat => floats(|x, y| x - y),
            Binary::MulFloat => floats(|x, y| x * y),
            Binary::DivFloat | Binary::ModFloat if layout.to_float(b) == 0.0 && layout.to_float(a) != 0.0 => {
                return Err(FLOAT_DIVISION_BY_ZERO.with(&[]));
            }
            Binary::DivFloat => floats(|x, y| x / y),
            Binary::ModFloat => floats(|x, y| x % y),
        })
    }
}

impl Machine for Interpreter<'_> {
    #[inline(always)]
    fn step<P: Probe + ?Sized>(&mut self, probe: &mut P, console: &mut dyn Console) -> Result<(), Fault> {
        let code = self.code;
        self.memory.written = 0..0;
        if let Entry::Instruction(instruction, _) = &code.entries[self.position] {
            self.execute(instruction, probe, console)?;
        }
        let (file, entry) = (self.registers[FID], self.registers[PC]);
        let bad = || {
            BadTransfer::of(matches!(code.entries[self.position], Entry::Instruction(Instruction::Return, _)))
        };
        let known = usize::try_from(file).ok().filter(|&file| file < code.files.len());
        let file = known.ok_or_else(|| bad().file.with_numbers(file, code.files.len() as i64))?;
        let next =
            code.after(file, entry).ok_or_else(|| bad().entry.with_numbers(entry, code.last_entry(file)))?;
        let executed = &code.entries[self.position];
        self.move_to(file, next);
        match executed {
            Entry::Instruction(Instruction::Call(_), _) => {
                probe.enter(self.position, Some(self.registers[SP]))
            }
            Entry::Instruction(Instruction::Return, _) => probe.leave(),
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn tracked_step<P: Probe + ?Sized>(
        &mut self,
        tracker: &mut Tracker,
        probe: &mut P,
        console: &mut dyn Console,
    ) -> Result<(), Fault> {
        let Entry::Instruction(instruction, _) = &self.code.entries[self.position] else {
            return self.step(probe, console);
        };
        let before = self.state().before(tracker, instruction);
        if tracker.finding.is_some() {
            return Ok(());
        }
        let result = self.step(probe, console);
        match (&result, instruction) {
            (Ok(()), _) => self.state().after(tracker, instruction, before, self.position),
            (Err(fault), Instruction::Return) => self.state().lost_return(tracker, fault, before),
            (Err(_), _) => {}
        }
        result
    }

    fn exit_status(&self) -> Option<u8> {
        (self.exited || matches!(self.code.entries[self.position], Entry::End))
            .then_some(self.registers[R0] as u8)
    }

    fn finish(&mut self, console: &mut dyn Console) {
        self.printer.settle(console);
    }

    fn position(&self) -> Position {
        self.position
    }

    fn registers(&self) -> Vec<(&'static str, Value)> {
        REGISTERS.into_iter().zip(self.registers.map(Value::from)).collect()
    }

    fn register(&self, number: usize) -> Value {
        self.registers[number].into()
    }

    fn change(&mut self, location: Location, value: &Value) -> Result<(), String> {
        let word = fitted(value, 8 * self.code.layout.word as u32)?;
        match location {
            Location::Register(number @ (ZERO | PC | FID)) => {
                Err(format!("{} cannot be set", REGISTERS[number]))
            }
            Location::Register(number) => {
                self.set(&Operand::Register(number), word, &mut ()).map_err(|fault| fault.0)
            }
            Location::Cell(address) => self.memory.store(address, word).map_err(|_| NO_SUCH_CELL.to_owned()),
        }
    }

    fn memory(&self) -> Vec<MemoryRun> {
        self.memory.runs(self.registers[SP])
    }

    fn cell(&self, address: i64) -> Option<Value> {
        self.memory.peek(address).map(Value::from)
    }

    fn written(&self) -> Range<i64> {
        self.memory.written.clone()
    }

    fn program_counter(&self) -> Option<&'static str> {
        Some(REGISTERS[PC])
    }
}
