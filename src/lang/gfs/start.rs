//! Gives a program its starting state.
//!
//! Starter files begin with their own data, which would undo it. So the opening `set` and `mem` take the given values
//! too. No instruction is added or removed, so jumps and steps stay as written.

use gfsc_runtime::gfs::{MAX_BITS, Opcode};

use super::{Code, Instruction, Operand};
use crate::base::source::Span;
use crate::lang::common::start::Start;
use crate::machine::shadow::Location;

const MOST_CELLS: i64 = 1_000_000;
/// Well below the limit on all of a program's integers.
const MOST_BITS: u64 = 128 << 20;

pub fn started(code: &Code, start: &Start) -> Result<Code, String> {
    let mut bits = 0;
    for given in start.values() {
        bits += given.value.exact().bits();
        if bits > MOST_BITS {
            return Err("the starting values may take up to 16 MiB".to_owned());
        }
        if given.value.exact().bits() > MAX_BITS {
            return Err(format!("an integer may have up to {MAX_BITS} bits"));
        }
        if matches!(given.location, Location::Cell(MOST_CELLS..)) {
            return Err("memory may start with up to 1,000,000 cells".to_owned());
        }
    }
    let mut code = code.clone();
    let is_opening = |instruction: &&Instruction| matches!(instruction.opcode, Opcode::Set | Opcode::Mem);
    let opening = code.instructions.iter().take_while(is_opening).count();
    let opening = &mut code.instructions[..opening];
    let new = |opcode, operands| Instruction { opcode, operands, span: Span::default() };
    for given in start.values() {
        let Location::Register(number) = given.location else { continue };
        let operands = vec![Operand::Register(number), Operand::Literal(given.value.clone())];
        if let Some(own) =
            opening.iter_mut().find(|own| own.opcode == Opcode::Set && own.operands[0] == operands[0])
        {
            own.operands.clone_from(&operands);
        }
        code.prelude.retain(|earlier| earlier.operands[0] != operands[0]);
        code.prelude.push(new(Opcode::Set, operands));
    }
    if start.0.iter().any(|preset| matches!(preset.first, Location::Cell(_))) {
        if let Some(own) = opening.iter_mut().find(|own| own.opcode == Opcode::Mem) {
            lay_over(&mut own.operands, start);
        }
        let mut cells = Vec::new();
        lay_over(&mut cells, start);
        code.prelude.push(new(Opcode::Mem, cells));
    }
    Ok(code)
}

/// `memory` replaces all of the cells. `memory[8]` changes some, and makes more if it has to.
fn lay_over(cells: &mut Vec<Operand>, start: &Start) {
    for preset in &start.0 {
        if preset.is_whole_memory {
            cells.clear();
        }
        for given in &preset.values {
            if let Location::Cell(address) = given.location {
                cells.resize(cells.len().max(address as usize + 1), Operand::Literal(0.into()));
                cells[address as usize] = Operand::Literal(given.value.clone());
            }
        }
    }
}
