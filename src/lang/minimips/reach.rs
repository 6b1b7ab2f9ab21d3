//! Decides which words become native code.
//!
//! A store to one of them ends native execution, so data has to stay out; and so does reaching any other
//! word, so code has to be in. Either mistake costs only speed.

use gfsc_runtime::minimips::{Instruction, Operand};

use super::{Image, well_formed};

/// The instruction at each address that is to be compiled.
pub fn code(image: &Image) -> Vec<Option<Instruction>> {
    let mut code = vec![None; image.words.len()];
    follow(image, &mut code, vec![0]);
    if code
        .iter()
        .flatten()
        .any(|instruction| matches!(instruction, Instruction::Jump { target: Operand::Register(_), .. }))
    {
        follow(image, &mut code, meant_as_code(image));
    }
    code
}

/// Adds what can be reached from `pending` without a register jump, supposing that calls return.
fn follow(image: &Image, code: &mut [Option<Instruction>], mut pending: Vec<usize>) {
    while let Some(address) = pending.pop() {
        let Some(instruction) = image.words.get(address).copied().and_then(Instruction::decode) else {
            continue;
        };
        if code[address].replace(instruction).is_some() {
            continue;
        }
        if let Instruction::Jump { target: Operand::Immediate(target), .. }
        | Instruction::Branch { target, .. } = instruction
        {
            pending.push(target as usize);
        }
        let ends = matches!(
            instruction,
            Instruction::Stop
                | Instruction::Jump { link: 0, .. }
                | Instruction::Branch { if_zero: true, tested: 0, .. }
        );
        if !ends {
            pending.push(address + 1);
        }
    }
}

/// Source says which lines are instructions. In a binary, they are the well-formed words that nothing
/// loads or stores by address.
fn meant_as_code(image: &Image) -> Vec<usize> {
    let mut is_code: Vec<bool> = image.origins.iter().map(|origin| !origin.is_data).collect();
    if is_code.is_empty() {
        is_code = image.words.iter().map(|&word| well_formed(word).is_some()).collect();
        for instruction in image.words.iter().filter_map(|&word| well_formed(word)) {
            if let Instruction::Load { base: 0, offset, .. } | Instruction::Store { base: 0, offset, .. } =
                instruction
                && let Some(is_code) = is_code.get_mut(offset as usize)
            {
                *is_code = false;
            }
        }
    }
    (0..is_code.len()).filter(|&address| is_code[address]).collect()
}
