//! What the lowering of EzASM needs of its memory, stack and heap. [`super::lower_whole`] and [`super::lower_private_stack`]
//! are the two ways to provide it.
//!
//! Both keep memory back to front: the word at `address` starts `last - address` bytes into the region. A
//! little-endian access then gives the big-endian word at any alignment, with no swapping, and the same
//! subtraction serves for the bounds check.

use gfsc_runtime::ezasm::{Base, Layout};

use super::{Code, Text};
use crate::ir::BinaryOp::Add;
use crate::ir::Comparison::Gt;
use crate::ir::{Address, Builder, Contents, Operand, Region, RegionData, Var};
use crate::machine::Location;

#[derive(Clone, Copy)]
pub struct Access {
    pub direction: Direction,
    /// The operand as it is written, for the message of a fault.
    pub base: Base,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Read,
    Write,
}

impl Access {
    pub fn lowest_address(self, layout: Layout) -> i64 {
        if self.direction == Direction::Read { layout.literals() } else { layout.heap() }
    }
}

pub trait Memory {
    /// Prints or reads the string at `address`.
    fn text(&self, b: &mut Builder, text: Text, address: Operand, limit: Operand);

    /// The checked word at `base + offset`.
    fn word(&self, b: &mut Builder, base: Operand, offset: i64, access: Access) -> Address;
    /// The checked word at `$sp + offset`.
    fn stack_word(&self, b: &mut Builder, offset: i64, access: Access) -> Address;

    fn stack_pointer(&self, b: &mut Builder) -> Operand;
    fn set_stack_pointer(&self, b: &mut Builder, value: Operand);
    /// Adds a multiple of the word's size to `$sp`.
    fn move_stack_pointer(&self, b: &mut Builder, bytes: i64);

    /// Pushes one word or two.
    fn push(&self, b: &mut Builder, values: &[Operand]);
    /// `deliver` is given the word while `$sp` still has its old value.
    fn pop(&self, b: &mut Builder, deliver: &mut dyn FnMut(&mut Builder, Operand));
    /// Pops the `$fid` and `$ra` that a call pushed.
    fn pop_frame(&self, b: &mut Builder) -> [Operand; 2];

    fn alloc(&self, b: &mut Builder, size: Operand) -> Operand;
    fn malloc(&self, b: &mut Builder, size: Operand) -> Operand;
}

/// Declares the memory that `layout` describes, with the program's string literals and starting values.
pub fn region(b: &mut Builder, layout: Layout, code: &Code) -> Region {
    let size = layout.end - layout.literals();
    let region =
        b.region(RegionData { name: "memory".into(), stride: 1, contents: Contents::Zeroed(size as usize) });
    let mut fill = |address: i64, reversed: Vec<i64>| {
        b.fill(region, layout.end - address - reversed.len() as i64 * layout.word, &reversed, reversed.len())
    };
    fill(layout.literals(), code.literals.iter().rev().copied().collect());
    for preset in code.start.0.iter().filter(|preset| !preset.values.is_empty()) {
        if let Location::Cell(address) = preset.first {
            fill(address, preset.words().rev().collect());
        }
    }
    region
}

/// The heap pointer once `malloc` has given the block of `size` bytes at `start`.
pub fn heap_pointer_after(b: &mut Builder, heap_pointer: Var, start: Operand, size: Operand) -> Operand {
    let end = b.binary(Add, start, size);
    b.select(Gt.of(end, heap_pointer), end, heap_pointer)
}
