//! Guesses which jumps are calls. GFSsembly has no call instruction, only a habit:
//!
//! ```text
//! set r2 9      -- or `store 9 r3`: a number that says where to come back to
//! jmp 20        -- the call
//! ...
//! sub r2 31     -- the routine turns that number into an offset
//! jmp r2
//! ```

use gfsc_runtime::gfs::Opcode;
use rustc_hash::FxHashSet;

use super::{Instruction, Operand};

/// How many instructions before a jump are looked at.
const WINDOW: usize = 16;

/// For each instruction, whether some register jump seems meant to come back just after it.
pub fn calls(code: &[Instruction]) -> Vec<bool> {
    let register_jumps = (0..code.len()).filter(|&position| code[position].is_jump());
    let biases: FxHashSet<i64> = register_jumps.filter_map(|position| bias(code, position)).collect();
    let is_call = |position: usize| {
        let mut numbers = before(code, position).filter_map(|earlier| match earlier.opcode {
            Opcode::Set => earlier.operands[1].small(),
            Opcode::Store => earlier.operands[0].small(),
            _ => None,
        });
        code[position].is_jump()
            && numbers.any(|number| biases.contains(&(position as i64 + 1).wrapping_sub(number)))
    };
    (0..code.len()).map(is_call).collect()
}

/// The instructions since the jump before `position`, latest first.
fn before(code: &[Instruction], position: usize) -> impl Iterator<Item = &Instruction> {
    code[..position].iter().rev().take(WINDOW).take_while(|earlier| !earlier.is_jump())
}

/// What the register jump at `position` adds to the number that it was given, to get its target.
fn bias(code: &[Instruction], position: usize) -> Option<i64> {
    let register @ Operand::Register(_) = &code[position].operands[0] else { return None };
    let writes = before(code, position)
        .filter(|earlier| earlier.opcode != Opcode::Store && earlier.operands.first() == Some(register));
    let adjustments = writes.map_while(|earlier| match earlier.opcode {
        Opcode::Add => earlier.operands[1].small(),
        Opcode::Sub => earlier.operands[1].small().map(i64::wrapping_neg),
        _ => None,
    });
    Some(adjustments.fold(position as i64, i64::wrapping_add))
}
