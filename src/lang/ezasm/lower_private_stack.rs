//! EzASM's memory for a program that reaches its stack only through `$sp` and [frame pointers](super::frames).
//!
//! The top of memory is set aside for the stack, as a region of its own that no other store can change. Anything that
//! crosses the line between the two asks for a replay, and so does any other bad address.

use gfsc_runtime::ezasm::Layout;

use super::frames::FAR;
use super::lower_memory::{self, Access, Memory};
use super::{Code, Entry, Instruction, Operand as Source, SP, Text};
use crate::ir::BinaryOp::{Add, Mul, Sub};
use crate::ir::Comparison::{BelowOrEq, Ge, Lt};
use crate::ir::{Address, Builder, Expr, Op, Operand, Region, Var, service};
use crate::machine::Location;

/// The stack gets half of what the program's `alloc`s of fixed sizes leave. If the heap may take more than those, the stack
/// gets at most one part in this many of the whole.
const STACK_SHARE: i64 = 8;
/// An `alloc` of no more bytes than this is probably a record, of which there may be any number.
const LARGEST_RECORD: i64 = 64;
const FEWEST_STACK_WORDS: i64 = 256;
/// An offset up to this size stays out of an access's check, so that the fields of a record can share one. In
/// return, an access whose base is in the last `NEAR` bytes of the heap's share asks for a replay.
const NEAR: i64 = 64;

/// How many words to set aside, if there is room for enough and the stack starts empty.
pub fn stack_words(code: &Code) -> Option<i64> {
    let layout = code.layout;
    let all = layout.end - layout.heap();
    let mut unclaimed = all;
    let mut most = all;
    for entry in &code.entries {
        let Entry::Instruction(instruction, _) = entry else { continue };
        if let Instruction::Alloc(_, Source::Constant(size))
        | Instruction::Malloc(_, Source::Constant(size)) = instruction
        {
            unclaimed -= size.clamp(&0, &all);
        }
        match instruction {
            Instruction::Alloc(_, Source::Constant(size)) if *size > LARGEST_RECORD => {}
            Instruction::Alloc(..) | Instruction::Malloc(..) => most = all / STACK_SHARE,
            _ => {}
        }
    }
    let words = most.min(unclaimed / 2) / layout.word;
    let is_of_the_stack = |location| match location {
        Location::Register(number) => number == SP,
        Location::Cell(address) => address > layout.last() - words * layout.word,
    };
    (words >= FEWEST_STACK_WORDS && !code.start.values().any(|given| is_of_the_stack(given.location)))
        .then_some(words)
}

pub struct PrivateStack {
    /// It ends where the stack's share begins.
    layout: Layout,
    region: Region,
    heap_pointer: Var,
    stack: Region,
    capacity: i64,
    /// What `$sp` is when the stack is empty.
    bottom: i64,
    /// How many words are on the stack: from none to its capacity.
    height: Var,
}

impl PrivateStack {
    pub fn new(b: &mut Builder, code: &Code, capacity: i64) -> Self {
        let layout = Layout { end: code.layout.end - capacity * code.layout.word, ..code.layout };
        b.call(service::ez_start(layout.word, layout.end));
        Self {
            layout,
            region: lower_memory::region(b, layout, code),
            heap_pointer: b.state("heap_pointer", layout.heap()),
            stack: b.array("stack", capacity as usize),
            capacity,
            bottom: code.layout.end,
            height: b.state("height", 0),
        }
    }

    /// The address of a word of the stack: `above` is 0 for the top word, 1 for the next free one, and
    /// negative for deeper words. A guard asks for a replay on overflow or underflow. Stack promotion
    /// recognises the guard against overflow by its form, in `is_full_stack_guard`.
    fn slot(&self, b: &mut Builder, above: i64) -> Address {
        let index = b.binary(Add, self.height, above - 1);
        b.guard(if above > 0 { Lt.of(index, self.capacity) } else { Ge.of(self.height, 1 - above) });
        b.cell(self.stack, index)
    }

