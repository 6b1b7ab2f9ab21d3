//! The labels that routines and data are known by.

use rustc_hash::FxHashMap;

use super::syntax::Statement;
use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::Place;

pub struct Labels<'a> {
    loaded: &'a Loaded,
    /// The first label before each line that has any, by that line's file and start.
    before: FxHashMap<(u32, u32), String>,
}

impl Loaded {
    /// It reads all of the source, so keep it if there is more than one position to ask about.
    pub fn labels(&self) -> Labels<'_> {
        let mut before = FxHashMap::default();
        for (file, source) in self.sources.iter().enumerate().filter(|_| !self.is_decoded()) {
            let mut first = None;
            for statement in self.language.syntax.statements(source, file) {
                match statement {
                    Statement::Label(token) => _ = first.get_or_insert(token.text),
                    Statement::Instruction(line) => {
                        before.extend(
                            first.take().map(|label| ((file as u32, line.span().start), label.into_owned())),
                        );
                    }
                }
            }
        }
        Labels { loaded: self, before }
    }
}

impl Labels<'_> {
    /// That of the line which `position` has come from.
    pub fn of(&self, position: Position) -> Option<&str> {
        let program = &self.loaded.program;
        program.label(position).or_else(|| match program.place(position)? {
            Place::Source(span) => self.before.get(&(span.file, span.start)).map(String::as_str),
            Place::Decoded { .. } => None,
        })
    }
}
