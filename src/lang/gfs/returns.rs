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
///
/// `None` if it was given none but works one out, as the jump into a table does.
fn bias(code: &[Instruction], position: usize) -> Option<i64> {
    let register @ Operand::Register(_) = &code[position].operands[0] else { return None };
    let mut bias = position as i64;
    for earlier in before(code, position).filter(|earlier| earlier.operands.first() == Some(register)) {
        match (earlier.opcode, earlier.operands.get(1).and_then(Operand::small)) {
            (Opcode::Add, Some(added)) => bias = bias.wrapping_add(added),
            (Opcode::Sub, Some(taken)) => bias = bias.wrapping_sub(taken),
            (Opcode::Store | Opcode::Log | Opcode::Print | Opcode::Mem, _) => {}
            (Opcode::Mul | Opcode::Div | Opcode::Mod, _) => return None,
            _ => break,
        }
    }
    Some(bias)
}

/// The 2 and the table's own offset add up to the position after `jmp 2`, as a call's number would.
#[cfg(test)]
#[test]
fn a_jump_into_a_table_is_no_return() {
    let source = "jmp 9\nmod r1 1\nadd r1 1\njmp r1\nset r0 2\njmp 2\nhalt\nsub r2 8\njmp r2\nset r2 11\njmp -9\nlog r0";
    let lowered =
        crate::tools::run::testing::loaded("a.gfs", source).program.lower(None, super::Style::Speculative);
    assert_eq!(Vec::from_iter(lowered.hints.calls.iter().map(|call| call.returns_to)), [11]);
}
