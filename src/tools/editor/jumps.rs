//! Relative jumps, and where each lands.

use crate::base::source::{Source, Span};
use crate::lang::Language;

/// A jump whose offset is a number.
pub struct Jump {
    /// Its number among the instructions.
    pub position: usize,
    pub offset: i64,
    /// Of that number.
    pub span: Span,
    /// Where the instruction ends.
    pub end: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Landing {
    /// At the instruction that starts at this byte.
    At(usize),
    End,
    Outside,
}

#[derive(Default)]
pub struct Jumps {
    /// The first byte of each instruction.
    pub starts: Vec<usize>,
    pub all: Vec<Jump>,
}

impl Jumps {
    /// A line with an error counts as an instruction, as it will once it is mended. A would-be label does not.
    pub fn of(language: &Language, source: &Source) -> Self {
        let (mut jumps, names) = (Self::default(), language.manual.relative_jumps);
        for line in language.instructions_in(source).take_while(|_| !names.is_empty()) {
            if matches!(line.words(), [only] if only.text.ends_with(':')) {
                continue;
            }
            if let [mnemonic, offset, ..] = line.words()
                && names.iter().any(|name| mnemonic.is(name))
                && let Ok(number) = offset.text.parse()
            {
                jumps.all.push(Jump {
                    position: jumps.starts.len(),
                    offset: number,
                    span: offset.span,
                    end: line.span().end,
                });
            }
            jumps.starts.push(line.span().start as usize);
        }
        jumps
    }

    pub fn landing(&self, jump: &Jump) -> Landing {
        self.landing_by(jump, jump.offset)
    }

    /// Where `jump` would land with another offset.
    pub fn landing_by(&self, jump: &Jump, offset: i64) -> Landing {
        match (jump.position as i64).checked_add(offset).and_then(|target| usize::try_from(target).ok()) {
            Some(target) if target < self.starts.len() => Landing::At(self.starts[target]),
            Some(target) if target == self.starts.len() => Landing::End,
            _ => Landing::Outside,
        }
    }

    /// The offset that takes `jump` to `target`, or to the next instruction if the target's line no longer has one.
    pub fn offset_to(&self, jump: &Jump, target: Landing, source: &Source) -> i64 {
        let position = match target {
            Landing::At(byte) => {
                let line_start = source.line(source.line_number(byte as u32)).0;
                self.starts.partition_point(|&start| start < line_start)
            }
            Landing::End => self.starts.len(),
            Landing::Outside => return jump.offset,
        };
        position as i64 - jump.position as i64
    }
}
