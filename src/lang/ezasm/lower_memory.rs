//! Lowers EzASM's memory, stack and heap.
//!
//! Memory is kept back to front: the word at `address` starts `last - address` bytes into the region. A
//! little-endian access then gives the big-endian word at any alignment, with no swapping, and the same
//! subtraction serves for the bounds check. `$sp` is kept in that form too, as `depth`.

use gfsc_runtime::ezasm::{Layout, STACK_OVERFLOW};

use super::{MISALIGNED_STACK, NO_FRAME};
use crate::ir::BinaryOp::{Add, And, Sub};
use crate::ir::Comparison::{Below, BelowOrEq, Eq, Ge, Gt, Lt};
use crate::ir::{Address, Builder, Call, Contents, Expr, Op, Operand, Region, RegionData, Var, service};

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Write,
}

impl Access {
    /// The call that reports a bad address.
    fn failure(self, b: &Builder, index: Operand, offset: i64) -> Call {
        match self {
            Access::Read => service::ez_bad_read(b.here(), index, offset),
            Access::Write => service::ez_bad_write(b.here(), index, offset),
        }
    }
}

pub struct Memory {
    layout: Layout,
    pub region: Region,
    /// `last - $sp`. Every write to `$sp` is checked, so it is always aligned and above the heap.
    depth: Var,
    /// A copy of `$sp` that only a debugger reads.
    shown_stack_pointer: Var,
    heap_pointer: Var,
    /// The first depth at which one word cannot be pushed, and two. Never negative.
    push_limits: [Var; 2],
}

impl Memory {
    pub fn new(b: &mut Builder, layout: Layout, literals: &[i64]) -> Self {
        let contents = Contents::Zeroed((layout.end - layout.literals()) as usize);
        let memory = Self {
            layout,
            region: b.region(RegionData { name: "memory".into(), stride: 1, contents }),
            depth: b.state("depth", -layout.word),
            shown_stack_pointer: b.state("sp", layout.end),
            heap_pointer: b.state("heap_pointer", 0),
            push_limits: [b.state("push_limit", 0), b.state("call_limit", 0)],
        };
        memory.set_heap_pointer(b, layout.heap().into());
        let reversed: Vec<i64> = literals.iter().rev().copied().collect();
        b.fill(
            memory.region,
            layout.end - layout.literals() - literals.len() as i64 * layout.word,
            &reversed,
            literals.len(),
        );
        memory
    }

    pub fn stack_pointer(&self, b: &mut Builder) -> Operand {
        b.binary(Sub, self.layout.last(), self.depth)
    }

    fn set_depth(&self, b: &mut Builder, depth: Operand) {
        b.copy(self.depth, depth);
        b.assign(self.shown_stack_pointer, Expr::Binary(Sub, self.layout.last().into(), depth));
    }

    pub fn set_stack_pointer(&self, b: &mut Builder, value: Operand, is_aligned: bool) {
        if !is_aligned {
            let surplus = b.binary(And, value, self.layout.word - 1);
            b.require(Eq.of(surplus, 0), MISALIGNED_STACK, &[value, self.layout.word.into()]);
        }
        b.require(Gt.of(value, self.heap_pointer), STACK_OVERFLOW, &[value, self.heap_pointer.into()]);
        let depth = b.binary(Sub, self.layout.last(), value);
        self.set_depth(b, depth);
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

    /// The checked word at `base + offset`.
    pub fn word(&self, b: &mut Builder, base: Operand, offset: i64, access: Access) -> Address {
        let layout = self.layout;
        let address = b.binary(Add, base, offset);
        let index = b.binary(Sub, layout.last(), address);
        let lowest = if access == Access::Read { layout.literals() } else { layout.heap() };
        b.check(BelowOrEq.of(index, layout.last() - lowest), access.failure(b, index, 0));
        b.cell(self.region, index)
    }

    /// The checked word at `$sp + offset`.
    pub fn stack_word(&self, b: &mut Builder, offset: i64, access: Access) -> Address {
        let stack_pointer = self.stack_pointer(b);
        if offset < 0 {
            return self.word(b, stack_pointer, offset, access);
        }
        // It is above the heap, so only the end of memory needs a check.
        b.check(Ge.of(self.depth, offset), access.failure(b, self.depth.into(), offset));
        self.above_top(b, offset)
    }

    fn above_top(&self, b: &Builder, offset: i64) -> Address {
        Address { offset: -offset, ..b.cell(self.region, self.depth) }
    }

    /// Pushes one word or two. A single unsigned test finds both a full stack and `$sp` beyond memory.
    pub fn push(&self, b: &mut Builder, values: &[Operand]) {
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

    /// `deliver` is given the word while `$sp` still has its old value.
    pub fn pop(&self, b: &mut Builder, deliver: impl FnOnce(&mut Builder, Operand)) {
        let top = self.stack_word(b, 0, Access::Read);
        let (value, depth) = (b.value(Expr::Load(top)), b.binary(Sub, self.depth, self.layout.word));
        deliver(b, value);
        self.set_depth(b, depth);
    }

    /// Pops the `$fid` and `$ra` that a call pushed.
    pub fn pop_frame(&self, b: &mut Builder) -> [Operand; 2] {
        let word = self.layout.word;
        b.require(Ge.of(self.depth, word), NO_FRAME, &[]);
        let saved = [0, word].map(|offset| b.value(Expr::Load(self.above_top(b, offset))));
        let depth = b.binary(Sub, self.depth, 2 * word);
        self.set_depth(b, depth);
        saved
    }

    pub fn alloc(&self, b: &mut Builder, size: Operand) -> Operand {
        let start = b.value(Expr::Copy(self.heap_pointer.into()));
        let (moved, stack_pointer) = (b.binary(Add, start, size), self.stack_pointer(b));
        for test in
            [Ge.of(moved, self.layout.heap()), Ge.of(self.layout.end, moved), Lt.of(moved, stack_pointer)]
        {
            b.check(test, service::ez_bad_alloc(b.here(), size));
        }
        self.set_heap_pointer(b, moved);
        start
    }

    pub fn malloc(&self, b: &mut Builder, size: Operand) -> Operand {
        let stack_pointer = self.stack_pointer(b);
        let start = b.call_for_value(service::ez_malloc(b.here(), size, self.heap_pointer, stack_pointer));
        let end = b.binary(Add, start, size);
        let highest = b.select(Gt.of(end, self.heap_pointer), end, self.heap_pointer);
        self.set_heap_pointer(b, highest);
        start
    }
}
