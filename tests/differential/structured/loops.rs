//! Loops, and what real ones have in them.

use super::machine::{Cell, DATA, Relation, SCRATCH, Test, Var};
use super::{Counter, Generator};

/// About how often the innermost statement of a nest may run.
const MOST_ITERATIONS: i64 = 1500;

/// Where a loop decides whether to go on.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Top,
    Middle,
    Bottom,
}

impl Generator<'_, '_> {
    pub fn any_loop(&mut self, depth: u32) {
        let (var, iterations) = (self.spare.remove(0), self.iterations);
        match self.w.rng.u8(..20) {
            0..4 if self.facts.cells > 50 && iterations < 100 => self.fill_or_copy(var),
            4 | 5 if iterations < 100 => self.neighbours(var),
            6 if self.w.one_in(2) => self.search(var),
            7 if iterations < 100 && !self.spare.is_empty() => self.table(var),
            8 if iterations < 100 && self.w.one_in(2) => self.knapsack(var),
            9 if iterations < 100 => self.window(var),
            10..15 if iterations < 100 => self.array_loop(var),
            15 if iterations < 100 && !self.spare.is_empty() => self.short_recurrence(var),
            _ => self.counted_loop(var, depth),
        }
        self.spare.insert(0, var);
        self.iterations = iterations;
    }

    /// A bare loop that sets or copies many cells.
    fn fill_or_copy(&mut self, index: Var) {
        let count = self.w.rng.i64(46..self.facts.cells - 1);
        let [to, from] = [(); 2].map(|()| self.w.rng.i64(0..=self.facts.cells - count));
        let (first, top) = (self.w.pick(&[0, 1, -7]), self.w.label());
        let cell = |start: i64| Cell { index: index.into(), offset: start - first };
        let target = cell(to + self.slip());
        self.set(index, first);
        self.label(&top);
        if self.w.one_in(6) {
            self.machine.store(self.w, index.into(), target);
        } else if self.w.one_in(2) {
            let from = self.w.pick(&[from, 0.max(to - 1), 0.max(to - 3)]);
            self.machine.load(self.w, SCRATCH, cell(from));
            self.machine.store(self.w, SCRATCH.into(), target);
        } else {
            self.store_something(target);
        }
        self.compute("add", index, index, 1);
        let relation = self.w.pick(&[Relation::Ne, Relation::Lt]);
        self.branch(relation.of(index, first + count), &top);
        if self.w.one_in(2) {
            self.machine.write(self.w, index.into());
        }
    }

    /// Each iteration works on a cell and the one that the next iteration starts with: a running total, or a sort's pass.
    fn neighbours(&mut self, index: Var) {
        let (top, skip, step) = (self.w.label(), self.w.label(), self.w.pick(&[1, 1, -1]));
        let (first, end) = if step > 0 { (0, self.facts.cells - 1) } else { (self.facts.cells - 1, 0) };
        let [this, next] = [0, step].map(|offset| Cell { index: index.into(), offset });
        let [x, y] = [DATA[0], DATA[1]];
        self.set(index, first);
        self.label(&top);
        let mut loads = [(x, this), (y, next)];
        self.w.rng.shuffle(&mut loads);
        loads.into_iter().for_each(|(var, cell)| self.machine.load(self.w, var, cell));
        if self.w.one_in(2) {
            let relation = self.w.pick(&Relation::ALL);
            self.branch(relation.of(x, y), &skip);
            self.machine.store(self.w, y.into(), this);
        } else {
            let operator = self.w.word("add sub");
            self.compute(operator, x, y, x);
        }
        let target = self.w.pick(&[next, next, this]);
        self.machine.store(self.w, x.into(), target);
        self.label(&skip);
        // This may be the cell that the next iteration starts with.
        if self.w.one_in(3) {
            let cell = self.cell();
            self.store_something(cell);
        }
        self.compute("add", index, index, step);
        self.branch(Relation::Ne.of(index, end), &top);
    }

    /// A loop whose test, at the top, has to be checked. If it finds nothing it divides by zero.
    fn search(&mut self, index: Var) {
        let (top, end, wanted) = (self.w.label(), self.w.label(), self.w.pick(&[15, 30, 60, 60, 61]));
        self.set(index, 6);
        self.label(&top);
        self.compute("div", DATA[0], 60, index);
        self.branch(Relation::Eq.of(DATA[0], wanted), &end);
        self.compute("sub", index, index, 1);
        self.jump(&top);
        self.label(&end);
    }

