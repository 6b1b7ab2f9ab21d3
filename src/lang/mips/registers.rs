//! Where lowered mini-MIPS keeps its registers.

use gfsc_runtime::minimips::Operand as Source;

use super::REGISTERS;
use crate::ir::{Builder, Expr, Operand, Region, Var};
use crate::lang::Style;
use crate::lang::common::start::Start;

/// The registers of one instruction. 0 stands for none.
#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub read: [usize; 3],
    pub written: usize,
    /// Whether what it writes is a return address.
    pub is_link: bool,
}

impl Uses {
    pub fn of(read: [usize; 2], operand: Source, written: usize) -> Self {
        let third = if let Source::Register(number) = operand { number } else { 0 };
        Self { read: [read[0], read[1], third], written, is_link: false }
    }

    pub fn of_jump(target: Source, link: usize) -> Self {
        Self { is_link: true, ..Self::of([0, 0], target, link) }
    }
}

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
    pub fn new(b: &mut Builder, code: impl Iterator<Item = Uses>, style: Style) -> Self {
        let (mut is_read, mut is_written, mut is_link) = ([false; 32], [false; 32], [false; 32]);
        for uses in code {
            for number in uses.read {
                is_read[number] = number != 0;
            }
            is_written[uses.written] = true;
            is_link[uses.written] |= uses.is_link;
        }
        let variables = std::array::from_fn(|number| {
            let is_wanted = match style {
                Style::Complete => true,
                Style::Replay => false,
                Style::Speculative | Style::NativeCalls => is_read[number] || is_written[number],
            };
            is_wanted.then(|| b.state(REGISTERS[number], 0))
        });
        Self { region: b.array("registers", REGISTERS.len()), variables, is_read, is_link }
    }

    pub fn start(&self, b: &mut Builder, start: &Start) {
        for (number, word) in start.registers() {
            self.set(b, number, word.into());
        }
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

    pub fn operand(&self, b: &mut Builder, source: Source) -> Operand {
        match source {
            Source::Register(number) => self.get(b, number),
            Source::Immediate(value) => i64::from(value).into(),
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
        for (number, var) in variables() {
            b.store(self.region, Operand::Const(number), var);
        }
        let result = write(b, self.region);
        for (number, var) in variables() {
            b.assign(var, Expr::Load(b.cell(self.region, Operand::Const(number))));
        }
        result
    }
}

/// The positions that write a register which none of `code` reads. A jump among them saves a return address for nobody.
pub fn unread_results(code: &[Uses]) -> Vec<usize> {
    let mut is_read = [false; 32];
    for number in code.iter().flat_map(|uses| uses.read) {
        is_read[number] = true;
    }
    // By custom that is a call's register, even if the routine never returns.
    is_read[31] = true;
    (0..code.len()).filter(|&position| !is_read[code[position].written]).collect()
}
