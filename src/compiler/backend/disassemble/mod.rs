//! Reading machine code back as instructions.

mod aarch64;
mod x86_64;

use std::collections::BTreeMap;

use target_lexicon::Architecture;

pub struct Instruction {
    pub text: String,
    pub length: u32,
    /// The offset that the instruction may jump to, inside its own function.
    target: Option<u32>,
    falls_through: bool,
}

/// A field that the linker will fill in.
pub struct Reference {
    pub offset: u32,
    pub symbol: String,
}

/// Decodes the instruction at an offset. The reference is the first at or after that offset.
type Decode = fn(code: &[u8], offset: u32, next: Option<&Reference>) -> Option<Instruction>;

#[derive(Clone, Copy)]
pub struct Disassembler(Decode);

impl Disassembler {
    pub fn of(architecture: Architecture) -> Option<Self> {
        match architecture {
            Architecture::X86_64 => Some(Self(x86_64::decode)),
            Architecture::Aarch64(_) => Some(Self(aarch64::decode)),
            _ => None,
        }
    }

    /// The instructions that can be reached from `starts`, by offset. `references` must be in order.
    ///
    /// It follows the jumps, so that the tables and constants among the code are not shown as instructions.
    pub fn instructions(
        self,
        code: &[u8],
        mut starts: Vec<u32>,
        references: &[Reference],
    ) -> BTreeMap<u32, Instruction> {
        let mut found = BTreeMap::new();
        while let Some(offset) = starts.pop() {
            let next = references.get(references.partition_point(|reference| reference.offset < offset));
            if (offset as usize) < code.len()
                && !found.contains_key(&offset)
                && let Some(instruction) = self.0(code, offset, next)
            {
                starts.extend(instruction.target);
                starts.extend(instruction.falls_through.then_some(offset + instruction.length));
                found.insert(offset, instruction);
            }
        }
        found
    }
}
