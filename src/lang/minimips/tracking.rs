//! Describes mini-MIPS's instructions to the tracker. Its page gives registers and free memory no starting value.

use gfsc_runtime::minimips::{CALL_REGISTER, Instruction, Operand, Operation, WORDS};

use super::Image;
use crate::ir::Position;
use crate::lang::mips::CONVENTIONS;
use crate::machine::shadow::{Datum, Kind, Tag, Tracker, Use};
use crate::machine::{Conventions, Location};

pub fn tracker(image: &Image, is_checking: bool) -> Tracker {
    let conventions =
        Conventions { unset_registers: !1, unset_memory: image.words.len() as i64, ..CONVENTIONS };
    let mut tracker = Tracker::new(conventions, is_checking);
    for (address, origin) in image.origins.iter().enumerate() {
        if origin.is_text && image.words[address] != 0 {
            tracker.preset(Location::Cell(address as i64), Kind::Character);
        }
    }
    tracker
}

#[derive(Clone, Copy)]
pub struct State<'a> {
    pub registers: &'a [i32; 32],
    pub memory: &'a [i32; WORDS],
}

impl State<'_> {
    #[inline(always)]
    pub fn describe(self, t: &mut Tracker, instruction: Instruction) {
        match instruction {
            Instruction::Compute { operation, result, left, right } => {
                let tag = self.compute(t, operation, left, right);
                set(t, result, tag);
            }
            Instruction::Load { result, base, offset } => {
                let address = self.used(t, base, Use::Address).wrapping_add(offset);
                if let Some(word) = self.cell(t, address) {
                    set(t, result, t.copy_of(word));
                }
            }
            Instruction::Store { value, base, offset } => {
                let address = self.used(t, base, Use::Address).wrapping_add(offset);
                if (0..WORDS as i32).contains(&address) {
                    t.write_cell(Tag::default(), address.into(), t.copy_of(self.register(t, value)));
                }
            }
            Instruction::Jump { link, target } => {
                set(t, link, t.made(Kind::Integer));
                match target {
                    // The link is written first, so this only goes on to the next instruction.
                    Operand::Register(number) if number == link => {}
                    Operand::Register(number) => {
                        let address = self.used(t, number, Use::Branch);
                        t.jump(address as Position, link != 0, true);
                    }
                    Operand::Immediate(address) => t.jump(address as Position, link != 0, false),
                }
            }
            Instruction::Branch { tested, .. } => _ = self.used(t, tested, Use::Branch),
            Instruction::SystemCall(0) => {
                t.progress();
                set(t, CALL_REGISTER, t.made(Kind::Integer));
            }
            Instruction::SystemCall(1 | 3) => _ = self.used(t, CALL_REGISTER, Use::Output),
            Instruction::SystemCall(4) => self.string(t),
            Instruction::SystemCall(_) | Instruction::Stop => {}
        }
    }

    #[inline(always)]
    fn register(self, t: &Tracker, number: usize) -> Datum {
        t.register(number, self.registers[number].into())
    }

    #[inline(always)]
    fn used(self, t: &mut Tracker, number: usize, purpose: Use) -> i32 {
        t.use_bits(self.register(t, number), purpose);
        self.registers[number]
    }

    #[inline(always)]
    fn cell(self, t: &mut Tracker, address: i32) -> Option<Datum> {
        let &word = self.memory.get(usize::try_from(address).ok()?)?;
        Some(t.cell(Tag::default(), address.into(), word.into()))
    }

    #[inline(always)]
    fn compute(self, t: &mut Tracker, operation: Operation, left: usize, right: Operand) -> Tag {
        use Operation::{Add, And, Mul, Or, Seq, Sub, Xor};
        match (operation, left, right) {
            // These are the usual ways to write a move and a constant.
            (Add | Sub | Or | Xor, source, Operand::Register(0) | Operand::Immediate(0))
            | (Add | Or | Xor, 0, Operand::Register(source)) => return t.copy_of(self.register(t, source)),
            (Sub | Xor | Seq, _, Operand::Register(right)) if right == left => {}
            (Mul | And, _, Operand::Register(0) | Operand::Immediate(0)) | (Mul | And, 0, _) => {}
            _ => {
                self.used(t, left, Use::Calculation);
                if let Operand::Register(right) = right {
                    self.used(t, right, Use::Calculation);
                }
            }
        }
        t.made(Kind::Integer)
    }

    /// Only its first word is checked. A string may well rely on the zeros after the program to end it.
    fn string(self, t: &mut Tracker) {
        let address = self.used(t, CALL_REGISTER, Use::Address);
        if let Some(word) = self.cell(t, address) {
            t.use_bits(word, Use::Output);
        }
    }
}

#[inline(always)]
fn set(t: &mut Tracker, register: usize, tag: Tag) {
    if register != 0 {
        t.write_register(register, 0, tag);
    }
}
