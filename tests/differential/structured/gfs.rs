//! GFSsembly. Two variables are registers. The others and a stack are cells, which a slip may run into.

use super::machine::{Cell, Facts, Machine, Relation, Test, VARIABLES, Value, Var, shuffled_homes};
use crate::sample::Sample;
use crate::writer::{Writer, emit};

/// The cells that are not the array's: the stack pointer, then the variables, then the stack.
const OTHER_CELLS: i64 = 40;

struct Gfs {
    homes: [i64; VARIABLES],
    cells: i64,
    /// Where the array starts, and where the other cells do.
    array: i64,
    others: i64,
}

pub fn start(w: &mut Writer) -> Box<dyn Machine> {
    let cells = w.pick(&[9, 64, 130, 400]);
    let (array, others) = w.pick(&[(0, cells), (OTHER_CELLS, 0)]);
    let mut values: Vec<String> = (0..cells + OTHER_CELLS).map(|_| w.rng.i64(-3..40).to_string()).collect();
    values[others as usize] = (others + 10).to_string();
    emit!(w, "mem {}", values.join(" "));
    Box::new(Gfs { homes: shuffled_homes(w), cells, array, others })
}

impl Gfs {
    fn get(&self, w: &mut Writer, value: Value, scratch: &str) -> String {
        match value {
            Value::Number(number) => number.to_string(),
            Value::Var(var) if self.homes[var.0] < 2 => format!("r{}", self.homes[var.0]),
            Value::Var(var) => {
                emit!(w, "load {scratch} {}", self.others + self.homes[var.0]);
                scratch.to_owned()
            }
        }
    }

    /// From `r2`.
    fn put(&self, w: &mut Writer, var: Var) {
        match self.homes[var.0] {
            register @ ..2 => emit!(w, "set r{register} r2"),
            home => emit!(w, "store r2 {}", self.others + home),
        }
    }

    /// Into `r3`.
    fn address(&self, w: &mut Writer, cell: Cell) {
        emit!(w, "set r3 {} | add r3 {}", self.get(w, cell.index, "r3"), cell.offset + self.array);
    }

    /// Leaves 1 or 0 in `register`. `r3` is lost, unless the right side is a number or a register.
    fn truth(&self, w: &mut Writer, test: Test, register: &str) {
        let is_direct = matches!(test.relation, Relation::Eq | Relation::Lt | Relation::Gt);
        let name = if is_direct { test.relation } else { test.relation.negated() }.name();
        emit!(w, "set {register} {}", self.get(w, test.left, register));
        emit!(w, "{name} {register} {}", self.get(w, test.right, "r3"));
        if !is_direct {
            emit!(w, "not {register}");
        }
    }

    fn push_word(&self, w: &mut Writer, word: &str) {
        emit!(w, "load r3 {0} | store {word} r3 | add r3 1 | store r3 {0}", self.others);
    }

    /// Into `r2`.
    fn pop_word(&self, w: &mut Writer) {
        emit!(w, "load r3 {0} | sub r3 1 | store r3 {0} | load r2 r3", self.others);
    }
}

impl Machine for Gfs {
    fn facts(&self) -> Facts {
        let operators = "add sub mul div mod eq lt gt and or";
        Facts { bits: 64, cells: self.cells, operators, is_exact: true, most_lines: usize::MAX }
    }

    fn compute(&mut self, w: &mut Writer, operator: &str, result: Var, left: Value, right: Value) {
        emit!(w, "set r2 {}", self.get(w, left, "r2"));
        emit!(w, "{operator} r2 {}", self.get(w, right, "r3"));
        self.put(w, result);
    }

    fn load(&mut self, w: &mut Writer, result: Var, cell: Cell) {
        self.address(w, cell);
        emit!(w, "load r2 r3");
        self.put(w, result);
    }

    fn store(&mut self, w: &mut Writer, value: Value, cell: Cell) {
        self.address(w, cell);
        emit!(w, "store {} r3", self.get(w, value, "r2"));
    }