    /// How many words higher on the stack `$sp + bytes` is. Asks for a replay unless that is a small whole number.
    fn words_in(&self, b: &mut Builder, bytes: i64) -> i64 {
        if bytes % self.layout.word == 0 && (-2 * FAR..2 * FAR).contains(&bytes) {
            return -bytes / self.layout.word;
        }
        b.stop(service::replay());
        0
    }

    fn raise(&self, b: &mut Builder, words: i64) {
        b.assign(self.height, Expr::Binary(Add, self.height.into(), words.into()));
    }
}

impl Memory for PrivateStack {
    fn text(&self, b: &mut Builder, text: Text, address: Operand, limit: Operand) {
        b.call(match text {
            Text::Print => service::ez_try_print_string(self.region, address, limit),
            Text::ReadWord => service::ez_try_read_word(self.region, b.here(), address, limit),
            Text::ReadLine => service::ez_try_read_line(self.region, b.here(), address, limit),
        });
    }

    fn word(&self, b: &mut Builder, base: Operand, offset: i64, access: Access) -> Address {
        // A small offset stays out of the index, so the fields of one record share the index and its check.
        // Memory is back to front, so one unsigned comparison checks both ends.
        let near = if (-NEAR..=NEAR).contains(&offset) { offset } else { 0 };
        let start = b.binary(Add, base, offset - near);
        let highest = self.layout.last() - NEAR;
        let index = b.binary(Sub, highest, start);
        b.guard(BelowOrEq.of(index, highest + near - access.lowest_address(self.layout)));
        Address { offset: NEAR - near, ..b.cell(self.region, index) }
    }

    fn stack_word(&self, b: &mut Builder, offset: i64, _: Access) -> Address {
        let words = self.words_in(b, offset);
        self.slot(b, words)
    }

    fn stack_pointer(&self, b: &mut Builder) -> Operand {
        let used = b.binary(Mul, self.height, self.layout.word);
        b.binary(Sub, self.bottom, used)
    }

    fn set_stack_pointer(&self, b: &mut Builder, _: Operand) {
        b.stop(service::replay());
    }

    fn move_stack_pointer(&self, b: &mut Builder, bytes: i64) {
        let words = self.words_in(b, bytes);
        // The furthest word that it gains or loses has to be on the stack.
        self.slot(b, if words > 0 { words } else { words + 1 });
        self.raise(b, words);
    }

    fn push(&self, b: &mut Builder, values: &[Operand]) {
        for &value in values {
            let slot = self.slot(b, 1);
            b.emit(Op::Store(slot, value));
            self.raise(b, 1);
        }
    }

    fn pop(&self, b: &mut Builder, deliver: &mut dyn FnMut(&mut Builder, Operand)) {
        let top = self.slot(b, 0);
        let value = b.value(Expr::Load(top));
        deliver(b, value);
        self.raise(b, -1);
    }

    fn pop_frame(&self, b: &mut Builder) -> [Operand; 2] {
        let saved = [0, -1].map(|above| {
            let slot = self.slot(b, above);
            b.value(Expr::Load(slot))
        });
        self.raise(b, -2);
        saved
    }

    fn alloc(&self, b: &mut Builder, size: Operand) -> Operand {
        let start = b.value(Expr::Copy(self.heap_pointer.into()));
        let moved = b.binary(Add, start, size);
        b.guard(Ge.of(moved, self.layout.heap()));
        b.guard(Lt.of(moved, self.layout.end));
        b.copy(self.heap_pointer, moved);
        start
    }

    fn malloc(&self, b: &mut Builder, size: Operand) -> Operand {
        let start = b.call_for_value(service::ez_try_malloc(size, self.heap_pointer));
        let highest = lower_memory::heap_pointer_after(b, self.heap_pointer, start, size);
        b.copy(self.heap_pointer, highest);
        start
    }
}
