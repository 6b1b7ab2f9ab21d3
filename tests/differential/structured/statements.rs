//! Values, cells, and the statements other than loops.

use super::Generator;
use super::machine::{Cell, DATA, DEPTH, Relation, SCRATCH, Test, Value, Var};

impl Generator<'_, '_> {
    pub fn number(&mut self) -> i64 {
        self.w.number(self.bits)
    }

    /// The largest number that the machine holds.
    pub fn most(&self) -> i64 {
        i64::MAX >> (64 - self.facts.bits)
    }

    fn variable(&mut self) -> Var {
        let all: Vec<Var> = DATA.into_iter().chain(self.open.iter().map(|counter| counter.var)).collect();
        self.w.pick(&all)
    }

    pub fn value(&mut self) -> Value {
        if self.w.one_in(3) { self.number().into() } else { self.variable().into() }
    }

    /// Mostly 0, and otherwise a mistake by one.
    pub fn slip(&mut self) -> i64 {
        if self.w.risky() { self.w.pick(&[-1, 1]) } else { 0 }
    }

    pub fn favourite(&mut self) -> Cell {
        Cell::fixed(self.w.pick(&self.favourites))
    }

    /// One at a counter, at a fixed place, or at a place that depends on data.
    pub fn cell(&mut self) -> Cell {
        let cells = self.facts.cells;
        if !self.open.is_empty() && !self.w.one_in(3) {
            let counter = self.w.pick(&self.open);
            let room = cells - 1 - (counter.high - counter.low);
            let anywhere = self.w.rng.i64(0..=room);
            let start = room.min(self.w.pick(&[0, 0, 1, 2, room, anywhere])) + self.slip();
            // A counter next to the edge of its type can be too far from the array for any offset.
            let offset = start
                .checked_sub(counter.low)
                .filter(|offset| offset.unsigned_abs() < self.most() as u64 - 3000);
            if let Some(offset) = offset {
                return Cell { index: counter.var.into(), offset };
            }
        }
        if !self.w.one_in(4) {
            return self.favourite();
        }
        let (half, source) = (self.w.pick(&[2, 3, cells / 2]), self.w.pick(&DATA));
        self.compute("div", SCRATCH, source, half);
        self.compute("mul", SCRATCH, SCRATCH, half);
        self.compute("sub", SCRATCH, source, SCRATCH);
        Cell { index: SCRATCH.into(), offset: self.w.pick(&[half - 1, cells - half]) + self.slip() }
    }

    /// A counter is mostly compared with a value that it takes.
    pub fn test(&mut self) -> Test {
        let (left, mut right) = (self.variable(), self.value());
        if let Some(counter) = self.open.iter().find(|counter| counter.var == left)
            && !self.w.one_in(3)
        {
            let between = self.w.rng.i64(counter.low..=counter.high);
            right = self.w.pick(&[counter.low, counter.high, between]).into();
        }
        self.w.pick(&Relation::ALL).of(left, right)
    }

    pub fn block(&mut self, most: usize, depth: u32) {
        for _ in 0..self.w.rng.usize(1..=most) {
            match if depth < 4 { self.w.rng.u32(..15) } else { 0 } {
                0 | 1 => self.simple_statement(),
                3 if self.facts.is_exact => self.short_choice(),
                2 if depth > 0 => self.short_choice(),
                kind if depth > 0 && kind < 3 + 2 * depth => self.simple_statement(),
                ..10 if !self.spare.is_empty() && !self.w.one_in(4) => self.any_loop(depth),
                10 | 11 => self.short_choice(),
                12 | 14 if !self.routines.is_empty() => {
                    if !self.is_in_routine {
                        let depth = self.w.rng.i64(0..4);
                        self.set(DEPTH, depth);
                    }
                    let routine = &self.routines[self.w.rng.usize(..self.routines.len())];
                    self.machine.call(self.w, routine);
                }
                13 if !self.exits.is_empty() => {
                    let (test, exit) = (self.test(), self.w.rng.usize(..self.exits.len()));
                    self.machine.branch(self.w, test, &self.exits[exit]);
                }
                _ => self.choice(depth),
            }
        }
    }

