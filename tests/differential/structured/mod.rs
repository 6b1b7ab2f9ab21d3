//! Random programs with the shapes of real ones: nested loops over an array, early exits, calls and recursion.
//!
//! The passes look for such shapes, and a soup of instructions seldom has them. Each shape is written once, for
//! the [`Machine`] that every language plays.

mod arrays;
mod ezasm;
mod ezasm_idioms;
mod fake;
mod gfs;
mod loops;
mod machine;
mod minimips;
mod statements;
mod tables;
mod tinycpu;

use fastrand::Rng;

use crate::sample::Sample;
use crate::writer::Writer;
use machine::{COUNTERS, Cell, DATA, DEPTH, Facts, Machine, Relation, SCRATCH, Test, Value, Var};

/// Two are here twice, since only GFSsembly's overflows and EzASM's floats reach some of the passes.
pub const LANGUAGES: [Start; 8] = [
    gfs::start,
    gfs::start,
    ezasm::start,
    ezasm::start,
    minimips::start,
    minimips::start_classic,
    fake::start,
    tinycpu::start,
];

/// Writes what comes before the program proper.
pub type Start = fn(&mut Writer) -> Box<dyn Machine>;

/// A loop's variable, and the values that it has in the body.
#[derive(Clone, Copy)]
struct Counter {
    var: Var,
    low: i64,
    high: i64,
}

struct Generator<'a, 'r> {
    w: &'a mut Writer<'r>,
    machine: Box<dyn Machine>,
    facts: Facts,
    /// The size of its numbers.
    bits: u32,
    /// The counters of the loops that are open, and the variables that are left for more.
    open: Vec<Counter>,
    spare: Vec<Var>,
    /// About how often the code being written will run.
    iterations: i64,
    /// The labels that continue and leave the open loops.
    exits: Vec<String>,
    routines: Vec<String>,
    is_in_routine: bool,
    /// A few cells that are used again and again.
    favourites: [i64; 3],
}

pub fn sample(rng: &mut Rng, start: Start) -> Sample {
    let is_large = rng.u8(..50) == 0;
    let w = &mut Writer::new(rng, if is_large { 1000 } else { 1 });
    let machine = start(w);
    let facts = machine.facts();
    // A wide value sends a whole run down the exact path, so most programs that could go there avoid them.
    let bits = if w.one_in(4) == facts.is_exact { facts.bits } else { 12 };
    let favourites = [(); 3].map(|()| w.rng.i64(0..facts.cells));
    let mut generator = Generator {
        w,
        machine,
        facts,
        bits,
        open: Vec::new(),
        spare: Vec::new(),
        iterations: 1,
        exits: Vec::new(),
        routines: Vec::new(),
        is_in_routine: false,
        favourites,
    };
    generator.program(is_large);
    let mut sample = generator.machine.finish(generator.w);
    sample.input = DATA.map(|_| format!("{}\n", generator.number())).concat();
    // The pieces of a large program are optimised apart, so less is known about where its jumps go.
    sample.is_foreseeable = !generator.w.has_taken_a_risk && !is_large;
    sample
}

impl Generator<'_, '_> {
    fn program(&mut self, is_large: bool) {
        for var in DATA {
            if self.w.one_in(3) {
                let number = self.number();
                self.set(var, number);
            } else {
                self.machine.read(self.w, var);
            }
        }
        let main = self.w.label();
        self.jump(&main);
        (self.is_in_routine, self.iterations, self.spare) = (true, 200, vec![COUNTERS[2]]);
        for _ in 0..self.w.pick(&[0, 0, 1, 2, 3]) {
            self.routine();
        }
        self.label(&main);
        self.spare = COUNTERS[..if self.routines.is_empty() { 3 } else { 2 }].to_vec();
        (self.is_in_routine, self.iterations) = (false, if is_large { 100 } else { 1 });
        let statements = self.w.pick(&[2, 4, 7]);
        if self.w.one_in(2) {
            self.idiom();
        }
        if self.w.one_in(6) {
            self.tail_recursion();
        }
        self.block(statements, 0);
        let goal = if is_large { self.w.rng.usize(1000..4000).min(self.facts.most_lines) } else { 0 };
        while self.w.lines.len() < goal {
            self.block(2, 0);
        }
        if self.w.one_in(8) {
            self.ending_that_only_a_fault_leaves();
        }
        self.show_everything();
    }

