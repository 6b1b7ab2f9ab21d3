//! What the shapes are written for: a machine with nine variables and one array. Each language plays it.

use crate::sample::Sample;
use crate::writer::Writer;

#[derive(Clone, Copy, PartialEq)]
pub struct Var(pub usize);

pub const DATA: [Var; 4] = [Var(0), Var(1), Var(2), Var(3)];
pub const COUNTERS: [Var; 3] = [Var(4), Var(5), Var(6)];
/// How much deeper a routine may call itself.
pub const DEPTH: Var = Var(7);
pub const SCRATCH: Var = Var(8);
pub const VARIABLES: usize = 9;

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Number(i64),
    Var(Var),
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Value::Number(number)
    }
}

impl From<Var> for Value {
    fn from(var: Var) -> Self {
        Value::Var(var)
    }
}

/// The array's cell at `index + offset`.
#[derive(Clone, Copy)]
pub struct Cell {
    pub index: Value,
    pub offset: i64,
}

impl Cell {
    pub fn fixed(index: i64) -> Self {
        Self { index: index.into(), offset: 0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Ge,
    Gt,
    Le,
}

impl Relation {
    pub const ALL: [Self; 6] = [Self::Eq, Self::Ne, Self::Lt, Self::Ge, Self::Gt, Self::Le];

    pub fn name(self) -> &'static str {
        ["eq", "ne", "lt", "ge", "gt", "le"][self as usize]
    }

    pub fn negated(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    pub fn mirrored(self) -> Self {
        [Self::Eq, Self::Ne, Self::Gt, Self::Le, Self::Lt, Self::Ge][self as usize]
    }

    pub fn of(self, left: impl Into<Value>, right: impl Into<Value>) -> Test {
        Test { relation: self, left: left.into(), right: right.into() }
    }
}

#[derive(Clone, Copy)]
pub struct Test {
    pub relation: Relation,
    pub left: Value,
    pub right: Value,
}

impl Test {
    pub fn negated(self) -> Self {
        Self { relation: self.relation.negated(), ..self }
    }
}

pub struct Facts {
    pub bits: u32,
    /// The length of the array.
    pub cells: i64,
    /// Its operators, by the names that [`Machine::compute`] takes. All have `add sub mul div`.
    pub operators: &'static str,
    /// Whether integers grow instead of wrapping.
    pub is_exact: bool,
    /// How many lines a large program may have.
    pub most_lines: usize,
}

/// A different order of the variables for each program, since the first few may get the better homes.
pub fn shuffled_homes(w: &mut Writer) -> [i64; VARIABLES] {
    let mut homes = std::array::from_fn(|home| home as i64);
    w.rng.shuffle(&mut homes);
    homes
}

pub trait Machine {
    fn facts(&self) -> Facts;
    fn compute(&mut self, w: &mut Writer, operator: &str, result: Var, left: Value, right: Value);
    fn load(&mut self, w: &mut Writer, result: Var, cell: Cell);
    fn store(&mut self, w: &mut Writer, value: Value, cell: Cell);
    fn branch(&mut self, w: &mut Writer, test: Test, target: &str);
    fn jump(&mut self, w: &mut Writer, target: &str);
    fn write(&mut self, w: &mut Writer, value: Value);
    fn call(&mut self, w: &mut Writer, routine: &str);
    /// Returns, to `late` instructions after the call if it can.
    fn leave(&mut self, w: &mut Writer, late: i64);
    fn push(&mut self, w: &mut Writer, var: Var);
    fn pop(&mut self, w: &mut Writer, var: Var);
    /// Ends the program, and the text.
    fn finish(&mut self, w: &mut Writer) -> Sample;

    fn label(&mut self, w: &mut Writer, name: &str) {
        w.lines.push(format!("{name}:"));
    }

    /// Starts a routine.
    fn enter(&mut self, _: &mut Writer) {}

    /// Gives `result` a value that the compiler cannot know.
    fn read(&mut self, w: &mut Writer, result: Var) {
        let cell = Cell::fixed(w.rng.i64(0..self.facts().cells));
        self.load(w, result, cell);
    }

    /// Something that only this language has.
    fn special(&mut self, w: &mut Writer, result: Var, left: Value, right: Value) {
        self.compute(w, "sub", result, left, right);
    }

    /// A longer piece that only this language's programs have.
    fn idiom(&mut self, _: &mut Writer, _result: Var, _left: Value, _right: Value) {}

    /// Jumps if both tests hold, or if either does, combining them as values where the language can.
    fn branch_on_two(&mut self, w: &mut Writer, tests: [Test; 2], needs_both: bool, target: &str) {
        let past = w.label();
        if needs_both {
            self.branch(w, tests[0].negated(), &past);
        } else {
            self.branch(w, tests[0], target);
        }
        self.branch(w, tests[1], target);
        self.label(w, &past);
    }
}