    fn branch(&mut self, w: &mut Writer, test: Test, target: &str) {
        if matches!(test.relation, Relation::Eq | Relation::Ne) {
            let (left, right) = (self.get(w, test.left, "r2"), self.get(w, test.right, "r3"));
            return emit!(w, "j{} {target} {left} {right}", test.relation.name());
        }
        self.truth(w, test, "r2");
        emit!(w, "jeq {target} r2 1");
    }

    fn branch_on_two(&mut self, w: &mut Writer, [first, second]: [Test; 2], needs_both: bool, target: &str) {
        self.truth(w, first, "r2");
        // There is no third scratch register.
        let right = if matches!(second.right, Value::Var(var) if self.homes[var.0] >= 2) {
            3.into()
        } else {
            second.right
        };
        self.truth(w, Test { right, ..second }, "r3");
        emit!(w, "{} r2 r3 | jne {target} r2 0", if needs_both { "and" } else { "or" });
    }

    fn jump(&mut self, w: &mut Writer, target: &str) {
        emit!(w, "jmp {target}");
    }

    fn write(&mut self, w: &mut Writer, value: Value) {
        emit!(w, "log {} | print {}", self.get(w, value, "r2"), w.word("32 32 10 233"));
    }

    /// A table of jumps.
    fn special(&mut self, w: &mut Writer, result: Var, left: Value, _: Value) {
        emit!(w, "set r2 {} | mod r2 3 | add r2 3 | jmp r2", self.get(w, left, "r2"));
        emit!(w, "add r2 1 | mul r2 3 | sub r2 7 | not r2");
        self.put(w, result);
    }

    /// A jump that nothing predicts, after which a loop may re-enter the fast copy.
    fn idiom(&mut self, w: &mut Writer, result: Var, left: Value, _: Value) {
        if w.one_in(3) {
            let top = w.label();
            w.has_taken_a_risk = true;
            emit!(w, "set r2 1 | set r3 0 | {top}: | mul r2 75 | mod r2 65537 | add r3 1 | jne {top} r3 12");
            emit!(w, "sub r2 {} | jmp r2 | add r2 1", (0..12).fold(1, |power, _| power * 75 % 65537) - 2);
            emit!(w, "add r2 {}", self.get(w, left, "r3"));
            self.put(w, result);
        }
    }

    fn call(&mut self, w: &mut Writer, routine: &str) {
        let back = w.label();
        self.push_word(w, &format!("^{back}"));
        emit!(w, "jmp {routine} | {back}:");
    }

    fn leave(&mut self, w: &mut Writer, late: i64) {
        let here = w.label();
        self.pop_word(w);
        // A late return is hidden behind a product, or it would be taken for the convention.
        if late != 0 {
            emit!(w, "add r2 {late} | mul r2 1");
        }
        emit!(w, "sub r2 ^{here} | {here}: | jmp r2");
    }

    fn push(&mut self, w: &mut Writer, var: Var) {
        let word = self.get(w, var.into(), "r2");
        self.push_word(w, &word);
    }

    fn pop(&mut self, w: &mut Writer, var: Var) {
        self.pop_word(w);
        self.put(w, var);
    }

    fn finish(&mut self, w: &mut Writer) -> Sample {
        emit!(w, "halt");
        w.has_taken_a_risk |= has_a_false_call(&w.lines);
        Sample::new(w.word("gfs gfs gfs gfs-v2"), w.text())
    }
}

/// Whether a number happens to be the position after a jump that follows it. That is all that marks a call.
fn has_a_false_call(lines: &[String]) -> bool {
    let mut numbers = Vec::new();
    for (next, line) in (1..).zip(lines.iter().filter(|line| !line.ends_with(':'))) {
        numbers.extend(line.split(' ').filter_map(|word| word.parse::<i64>().ok()).take(2));
        if line.starts_with('j') && std::mem::take(&mut numbers).contains(&next) {
            return true;
        }
    }
    false
}
