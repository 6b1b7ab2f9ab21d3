//! Follows frame pointers: registers that are a known distance from `$sp`.
//!
//! After `move $s9 $sp` and two pushes, `4($s9)` is `12($sp)`. Lowering it as that keeps the stack private.
//!
//! Paths of different depths often meet at a routine's last lines, which set `$sp` from the frame pointer.
//! Those few lines are a *tail*. Each depth gets its own copy, so the stack has one height wherever paths
//! meet.
//!
//! All of this is speculation. The lowering guards the distance before each use, and the pass `equalities`
//! proves the guards away.

use std::ops::Range;

use super::control::Target;
use super::{Binary, Code, Entry, FID, HI, Instruction, LO, Operand, PC, RA, SP};
use crate::ir::Position;

/// No distance is as large as this, so sums of them cannot wrap.
pub const FAR: i64 = 1 << 20;

/// The most entries in a tail.
const LONGEST_TAIL: usize = 12;

/// Says that `register` should hold `$sp + distance`.
#[derive(Clone, Copy, PartialEq)]
pub struct FramePointer {
    pub register: usize,
    pub distance: i64,
}

/// The frame pointer before each position. Only the latest to be set is followed.
pub struct Frames(Vec<Option<FramePointer>>);

/// An instruction that sets one register to another plus a constant.
#[derive(Clone, Copy)]
pub struct Shift {
    pub to: usize,
    pub from: usize,
    pub bytes: i64,
}

impl Instruction {
    pub fn shift(&self) -> Option<Shift> {
        use Operand::{Constant, Register};
        match *self {
            Self::Move(Register(to), Register(from)) => Some(Shift { to, from, bytes: 0 }),
            Self::Binary(Binary::Add, Register(to), Register(from), Constant(bytes)) => {
                Some(Shift { to, from, bytes })
            }
            Self::Binary(Binary::Sub, Register(to), Register(from), Constant(bytes)) => {
                Some(Shift { to, from, bytes: bytes.wrapping_neg() })
            }
            _ => None,
        }
    }
}

impl Frames {
    /// `None` if the program may use the address of anything on its stack in another way.
    pub fn of(code: &Code) -> Option<Self> {
        let frames = Self::follow(code);
        let instructions = || {
            code.entries.iter().zip(&frames.0).filter_map(|(entry, &frame)| match entry {
                Entry::Instruction(instruction, _) => Some((instruction, frame)),
                Entry::Label { .. } | Entry::End => None,
            })
        };
        let mut is_pointer = [false; super::REGISTERS.len()];
        for shift in instructions().filter_map(|(instruction, _)| instruction.shift()) {
            is_pointer[shift.to] |= shift.from == SP;
        }
        is_pointer[SP] = true;
        let is_private = instructions()
            .all(|(instruction, frame)| keeps_it_private(code, instruction, frame, &is_pointer));
        is_private.then_some(frames)
    }

    pub fn before(&self, position: Position) -> Option<FramePointer> {
        self.0[position]
    }

    /// The tail that starts at `landing`, if a path that brings the pointer as `brought` needs its own copy.
    pub fn own_tail(
        &self,
        code: &Code,
        brought: Option<FramePointer>,
        landing: Position,
    ) -> Option<Range<Position>> {
        let (brought, usual) = brought.zip(self.0[landing])?;
        if brought == usual { None } else { tail(code, landing, brought.register) }
    }

    fn follow(code: &Code) -> Self {
        // The outer `None` is for a position that has not been reached.
        let mut before: Vec<Option<Option<FramePointer>>> = vec![None; code.entries.len()];
        let mut pending = vec![(code.first_position(), None)];
        while let Some((position, brought)) = pending.pop() {
            let frame = before[position].map_or(brought, |known| meet(known, brought, code, position));
            if before[position].replace(frame) == Some(frame) {
                continue;
            }
            let instruction = match &code.entries[position] {
                Entry::Instruction(instruction, _) => instruction,
                Entry::Label { .. } => {
                    pending.push((position + 1, frame));
                    continue;
                }
                Entry::End => continue,
            };
            let next = after(instruction, frame, code.layout.word);
            let control = code.control(position, instruction);
            if let Some(Target::Known(landing)) = control.target {
                let is_call = matches!(instruction, Instruction::Call(_));
                pending.push((landing, if is_call { None } else { next }));
            }
            if control.falls_through {
                pending.push((position + 1, next));
            }
        }
        Self(before.into_iter().map(Option::flatten).collect())
    }
}