    /// It may call those before it, and may call itself once or twice.
    fn routine(&mut self) {
        let (name, done) = (self.w.label(), self.w.label());
        self.label(&name);
        self.machine.enter(self.w);
        self.block(3, 1);
        if self.w.one_in(2) {
            self.branch(Relation::Le.of(DEPTH, 0), &done);
            self.compute("sub", DEPTH, DEPTH, 1);
            if self.w.one_in(2) {
                self.machine.push(self.w, DEPTH);
                self.machine.call(self.w, &name);
                self.machine.pop(self.w, DEPTH);
            }
            self.machine.call(self.w, &name);
            self.simple_statement();
            self.label(&done);
        }
        let late = self.w.risky().into();
        self.machine.leave(self.w, late);
        self.routines.push(name);
    }

    /// A routine whose call of itself is followed by nothing, by a sum, or by something that no accumulator can do.
    fn tail_recursion(&mut self) {
        let [name, done, past] = [(); 3].map(|()| self.w.label());
        let [result, other] = [(); 2].map(|()| self.w.pick(&DATA));
        self.jump(&past);
        self.label(&name);
        self.machine.enter(self.w);
        self.branch(Relation::Le.of(DEPTH, 0), &done);
        self.compute("sub", DEPTH, DEPTH, 1);
        self.compute("add", result, result, other);
        let is_saved = self.w.one_in(3);
        if is_saved {
            self.machine.push(self.w, DEPTH);
        }
        self.machine.call(self.w, &name);
        if is_saved {
            self.machine.pop(self.w, DEPTH);
        }
        if self.w.one_in(2) {
            let (operator, number) = (self.w.word("add add sub mul"), self.number());
            let operand = self.w.pick(&[number.into(), Value::from(DEPTH), other.into()]);
            self.compute(operator, result, result, operand);
        }
        self.label(&done);
        self.machine.leave(self.w, 0);
        self.label(&past);
        // A recursion that is known to be shallow is inlined whole.
        let depth = self.w.rng.i64(0..70);
        self.set(DEPTH, depth);
        self.machine.call(self.w, &name);
    }

    /// One way on overwrites a cell at once. The other reads it in a loop with no exit, so that to a compiler
    /// the overwriting seems certain to come.
    fn ending_that_only_a_fault_leaves(&mut self) {
        let (cell, [again, other]) = (self.favourite(), [(); 2].map(|()| self.w.label()));
        self.store_something(cell);
        let test = self.test();
        self.branch(test, &other);
        self.set(COUNTERS[0], 3);
        self.label(&again);
        let read = if self.w.one_in(2) { cell } else { self.cell() };
        self.show(read);
        self.compute("div", SCRATCH, 60, COUNTERS[0]);
        self.compute("sub", COUNTERS[0], COUNTERS[0], 1);
        self.jump(&again);
        self.label(&other);
        self.store_something(cell);
    }

    fn show_everything(&mut self) {
        DATA.into_iter().for_each(|var| self.machine.write(self.w, var.into()));
        let (index, again) = (COUNTERS[0], self.w.label());
        self.set(index, 0);
        self.label(&again);
        self.show(Cell { index: index.into(), offset: 0 });
        self.compute("add", index, index, 1);
        self.branch(Relation::Lt.of(index, self.facts.cells), &again);
    }

    fn show(&mut self, cell: Cell) {
        self.machine.load(self.w, DATA[0], cell);
        self.machine.write(self.w, DATA[0].into());
    }

    fn store_something(&mut self, cell: Cell) {
        let value = self.value();
        self.machine.store(self.w, value, cell);
    }

    fn compute(&mut self, operator: &str, result: Var, left: impl Into<Value>, right: impl Into<Value>) {
        self.machine.compute(self.w, operator, result, left.into(), right.into());
    }

    fn set(&mut self, var: Var, value: impl Into<Value>) {
        self.compute("add", var, value, 0);
    }

    fn label(&mut self, name: &str) {
        self.machine.label(self.w, name);
    }

    fn jump(&mut self, target: &str) {
        self.machine.jump(self.w, target);
    }

    fn branch(&mut self, test: Test, target: &str) {
        self.machine.branch(self.w, test, target);
    }
}
