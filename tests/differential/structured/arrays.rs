//! Loops over arrays with nothing in them but arithmetic, which can be vectorised, and short loops inside long ones.

use super::Generator;
use super::machine::{Cell, DATA, Relation, SCRATCH, Value, Var};

impl Generator<'_, '_> {
    /// A map, a reduction, a search, or several of them in one loop.
    pub fn array_loop(&mut self, index: Var) {
        let cells = self.facts.cells;
        let [long, any] = [cells * 2 / 3, cells - 1].map(|most| self.w.rng.i64(most / 2..=most));
        let count = self.w.pick(&[long, long, any]).max(1);
        let step = self.w.pick(&[1, 1, -1]);
        let (first, past) = if step > 0 { (0, count) } else { (count - 1, -1) };
        let [top, end] = [(); 2].map(|()| self.w.label());
        let mut vars = DATA;
        self.w.rng.shuffle(&mut vars);
        let [x, y, total, other] = vars;
        // `other` holds a limit or a distance that no analysis knows, or else is one more operand.
        let role = self.w.rng.u8(..4);
        let room = cells - count;
        if role < 2 {
            let (skip, test) = (self.w.label(), self.test());
            let [one, another] = [(); 2].map(|()| match role {
                0 => past - step * self.w.rng.i64(0..count.min(5)),
                _ => self.w.rng.i64(0..=room),
            });
            self.set(SCRATCH, one);
            self.branch(test, &skip);
            self.set(SCRATCH, another);
            self.label(&skip);
            self.set(other, SCRATCH);
        }
        let limit: Value = if role == 0 { other.into() } else { past.into() };
        let relation = self.w.pick(&[Relation::Ne, if step > 0 { Relation::Lt } else { Relation::Gt }]);
        let (goes_on, tests_first) = (relation.of(index, limit), self.w.one_in(3));

        self.set(index, first);
        self.label(&top);
        if tests_first {
            self.branch(goes_on.negated(), &end);
        }
        let source = self.cell_at(index, room);
        self.machine.load(self.w, x, source);
        for _ in 0..self.w.pick(&[1, 1, 2, 3]) {
            let mut cell = self.cell_at(index, room);
            if role == 1 && self.w.one_in(2) {
                self.compute("add", SCRATCH, index, other);
                cell = Cell { index: SCRATCH.into(), offset: self.slip() };
            }
            let operand = [self.number().into(), other.into(), index.into()];
            let operand: Value = self.w.pick(&operand);
            let (skip, relation) = (self.w.label(), self.w.pick(&Relation::ALL));
            if self.w.one_in(4) {
                self.branch(relation.of(x, operand), &skip);
            }
            let operator = self.w.word(self.facts.operators);
            let operator =
                if self.w.one_in(2) && !self.facts.is_exact { operator } else { self.w.word("add sub") };
            match self.w.rng.u8(..9) {
                0 => {
                    let near = self.w.pick(&[cell, cell, cell, self.favourites.map(Cell::fixed)[0]]);
                    self.machine.load(self.w, y, near);
                    self.compute(operator, x, x, y);
                }
                1 => self.compute(operator, x, x, operand),
                2 | 3 => self.compute(operator, total, total, x),
                4 => {
                    self.branch(relation.of(x, total), &skip);
                    self.set(total, x);
                }
                5 => self.branch(Relation::Eq.of(x, operand), &end),
                6 => self.machine.store(self.w, operand, cell),
                7 => self.machine.store(self.w, x.into(), source),
                _ => self.machine.store(self.w, x.into(), cell),
            }
            self.label(&skip);
        }
        self.compute("add", index, index, step);
        if tests_first {
            self.jump(&top)
        } else {
            self.branch(goes_on, &top)
        }
        self.label(&end);
        for var in [x, total, index] {
            if self.w.one_in(2) {
                self.machine.write(self.w, var.into());
            }
        }
        if !self.w.one_in(3) {
            self.set(x, 0);
            self.set(y, 0);
        }
    }

    fn cell_at(&mut self, index: Var, room: i64) -> Cell {
        let anywhere = self.w.rng.i64(0..=room);
        let offset = room.min(self.w.pick(&[0, 0, 1, room, anywhere])) + self.slip();
        Cell { index: index.into(), offset }
    }

    /// A loop whose counter is halved or doubled, inside one that counts.
    pub fn short_recurrence(&mut self, outer: Var) {
        let inner = self.spare[0];
        let [again, top] = [(); 2].map(|()| self.w.label());
        let bits = self.w.rng.u32(1..7);
        let (first, operator, past) = self.w.pick(&[(1 << bits, "div", 0), (1, "mul", 1 << bits)]);
        self.set(outer, 0);
        self.label(&again);
        self.set(inner, first);
        self.label(&top);
        let (update, result) = (self.w.word("add sub"), self.w.pick(&DATA));
        self.compute(update, result, result, inner);
        if self.w.one_in(2) {
            self.short_choice();
        }
        self.compute(operator, inner, inner, 2);
        self.branch(Relation::Ne.of(inner, past), &top);
        self.compute("add", outer, outer, 1);
        self.branch(Relation::Lt.of(outer, 13), &again);
    }
}
