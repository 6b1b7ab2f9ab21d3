//! Where lowered mini-MIPS keeps its registers.

use gfsc_runtime::minimips::{CALL_REGISTER, Instruction, Operand as Source};

use super::{REGISTERS, Style};
use crate::ir::{Builder, Expr, Operand, Region, Var};

pub struct Registers {
    /// Where the runtime finds them. One that has no variable is always here.
    region: Region,
    variables: [Option<Var>; 32],
    is_read: [bool; 32],
    /// Whether some `jmp` puts a return address in each.
    is_link: [bool; 32],
}

impl Registers {
    /// A replay may have the runtime run many of its words, so it has no variables to copy to and fro.
    pub fn new(b: &mut Builder, code: &[Option<Instruction>], style: Style) -> Self {
        let (mut is_read, mut is_written, mut is_link) = ([false; 32], [false; 32], [false; 32]);
        for &instruction in code.iter().flatten() {
            let (read, written) = uses(instruction);
            read.into_iter().for_each(|number| is_read[number] = number != 0);
            is_written[written] = true;
            is_link[written] |= matches!(instruction, Instruction::Jump { .. });
        }
        let variables = std::array::from_fn(|number| {
            let is_wanted = match style {
                Style::Complete => true,
                Style::Replay => false,
                Style::Hopeful | Style::Routines => is_read[number] || is_written[number],
            };
            is_wanted.then(|| b.state(REGISTERS[number], 0))
        });
        Self { region: b.array("registers", REGISTERS.len()), variables, is_read, is_link }
    }

    pub fn is_read(&self, number: usize) -> bool {
        self.is_read[number]
    }

    pub fn is_link(&self, number: usize) -> bool {
        self.is_link[number]
    }

    pub fn get(&self, b: &mut Builder, number: usize) -> Operand {
        match (number, self.variables[number]) {
            (0, _) => 0.into(),
            (_, Some(var)) => var.into(),
            (_, None) => b.load(self.region, number as i64),
        }
    }

    pub fn set(&self, b: &mut Builder, number: usize, value: Operand) {
        match (number, self.variables[number]) {
            (0, _) => {}
            (_, Some(var)) => b.copy(var, value),
            (_, None) => b.store(self.region, number as i64, value),
        }
    }

    /// Has every register in the region for the code that `write` writes, which may change them.
    pub fn lend<T>(&self, b: &mut Builder, write: impl FnOnce(&mut Builder, Region) -> T) -> T {
        let variables = || (0..).zip(self.variables).skip(1).filter_map(|(number, var)| Some((number, var?)));
        variables().for_each(|(number, var)| b.store(self.region, Operand::Const(number), var));
        let result = write(b, self.region);
        variables()
            .for_each(|(number, var)| b.assign(var, Expr::Load(b.cell(self.region, Operand::Const(number)))));
        result
    }
}

/// The registers that an instruction reads, and the one that it writes. 0 stands for none.
pub fn uses(instruction: Instruction) -> ([usize; 2], usize) {
    let number = |source: Source| if let Source::Register(number) = source { number } else { 0 };
    match instruction {
        Instruction::Compute { result, left, right, .. } => ([left, number(right)], result),
        Instruction::Load { result, base, .. } => ([base, 0], result),
        Instruction::Store { value, base, .. } => ([value, base], 0),
        Instruction::Jump { link, target } => ([number(target), 0], link),
        Instruction::Branch { tested, .. } => ([tested, 0], 0),
        Instruction::SystemCall(_) => ([CALL_REGISTER, 0], CALL_REGISTER),
        Instruction::Stop => ([0, 0], 0),
    }
}
