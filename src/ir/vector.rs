//! Vector loops: many iterations of a loop in one instruction, several at a time.
//!
//! The IR has no vector types. A [`Kernel`] is one iteration as straight code on words, and the back end gives each word a
//! lane of a vector. The other passes see only what the loop is given and what it gives back, as with an invocation.

use std::sync::Arc;

use super::{Address, BinaryOp, Comparison, Conversion, Expr, Operand, Region, Test, Type, Var};

/// The size of a vector. Every target has vectors of this size.
const VECTOR_BYTES: i64 = 16;

/// Runs a kernel on one *group* of iterations after another, each group of as many as a vector has lanes.
///
/// In a group, all the values are computed first. Then the conditions are tested, and only then come the stores, each for
/// all its lanes. The loop ends before a group in which a condition fails, or that would go beyond a limit.
#[derive(Clone, Debug, PartialEq)]
pub struct VectorLoop<V = Var> {
    /// The most iterations, as signed numbers of any type. There is at least one limit.
    pub limits: Vec<Operand<V>>,
    /// The first value of each of the kernel's inputs.
    pub arguments: Vec<Operand<V>>,
    /// The number of iterations that were done, and then the result of each reduction, sign-extended.
    pub results: Vec<Var>,
    pub kernel: Arc<Kernel>,
}

/// One iteration. Its variables are temporaries that no other code names, and each is assigned once.
#[derive(Clone, Debug, PartialEq)]
pub struct Kernel {
    /// The type of every value.
    pub ty: Type,
    pub inputs: Vec<Input>,
    /// The index of a load or a store is an input that moves by one cell in each iteration. All move the same way.
    pub values: Vec<(Var, Expr)>,
    pub conditions: Vec<Test>,
    pub stores: Vec<(Address, Operand)>,
    pub reductions: Vec<Reduction>,
}

/// A variable to which each iteration adds `step`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Input {
    pub var: Var,
    pub step: i64,
}

/// Combines what `value` is in all the iterations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reduction {
    pub fold: Fold,
    pub value: Operand,
}

/// The operators that give the same result in any order. Float addition is not one of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    Add,
    And,
    Or,
    Xor,
    Min,
    Max,
}

impl Fold {
    pub const ALL: [Self; 6] = [Self::Add, Self::And, Self::Or, Self::Xor, Self::Min, Self::Max];

    pub fn identity(self, ty: Type) -> i64 {
        match self {
            Self::Add | Self::Or | Self::Xor => 0,
            Self::And => -1,
            Self::Min => ty.max(),
            Self::Max => ty.min(),
        }
    }

    pub fn of<V: Copy>(self, left: Operand<V>, right: Operand<V>) -> Expr<V> {
        let choose = |comparison| Expr::Select(Test { comparison, left, right }, left, right);
        match self {
            Self::Add => Expr::Binary(BinaryOp::Add, left, right),
            Self::And => Expr::Binary(BinaryOp::And, left, right),
            Self::Or => Expr::Binary(BinaryOp::Or, left, right),
            Self::Xor => Expr::Binary(BinaryOp::Xor, left, right),
            Self::Min => choose(Comparison::Lt),
            Self::Max => choose(Comparison::Gt),
        }
    }
}

impl Type {
    /// How many words fill a vector.
    pub fn lanes(self) -> i64 {
        VECTOR_BYTES / self.bytes()
    }
}

impl Kernel {
    pub fn new(ty: Type) -> Self {
        Self {
            ty,
            inputs: Vec::new(),
            values: Vec::new(),
            conditions: Vec::new(),
            stores: Vec::new(),
            reductions: Vec::new(),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.inputs.iter().map(|input| input.var).chain(self.values.iter().map(|&(var, _)| var))
    }

    /// The address of every load and store.
    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        let loads = self
            .values
            .iter()
            .filter_map(|(_, expr)| if let Expr::Load(address) = *expr { Some(address) } else { None });
        loads.chain(self.stores.iter().map(|&(address, _)| address))
    }

    pub fn writes(&self, region: Region) -> bool {
        self.stores.iter().any(|(address, _)| address.region == region)
    }

    /// The step of the input that is `address`'s index.
    pub fn step_of(&self, address: Address) -> Option<i64> {
        self.inputs.iter().find(|input| address.index == input.var.into()).map(|input| input.step)
    }

    /// Whether its accesses go down through memory.
    pub fn is_descending(&self) -> bool {
        self.addresses().any(|address| self.step_of(address).is_some_and(|step| step < 0))
    }
}

impl<V> Expr<V> {
    /// Whether a kernel of this type may compute the expression. Every target has instructions for these.
    pub fn has_vector_form(&self, ty: Type) -> bool {
        match self {
            Expr::Binary(
                BinaryOp::ShiftLeft | BinaryOp::ShiftRight | BinaryOp::SignedShiftRight,
                _,
                count,
            ) => matches!(count, Operand::Const(_)),
            Expr::Binary(BinaryOp::MulHigh | BinaryOp::UnsignedMulHigh, ..)
            | Expr::Convert(Conversion::ToFloat, _) => ty == Type::I32,
            Expr::Binary(op, ..) => !op.is_division(),
            Expr::Convert(conversion, _) => *conversion != Conversion::ToInteger,
            Expr::Copy(_) | Expr::Test(_) | Expr::Select(..) | Expr::Load(_) => true,
        }
    }
}
