//! EzASM's memory as the machine has it: one region, in which any address may be the stack's.
//!
//! `$sp` is kept back to front like an address, as `depth`.

use gfsc_runtime::ezasm::{Base, Layout, STACK_OVERFLOW};

use super::lower_memory::{self, Access, Direction, Memory};
use super::{Code, MISALIGNED_STACK, NO_FRAME, Text};
use crate::ir::BinaryOp::{Add, And, Sub};
use crate::ir::Comparison::{Below, BelowOrEq, Eq, Ge, Gt, Lt};
use crate::ir::{Address, Builder, Call, Expr, Op, Operand, Region, Var, service};

/// The call that reports a bad address.
fn failure(b: &Builder, access: Access, index: Operand, above: i64) -> Call {
    let Base { register, offset } = access.base;
    match access.direction {
        Direction::Read => service::ez_bad_read(b.here(), index, above, register as i64, offset),
        Direction::Write => service::ez_bad_write(b.here(), index, above, register as i64, offset),
    }
}

pub struct Whole {
    layout: Layout,
    region: Region,
    /// `last - $sp`. Every write to `$sp` is checked, so it is always aligned and above the heap.
    depth: Var,
    /// A copy of `$sp` that only a debugger reads.
    shown_stack_pointer: Var,
    heap_pointer: Var,
    /// `push_limits[n - 1]` is the first index at which pushing `n` words would run into the heap. It is
    /// never negative.
    push_limits: [Var; 2],
}

impl Whole {
    pub fn new(b: &mut Builder, code: &Code) -> Self {
        let layout = code.layout;
        b.call(service::ez_start(layout.word, layout.end));
        let memory = Self {
            layout,
            region: lower_memory::region(b, layout, code),
            depth: b.state("depth", -layout.word),
            shown_stack_pointer: b.state("sp", layout.end),
            heap_pointer: b.state("heap_pointer", 0),
            push_limits: [b.state("push_limit", 0), b.state("call_limit", 0)],
        };
        memory.set_heap_pointer(b, layout.heap().into());
        memory
    }

    fn set_aligned_stack_pointer(&self, b: &mut Builder, value: Operand) {
        b.require(Gt.of(value, self.heap_pointer), STACK_OVERFLOW, &[value, self.heap_pointer.into()]);
        let depth = b.binary(Sub, self.layout.last(), value);
        self.set_depth(b, depth);
    }

    fn set_depth(&self, b: &mut Builder, depth: Operand) {
        b.copy(self.depth, depth);
        b.assign(self.shown_stack_pointer, Expr::Binary(Sub, self.layout.last().into(), depth));
    }

    fn set_heap_pointer(&self, b: &mut Builder, value: Operand) {
        b.copy(self.heap_pointer, value);
        for (limit, first) in
            self.push_limits.into_iter().zip([self.layout.last(), self.layout.last() - self.layout.word])
        {
            let room = b.binary(Sub, first, value);
            let room = b.select(Lt.of(room, 0), 0, room);
            b.copy(limit, room);
        }
    }

    fn above_top(&self, b: &Builder, offset: i64) -> Address {
        Address { offset: -offset, ..b.cell(self.region, self.depth) }
    }
}

impl Memory for Whole {
    fn text(&self, b: &mut Builder, text: Text, address: Operand, limit: Operand) {
        let service = match text {
            Text::Print => service::ez_print_string,
            Text::ReadWord => service::ez_read_word,
            Text::ReadLine => service::ez_read_line,
        };
        b.call(service(self.region, b.here(), address, limit));
    }

    fn set_stack_pointer(&self, b: &mut Builder, value: Operand) {
        let surplus = b.binary(And, value, self.layout.word - 1);
        b.require(Eq.of(surplus, 0), MISALIGNED_STACK, &[value, self.layout.word.into()]);
        self.set_aligned_stack_pointer(b, value);
    }

    fn move_stack_pointer(&self, b: &mut Builder, bytes: i64) {
        let old = self.stack_pointer(b);
        let new = b.binary(Add, old, bytes);
        self.set_aligned_stack_pointer(b, new);
    }

    fn stack_pointer(&self, b: &mut Builder) -> Operand {
        b.binary(Sub, self.layout.last(), self.depth)
    }

    fn word(&self, b: &mut Builder, base: Operand, offset: i64, access: Access) -> Address {
        let layout = self.layout;
        let address = b.binary(Add, base, offset);
        let index = b.binary(Sub, layout.last(), address);
        let lowest = access.lowest_address(layout);
        b.check(BelowOrEq.of(index, layout.last() - lowest), failure(b, access, index, 0));
        b.cell(self.region, index)
    }

    fn stack_word(&self, b: &mut Builder, offset: i64, access: Access) -> Address {
        let stack_pointer = self.stack_pointer(b);
        if offset < 0 {
            return self.word(b, stack_pointer, offset, access);
        }
        // It is above the heap, so only the end of memory needs a check.
        b.check(Ge.of(self.depth, offset), failure(b, access, self.depth.into(), offset));
        self.above_top(b, offset)
    }

    /// A single unsigned test finds both a full stack and `$sp` beyond memory.
    fn push(&self, b: &mut Builder, values: &[Operand]) {
        let word = self.layout.word;
        let first = b.binary(Add, self.depth, word);
        let failure = service::ez_bad_push(b.here(), first, values.len() as i64, self.heap_pointer);
        b.check(Below.of(first, self.push_limits[values.len() - 1]), failure);
        for (index, &value) in (0..).zip(values) {
            b.emit(Op::Store(Address { offset: index * word, ..b.cell(self.region, first) }, value));
        }
        let depth = b.binary(Add, self.depth, word * values.len() as i64);
        self.set_depth(b, depth);
    }

    fn pop(&self, b: &mut Builder, deliver: &mut dyn FnMut(&mut Builder, Operand)) {
        let top = self.stack_word(b, 0, Access { direction: Direction::Read, base: Base::STACK });
        let value = b.value(Expr::Load(top));
        let depth = b.binary(Sub, self.depth, self.layout.word);
        deliver(b, value);
        self.set_depth(b, depth);
    }

    fn pop_frame(&self, b: &mut Builder) -> [Operand; 2] {
        let word = self.layout.word;
        b.require(Ge.of(self.depth, word), NO_FRAME, &[]);
        let saved = [0, word].map(|offset| b.value(Expr::Load(self.above_top(b, offset))));
        let depth = b.binary(Sub, self.depth, 2 * word);
        self.set_depth(b, depth);
        saved
    }

    fn alloc(&self, b: &mut Builder, size: Operand) -> Operand {
        let start = b.value(Expr::Copy(self.heap_pointer.into()));
        let moved = b.binary(Add, start, size);
        let stack_pointer = self.stack_pointer(b);
        for test in
            [Ge.of(moved, self.layout.heap()), Ge.of(self.layout.end, moved), Lt.of(moved, stack_pointer)]
        {
            b.check(test, service::ez_bad_alloc(b.here(), size));
        }
        self.set_heap_pointer(b, moved);
        start
    }

    fn malloc(&self, b: &mut Builder, size: Operand) -> Operand {
        let stack_pointer = self.stack_pointer(b);
        let start = b.call_for_value(service::ez_malloc(b.here(), size, self.heap_pointer, stack_pointer));
        let highest = lower_memory::heap_pointer_after(b, self.heap_pointer, start, size);
        self.set_heap_pointer(b, highest);
        start
    }
}
