//! mini-MIPS. The array touches the code on one side or the other, so that a slip rewrites an instruction.
//!
//! The classic dialect is written as the current one, and turned round at the end.

use super::machine::{Cell, Facts, Machine, Relation, Test, VARIABLES, Value, Var, shuffled_homes};
use crate::sample::Sample;
use crate::writer::{Writer, emit};

struct Minimips {
    homes: [i64; VARIABLES],
    cells: i64,
    /// The address of the array.
    array: i64,
    is_classic: bool,
}

pub fn start(w: &mut Writer) -> Box<dyn Machine> {
    let cells = w.pick(&[9, 64, 130]);
    let array = w.pick(&[1, 1, 2048 - cells]);
    emit!(w, "jmp r0 start");
    for _ in 0..if array == 1 { cells } else { 0 } {
        emit!(w, "{}", w.rng.i64(-3..40));
    }
    emit!(w, "start: | add r30 r0 1850");
    Box::new(Minimips { homes: shuffled_homes(w), cells, array, is_classic: false })
}

pub fn start_classic(w: &mut Writer) -> Box<dyn Machine> {
    let cells = w.pick(&[9, 64, 130]);
    let array = w.pick(&[0, 1024 - cells]);
    emit!(w, "add r30 r0 500");
    Box::new(Minimips { homes: shuffled_homes(w), cells, array, is_classic: true })
}

/// The destination goes last, and the two dialects' registers for system calls change places.
fn in_classic(line: &str) -> String {
    let swapped = |word| match word {
        "r1" => "r20",
        "r20" => "r1",
        other => other,
    };
    let mut words: Vec<&str> = line.split(' ').map(swapped).collect();
    if words.len() > 2 && !words[0].starts_with("bra") {
        words[1..].rotate_left(1);
    }
    words.join(" ")
}

impl Minimips {
    fn home(&self, var: Var) -> String {
        format!("r{}", self.homes[var.0] + 1)
    }

    fn register(&self, w: &mut Writer, value: Value, scratch: &str) -> String {
        match value {
            Value::Var(var) => return self.home(var),
            Value::Number(number @ -32768..=32767) => emit!(w, "add {scratch} r0 {number}"),
            Value::Number(number) => {
                let low = number as i16;
                let high = ((number - i64::from(low)) >> 16) as i16;
                emit!(
                    w,
                    "add {scratch} r0 {high} | shl {scratch} {scratch} 16 | add {scratch} {scratch} {low}"
                );
            }
        }
        scratch.to_owned()
    }

    fn register_or_immediate(&self, w: &mut Writer, value: Value) -> String {
        match value {
            Value::Number(number @ -32768..=32767) => number.to_string(),
            _ => self.register(w, value, "r22"),
        }
    }

    fn address(&self, w: &mut Writer, cell: Cell) -> String {
        let index = self.register(w, cell.index, "r22");
        if cell.offset.abs() < 999 {
            return format!("{index} {}", cell.offset + self.array);
        }
        emit!(w, "add r22 {index} {}", self.register(w, cell.offset.into(), "r23"));
        format!("r22 {}", self.array)
    }

    /// Sets `truth` by the test or by its negation, and says whether it is by the test.
    fn compare(&self, w: &mut Writer, test: Test, truth: &str) -> bool {
        let is_direct = matches!(test.relation, Relation::Eq | Relation::Lt | Relation::Le);
        let name = if is_direct { test.relation } else { test.relation.negated() }.name();
        emit!(
            w,
            "s{name} {truth} {} {}",
            self.register(w, test.left, truth),
            self.register_or_immediate(w, test.right)
        );
        is_direct
    }
}

impl Machine for Minimips {
    fn facts(&self) -> Facts {
        let operators = "add sub mul div and or xor shl shr slt sle seq";
        Facts { bits: 32, cells: self.cells, operators, is_exact: false, most_lines: 1100 }
    }

