//! The labels that routines and data are known by.

use rustc_hash::FxHashMap;

use super::syntax::Statement;
use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::Place;

pub struct Labels<'a> {
    loaded: &'a Loaded,
    /// The labels before each line that has any, by that line's file and start.
    before: FxHashMap<(u32, u32), Vec<String>>,
}

impl Loaded {
    /// It reads all of the source, so keep it if there is more than one position to ask about.
    pub fn labels(&self) -> Labels<'_> {
        let mut before = FxHashMap::default();
        for (file, source) in self.sources.iter().enumerate().filter(|_| !self.is_decoded()) {
            let mut waiting = Vec::new();
            for statement in self.language.syntax.statements(source, file) {
                match statement {
                    Statement::Label(token) => waiting.push(token.text.into_owned()),
                    // A constant's definition takes no place in the program.
                    Statement::Instruction(line)
                        if waiting.is_empty() || self.language.is_a_constant(&line) => {}
                    Statement::Instruction(line) => {
                        before.insert((file as u32, line.span().start), std::mem::take(&mut waiting));
                    }
                }
            }
        }
        Labels { loaded: self, before }
    }
}

impl Labels<'_> {
    /// Those of the line which `position` has come from.
    pub fn all_of(&self, position: Position) -> impl Iterator<Item = &str> {
        let program = &self.loaded.program;
        let with_colons = match program.place(position) {
            Some(Place::Source(span)) => self.before.get(&(span.file, span.start)),
            _ => None,
        };
        program.label(position).into_iter().chain(with_colons.into_iter().flatten().map(String::as_str))
    }

    /// The first of them.
    pub fn of(&self, position: Position) -> Option<&str> {
        self.all_of(position).next()
    }
}
