//! Reading machine code back as instructions.

mod aarch64;
mod x86_64;

use std::collections::{BTreeMap, BTreeSet};

use target_lexicon::Architecture;

use crate::ir::{NOWHERE, Position};

pub struct Instruction {
    pub text: String,
    pub length: u32,
    /// The offset that the instruction may jump to, inside its own function.
    target: Option<u32>,
    falls_through: bool,
    role: Role,
}

/// A set of the processor's registers, with a bit for each.
type Registers = u64;

enum Role {
    /// It does something that the source asks for, with these registers.
    Work(Registers),
    /// It copies between registers, or between a register and the function's frame. The frame is the empty set.
    Copy {
        to: Registers,
        from: Registers,
    },
    Padding,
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

/// A comment with the value of the constant that an instruction reads from among the code.
fn constant(code: &[u8], offset: usize, size: usize, is_float: bool) -> String {
    let bytes = code.get(offset..offset.saturating_add(size)).unwrap_or_default();
    let bits = |bytes: &[u8]| bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
    match (bytes.len(), is_float) {
        (4, true) => format!("  ; = {:?}", f32::from_bits(bits(bytes) as u32)),
        (8, true) => format!("  ; = {:?}", f64::from_bits(bits(bytes))),
        (4, _) => format!("  ; = {} ({:#x})", bits(bytes) as i32, bits(bytes)),
        (8, _) => format!("  ; = {} ({:#x})", bits(bytes) as i64, bits(bytes)),
        // A load does not say what a vector's lanes are, so its halves are shown, the low one first.
        (16, _) => format!("  ; = {:#018x}, {:#018x}", bits(&bytes[..8]), bits(&bytes[8..])),
        _ => String::new(),
    }
}

/// The position of each instruction, in order. `stretches` has the offset at which each position's code starts.
///
/// The register allocator's copies have no position, and fall into whichever stretch is open. So here a copy belongs to
/// the instruction that it prepares a register for, or else to the line that it stands in the middle of.
pub fn positions(instructions: &BTreeMap<u32, Instruction>, stretches: &[(u32, Position)]) -> Vec<Position> {
    let targets: BTreeSet<u32> = instructions.values().filter_map(|instruction| instruction.target).collect();
    let mut positions = vec![NOWHERE; instructions.len()];
    // The next instruction that does work, if only copies stand before it, and the registers that it still needs.
    let (mut next_work, mut needed) = (None, 0);
    for (index, (&offset, instruction)) in instructions.iter().enumerate().rev() {
        match instruction.role {
            Role::Work(registers) => {
                let stretch = stretches.partition_point(|&(start, _)| start <= offset).checked_sub(1);
                let position = stretch.map_or(NOWHERE, |stretch| stretches[stretch].1);
                let end = next_work.filter(|&next| instruction.falls_through && positions[next] == position);
                positions[index..end.unwrap_or(index + 1)].fill(position);
                (next_work, needed) = (Some(index), registers);
            }
            Role::Copy { to, from } if needed & to != 0 => {
                positions[index] = next_work.map_or(NOWHERE, |next| positions[next]);
                needed = needed & !to | from;
            }
            Role::Copy { .. } => {}
            Role::Padding => next_work = None,
        }
        if targets.contains(&offset) {
            next_work = None;
        }
    }
    positions
}
