//! Describes EzASM's instructions to the tracker.

use gfsc_runtime::fault::Fault;

use super::memory::Bytes;
use super::{
    Binary, Code, HI, Instruction, LO, Operand, PC, Position, R0, RA, REGISTERS, SP, Scalar, Text, Unary,
    ZERO,
};
use crate::machine::shadow::{Allocation, Datum, Kind, Tag, Tracker, Use};
use crate::machine::{Conventions, Conversions, Location};

pub fn tracker(code: &Code, is_checking: bool) -> Tracker {
    let named = |is_wanted: fn(&str) -> bool| {
        REGISTERS
            .iter()
            .rfold(0, |set, name| set << 1 | u64::from(is_wanted(name.trim_end_matches(char::is_numeric))))
    };
    let conventions = Conventions {
        registers: &REGISTERS,
        unset_registers: named(|name| !matches!(name, "$zero" | "$pid" | "$fid" | "$pc" | "$sp" | "$ra")),
        first_cell: code.layout.heap(),
        unset_memory: code.layout.heap(),
        word_bits: Some(8 * code.layout.word as u32),
        position_is_address: false,
        stride: code.layout.word,
        stack_pointer: Some(SP),
        saved_registers: named(|name| matches!(name, "$s" | "$fs")),
        deepest_calls: usize::MAX,
        conversions: Some(Conversions { to_integer: "ftoi", to_float: "itof" }),
    };
    let mut tracker = Tracker::new(conventions, is_checking);
    for (index, _) in (0..).zip(&code.literals).filter(|&(_, &word)| word != 0) {
        tracker.preset(Location::Cell(code.layout.literals() + index * code.layout.word), Kind::Character);
    }
    tracker
}

/// The machine, before or after a step.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub code: &'a Code,
    pub registers: &'a [i64; REGISTERS.len()],
    pub memory: &'a Bytes,
    pub heap_pointer: i64,
}

/// What was true before a step, and is needed after it.
#[derive(Clone, Copy, Default)]
pub struct Before {
    stack_pointer: i64,
    /// For an allocation, its size and where in memory its result goes. For a read of text, the buffer's tag.
    size: i64,
    result_address: i64,
    tag: Tag,
}

