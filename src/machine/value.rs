//! The contents of a register or a cell: an integer of any size.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Serialize, Serializer};

/// Whatever fits in 64 bits is `Small`, so equal values have equal forms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Small(i64),
    Wide(Arc<BigInt>),
}

impl Value {
    pub fn small(&self) -> Option<i64> {
        if let Value::Small(value) = self { Some(*value) } else { None }
    }

    pub fn exact(&self) -> Cow<'_, BigInt> {
        match self {
            Value::Small(value) => Cow::Owned((*value).into()),
            Value::Wide(value) => Cow::Borrowed(value),
        }
    }

    /// Applies `small` if both values and its result fit in 64 bits, and otherwise `exact`.
    #[inline(always)]
    pub fn combine(
        &self,
        other: &Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        exact: impl Fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        let result = self.small().zip(other.small()).and_then(|(left, right)| small(left, right));
        match result {
            Some(result) => Value::Small(result),
            None => exact(&self.exact(), &other.exact()).into(),
        }
    }

    #[inline]
    pub fn is_less_than(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Small(left), Value::Small(right)) => left < right,
            _ => self.exact() < other.exact(),
        }
    }

    /// The value, abbreviated for a display with little room. The digits of a huge value would also take long
    /// to work out.
    pub fn brief(&self) -> String {
        match self {
            Value::Wide(value) if value.bits() > 4096 => format!("<{} bits>", value.bits()),
            _ => gfsc_runtime::decimal::abbreviated(self),
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Value::Small(0)
    }
}

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Value::Wide(Arc::new(value)), Value::Small)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Value::Small(value)
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Self {
        Value::Small(value.into())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Value::Small(truth.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Small(value) => value.fmt(f),
            Value::Wide(value) => value.fmt(f),
        }
    }
}

/// A JSON number, however long.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Small(value) => serializer.serialize_i64(*value),
            Value::Wide(value) => value
                .to_string()
                .parse::<serde_json::Number>()
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
        }
    }
}