fn meet(
    first: Option<FramePointer>,
    second: Option<FramePointer>,
    code: &Code,
    position: Position,
) -> Option<FramePointer> {
    let (first, second) = first.zip(second).filter(|(first, second)| first.register == second.register)?;
    let gap = first.distance - second.distance;
    let can_differ = || gap % code.layout.word == 0 && tail(code, position, first.register).is_some();
    (gap == 0 || can_differ())
        .then_some(FramePointer { distance: first.distance.max(second.distance), ..first })
}

/// The straight code from `start` that ends by setting `$sp` from `pointer`, if nothing before that has to do with either.
fn tail(code: &Code, start: Position, pointer: usize) -> Option<Range<Position>> {
    for (position, entry) in (start..).zip(&code.entries[start..]).take(LONGEST_TAIL) {
        let Entry::Instruction(instruction, _) = entry else {
            if matches!(entry, Entry::End) {
                break;
            }
            continue;
        };
        if instruction.shift().is_some_and(|shift| (shift.to, shift.from) == (SP, pointer)) {
            return Some(start..position + 1);
        }
        let is_involved = |operand: &Operand| match *operand {
            Operand::Register(number) => [SP, PC, FID, pointer].contains(&number),
            Operand::Memory { base, .. } => base == SP,
            _ => false,
        };
        let is_plain =
            matches!(instruction, Instruction::Move(..) | Instruction::Unary(..) | Instruction::Binary(..));
        if !is_plain || instruction.operands().any(is_involved) {
            break;
        }
    }
    None
}

/// The frame pointer after `instruction`, if it was `frame` before.
pub fn after(instruction: &Instruction, frame: Option<FramePointer>, word: i64) -> Option<FramePointer> {
    let shift = instruction.shift().filter(|shift| shift.bytes.unsigned_abs() < FAR as u64);
    if let Some(Shift { to, from: SP, bytes }) = shift.filter(|shift| shift.to != SP) {
        // The registers up to `$ra`, and `$hi` and `$lo`, are written by instructions that do not name them,
        // so none of them is followed.
        return (to > RA && ![HI, LO].contains(&to))
            .then_some(FramePointer { register: to, distance: bytes });
    }
    let mut frame = frame?;
    frame.distance = match (instruction, shift) {
        (_, Some(Shift { to: SP, from: SP, bytes })) => frame.distance - bytes,
        (_, Some(Shift { to: SP, from, bytes })) if from == frame.register => -bytes,
        _ if matches!(instruction.result(), Some(&Operand::Register(to)) if to == SP || to == frame.register) =>
        {
            return None;
        }
        (Instruction::Push(_), _) => frame.distance + word,
        (Instruction::Pop(_), _) => frame.distance - word,
        _ => frame.distance,
    };
    (frame.distance.abs() < FAR).then_some(frame)
}

/// Whether `instruction` only moves `$sp` by whole words, sets a frame pointer, or reaches a word through either.
fn keeps_it_private(
    code: &Code,
    instruction: &Instruction,
    frame: Option<FramePointer>,
    is_pointer: &[bool],
) -> bool {
    let distance_of = |register: usize| match frame {
        _ if register == SP => Some(0),
        Some(frame) if frame.register == register => Some(frame.distance),
        _ => None,
    };
    let is_word = |base: usize, bytes: i64| {
        (-FAR..FAR).contains(&bytes)
            && distance_of(base).is_some_and(|distance| (distance + bytes) % code.layout.word == 0)
    };
    match (instruction, instruction.shift()) {
        (_, Some(Shift { to: SP, from, bytes })) => is_word(from, bytes),
        (_, Some(Shift { from: SP, .. })) => after(instruction, frame, code.layout.word).is_some(),
        // A routine saves its caller's frame pointer, and puts it back.
        (&Instruction::Push(Operand::Register(saved)), _) => distance_of(saved).is_none(),
        (&Instruction::Pop(Operand::Register(restored)), _) => restored != SP,
        _ => instruction.operands().all(|operand| match *operand {
            Operand::Register(number) => !is_pointer[number],
            Operand::Memory { base, offset } => !is_pointer[base] || is_word(base, offset),
            _ => true,
        }),
    }
}