impl State<'_> {
    /// `None` if it is outside memory, so that the step will fault.
    #[inline(always)]
    fn cell(self, t: &mut Tracker, pointer: Tag, address: i64) -> Option<Datum> {
        match self.memory.peek(address) {
            Some(value) => Some(t.cell(pointer, address, value)),
            None => {
                t.check_access(pointer, address, "reads");
                None
            }
        }
    }

    #[inline(always)]
    fn pointer(self, t: &mut Tracker, base: usize, offset: i64) -> (Tag, i64) {
        let base = t.register(base, self.registers[base]);
        t.use_integer(base, Use::Address);
        (base.tag, self.code.layout.wrap(base.value.wrapping_add(offset)))
    }

    #[inline(always)]
    fn get(self, t: &mut Tracker, operand: &Operand) -> Datum {
        match *operand {
            Operand::Register(number) => t.register(number, self.registers[number]),
            Operand::Constant(value) => t.literal(value, self.code.spellings.kind(t.here())),
            Operand::Memory { base, offset } => self.get_memory(t, base, offset),
            Operand::Label { entry, .. } => t.literal(entry, Kind::Integer),
            Operand::Undefined(_) => t.literal(0, Kind::Anything),
        }
    }

    fn get_memory(self, t: &mut Tracker, base: usize, offset: i64) -> Datum {
        let (pointer, address) = self.pointer(t, base, offset);
        self.cell(t, pointer, address).unwrap_or(t.literal(0, Kind::Anything))
    }

    #[inline(always)]
    fn set(self, t: &mut Tracker, result: &Operand, tag: Tag) {
        match *result {
            Operand::Register(ZERO) => {}
            // These two steer the program, so giving them a value is a use of it. Nor is the stack a block.
            Operand::Register(number @ (SP | PC)) => {
                t.use_bits(Datum::of(number, tag), Use::Address);
                t.write_plainly(number);
            }
            Operand::Register(number) => t.write_register(number, self.registers[number], tag),
            Operand::Memory { base, offset } => {
                let (pointer, address) = self.pointer(t, base, offset);
                self.store(t, pointer, address, tag);
            }
            _ => {}
        }
    }

    fn store(self, t: &mut Tracker, pointer: Tag, address: i64, tag: Tag) {
        if (self.code.layout.heap()..=self.code.layout.last()).contains(&address) {
            t.write_cell(pointer, address, tag);
        } else {
            t.check_access(pointer, address, "writes");
        }
    }

    #[inline(always)]
    pub fn before(self, t: &mut Tracker, instruction: &Instruction) -> Before {
        let (top, word, stack) = (self.registers[SP], self.code.layout.word, Tag::default());
        let mut before = Before { stack_pointer: top, ..Before::default() };
        match instruction {
            Instruction::Move(result, a) => {
                let a = self.get(t, a);
                self.set(t, result, t.copy_of(a));
            }
            Instruction::Unary(unary, result, a) => {
                let tag = self.unary(t, *unary, a);
                self.set(t, result, tag);
            }
            Instruction::Binary(binary, result, a, b) => {
                let tag = self.binary(t, *binary, a, b);
                self.set(t, result, tag);
            }
            Instruction::Branch(relation, a, b, _) => {
                let (a, b) = (self.get(t, a), self.get(t, b));
                if !a.is_same_as(b) {
                    t.compare(a, b, relation.is_equality(), Use::Branch);
                }
            }
            Instruction::Jump(target) => _ = self.integer(t, target, Use::Branch),
            Instruction::Call(target) => {
                self.integer(t, target, Use::Branch);
                self.store(t, stack, top - word, t.register(RA, 0).tag);
                self.store(t, stack, top - 2 * word, t.made(Kind::ReturnAddress));
                t.write_register(RA, 0, t.made(Kind::ReturnAddress));
                t.write_plainly(SP);
            }
            Instruction::Return => t.check_return(self.registers),
            Instruction::Exit(None | Some(Operand::Register(R0))) | Instruction::Import => {}
            Instruction::Exit(Some(status)) => _ = self.integer(t, status, Use::Output),
            Instruction::Push(a) => {
                let a = self.get(t, a);
                self.store(t, stack, top - word, t.copy_of(a));
                t.write_plainly(SP);
            }
            Instruction::Pop(result) => {
                t.check_pop(top);
                if let Some(datum) = self.cell(t, stack, top) {
                    self.set(t, result, t.copy_of(datum));
                }
                t.write_plainly(SP);
            }
            Instruction::Alloc(result, size) | Instruction::Malloc(result, size) => {
                before.size = self.integer(t, size, Use::Calculation).value;
                self.set(t, result, t.made(Kind::Anything));
                if let Operand::Memory { base, offset } = *result {
                    before.result_address = self.pointer(t, base, offset).1;
                }
            }
            Instruction::Free(address) => {
                let address = self.integer(t, address, Use::Address);
                t.free(address);
            }
            Instruction::Print(Scalar::Float, a) => {
                let a = self.get(t, a);
                t.use_float(a, Use::Output);
            }
            Instruction::Print(_, a) => _ = self.integer(t, a, Use::Output),
            Instruction::Read(scalar, result) => {
                t.progress();
                self.set(t, result, t.made(scalar.kind()));
            }
            Instruction::Text(text, address, limit) => {
                before.tag = self.text(t, *text, address, limit.as_ref())
            }
        }
        before
    }

    #[inline(always)]
    fn integer(self, t: &mut Tracker, operand: &Operand, purpose: Use) -> Datum {
        let datum = self.get(t, operand);
        t.use_integer(datum, purpose);
        datum
    }

    fn unary(self, t: &mut Tracker, unary: Unary, a: &Operand) -> Tag {
        let a = self.get(t, a);
        match unary {
            Unary::Not => t.use_bits(a, Use::Calculation),
            Unary::ToFloat => t.use_integer(a, Use::Calculation),
            Unary::ToInteger => t.use_float(a, Use::Calculation),
        }
        match unary {
            Unary::Not => t.mixture(a.tag, a.tag, Kind::Anything),
            Unary::ToFloat => t.made(Kind::Float),
            Unary::ToInteger => t.made(Kind::Integer),
        }
    }

    #[inline(always)]
    fn binary(self, t: &mut Tracker, binary: Binary, left: &Operand, right: &Operand) -> Tag {
        use Binary::{
            Add, AddFloat, And, Div, DivFloat, Mod, ModFloat, Mul, MulFloat, Or, Set, Sll, Sra, Srl, Sub,
            SubFloat, Xor,
        };
        let (a, b) = (self.get(t, left), self.get(t, right));
        let is_zero = |operand: &Operand| matches!(operand, Operand::Constant(0) | Operand::Register(ZERO));
        match binary {
            // These are the usual ways to write a move and a zero.
            Add | Sub | Or | Xor | AddFloat if is_zero(right) => return t.copy_of(a),
            Add | Or | Xor | AddFloat if is_zero(left) => return t.copy_of(b),
            Sub | Xor | SubFloat if a.is_same_as(b) => return t.made(Kind::Integer),
            Mul | And if is_zero(left) || is_zero(right) => {}
            Add | Sub | Mul | Div | Mod => {
                for datum in [a, b] {
                    t.use_integer(datum, Use::Calculation);
                }
            }
            And | Or | Xor | Sll | Srl | Sra => {
                for datum in [a, b] {
                    t.use_bits(datum, Use::Calculation);
                }
            }
            Set(relation) => t.compare(a, b, relation.is_equality(), Use::Calculation),
            AddFloat | SubFloat | MulFloat | DivFloat | ModFloat => {
                for datum in [a, b] {
                    t.use_float(datum, Use::Calculation);
                }
            }
        }
        match binary {
            Add => t.sum(a.tag, b.tag),
            Sub => t.difference(a.tag, b.tag),
            Mul => {
                let tag = t.mixture(a.tag, b.tag, Kind::Integer);
                for half in [HI, LO] {
                    t.write_register(half, 0, tag);
                }
                tag
            }
            Set(_) => t.made(Kind::Integer),
            AddFloat | SubFloat | MulFloat | DivFloat | ModFloat => t.made(Kind::Float),
            Div | Mod => t.mixture(a.tag, b.tag, Kind::Integer),
            // This is how a float is taken apart and put together.
            And | Or | Xor | Sll | Srl | Sra => t.mixture(a.tag, b.tag, Kind::Anything),
        }
    }

    /// Gives the tag of the string's address.
    fn text(self, t: &mut Tracker, text: Text, address: &Operand, limit: Option<&Operand>) -> Tag {
        let start = self.integer(t, address, Use::Address);
        let limit = limit.map_or(i64::MAX, |limit| self.integer(t, limit, Use::Calculation).value);
        if !matches!(text, Text::Print) {
            t.progress();
        } else if start.value >= self.code.layout.heap() {
            for index in 0..limit {
                let Some(unit) = self.cell(t, start.tag, start.value + index * self.code.layout.word) else {
                    break;
                };
                t.use_integer(unit, Use::Output);
                if unit.value == 0 {
                    break;
                }
            }
        }
        start.tag
    }

    /// The step has been taken, and the next is at `position`.
    #[inline(always)]
    pub fn after(self, t: &mut Tracker, instruction: &Instruction, before: Before, position: Position) {
        let top = self.registers[SP];
        match instruction {
            Instruction::Call(_) => return t.enter(position, top),
            Instruction::Return => {
                if let Some(outer) = self.cell(t, Tag::default(), top - self.code.layout.word) {
                    t.write_register(RA, 0, outer.tag);
                }
                t.write_plainly(SP);
                return t.leave();
            }
            Instruction::Alloc(Operand::Register(ZERO), _) => {
                let end = self.heap_pointer;
                t.allocate(end - before.size..end, Allocation::Growth);
            }
            Instruction::Alloc(result, _) => self.allocated(t, result, before, Allocation::AtTheEnd),
            Instruction::Malloc(result, _) => self.allocated(t, result, before, Allocation::Separate),
            Instruction::Text(Text::ReadWord | Text::ReadLine, ..) => {
                for address in self.memory.written.clone().step_by(self.code.layout.word as usize) {
                    t.write_cell(before.tag, address, t.made(Kind::Character));
                }
            }
            _ => {}
        }
        if top != before.stack_pointer {
            t.move_stack(before.stack_pointer, top);
        }
    }

    fn allocated(self, t: &mut Tracker, result: &Operand, before: Before, how: Allocation) {
        let (location, start) = match *result {
            Operand::Register(ZERO | SP | PC) => return t.progress(),
            Operand::Register(number) => (Location::Register(number), self.registers[number]),
            _ => (
                Location::Cell(before.result_address),
                self.memory.peek(before.result_address).unwrap_or_default(),
            ),
        };
        let tag = t.allocate(start..start + before.size, how);
        t.preset(location, tag.kind);
    }

    /// A `return` has faulted. It has not touched the tags.
    pub fn lost_return(self, t: &mut Tracker, fault: &Fault, before: Before) {
        if let Some(file) = self.cell(t, Tag::default(), before.stack_pointer) {
            t.explain_lost_return(&fault.0, [file.tag, t.register(RA, 0).tag]);
        }
    }
}

impl Scalar {
    fn kind(self) -> Kind {
        match self {
            Scalar::Integer => Kind::Integer,
            Scalar::Float => Kind::Float,
            Scalar::Character => Kind::Character,
        }
    }
}
