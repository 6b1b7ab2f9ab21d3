//! Which stretch of machine code is which line's and which routine's.

use std::collections::BTreeMap;

use cranelift_object::ObjectProduct;
use object::write::SymbolId;

use super::sections::{Symbol, Targets};
use crate::compiler::backend::Code;
use crate::ir::{Position, ShadowStack, Type};

pub struct SourceMap {
    /// The folder that relative names start from.
    pub directory: String,
    /// The names of the source files, the main file first.
    pub files: Vec<String>,
    /// The file and line of each position.
    pub lines: Vec<Option<(usize, usize)>>,
    pub labels: BTreeMap<Position, Vec<String>>,
    /// The type of a cell.
    pub word: Type,
    /// As [`crate::lang::Program::last_word_of_reversed_memory`].
    pub last_word_of_reversed_memory: Option<i64>,
}

pub struct Layout<'a> {
    pub map: &'a SourceMap,
    pub shadow_stack: Option<&'a ShadowStack>,
    pub functions: Vec<NativeFunction>,
    /// Where the code of each position starts, which is at its entry block.
    pub starts: BTreeMap<Position, Start>,
}

pub struct NativeFunction {
    pub id: SymbolId,
    pub symbol: Symbol,
    pub length: u32,
    /// In order. Only the prologue is before the first. Code that has no line is part of the stretch before it.
    pub stretches: Vec<Stretch>,
}

#[derive(Clone, Copy)]
pub struct Stretch {
    pub offset: u32,
    pub position: Position,
    /// The position of the instruction that it is shown as.
    pub source: Position,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Start {
    pub function: usize,
    pub offset: u32,
}

impl<'a> Layout<'a> {
    pub fn of(
        product: &ObjectProduct,
        targets: &mut Targets,
        map: &'a SourceMap,
        functions: &[Code],
        shadow_stack: Option<&'a ShadowStack>,
    ) -> Self {
        let mut layout = Self { map, shadow_stack, functions: Vec::new(), starts: BTreeMap::new() };
        for (function, code) in functions.iter().enumerate() {
            let mut stretches = Vec::new();
            for &(offset, position) in &code.positions {
                let source = shadow_stack.map_or(position, |stack| stack.source_of(position));
                layout.starts.entry(position).or_insert(Start { function, offset });
                stretches.extend(layout.line(source).map(|_| Stretch { offset, position, source }));
            }
            stretches.dedup_by_key(|stretch| stretch.position);
            let id = product.function_symbol(code.id);
            let length = code.bytes.len() as u32;
            layout.functions.push(NativeFunction { id, symbol: targets.add(id), length, stretches });
        }
        layout
    }

    /// Its file and its line.
    pub fn line(&self, position: Position) -> Option<(usize, usize)> {
        *self.map.lines.get(position)?
    }

    /// The main program's first instruction.
    pub fn entry(&self) -> Option<Position> {
        self.starts.keys().copied().find(|&position| self.line(position).is_some_and(|(file, _)| file == 0))
    }

    /// The offset of a place in the section that has all of the functions.
    pub fn in_section(&self, product: &ObjectProduct, start: Start) -> u64 {
        product.object.symbol(self.functions[start.function].id).value + u64::from(start.offset)
    }
}
