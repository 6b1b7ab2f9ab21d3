//! A peephole pass over a function's x86-64 machine code, for three things that Cranelift has no settings
//! for.
//!
//! - Loop alignment: a small loop is kept from straddling a cache line, which can double its time.
//! - Branch relaxation: a jump whose distance fits in a byte gets the short encoding, so more loops fit in a
//!   line.
//! - `seto`, `test`, `jne` becomes `jo`, where nothing else reads the register and flags that the first two
//!   set.
//!
//! No verifier sees the result, so code that cannot be decoded in full is left as it was. The pass stays
//! because some benchmarks are much slower without it: see `docs/performance.md`.

mod liveness;

use iced_x86::{
    Code as Encoding, ConditionCode, Decoder, DecoderOptions, Instruction, Mnemonic, OpKind, Register,
};

use super::Code;
use liveness::Places;
pub use liveness::argument_count;

const LINE: usize = 64;
/// A longer loop crosses several lines wherever it starts.
const LONGEST_ALIGNED: usize = 8 * LINE;
/// The recommended no-operation of each length from 1 to 8.
const NOPS: [&[u8]; 8] = [
    b"\x90",
    b"\x66\x90",
    b"\x0f\x1f\x00",
    b"\x0f\x1f\x40\x00",
    b"\x0f\x1f\x44\x00\x00",
    b"\x66\x0f\x1f\x44\x00\x00",
    b"\x0f\x1f\x80\x00\x00\x00\x00",
    b"\x0f\x1f\x84\x00\x00\x00\x00\x00",
];

/// Opcodes. A conditional jump has its condition in the low four bits.
const SHORT_JUMP: u8 = 0xeb;
const LONG_JUMP: u8 = 0xe9;
const SHORT_JUMP_IF: u8 = 0x70;
/// This opcode follows `TWO_BYTE_OPCODE`.
const LONG_JUMP_IF: u8 = 0x80;
const TWO_BYTE_OPCODE: u8 = 0x0f;

/// The bytes in each kind of jump.
const SHORT_LENGTH: usize = 2;
const LONG_LENGTH: usize = 5;
const LONG_CONDITIONAL_LENGTH: usize = 6;
/// A short jump reaches 127 bytes from its end. This limit is measured from the jump's start, with some bytes
/// to spare.
const SHORT_REACH: usize = 120;

/// One instruction.
struct Item {
    instruction: Instruction,
    /// The instruction's offset before polishing.
    start: usize,
    length: usize,
    kind: Kind,
    /// If the instruction starts a loop: how many items from here on should lie in as few cache lines as
    /// possible.
    loop_items: Option<usize>,
}

enum Kind {
    Plain,
    /// `target` is an offset before polishing.
    Jump {
        condition: ConditionCode,
        target: usize,
    },
    /// An instruction that names the constant at the old offset `target`. The distance is `field` bytes into
    /// the instruction.
    Constant {
        field: usize,
        target: usize,
    },
}

/// Rewrites `code`. The function must have no jump table, which would be data in the middle of its
/// instructions.
pub fn polish(code: &mut Code) {
    let Some((mut items, constants)) = decode(code) else { return };
    fuse_overflow_tests(&mut items, code);
    mark_loops(&mut items);

    // A jump is short if it would be even with the most padding everywhere.
    let widest = offsets(&items, |_, _| LINE - 1);
    for index in 0..items.len() {
        if let Kind::Jump { target, .. } = items[index].kind
            && widest[index_of(&items, target)].abs_diff(widest[index]) <= SHORT_REACH
        {
            items[index].length = SHORT_LENGTH;
        }
    }
    let padding = |at: usize, length: usize| {
        if at % LINE + length > length.next_multiple_of(LINE) { LINE - at % LINE } else { 0 }
    };
    let starts = offsets(&items, padding);
    let constants_start = starts[items.len()].next_multiple_of(16) + constants % 16;
    let moved = |offset: usize| match offset.checked_sub(constants) {
        Some(inside) => constants_start + inside,
        None => starts[index_of(&items, offset)] + offset - items[index_of(&items, offset)].start,
    };

    let mut bytes = Vec::with_capacity(code.bytes.len());
    for (item, &start) in items.iter().zip(&starts) {
        while bytes.len() < start {
            bytes.extend(NOPS[(start - bytes.len()).min(NOPS.len()) - 1]);
        }
        let distance =
            |target: usize| ((moved(target) as i64 - (start + item.length) as i64) as i32).to_le_bytes();
        match item.kind {
            Kind::Plain => bytes.extend(&code.bytes[item.start..][..item.length]),
            Kind::Constant { field, target } => {
                bytes.extend(&code.bytes[item.start..][..item.length]);
                bytes[start + field..][..4].copy_from_slice(&distance(target));
            }
            Kind::Jump { condition, target } => {
                write_jump(&mut bytes, condition, item.length, distance(target))
            }
        }
    }
    bytes.resize(constants_start, 0);
    bytes.extend(&code.bytes[constants..]);
    for relocation in code.relocations.iter_mut() {
        relocation.offset = moved(relocation.offset as usize) as u32;
    }
    for (offset, _) in code.positions.iter_mut() {
        *offset = starts[index_of(&items, *offset as usize)] as u32;
    }
    code.bytes = bytes;
}

/// The item that holds the byte at the old `offset`.
fn index_of(items: &[Item], offset: usize) -> usize {
    items.partition_point(|item| item.start <= offset) - 1
}

