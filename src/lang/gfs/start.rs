//! Gives a program its starting state.
//!
//! Starter files begin with their own data, which would undo it. So the [lines that hold it](data_lines) take the given
//! values too. No instruction is added or removed, so jumps and steps stay as written.

use gfsc_runtime::gfs::{MAX_BITS, Opcode};

use super::{Code, Instruction, Operand, REGISTERS, landing};
use crate::base::source::Span;
use crate::lang::common::start::{DataLine, Start};
use crate::machine::Location;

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
    let data_lines = data_lines(&code);
    let line_of =
        |register| data_lines.iter().find(|line| line.register == register).map(|line| line.position);
    let new = |opcode, operands| Instruction { opcode, operands, span: Span::default() };
    for given in start.values() {
        let Location::Register(number) = given.location else { continue };
        let operands = vec![Operand::Register(number), Operand::Literal(given.value.clone())];
        if let Some(position) = line_of(Some(number)) {
            code.instructions[position].operands.clone_from(&operands);
        }
        code.prelude.retain(|earlier| earlier.operands[0] != operands[0]);
        code.prelude.push(new(Opcode::Set, operands));
    }
    if start.0.iter().any(|preset| matches!(preset.first, Location::Cell(_))) {
        if let Some(position) = line_of(None) {
            lay_over(&mut code.instructions[position].operands, start);
        }
        let mut cells = Vec::new();
        lay_over(&mut cells, start);
        code.prelude.push(new(Opcode::Mem, cells));
    }
    Ok(code)
}

/// A `set` of a literal, or a `mem`, is data only if nothing before it has touched what it sets. Once a register has been
/// read, a `set` of it is part of the student's own algorithm.
pub fn data_lines(code: &Code) -> Vec<DataLine> {
    let mut lines = Vec::new();
    let mut is_register_touched = [false; REGISTERS.len()];
    let mut is_memory_touched = false;
    for (position, Instruction { opcode, operands, .. }) in straight_run(code).iter().enumerate() {
        let line = |register, operands: &[Operand]| {
            let literal = |operand: &Operand| {
                if let Operand::Literal(value) = operand { Some(value.clone()) } else { None }
            };
            DataLine { position, register, values: operands.iter().map_while(literal).collect() }
        };
        is_memory_touched |= operands.contains(&Operand::Length);
        match (opcode, &operands[..]) {
            (Opcode::Set, &[Operand::Register(number), Operand::Literal(_)])
                if !is_register_touched[number] =>
            {
                lines.push(line(Some(number), &operands[1..]));
            }
            (Opcode::Mem, _) if !is_memory_touched => lines.push(line(None, operands)),
            _ => {}
        }
        is_memory_touched |= matches!(opcode, Opcode::Mem | Opcode::Load | Opcode::Store);
        for operand in operands {
            if let Operand::Register(number) = *operand {
                is_register_touched[number] = true;
            }
        }
    }
    lines
}

/// The instructions before the first jump or jump target, each of which runs once. A computed jump has no known target.
fn straight_run(code: &Code) -> &[Instruction] {
    let count = code.instructions.len();
    let mut end = count;
    for (position, instruction) in code.instructions.iter().enumerate() {
        if instruction.is_jump() {
            let target = landing(position, instruction.operands[0].small(), count);
            end = end.min(position).min(target.unwrap_or(count));
        }
    }
    &code.instructions[..end]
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
