//! Tells which students' programs are the same but for comments, layout and the names of labels and registers.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::base::source::Sources;
use crate::lang::Language;
use crate::lang::common::outline::Names;
use crate::marking::assignment::Starter;

/// Shorter programs are often the same by chance.
const FEWEST_OWN_INSTRUCTIONS: usize = 12;

/// A hash of a program's outline, so that a class is grouped in one pass and no program has to be kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// `None` if the program has too little that the starter lacks.
    pub fn of(language: &Language, sources: &Sources, starter: Option<&Starter>) -> Option<Self> {
        let mut given: HashMap<String, usize> = HashMap::new();
        for line in language.outline(starter.map_or(&[], Starter::sources), Names::Erased) {
            *given.entry(line).or_default() += 1;
        }
        let mut own_instructions = 0;
        for line in language.outline(sources, Names::Erased) {
            match given.get_mut(&line) {
                Some(left @ 1..) => *left -= 1,
                _ => own_instructions += 1,
            }
        }
        if own_instructions < FEWEST_OWN_INSTRUCTIONS {
            return None;
        }
        let mut hasher = DefaultHasher::new();
        language.outline(sources, Names::Numbered).hash(&mut hasher);
        Some(Self(hasher.finish()))
    }
}
