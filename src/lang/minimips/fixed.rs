//! The words that speculative code takes to stay as they were loaded.
//!
//! Code may run a word without looking at it only if [`FixedWords::instruction`] gives it, and every store passes
//! [`FixedWords::guard_store`]. Both read one list, so any list is sound.

use gfsc_runtime::minimips::Instruction;

use super::Image;
use super::reach::Reach;
use crate::ir::Comparison::{Eq, Ge, Lt};
use crate::ir::{Builder, Operand, Region};

pub struct FixedWords {
    /// By address, up to the last fixed word.
    instructions: Vec<Option<Instruction>>,
    /// Has a 1 for each of those. `None` if they have no gap.
    table: Option<Region>,
}

impl FixedWords {
    pub fn new(b: &mut Builder, image: &Image, reach: &Reach) -> Self {
        let mut instructions = Vec::new();
        for (address, &word) in image.words.iter().enumerate() {
            let is_fixed = reach.code[address].is_some() && !reach.is_rewritten[address];
            instructions.push(Instruction::decode(word).filter(|_| is_fixed));
        }
        while instructions.pop_if(|last| last.is_none()).is_some() {}
        let flags: Vec<i64> = instructions.iter().map(|instruction| instruction.is_some().into()).collect();
        Self { instructions, table: flags.contains(&0).then(|| b.table(&flags)) }
    }

    pub fn instruction(&self, address: usize) -> Option<Instruction> {
        self.instructions.get(address).copied().flatten()
    }

    /// Asks for a replay if the word at `index`, which is in memory, is a fixed one.
    pub fn guard_store(&self, b: &mut Builder, index: Operand) {
        let end = self.instructions.len() as i64;
        match (index, self.table) {
            (Operand::Const(address), _) if self.instruction(address as usize).is_none() => {}
            (_, Some(table)) => b.when(Lt.of(index, end), |b| {
                let is_fixed = b.load(table, index);
                b.guard(Eq.of(is_fixed, 0));
            }),
            (_, None) => b.guard(Ge.of(index, end)),
        }
    }
}
