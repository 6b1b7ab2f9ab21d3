//! What a line was meant to do, in no language's words.

use std::fmt;

use crate::lang::common::relation::Relation;

/// An operand, already spelt as the student's language spells it.
#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub kind: ValueKind,
}

#[derive(Clone, PartialEq)]
pub enum ValueKind {
    Register,
    Number(i64),
    /// What is inside a string's quotes.
    Text(String),
    Memory(Address),
    /// A label, or whatever else was typed.
    Word,
}

/// The sum of its parts.
#[derive(Clone, Default, PartialEq)]
pub struct Address {
    pub base: Option<String>,
    pub label: Option<String>,
    pub offset: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    /// It brings in zeros.
    ShiftRight,
    SignedShiftRight,
    /// It gives 1 or 0.
    Compare(Relation),
}

#[derive(Clone)]
pub struct Computation {
    pub operator: Operator,
    pub result: Value,
    pub left: Value,
    pub right: Value,
}

#[derive(Clone)]
pub struct Branch {
    pub relation: Relation,
    pub left: Value,
    pub right: Value,
    pub target: Value,
    /// Whether the operands are those of an earlier comparison, which set flags.
    pub uses_flags: bool,
}

#[derive(Clone)]
pub enum Intent {
    Copy {
        result: Value,
        value: Value,
    },
    Load {
        result: Value,
        address: Address,
    },
    Store {
        value: Value,
        address: Address,
    },
    Compute(Computation),
    ComputeFloat(Computation),
    ToFloat {
        result: Value,
        value: Value,
    },
    ToInteger {
        result: Value,
        value: Value,
    },
    /// Flips every bit.
    Not {
        result: Value,
        value: Value,
    },
    /// Takes the high or the low half of the latest product.
    Half {
        result: Value,
        is_high: bool,
    },
    /// Sets flags.
    Compare(Value, Value),
    Jump(Value),
    Branch(Branch),
    Call(Value),
    /// It may give back a value.
    Return(Option<Value>),
    Exit,
    Nothing,
    Push(Value),
    Pop(Value),
    Print(Value),
    PrintCharacter(Value),
    Read(Value),
    SystemCall,
    Label(String),
    Data(Vec<Value>),
    /// Memory with nothing in it yet.
    Space(Value),
    Include(Value),
}

impl Value {
    pub fn word(text: impl Into<String>) -> Self {
        Self { text: text.into(), kind: ValueKind::Word }
    }

    pub fn register(text: impl Into<String>) -> Self {
        Self { text: text.into(), kind: ValueKind::Register }
    }

    pub fn is_register(&self) -> bool {
        self.kind == ValueKind::Register
    }

    pub fn number(&self) -> Option<i64> {
        if let ValueKind::Number(number) = self.kind { Some(number) } else { None }
    }

    /// The memory that it is, or else the memory whose address it holds.
    pub fn address(&self) -> Address {
        match &self.kind {
            ValueKind::Memory(address) => address.clone(),
            ValueKind::Register => Address { base: Some(self.text.clone()), ..Address::default() },
            &ValueKind::Number(offset) => Address { offset, ..Address::default() },
            ValueKind::Text(_) | ValueKind::Word => {
                Address { label: Some(self.text.clone()), ..Address::default() }
            }
        }
    }

    /// Whether a result can go to it.
    pub fn is_place(&self) -> bool {
        self.is_register() || self.is_memory()
    }

    pub fn is_memory(&self) -> bool {
        matches!(self.kind, ValueKind::Memory(_))
    }
}

/// Every language takes a register's name in either case.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        let is_same_register = self.is_register() && self.text.eq_ignore_ascii_case(&other.text);
        self.kind == other.kind && (is_same_register || self.text == other.text)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Computation {
    /// The same with its operands the other way round, if some operator then gives the same result.
    pub fn mirrored(&self) -> Option<Self> {
        let operator = match self.operator {
            Operator::Add | Operator::Multiply | Operator::And | Operator::Or | Operator::Xor => {
                self.operator
            }
            Operator::Compare(relation) => Operator::Compare(relation.mirrored()),
            _ => return None,
        };
        Some(Self {
            operator,
            result: self.result.clone(),
            left: self.right.clone(),
            right: self.left.clone(),
        })
    }
}
