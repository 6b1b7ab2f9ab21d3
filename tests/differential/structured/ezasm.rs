//! EzASM. Some variables are in memory, and cells may be closer together than a word.

use super::ezasm_idioms::Idiom;
use super::machine::{Cell, Facts, Machine, Test, VARIABLES, Value, Var, shuffled_homes};
use crate::sample::Sample;
use crate::writer::{Writer, emit};

struct Ezasm {
    homes: [i64; VARIABLES],
    /// How many of the variables are registers.
    registers: i64,
    cells: i64,
    word: i64,
    /// The bytes from one cell to the next.
    stride: i64,
}

pub fn start(w: &mut Writer) -> Box<dyn Machine> {
    emit!(
        w,
        "{}",
        w.pick(&["alloc $s0 4000", "alloc $s0 4000", "malloc $s0 4000", "sub $sp $sp 4000 | move $s0 $sp"])
    );
    let (word, cells, registers) = (w.pick(&[4, 8]), w.pick(&[9, 64, 130, 400]), w.pick(&[9, 9, 6, 2]));
    Box::new(Ezasm {
        homes: shuffled_homes(w),
        registers,
        cells,
        word,
        stride: w.pick(&[word, word, word, word, 1, 3]),
    })
}

impl Ezasm {
    fn get(&self, value: impl Into<Value>) -> String {
        match value.into() {
            Value::Number(number) => number.to_string(),
            Value::Var(var) if self.homes[var.0] < self.registers => format!("$t{}", self.homes[var.0]),
            Value::Var(var) => format!("{}($s0)", (self.cells + self.homes[var.0]) * self.word),
        }
    }

    fn address(&self, w: &mut Writer, cell: Cell) -> String {
        if let Value::Number(index) = cell.index {
            return format!("{}($s0)", (index + cell.offset) * self.stride);
        }
        let near = if cell.offset.abs() < 999 { cell.offset } else { 0 };
        emit!(
            w,
            "add $s1 {} {} | mul $s1 $s1 {} | add $s1 $s1 $s0",
            self.get(cell.index),
            cell.offset - near,
            self.stride
        );
        format!("{}($s1)", near * self.stride)
    }
}

impl Machine for Ezasm {
    fn facts(&self) -> Facts {
        let operators = "add sub mul div mod and or xor sll srl sra seq sne slt sle sgt sge";
        Facts {
            bits: 8 * self.word as u32,
            cells: self.cells,
            operators,
            is_exact: false,
            most_lines: usize::MAX,
        }
    }

    fn compute(&mut self, w: &mut Writer, operator: &str, result: Var, left: Value, right: Value) {
        emit!(w, "{operator} {} {} {}", self.get(result), self.get(left), self.get(right));
    }

    fn load(&mut self, w: &mut Writer, result: Var, cell: Cell) {
        emit!(w, "load {} {}", self.get(result), self.address(w, cell));
    }

    fn store(&mut self, w: &mut Writer, value: Value, cell: Cell) {
        emit!(w, "store {} {}", self.get(value), self.address(w, cell));
    }

    fn branch(&mut self, w: &mut Writer, test: Test, target: &str) {
        emit!(w, "b{} {} {} {target}", test.relation.name(), self.get(test.left), self.get(test.right));
    }

    fn branch_on_two(&mut self, w: &mut Writer, tests: [Test; 2], needs_both: bool, target: &str) {
        for (test, truth) in tests.into_iter().zip(["$s1", "$s2"]) {
            // Now and then a side is a number and no truth, so that `and` is not a conjunction.
            let operator = if w.one_in(6) { "add".to_owned() } else { format!("s{}", test.relation.name()) };
            emit!(w, "{operator} {truth} {} {}", self.get(test.left), self.get(test.right));
        }
        emit!(w, "{} $s1 $s1 $s2 | bne $s1 0 {target}", if needs_both { "and" } else { "or" });
    }

    fn jump(&mut self, w: &mut Writer, target: &str) {
        emit!(w, "j {target}");
    }

    fn read(&mut self, w: &mut Writer, result: Var) {
        emit!(w, "readi {}", self.get(result));
    }

    fn write(&mut self, w: &mut Writer, value: Value) {
        emit!(w, "printi {} | printc 32", self.get(value));
    }

    fn special(&mut self, w: &mut Writer, result: Var, left: Value, right: Value) {
        let (x, y, z, table) = (self.get(left), self.get(right), self.get(result), w.label());
        let float = w.pick(&[&*y, "0.0", "-0.0", "1.5", "-1", "16777217.0"]);
        match w.rng.u8(..8) {
            0 => emit!(w, "{} {z} {x} {float} | printf {z}", w.word("addf subf mulf")),
            1 => emit!(w, "itof $s1 {x} | {} $s1 $s1 -2.5 | ftoi {z} $s1", w.word("divf modf mulf")),
            2 => emit!(w, "mulf $s1 0.0 {x} | divf {z} $s1 $s1 | decf {z}"),
            3 => emit!(w, "mul $s1 {x} {y} | move {z} $hi"),
            4 => emit!(w, "prints $s0 3"),
            5 => emit!(w, "push {x} | push {y} | move {z} {}($sp) | pop $s1 | pop $s1", self.word / 2),
            6 => emit!(w, "not {z} {x}"),
            _ => emit!(
                w,
                "and $s1 {x} 3 | add $s1 $s1 {table} | j $s1 | {table}: | inc {z} | mul {z} {z} 3 | not {z} {z}"
            ),
        }
    }

    fn idiom(&mut self, w: &mut Writer, result: Var, left: Value, right: Value) {
        Idiom { x: self.get(left), y: self.get(right), z: self.get(result), word: self.word }.write(w);
    }

    fn call(&mut self, w: &mut Writer, routine: &str) {
        if w.one_in(10) { emit!(w, "move $s1 {routine} | call $s1") } else { emit!(w, "call {routine}") }
    }

    fn leave(&mut self, w: &mut Writer, late: i64) {
        if late != 0 {
            emit!(w, "add $ra $ra {late}");
        }
        emit!(w, "return");
    }

    fn push(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "push {}", self.get(var));
    }

    fn pop(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "pop {}", self.get(var));
    }

    fn finish(&mut self, w: &mut Writer) -> Sample {
        emit!(w, "exit");
        let sample = Sample::new("ezasm", w.text());
        Sample { options: sample.options.word_size(self.word as u8), ..sample }
    }
}
