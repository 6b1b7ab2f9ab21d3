//! Where an instruction goes next.
//!
//! Any instruction with a result can jump, by writing `$pc` or `$fid`. The lowering and the analyses before it all ask
//! here, so that they follow the same paths.

use super::{Binary, Code, FID, Instruction, Operand, PC, ZERO};
use crate::ir::{Position, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Known(Position),
    /// A constant that names no entry, so the jump faults.
    Outside,
    Computed,
}

pub struct Control {
    /// Where it may jump, call or return to.
    pub target: Option<Target>,
    /// Whether the next entry can come next. After a call it does, in the end.
    pub falls_through: bool,
}

impl Code {
    pub fn control(&self, position: Position, instruction: &Instruction) -> Control {
        let file = self.file_of(position);
        let constant = |operand: &Operand| match *operand {
            Operand::Constant(value) | Operand::Label { entry: value, .. } => Some(value),
            Operand::Register(ZERO) => Some(0),
            Operand::Register(FID) => Some(file as i64),
            Operand::Register(PC) => Some((position - self.files[file].start) as i64),
            _ => None,
        };
        let after = |file: usize, entry: Option<i64>| match entry {
            Some(entry) => self.after(file, entry).map_or(Target::Outside, Target::Known),
            None => Target::Computed,
        };
        let jump = |target| Control { target: Some(target), falls_through: false };
        let fork = |target| Control { target: Some(target), falls_through: true };
        match instruction {
            Instruction::Jump(entry) | Instruction::Move(Operand::Register(PC), entry) => {
                jump(after(file, constant(entry)))
            }
            Instruction::Binary(binary @ (Binary::Add | Binary::Sub), Operand::Register(PC), left, right) => {
                let sign = if *binary == Binary::Add { 1 } else { -1 };
                let sum = |(left, right): (i64, i64)| left.wrapping_add(right.wrapping_mul(sign));
                jump(after(file, constant(left).zip(constant(right)).map(|pair| self.word().wrap(sum(pair)))))
            }
            Instruction::Branch(.., entry) => fork(after(file, constant(entry))),
            // Only a call goes to the file that its label is in.
            &Instruction::Call(Operand::Label { file, entry }) => fork(after(file, Some(entry))),
            Instruction::Call(entry) => fork(after(file, constant(entry))),
            Instruction::Return => jump(Target::Computed),
            Instruction::Exit(_) => Control { target: None, falls_through: false },
            _ if matches!(instruction.result(), Some(Operand::Register(PC | FID))) => jump(Target::Computed),
            _ => Control { target: None, falls_through: true },
        }
    }

    pub fn file_of(&self, position: Position) -> usize {
        self.files.partition_point(|file| file.end < position)
    }

    pub fn word(&self) -> Type {
        if self.layout.word == 4 { Type::I32 } else { Type::I64 }
    }
}
