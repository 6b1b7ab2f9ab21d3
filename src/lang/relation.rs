//! The six signed comparisons, as source instructions have them.

use crate::ir::Comparison;

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    /// For the reference interpreters, which must not depend on what the IR means.
    pub fn holds(self, a: i64, b: i64) -> bool {
        match self {
            Relation::Eq => a == b,
            Relation::Ne => a != b,
            Relation::Lt => a < b,
            Relation::Le => a <= b,
            Relation::Gt => a > b,
            Relation::Ge => a >= b,
        }
    }

    pub fn lowered(self) -> Comparison {
        match self {
            Relation::Eq => Comparison::Eq,
            Relation::Ne => Comparison::Ne,
            Relation::Lt => Comparison::Lt,
            Relation::Le => Comparison::Le,
            Relation::Gt => Comparison::Gt,
            Relation::Ge => Comparison::Ge,
        }
    }
}
