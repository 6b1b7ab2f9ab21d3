//! Decides which words become native code, and which of those the program is likely to rewrite.
//!
//! A store to a compiled word that was not expected to change starts a replay, so data should be left out.
//! Reaching a word that was not compiled starts a replay too, so all code should be in. A mistake either way
//! costs only speed.

use gfsc_runtime::minimips::{CALL_REGISTER, Instruction, Operand, Operation};

use super::{Image, well_formed};
use crate::lang::mips::registers::Uses;

/// Both are by address.
pub struct Reach {
    /// The instructions that are to be compiled.
    pub code: Vec<Option<Instruction>>,
    /// The words that control reaches and that a store names. One may start as no instruction at all.
    pub is_rewritten: Vec<bool>,
}

impl Reach {
    pub fn of(image: &Image) -> Self {
        let count = image.words.len();
        let meant = meant_as_code(image);
        let is_stored = stored_words(image, &meant);
        let mut reach = Self { code: vec![None; count], is_rewritten: vec![false; count] };
        follow(image, &is_stored, &mut reach, vec![0]);
        let is_computed = |instruction: &Instruction| {
            matches!(instruction, Instruction::Jump { target: Operand::Register(_), .. })
        };
        if reach.code.iter().flatten().any(is_computed) {
            follow(image, &is_stored, &mut reach, meant);
        }
        reach
    }
}

/// The addresses of the words that are not meant as code, and that control does not reach.
pub fn data(image: &Image) -> Vec<usize> {
    let (reach, meant) = (Reach::of(image), meant_as_code(image));
    let is_reached = |address: usize| reach.code[address].is_some() || reach.is_rewritten[address];
    (0..image.words.len())
        .filter(|&address| !is_reached(address) && meant.binary_search(&address).is_err())
        .collect()
}

/// Whether some store names each word, by its offset and the latest constant that the lines above put in its base.
fn stored_words(image: &Image, instructions: &[usize]) -> Vec<bool> {
    let mut is_stored = vec![false; image.words.len()];
    let mut constants = [None; 32];
    for instruction in instructions.iter().filter_map(|&address| Instruction::decode(image.words[address])) {
        constants[0] = Some(0);
        match instruction {
            Instruction::Compute {
                operation: Operation::Add | Operation::Or,
                result,
                left: 0,
                right: Operand::Immediate(value),
            } => constants[result] = Some(value),
            Instruction::Store { base, offset, .. } if let Some(start) = constants[base] => {
                if let Some(is_stored) = is_stored.get_mut((start + offset) as usize) {
                    *is_stored = true;
                }
            }
            _ => constants[uses(instruction).written] = None,
        }
    }
    is_stored
}

/// Adds what can be reached from `pending` without a register jump, supposing that calls return.
fn follow(image: &Image, is_stored: &[bool], reach: &mut Reach, mut pending: Vec<usize>) {
    while let Some(address) = pending.pop() {
        if address >= image.words.len() || reach.code[address].is_some() || reach.is_rewritten[address] {
            continue;
        }
        if is_stored[address] {
            reach.is_rewritten[address] = true;
            pending.push(address + 1);
        }
        reach.code[address] = Instruction::decode(image.words[address]);
        let Some(instruction) = reach.code[address] else { continue };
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

pub fn uses(instruction: Instruction) -> Uses {
    const NONE: Operand = Operand::Immediate(0);
    match instruction {
        Instruction::Compute { result, left, right, .. } => Uses::of([left, 0], right, result),
        Instruction::Load { result, base, .. } => Uses::of([base, 0], NONE, result),
        Instruction::Store { value, base, .. } => Uses::of([value, base], NONE, 0),
        Instruction::Jump { link, target } => Uses::of_jump(target, link),
        Instruction::Branch { tested, .. } => Uses::of([tested, 0], NONE, 0),
        Instruction::SystemCall(_) => Uses::of([CALL_REGISTER, 0], NONE, CALL_REGISTER),
        Instruction::Stop => Uses::default(),
    }
}
