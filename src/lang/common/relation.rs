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
    pub const ALL: [Self; 6] = [Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge];

    /// For the reference interpreters, which must not depend on what the IR means.
    #[inline]
    pub fn holds(self, a: i64, b: i64) -> bool {
        // A table, which is quicker than a branch on the relation.
        let [if_less, if_equal, if_greater] = match self {
            Relation::Eq => [false, true, false],
            Relation::Ne => [true, false, true],
            Relation::Lt => [true, false, false],
            Relation::Le => [true, true, false],
            Relation::Gt => [false, false, true],
            Relation::Ge => [false, true, true],
        };
        (if_less & (a < b)) | (if_equal & (a == b)) | (if_greater & (a > b))
    }

    /// Whether it asks only if two values are the same, and not for their order.
    pub fn is_equality(self) -> bool {
        matches!(self, Relation::Eq | Relation::Ne)
    }

    /// The one that holds just when this does not.
    pub fn negated(self) -> Self {
        match self {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        }
    }

    /// The one that says the same with its operands the other way round.
    pub fn mirrored(self) -> Self {
        match self {
            Relation::Eq | Relation::Ne => self,
            Relation::Lt => Relation::Gt,
            Relation::Le => Relation::Ge,
            Relation::Gt => Relation::Lt,
            Relation::Ge => Relation::Le,
        }
    }

    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    /// The two letters that end a mnemonic such as `blt`.
    pub fn suffix(self) -> &'static str {
        ["eq", "ne", "lt", "le", "gt", "ge"][self as usize]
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
