//! How each literal was written. An instruction keeps only its bits, but the checks need to know a float.

use crate::ir::Position;
use crate::lang::common::syntax::number::{Integer, looks_numeric};
use crate::lang::common::syntax::{Line, Token};
use crate::machine::shadow::Kind;

/// For each entry, the kind of its literals.
#[derive(Clone, Default)]
pub struct Spellings(Vec<Kind>);

impl Spellings {
    /// Adds the next entry. `None` is a label or the end of a file.
    pub fn push(&mut self, line: Option<&Line<'_>>) {
        let mut kinds = line.into_iter().flat_map(Line::operands).filter_map(kind_of);
        // The 1 of `inc` is not written. Nor is it worth telling two kinds in one instruction apart.
        let first = kinds.next().unwrap_or(Kind::Anything);
        self.0.push(if kinds.all(|kind| kind == first) { first } else { Kind::Anything });
    }

    #[inline(always)]
    pub fn kind(&self, position: Position) -> Kind {
        self.0[position]
    }
}

/// Hexadecimal and binary are written for their bits.
fn kind_of(token: &Token<'_>) -> Option<Kind> {
    match &*token.text {
        text if text.starts_with('\'') => Some(Kind::Character),
        text if text.starts_with('"') => Some(Kind::Integer),
        text if text.ends_with(')') || !looks_numeric(text) => None,
        text if text.contains('.') => Some(Kind::Float),
        text if Integer::decimal(text).is_some() => Some(Kind::Integer),
        _ => Some(Kind::Anything),
    }
}
