//! Follows variables through code without cycles, as long as they stay a constant distance from something.

use rustc_hash::FxHashMap;

use crate::ir::{Address, BinaryOp, Expr, Op, Operand, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Zero,
    /// What this variable held at the start.
    Start(Var),
    /// Some other value, by its number.
    Result(usize),
}

#[derive(Clone, Default)]
pub struct Steps {
    known: FxHashMap<Var, (Origin, i64)>,
    passed: usize,
}

impl Steps {
    pub fn after<'a>(ops: impl IntoIterator<Item = &'a Op>) -> Self {
        let mut steps = Self::default();
        ops.into_iter().for_each(|op| _ = steps.pass(op));
        steps
    }

    /// What holds on all of several paths. `latest` is the last that was worked out, of these or any others.
    pub fn joining<'a>(paths: impl Iterator<Item = &'a Self> + Clone, latest: Option<&Self>) -> Self {
        let mut joined = Self { passed: latest.map_or(0, |steps| steps.passed), ..Self::default() };
        for (&var, &value) in paths.clone().flat_map(|path| &path.known) {
            joined.passed += 1;
            let is_agreed = paths.clone().all(|path| path.of(var.into()) == value);
            joined.known.insert(var, if is_agreed { value } else { (Origin::Result(joined.passed - 1), 0) });
        }
        joined
    }

    /// The operand as an origin plus a constant, with wrapping.
    pub fn of(&self, operand: Operand) -> (Origin, i64) {
        match operand {
            Operand::Var(var) => self.known.get(&var).copied().unwrap_or((Origin::Start(var), 0)),
            Operand::Const(value) => (Origin::Zero, value),
        }
    }

    fn plus(&self, operand: Operand, added: i64) -> (Origin, i64) {
        let (origin, step) = self.of(operand);
        (origin, step.wrapping_add(added))
    }

    /// How far `var` has moved from its own value at the start.
    pub fn moved(&self, var: Var) -> Option<i64> {
        Some(self.of(var.into())).filter(|&(origin, _)| origin == Origin::Start(var)).map(|(_, step)| step)
    }

    /// Moves past `op`, and returns the address that it uses with the whole index in the form of [`Steps::of`].
    pub fn pass(&mut self, op: &Op) -> Option<(Address, (Origin, i64))> {
        let cell = op.address().map(|address| (address, self.plus(address.index, address.offset)));
        let value = match *op {
            Op::Assign(_, Expr::Copy(source)) => self.of(source),
            Op::Assign(_, Expr::Binary(BinaryOp::Add, source, Operand::Const(added))) => {
                self.plus(source, added)
            }
            _ => (Origin::Result(self.passed), 0),
        };
        self.known.extend(op.result().map(|var| (var, value)));
        self.passed += 1;
        cell
    }
}