    pub fn simple_statement(&mut self) {
        let (result, left, right) = (self.w.pick(&DATA), self.value(), self.value());
        match self.w.rng.u8(..14) {
            0..5 => self.arithmetic(),
            5..7 => {
                let cell = self.cell();
                self.machine.load(self.w, result, cell);
            }
            7..10 => {
                let cell = self.cell();
                self.store_something(cell);
            }
            10 => self.machine.write(self.w, left),
            11 if self.w.one_in(3) => self.idiom(),
            11 => self.machine.special(self.w, result, left, right),
            12 if !self.open.is_empty() => self.wrapped_counter(result),
            _ => self.quotient_and_remainder(left),
        }
    }

    pub fn idiom(&mut self) {
        let (result, left, right) = (self.w.pick(&DATA), self.value(), self.value());
        self.machine.idiom(self.w, result, left, right);
    }

    fn arithmetic(&mut self) {
        let choices = if self.w.one_in(3) { "add sub" } else { self.facts.operators };
        let operator = self.w.word(choices);
        let (result, mut right, skip) = (self.w.pick(&DATA), self.value(), self.w.label());
        let left = if self.w.one_in(2) { result.into() } else { self.value() };
        if matches!(operator, "div" | "mod") && !self.w.risky() {
            match right {
                Value::Number(0) => right = 7.into(),
                Value::Number(_) => {}
                Value::Var(_) => {
                    let relation = self.w.pick(&[Relation::Eq, Relation::Le, Relation::Ge]);
                    self.branch(relation.of(right, 0), &skip);
                }
            }
        }
        self.compute(operator, result, left, right);
        if self.facts.is_exact && (operator == "mul" || self.w.one_in(5)) {
            let modulus = self.w.pick(&[97, 1000, 4096, 65521, i64::MAX >> (64 - self.bits)]);
            self.compute("mod", result, result, modulus);
        }
        self.label(&skip);
    }

    /// A counter modulo a number that it just reaches, or just does not.
    fn wrapped_counter(&mut self, result: Var) {
        let counter = self.w.pick(&self.open);
        let modulus = counter.high.saturating_add(self.w.pick(&[0, 0, 1])).clamp(1, self.most());
        self.compute("div", SCRATCH, counter.var, modulus);
        self.compute("mul", SCRATCH, SCRATCH, modulus);
        self.compute("sub", result, counter.var, SCRATCH);
        self.machine.write(self.w, result.into());
    }

    /// As when the digits of a number are taken apart.
    fn quotient_and_remainder(&mut self, dividend: Value) {
        let (skip, divisor) =
            (self.w.label(), if self.w.one_in(2) { DATA[2].into() } else { Value::Number(10) });
        self.branch(Relation::Le.of(divisor, 0), &skip);
        self.compute("div", SCRATCH, dividend, divisor);
        self.compute("add", DATA[3], DATA[3], SCRATCH);
        self.compute("mul", SCRATCH, SCRATCH, divisor);
        self.compute("sub", DATA[1], dividend, SCRATCH);
        self.label(&skip);
    }

    /// A count, a maximum or a swap: one small change, if a test on data holds.
    pub fn short_choice(&mut self) {
        let (skip, result, other, amount) =
            (self.w.label(), self.w.pick(&DATA), self.w.pick(&DATA), self.value());
        let relation = self.w.pick(&Relation::ALL);
        let test = relation.of(other, self.w.pick(&DATA));
        self.branch(test, &skip);
        match self.w.rng.u8(..6) {
            0 => self.set(result, other),
            4 | 5 => {
                self.set(SCRATCH, result);
                self.set(result, other);
                self.set(other, SCRATCH);
            }
            1 => self.compute("sub", result, result, amount),
            _ => {
                let step = self.number();
                self.compute("add", result, result, step);
            }
        }
        self.label(&skip);
    }

    fn choice(&mut self, depth: u32) {
        let (other, end, tests) = (self.w.label(), self.w.label(), [self.test(), self.test()]);
        match self.w.rng.u8(..4) {
            0 => self.machine.branch_on_two(self.w, tests, true, &other),
            1 => self.machine.branch_on_two(self.w, tests, false, &other),
            _ => self.branch(tests[0], &other),
        }
        if self.w.one_in(2) {
            self.arithmetic()
        } else {
            self.block(2, depth + 1)
        }
        self.jump(&end);
        self.label(&other);
        if self.w.one_in(2) {
            self.block(2, depth + 2);
        }
        self.label(&end);
    }
}
