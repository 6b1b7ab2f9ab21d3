//! The reference interpreter for EzASM.

use std::rc::Rc;

use gfsc_runtime::ezasm::heap::{Heap, Room};
use gfsc_runtime::ezasm::reader::Reader;
use gfsc_runtime::ezasm::text::{self, Printer};
use gfsc_runtime::ezasm::{Memory, STACK_OVERFLOW, float};
use gfsc_runtime::fault::{DIVISION_BY_ZERO, Fault};
use gfsc_runtime::io::Console;

use super::memory::Bytes;
use super::tracking::State;
use super::{
    BadTransfer, Binary, Code, Entry, FID, FLOAT_DIVISION_BY_ZERO, HI, Instruction, LO, Layout,
    MISALIGNED_STACK, Machine, NAN_TO_INTEGER, NO_FRAME, Operand, PC, Position, R0, RA, REGISTERS, Range, SP,
    Scalar, Text, Tracker, Unary, ZERO, undefined_label,
};
use crate::machine::shadow::Location;
use crate::machine::{MemoryRun, NO_SUCH_CELL, Value, fitted};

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

    fn address(&self, base: usize, offset: i64) -> i64 {
        self.code.layout.wrap(self.registers[base].wrapping_add(offset))
    }

    #[inline(always)]
    fn get(&self, operand: &Operand) -> Result<i64, Fault> {
        match *operand {
            Operand::Constant(value) | Operand::Label { entry: value, .. } => Ok(value),
            Operand::Register(number) => Ok(self.registers[number]),
            Operand::Memory { base, offset } => self.memory.load(self.address(base, offset)),
            Operand::Undefined(ref name) => Err(Fault(undefined_label(name))),
        }
    }

    #[inline(always)]
    fn set(&mut self, operand: &Operand, value: i64) -> Result<(), Fault> {
        let value = self.code.layout.wrap(value);
        match *operand {
            Operand::Register(ZERO) => {}
            Operand::Register(SP) => self.set_stack_pointer(value)?,
            Operand::Register(number) => self.registers[number] = value,
            Operand::Memory { base, offset } => self.memory.store(self.address(base, offset), value)?,
            _ => _ = self.get(operand)?,
        }
        Ok(())
    }

    fn set_stack_pointer(&mut self, value: i64) -> Result<(), Fault> {
        let word = self.code.layout.word;
        if value % word != 0 {
            return Err(MISALIGNED_STACK.with(&[&value, &word]));
        }
        if value <= self.heap_pointer {
            return Err(STACK_OVERFLOW.with(&[&value, &self.heap_pointer]));
        }
        self.registers[SP] = value;
        Ok(())
    }

    fn push(&mut self, values: &[i64]) -> Result<(), Fault> {
        let (top, word) = (self.registers[SP], self.code.layout.word);
        self.set_stack_pointer(top - values.len() as i64 * word)?;
        (1..).zip(values).try_for_each(|(depth, &value)| self.memory.store(top - depth * word, value))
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
    fn execute(&mut self, instruction: &Instruction, console: &mut dyn Console) -> Result<(), Fault> {
        let layout = self.code.layout;
        match instruction {
            Instruction::Move(result, a) => self.set(result, self.get(a)?)?,
            Instruction::Unary(unary, result, a) => self.set(result, unary.apply(layout, self.get(a)?)?)?,
            Instruction::Binary(binary, result, a, b) => {
                let (a, b) = (self.get(a)?, self.get(b)?);
                let value = binary.apply(layout, a, b)?;
                if *binary == Binary::Mul {
                    self.registers[HI] = ((i128::from(a) * i128::from(b)) >> (8 * layout.word)) as i64;
                    self.registers[LO] = layout.wrap(value);
                }
                self.set(result, value)?;
            }
            Instruction::Jump(target) => self.registers[PC] = self.get(target)?,
            Instruction::Branch(relation, a, b, target) => {
                if relation.holds(self.get(a)?, self.get(b)?) {
                    self.registers[PC] = self.get(target)?;
                }
            }
            Instruction::Call(target) => {
                let entry = self.get(target)?;
                self.push(&[self.registers[RA], self.registers[FID]])?;
                (self.registers[RA], self.registers[PC]) = (self.registers[PC], entry);
                if let Operand::Label { file, .. } = *target {
                    self.registers[FID] = file as i64;
                }
            }
            Instruction::Return => {
                let top = self.registers[SP];
                if top >= layout.last() {
                    return Err(NO_FRAME.with(&[]));
                }
                self.registers[PC] = self.registers[RA];
                self.registers[FID] = self.memory.load(top)?;
                self.registers[RA] = self.memory.load(top + layout.word)?;
                self.registers[SP] = top + 2 * layout.word;
            }
            Instruction::Exit(status) => {
                self.registers[R0] = self.get(status.as_ref().unwrap_or(&Operand::Register(R0)))?;
                self.exited = true;
            }
            Instruction::Import => {}
            Instruction::Push(a) => self.push(&[self.get(a)?])?,
            Instruction::Pop(result) => {
                let top = self.registers[SP];
                self.set(result, self.memory.load(top)?)?;
                self.registers[SP] = top + layout.word;
            }
            Instruction::Alloc(result, size) => {
                let start = self.heap_pointer;
                self.heap_pointer = self.room().grow(self.get(size)?)?;
                self.set(result, start)?;
            }
            Instruction::Malloc(result, size) => {
                let (size, room) = (self.get(size)?, self.room());
                let start = Rc::make_mut(&mut self.heap).allocate(size, room)?;
                self.heap_pointer = self.heap_pointer.max(start + size);
                self.set(result, start)?;
            }
            Instruction::Free(address) => {
                let address = self.get(address)?;
                Rc::make_mut(&mut self.heap).release(address)?;
            }
            Instruction::Print(scalar, a) => self.print(*scalar, self.get(a)?, console),
            Instruction::Read(scalar, result) => {
                let word = self.reader.read(console, |input| match scalar {
                    Scalar::Integer => text::read_integer(input),
                    Scalar::Float => float::read(input).map(|value| layout.to_word(value)),
                    Scalar::Character => text::read_character(input),
                })?;
                self.set(result, word)?
            }
            Instruction::Text(text, address, limit) => {
                let (address, limit) =
                    (self.get(address)?, limit.as_ref().map_or(Ok(i64::MAX), |limit| self.get(limit))?);
                let Self { printer, reader, memory, .. } = self;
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
    fn step(&mut self, console: &mut dyn Console) -> Result<(), Fault> {
        let code = self.code;
        self.memory.written = 0..0;
        if let Entry::Instruction(instruction, _) = &code.entries[self.position] {
            self.execute(instruction, console)?;
        }
        let (file, entry) = (self.registers[FID], self.registers[PC]);
        let bad = || {
            BadTransfer::of(matches!(code.entries[self.position], Entry::Instruction(Instruction::Return, _)))
        };
        let known = usize::try_from(file).ok().filter(|&file| file < code.files.len());
        let file = known.ok_or_else(|| bad().file.with_numbers(file, code.files.len() as i64))?;
        let next =
            code.after(file, entry).ok_or_else(|| bad().entry.with_numbers(entry, code.last_entry(file)))?;
        self.move_to(file, next);
        Ok(())
    }

    #[inline(always)]
    fn tracked_step(&mut self, tracker: &mut Tracker, console: &mut dyn Console) -> Result<(), Fault> {
        let Entry::Instruction(instruction, _) = &self.code.entries[self.position] else {
            return self.step(console);
        };
        let before = self.state().before(tracker, instruction);
        if tracker.finding.is_some() {
            return Ok(());
        }
        let result = self.step(console);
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
            Location::Register(number) => self.set(&Operand::Register(number), word).map_err(|fault| fault.0),
            Location::Cell(address) => self.memory.store(address, word).map_err(|_| NO_SUCH_CELL.to_owned()),
        }
    }

    fn memory(&self) -> Vec<MemoryRun> {
        self.memory.runs(self.registers[SP])
    }

    fn cell(&self, address: i64) -> Option<Value> {
        self.memory.peek(address).map(Value::from)
    }

    fn stride(&self) -> usize {
        self.code.layout.word as usize
    }

    fn written(&self) -> Range<i64> {
        self.memory.written.clone()
    }

    fn program_counter(&self) -> Option<&'static str> {
        Some(REGISTERS[PC])
    }
}
