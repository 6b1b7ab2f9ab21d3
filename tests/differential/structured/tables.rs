//! Loops whose indices are worked out from two variables.

use super::Generator;
use super::machine::{Cell, DATA, Relation, SCRATCH, Var};

impl Generator<'_, '_> {
    /// Walks the array as a table, along its rows or down its columns, and combines neighbours.
    pub fn table(&mut self, outer: Var) {
        let (inner, [across, along, skip]) = (self.spare[0], [(); 3].map(|()| self.w.label()));
        let width = self.w.rng.i64(2..=(self.facts.cells / 3).min(13));
        let height = (self.facts.cells / width - 1).min(12);
        let [(row, rows), (column, columns)] = [(outer, height), (inner, width)];
        let [(first, firsts), (second, seconds)] = if self.w.one_in(2) {
            [(row, rows), (column, columns)]
        } else {
            [(column, columns), (row, rows)]
        };
        self.set(first, 0);
        self.label(&across);
        self.set(second, 0);
        self.label(&along);
        for turn in 0..self.w.rng.usize(2..5) {
            self.compute("mul", SCRATCH, row, width);
            self.compute("add", SCRATCH, SCRATCH, column);
            let cell = Cell { index: SCRATCH.into(), offset: self.w.pick(&[0, 1, width]) + self.slip() };
            if turn > 0 && self.w.one_in(2) {
                self.machine.store(self.w, DATA[0].into(), cell);
            } else {
                self.machine.load(self.w, DATA[1], cell);
                self.compute("sub", DATA[0], DATA[1], second);
            }
        }
        if self.w.one_in(3) {
            // The counter may move twice in an iteration.
            self.branch(Relation::Lt.of(DATA[0], DATA[2]), &skip);
            let moved = self.w.pick(&[second, DATA[3]]);
            self.compute("add", moved, moved, 1);
            self.label(&skip);
        }
        for (counter, count, top) in [(second, seconds, along), (first, firsts, across)] {
            self.compute("add", counter, counter, 1);
            self.branch(Relation::Lt.of(counter, count), &top);
        }
    }

    /// Slides over the array from a start that no range analysis can bound. Some go past its end, or memory's.
    pub fn window(&mut self, index: Var) {
        let ([x, y, limit, ..], top) = (DATA, self.w.label());
        // The two halves of a number add up to it, or to one more if it is negative.
        self.compute("div", SCRATCH, x, 2);
        self.compute("sub", index, SCRATCH, x);
        self.compute("add", SCRATCH, x, 1);
        self.compute("div", SCRATCH, SCRATCH, 2);
        self.compute("add", index, index, SCRATCH);
        let (step, span) = (self.w.pick(&[1, 1, 2, -1]), self.facts.cells - 4);
        if step < 0 {
            self.compute("add", index, index, span);
        }
        let overrun = self.w.pick(&[0, 0, 0, 0, 4, 2500]);
        self.w.has_taken_a_risk |= overrun > 0;
        self.compute("add", limit, index, (span + overrun) * i64::signum(step));
        self.label(&top);
        let [behind, ahead] =
            [self.slip(), 2 + self.slip()].map(|offset| Cell { index: index.into(), offset });
        self.machine.load(self.w, x, ahead);
        self.machine.load(self.w, y, behind);
        self.compute("sub", x, x, y);
        self.machine.store(self.w, x.into(), Cell { index: index.into(), offset: 1 });
        self.compute("add", index, index, step);
        let relations = if step < 0 { [Relation::Gt, Relation::Ge] } else { [Relation::Lt, Relation::Le] };
        let relation = self.w.pick(&relations);
        self.branch(relation.of(index, limit), &top);
    }

    /// Only the counter less a weight is tested. The weight comes from a random sequence.
    pub fn knapsack(&mut self, room: Var) {
        let ([weight, best, ..], [top, end]) = (DATA, [(); 2].map(|()| self.w.label()));
        let (modulus, lowest) = (self.w.pick(&[3, 5, 8]), self.slip());
        self.compute("div", SCRATCH, weight, modulus);
        self.compute("mul", SCRATCH, SCRATCH, modulus);
        self.compute("sub", weight, weight, SCRATCH);
        self.compute("add", weight, weight, modulus - 1);
        self.set(room, self.facts.cells - 1);
        self.label(&top);
        self.compute("sub", SCRATCH, room, weight);
        self.branch(Relation::Lt.of(SCRATCH, lowest), &end);
        self.machine.load(self.w, best, Cell { index: SCRATCH.into(), offset: 0 });
        self.machine.store(self.w, best.into(), Cell { index: room.into(), offset: 0 });
        self.compute("sub", room, room, 1);
        self.jump(&top);
        self.label(&end);
    }
}