fn write_jump(bytes: &mut Vec<u8>, condition: ConditionCode, length: usize, distance: [u8; 4]) {
    // iced numbers the conditions in the order of their opcodes, after its "none".
    match ((condition as u8).checked_sub(1), length) {
        (None, SHORT_LENGTH) => bytes.push(SHORT_JUMP),
        (None, _) => bytes.push(LONG_JUMP),
        (Some(condition), SHORT_LENGTH) => bytes.push(SHORT_JUMP_IF | condition),
        (Some(condition), _) => bytes.extend([TWO_BYTE_OPCODE, LONG_JUMP_IF | condition]),
    }
    bytes.extend(if length == SHORT_LENGTH { &distance[..1] } else { &distance });
}

/// The instructions, and the offset of the constants that follow them. `None` if one cannot be decoded.
fn decode(code: &Code) -> Option<(Vec<Item>, usize)> {
    let relocated: rustc_hash::FxHashSet<usize> =
        code.relocations.iter().map(|relocation| relocation.offset as usize).collect();
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let mut items = Vec::<Item>::new();
    let mut constants = code.bytes.len();
    while decoder.position() < constants {
        let instruction = decoder.decode();
        let start = instruction.ip() as usize;
        let mut length = instruction.len();
        if instruction.is_invalid() || start + length > constants {
            let is_padding = code.bytes[start..constants].iter().all(|&byte| byte == 0);
            return is_padding.then_some((items, start));
        }
        let field = decoder.get_constant_offsets(&instruction).displacement_offset();
        let kind = if instruction.op0_kind() == OpKind::NearBranch64
            && instruction.code() != Encoding::Call_rel32_64
        {
            let condition = instruction.condition_code();
            length = if condition == ConditionCode::None { LONG_LENGTH } else { LONG_CONDITIONAL_LENGTH };
            Kind::Jump { condition, target: instruction.near_branch64() as usize }
        } else if instruction.is_ip_rel_memory_operand() && !relocated.contains(&(start + field)) {
            let target = instruction.ip_rel_memory_address() as usize;
            constants = constants.min(target);
            Kind::Constant { field, target }
        } else {
            Kind::Plain
        };
        items.push(Item { instruction, start, length, kind, loop_items: None });
    }
    Some((items, constants))
}

/// Replaces each `seto`, `test` and branch with a branch on the overflow flag itself.
///
/// The register then keeps its old byte, and the flags are not those of the test. So neither may be read
/// afterwards, and no jump may land between the three.
fn fuse_overflow_tests(items: &mut Vec<Item>, code: &Code) {
    if !items.windows(3).any(|three| overflow_test(three).is_some()) {
        return;
    }
    let live_after = liveness::after_each(items, code);
    let mut is_target = vec![false; items.len()];
    for item in items.iter() {
        if let Kind::Jump { target, .. } = item.kind {
            is_target[index_of(items, target)] = true;
        }
    }
    let mut fused: Vec<Item> = Vec::with_capacity(items.len());
    for (index, item) in items.drain(..).enumerate() {
        fused.push(item);
        let Some(first) = fused.len().checked_sub(3) else { continue };
        if let Some((register, branch)) = overflow_test(&fused[first..])
            && !live_after[index].overlaps(Places::register(register).and(Places::FLAGS))
            && !is_target[index - 1]
            && !is_target[index]
        {
            let start = fused[first].start;
            fused.drain(first..first + 2);
            fused[first].start = start;
            fused[first].kind = branch;
        }
    }
    *items = fused;
}

/// For `seto r; test r, r; jne` or `je`: the register, and the jump that does the same alone.
fn overflow_test(three: &[Item]) -> Option<(Register, Kind)> {
    let [set, test, Item { kind: Kind::Jump { condition, target }, .. }] = three else { return None };
    let set = set.instruction;
    let test = test.instruction;
    let register = set.op0_register();
    let is_pair = (set.mnemonic(), test.mnemonic()) == (Mnemonic::Seto, Mnemonic::Test)
        && register.is_gpr8()
        && [test.op0_register(), test.op1_register()] == [register; 2];
    let condition = match condition {
        ConditionCode::ne => ConditionCode::o,
        ConditionCode::e => ConditionCode::no,
        _ => return None,
    };
    is_pair.then_some((register, Kind::Jump { condition, target: *target }))
}

/// Marks what to align: the whole of each short innermost loop, and only the first test of an outer loop.
fn mark_loops(items: &mut [Item]) {
    let mut latest_head = 0;
    for end in 0..items.len() {
        let Kind::Jump { target, .. } = items[end].kind else { continue };
        if target > items[end].start || items[end].start - target > LONGEST_ALIGNED {
            continue;
        }
        let head = index_of(items, target);
        if head >= latest_head {
            latest_head = head;
            items[head].loop_items = Some(end + 1 - head);
        } else if items[head].loop_items.is_none() {
            // Many iterations of an outer loop may be no more than its first test, as in a scan for the next
            // prime.
            let first_jump = items[head..].iter().position(|item| matches!(item.kind, Kind::Jump { .. }));
            items[head].loop_items = first_jump.map(|index| index + 1);
        }
    }
}

/// Where each item starts, and where the last ends. `padding` is given a loop's offset and length.
fn offsets(items: &[Item], padding: impl Fn(usize, usize) -> usize) -> Vec<usize> {
    let mut starts = Vec::with_capacity(items.len() + 1);
    let mut at = 0;
    for (index, item) in items.iter().enumerate() {
        let length =
            item.loop_items.map(|count| items[index..][..count].iter().map(|item| item.length).sum());
        at += length.map_or(0, |length| padding(at, length));
        starts.push(at);
        at += item.length;
    }
    starts.push(at);
    starts
}

#[cfg(test)]
mod tests;
