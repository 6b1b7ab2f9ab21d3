//! Fake assembly. It has no computed jumps, so a return compares a number from a stack with each caller's.

use super::machine::{Cell, Facts, Machine, Test, VARIABLES, Value, Var, shuffled_homes};
use crate::sample::Sample;
use crate::writer::{Writer, emit};

struct Fake {
    homes: [i64; VARIABLES],
    cells: i64,
    /// The slot at which the array starts.
    array: i64,
    return_sites: Vec<String>,
}

/// Slot 0 is the stack pointer, and slot 1 holds an address.
pub fn start(w: &mut Writer) -> Box<dyn Machine> {
    emit!(w, "$0 = 500");
    let cells = w.pick(&[9, 64, 130, 400]);
    Box::new(Fake {
        homes: shuffled_homes(w),
        cells,
        array: w.pick(&[12, 1024 - cells]),
        return_sites: Vec::new(),
    })
}

impl Fake {
    fn get(&self, value: impl Into<Value>) -> String {
        match value.into() {
            Value::Number(number) => number.to_string(),
            Value::Var(var) => format!("${}", self.homes[var.0] + 3),
        }
    }

    fn address(&self, w: &mut Writer, cell: Cell) {
        emit!(w, "$1 = {} + {}", self.get(cell.index), cell.offset + self.array);
    }

    fn condition(&self, test: Test) -> String {
        let symbol = ["==", "!=", "<", ">=", ">", "<="][test.relation as usize];
        format!("{} {symbol} {}", self.get(test.left), self.get(test.right))
    }
}

impl Machine for Fake {
    fn facts(&self) -> Facts {
        Facts {
            bits: 64,
            cells: self.cells,
            operators: "add sub mul div",
            is_exact: false,
            most_lines: usize::MAX,
        }
    }

    fn compute(&mut self, w: &mut Writer, operator: &str, result: Var, left: Value, right: Value) {
        let symbol = match operator {
            "add" => '+',
            "sub" => '-',
            "mul" => '*',
            _ => '/',
        };
        emit!(w, "{} = {} {symbol} {}", self.get(result), self.get(left), self.get(right));
    }

    fn load(&mut self, w: &mut Writer, result: Var, cell: Cell) {
        self.address(w, cell);
        emit!(w, "{} = &1", self.get(result));
    }

    fn store(&mut self, w: &mut Writer, value: Value, cell: Cell) {
        self.address(w, cell);
        emit!(w, "&1 = {}", self.get(value));
    }

    fn branch(&mut self, w: &mut Writer, test: Test, target: &str) {
        emit!(w, "to {target} if {}", self.condition(test));
    }

    fn branch_on_two(&mut self, w: &mut Writer, tests: [Test; 2], needs_both: bool, target: &str) {
        let [first, second] = tests.map(|test| self.condition(test));
        emit!(w, "to {target} if {first} {} {second}", if needs_both { "&&" } else { "||" });
    }

    fn jump(&mut self, w: &mut Writer, target: &str) {
        emit!(w, "to {target}");
    }

    fn read(&mut self, w: &mut Writer, result: Var) {
        emit!(w, "read {}", self.get(result));
    }

    fn write(&mut self, w: &mut Writer, value: Value) {
        emit!(w, "write {}", self.get(value));
    }

    fn call(&mut self, w: &mut Writer, routine: &str) {
        let site = w.label();
        emit!(w, "&0 = {} | $0 = $0 + 1 | to {routine} | {site}:", self.return_sites.len());
        self.return_sites.push(site);
    }

    fn leave(&mut self, w: &mut Writer, _: i64) {
        emit!(w, "to back");
    }

    fn push(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "&0 = {} | $0 = $0 + 1", self.get(var));
    }

    fn pop(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "$0 = $0 - 1 | {} = &0", self.get(var));
    }

    fn finish(&mut self, w: &mut Writer) -> Sample {
        emit!(w, "to end | back: | $0 = $0 - 1");
        for (number, site) in self.return_sites.iter().enumerate() {
            emit!(w, "to {site} if &0 == {number}");
        }
        emit!(w, "end:");
        Sample::new("fake", w.text())
    }
}
