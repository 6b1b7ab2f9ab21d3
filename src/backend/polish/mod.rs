//! The last touches to a function's x86-64 code, which Cranelift has no settings for.
//!
//! - A small loop is kept from straddling a cache line. Where it falls can otherwise double its time.
//! - Jumps that reach no further than a byte get the short encoding, so more loops fit in a line.
//! - `seto`, `test`, `jne` becomes `jo`.

use iced_x86::{Code as Encoding, ConditionCode, Decoder, DecoderOptions, Mnemonic, OpKind};

use super::Code;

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

/// One instruction.
struct Item {
    /// Where it was.
    start: usize,
    length: usize,
    kind: Kind,
    /// The length of the loop that it starts, as a count of items.
    loop_items: Option<usize>,
}

enum Kind {
    Plain,
    /// `condition` is the low four bits of the opcode. `target` is an old offset.
    Jump {
        condition: Option<u8>,
        target: usize,
    },
    /// Has the distance to the constant at the old offset `target`, this many bytes in.
    Constant {
        field: usize,
        target: usize,
    },
}

/// The function must have no jump table, which would be data in the middle of its instructions.
pub fn polish(code: &mut Code) {
    let Some((mut items, constants)) = decode(code) else { return };
    let index_of = |items: &[Item], offset: usize| items.partition_point(|item| item.start <= offset) - 1;
    mark_loops(&mut items, index_of);

    // A jump is short if it would be even with the most padding everywhere.
    let widest = offsets(&items, |_, _| LINE - 1);
    for index in 0..items.len() {
        if let Kind::Jump { target, .. } = items[index].kind
            && widest[index_of(&items, target)].abs_diff(widest[index]) <= 120
        {
            items[index].length = 2;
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
            Kind::Jump { condition, target } if item.length == 2 => {
                bytes.extend([condition.map_or(0xeb, |low| 0x70 | low), distance(target)[0]])
            }
            Kind::Jump { condition: None, target } => {
                bytes.extend([0xe9].into_iter().chain(distance(target)))
            }
            Kind::Jump { condition: Some(low), target } => {
                bytes.extend([0x0f, 0x80 | low].into_iter().chain(distance(target)))
            }
        }
    }
    bytes.resize(constants_start, 0);
    bytes.extend(&code.bytes[constants..]);
    code.relocations
        .iter_mut()
        .for_each(|relocation| relocation.offset = moved(relocation.offset as usize) as u32);
    code.positions
        .iter_mut()
        .for_each(|(offset, _)| *offset = starts[index_of(&items, *offset as usize)] as u32);
    code.bytes = bytes;
}

/// The instructions, and the offset of the constants that follow them. `None` if one cannot be decoded.
fn decode(code: &Code) -> Option<(Vec<Item>, usize)> {
    let relocated: rustc_hash::FxHashSet<usize> =
        code.relocations.iter().map(|relocation| relocation.offset as usize).collect();
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let (mut items, mut constants) = (Vec::<Item>::new(), code.bytes.len());
    let mut previous = [Mnemonic::INVALID; 2];
    while decoder.position() < constants {
        let instruction = decoder.decode();
        let (mut start, mut length) = (instruction.ip() as usize, instruction.len());
        if instruction.is_invalid() || start + length > constants {
            let is_padding = code.bytes[start..constants].iter().all(|&byte| byte == 0);
            return is_padding.then_some((items, start));
        }
        let field = decoder.get_constant_offsets(&instruction).displacement_offset();
        let kind = if instruction.op0_kind() == OpKind::NearBranch64
            && instruction.code() != Encoding::Call_rel32_64
        {
            // iced numbers the conditions in the order of their opcodes, after its "none".
            let mut condition = (instruction.condition_code() as u8).checked_sub(1);
            length = if condition.is_some() { 6 } else { 5 };
            let is_on_flag = matches!(instruction.condition_code(), ConditionCode::e | ConditionCode::ne);
            // The back end reads an overflow flag once, for this branch, so its register is not missed.
            if is_on_flag && previous == [Mnemonic::Seto, Mnemonic::Test] {
                condition = Some(u8::from(instruction.condition_code() == ConditionCode::e));
                start = items.drain(items.len() - 2..).next().map_or(start, |seto| seto.start);
            }
            Kind::Jump { condition, target: instruction.near_branch64() as usize }
        } else if instruction.is_ip_rel_memory_operand() && !relocated.contains(&(start + field)) {
            let target = instruction.ip_rel_memory_address() as usize;
            constants = constants.min(target);
            Kind::Constant { field, target }
        } else {
            Kind::Plain
        };
        previous = [previous[1], instruction.mnemonic()];
        items.push(Item { start, length, kind, loop_items: None });
    }
    Some((items, constants))
}

/// Marks the start of each short loop that has no other starting inside it.
fn mark_loops(items: &mut [Item], index_of: impl Fn(&[Item], usize) -> usize) {
    let mut latest_head = 0;
    for end in 0..items.len() {
        let Kind::Jump { target, .. } = items[end].kind else { continue };
        if target <= items[end].start
            && items[end].start - target <= LONGEST_ALIGNED
            && index_of(items, target) >= latest_head
        {
            latest_head = index_of(items, target);
            items[latest_head].loop_items = Some(end + 1 - latest_head);
        }
    }
}

/// Where each item starts, and where the last ends. `padding` is given a loop's offset and length.
fn offsets(items: &[Item], padding: impl Fn(usize, usize) -> usize) -> Vec<usize> {
    let (mut starts, mut at) = (Vec::with_capacity(items.len() + 1), 0);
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
mod tests {
    use super::*;

    fn polished(bytes: &[u8]) -> Vec<u8> {
        let id = cranelift_module::FuncId::from_u32(0);
        let mut code =
            Code { id, bytes: bytes.to_vec(), relocations: vec![], positions: vec![], listing: None };
        polish(&mut code);
        code.bytes
    }

    #[test]
    fn a_branch_on_overflow_becomes_one_short_jump() {
        // add rax, rcx; seto dl; test dl, dl; jne +1; ret; ud2
        let before = b"\x48\x01\xc8\x0f\x90\xc2\x84\xd2\x0f\x85\x01\0\0\0\xc3\x0f\x0b";
        assert!(polished(before).starts_with(b"\x48\x01\xc8\x70\x01\xc3\x0f\x0b"));
    }

    #[test]
    fn code_with_an_unknown_instruction_is_left_alone() {
        // jmp +0; a byte that is no instruction; jmp to the start
        let before = b"\xe9\0\0\0\0\x06\xe9\xf5\xff\xff\xff";
        assert_eq!(polished(before), before);
    }
}