    fn compute(&mut self, w: &mut Writer, operator: &str, result: Var, left: Value, right: Value) {
        emit!(
            w,
            "{operator} {} {} {}",
            self.home(result),
            self.register(w, left, "r21"),
            self.register_or_immediate(w, right)
        );
    }

    fn load(&mut self, w: &mut Writer, result: Var, cell: Cell) {
        emit!(w, "load {} {}", self.home(result), self.address(w, cell));
    }

    fn store(&mut self, w: &mut Writer, value: Value, cell: Cell) {
        emit!(w, "store {} {}", self.register(w, value, "r21"), self.address(w, cell));
    }

    fn branch(&mut self, w: &mut Writer, test: Test, target: &str) {
        emit!(w, "{} r21 {target}", if self.compare(w, test, "r21") { "branz" } else { "braz" });
    }

    fn branch_on_two(&mut self, w: &mut Writer, tests: [Test; 2], needs_both: bool, target: &str) {
        for (test, truth) in tests.into_iter().zip(["r21", "r24"]) {
            if !self.compare(w, test, truth) {
                emit!(w, "seq {truth} {truth} 0");
            }
        }
        emit!(w, "{} r21 r21 r24 | branz r21 {target}", if needs_both { "and" } else { "or" });
    }

    fn jump(&mut self, w: &mut Writer, target: &str) {
        emit!(w, "jmp r0 {target}");
    }

    fn read(&mut self, w: &mut Writer, result: Var) {
        emit!(w, "scall 0 | add {} r20 0", self.home(result));
    }

    fn write(&mut self, w: &mut Writer, value: Value) {
        emit!(w, "add r20 {} 0 | scall 1", self.register(w, value, "r21"));
    }

    /// A service that reads the array, or gives a random number.
    fn special(&mut self, w: &mut Writer, result: Var, _: Value, _: Value) {
        if self.is_classic {
            return emit!(
                w,
                "add r21 r2 0 | add r2 r0 9 | scall 5 | add r2 r21 0 | add {} r20 0",
                self.home(result)
            );
        }
        emit!(w, "add r20 r0 {} | scall 4", self.array + w.rng.i64(0..4));
    }

    /// An instruction whose number is stepped by a store.
    fn idiom(&mut self, w: &mut Writer, result: Var, _: Value, _: Value) {
        if !self.is_classic && w.one_in(2) {
            let (patched, home) = (w.label(), self.home(result));
            let instruction = w.pick(&["add r21 r21 5", "load r21 r0 1", "shl r21 r21 0"]);
            w.has_taken_a_risk = true;
            emit!(w, "add r21 {home} 0 | add r24 r0 3 | {patched}: | {instruction} | add {home} {home} r21");
            emit!(
                w,
                "load r22 r0 {patched} | add r22 r22 {} | store r22 r0 {patched}",
                w.pick(&[1, 1, -1, 30_000])
            );
            emit!(w, "sub r24 r24 1 | branz r24 {patched}");
        }
    }

    fn call(&mut self, w: &mut Writer, routine: &str) {
        emit!(w, "jmp r31 {routine}");
    }

    fn enter(&mut self, w: &mut Writer) {
        emit!(w, "store r31 r30 0 | add r30 r30 1");
    }

    fn leave(&mut self, w: &mut Writer, late: i64) {
        emit!(w, "sub r30 r30 1 | load r31 r30 0 | add r31 r31 {late} | jmp r0 r31");
    }

    fn push(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "store {} r30 0 | add r30 r30 1", self.home(var));
    }

    fn pop(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "sub r30 r30 1 | load {} r30 0", self.home(var));
    }

    fn finish(&mut self, w: &mut Writer) -> Sample {
        emit!(w, "stop");
        if self.is_classic {
            w.lines = w.lines.iter().map(|line| in_classic(line)).collect();
            return Sample::new("minimips-classic", w.text());
        }
        Sample::new("minimips", w.text())
    }
}
