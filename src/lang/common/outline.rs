//! A program's statements without its comments and layout, for telling whether two programs are the same.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::Statement;
use super::table::entry_named;
use crate::base::source::Source;
use crate::lang::Language;

/// What becomes of the names of labels and registers.
#[derive(Clone, Copy, PartialEq)]
pub enum Names {
    Kept,
    /// In the order of their first use, so that any consistent renaming gives the same outline.
    Numbered,
    /// Labels are left out too, so each line is an instruction and stands by itself.
    Erased,
}

impl Language {
    /// A line for each instruction, and for each label that one of them names. The program need not compile.
    pub fn outline(&self, sources: &[Arc<Source>], names: Names) -> Vec<String> {
        let entries = (self.instructions)();
        let statements = || sources.iter().flat_map(|source| self.syntax.statements(source, 0));
        let mut used = FxHashSet::default();
        for line in statements().filter_map(Statement::into_line) {
            used.extend(line.operands().iter().flat_map(|word| pieces(&word.text)).map(str::to_lowercase));
        }
        let mut renamer = Renamer { names, numbers: FxHashMap::default() };
        let mut outline = Vec::new();
        for statement in statements() {
            match statement {
                Statement::Label(label)
                    if names != Names::Erased && used.contains(&label.text.to_lowercase()) =>
                {
                    outline.push(renamer.word(&label.text) + ":");
                }
                Statement::Instruction(line) if !line.mnemonic().is("import") => {
                    // One spelling stands for all. Fake assembly's assignment has no mnemonic.
                    let first = &line.mnemonic().text;
                    let mut text = match entry_named(&entries, first) {
                        Some(number) => entries[number].name().to_owned(),
                        None => renamer.word(first),
                    };
                    for operand in line.operands() {
                        text.extend([" ", &renamer.word(&operand.text)]);
                    }
                    outline.push(text);
                }
                Statement::Label(_) | Statement::Instruction(_) => {}
            }
        }
        outline
    }
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '.')
}

/// `-4($sp)` as `-`, `4`, `(`, `$sp` and `)`.
fn pieces(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = word.chars().next()?;
        let length = word.find(|next| !is_in_a_name(next)).unwrap_or(word.len());
        let piece;
        (piece, word) = word.split_at(length.max(first.len_utf8()));
        Some(piece)
    })
}

struct Renamer {
    names: Names,
    numbers: FxHashMap<String, usize>,
}

impl Renamer {
    fn word(&mut self, word: &str) -> String {
        if word.starts_with(['"', '\'']) {
            return word.to_owned();
        }
        let mut renamed = String::new();
        for piece in pieces(word).map(str::to_lowercase) {
            let is_name =
                piece.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '$'));
            match self.names {
                Names::Numbered if is_name => {
                    let next = self.numbers.len();
                    renamed += &format!("_{}", self.numbers.entry(piece).or_insert(next));
                }
                Names::Erased if is_name => renamed.push('_'),
                _ => renamed += &piece,
            }
        }
        renamed
    }
}