    fn counted_loop(&mut self, var: Var, depth: u32) {
        let stride = self.w.pick(&[1, 1, 1, 1, 2, 3]);
        let (counter, step) = (self.counter(var, stride), stride * self.w.pick(&[1, 1, -1]));
        let exit = self.w.pick(&[Exit::Top, Exit::Middle, Exit::Bottom, Exit::Bottom]);
        let goes_on = self.continuation(counter, step, exit);
        let [top, middle, again, end] = [(); 4].map(|()| self.w.label());

        // An inner loop may start where an outer one has got to.
        let is_inside =
            |outer: &&Counter| stride == 1 && counter.low <= outer.low && outer.high <= counter.high;
        match self.open.iter().find(is_inside).filter(|_| self.w.one_in(2)) {
            Some(outer) => self.set(var, outer.var),
            None => self.set(var, if step > 0 { counter.low } else { counter.high }),
        }
        if self.w.one_in(20) {
            let test = self.test();
            self.branch(test, &middle);
        }
        self.open.push(counter);
        self.exits.extend([again.clone(), end.clone()]);
        self.label(&top);
        if exit == Exit::Top {
            self.branch(goes_on.negated(), &end);
        }
        if self.w.one_in(2) {
            self.kernel(&end)
        } else {
            self.block(3, depth + 1)
        }
        self.label(&middle);
        let shared = self.favourite();
        if exit == Exit::Middle {
            self.second_half(shared, goes_on, &end, depth);
        }
        self.label(&again);
        self.compute("add", var, var, step);
        if exit != Exit::Bottom && self.w.one_in(3) {
            // A second back edge.
            let test = self.test();
            self.branch(test, &top);
            self.machine.write(self.w, var.into());
        }
        if exit == Exit::Bottom {
            self.branch(goes_on, &top)
        } else {
            self.jump(&top)
        }
        self.label(&end);
        self.open.pop();
        self.exits.truncate(self.exits.len() - 2);
        if exit == Exit::Middle {
            self.store_something(shared);
        }
        if self.w.one_in(3) {
            self.machine.write(self.w, var.into());
        }
    }

    /// Stores a cell that is stored again after the loop, leaves if it is time to, and otherwise may read it.
    fn second_half(&mut self, shared: Cell, goes_on: Test, end: &str, depth: u32) {
        self.store_something(shared);
        self.branch(goes_on.negated(), end);
        // With one way out, the store after the loop is certain to come.
        let last = self.exits.len() - 1;
        self.exits[last] = self.exits[last - 1].clone();
        if self.w.one_in(2) {
            let cell = self.cell();
            self.store_something(cell);
        } else {
            self.machine.write(self.w, DATA[1].into());
        }
        let cell = self.cell();
        self.show(cell);
        self.block(2, depth + 1);
    }

    /// Chooses the values of a new counter, which are no further apart than the array's ends.
    fn counter(&mut self, var: Var, stride: i64) -> Counter {
        let longest = ((self.facts.cells - 1) / stride + 1).min(MOST_ITERATIONS / self.iterations).max(1);
        let [any, few] = [longest, longest.min(6)].map(|most| self.w.rng.i64(1..=most));
        let count = self.w.pick(&[longest, longest - 1, longest - 2, any, few]).max(1);
        self.iterations *= count;
        let span = (count - 1) * stride;
        let low = if self.bits == self.facts.bits && self.w.one_in(7) {
            self.w.pick(&[self.most() - span - stride, stride - self.most() - 1])
        } else {
            self.w.pick(&[0, 0, 0, 1, -span, -5, 100])
        };
        Counter { var, low, high: low + span }
    }

    /// One of the ways to write the test that a loop has another iteration to go.
    fn continuation(&mut self, counter: Counter, step: i64, exit: Exit) -> Test {
        let last = if step > 0 { counter.high } else { counter.low };
        let past = if exit == Exit::Middle { last } else { last + step };
        let (before, up_to) =
            if step > 0 { (Relation::Lt, Relation::Le) } else { (Relation::Gt, Relation::Ge) };
        let (relation, limit) = self.w.pick(&[(Relation::Ne, past), (before, past), (up_to, past - step)]);
        if self.w.one_in(5) {
            relation.mirrored().of(limit, counter.var)
        } else {
            relation.of(counter.var, limit)
        }
    }

    /// The body of a fill, a copy, a sum, a count, a swap or a search.
    fn kernel(&mut self, end: &str) {
        let mut vars = DATA;
        self.w.rng.shuffle(&mut vars);
        let ([x, y, ..], first, second) = (vars, self.cell(), self.cell());
        let (skip, test) = (self.w.label(), self.w.pick(&Relation::ALL).of(x, y));
        let kind = self.w.rng.u8(..6);
        if kind == 0 {
            return self.store_something(second);
        }
        // Both cells may be at the one scratch variable, which is then set for the second.
        let first = if first.index == SCRATCH.into() && second.index == first.index { second } else { first };
        self.machine.load(self.w, x, first);
        if kind > 1 {
            self.machine.load(self.w, y, second);
        }
        match kind {
            2 => self.compute("add", x, x, y),
            3 => return self.short_choice(),
            4 => {
                self.branch(test, &skip);
                self.machine.store(self.w, y.into(), first);
            }
            5 => self.branch(test, end),
            _ => {}
        }
        self.machine.store(self.w, x.into(), second);
        self.label(&skip);
    }
}
