//! What an executable and its debug information say about the source.

use std::collections::BTreeMap;

use super::backend::SourceMap;
use super::options::DebugInfo;
use crate::ir::Type;
use crate::lang::Loaded;
use crate::machine::Place;

/// The table from which the runtime reports a fault: a location and an instruction for each position.
pub fn table(loaded: &Loaded) -> Vec<u8> {
    let mut table = String::new();
    for position in 0..loaded.program.positions() {
        let description = loaded.describe(loaded.program.place(position).as_ref());
        table.extend([&description.location, "\0", &description.text, "\0"]);
    }
    table.into_bytes()
}

pub fn source_map(loaded: &Loaded, info: &DebugInfo) -> SourceMap {
    let sources = &loaded.sources;
    let line = |position| match loaded.program.place(position)? {
        Place::Source(span) => Some((span.file as usize, sources.line_number(span))),
        Place::Decoded { .. } => None,
    };
    let (all_labels, mut labels) = (loaded.labels(), BTreeMap::new());
    for position in 0..loaded.program.positions() {
        // A line may have many positions, and its labels are on the first.
        if position == 0 || loaded.program.place(position) != loaded.program.place(position - 1) {
            let names: Vec<String> = all_labels.all_of(position).map(str::to_owned).collect();
            labels.extend((!names.is_empty()).then_some((position, names)));
        }
    }
    SourceMap {
        labels,
        word: if loaded.conventions().word_bits == Some(32) { Type::I32 } else { Type::I64 },
        last_word_of_reversed_memory: loaded.program.last_word_of_reversed_memory(),
        directory: info.directory.clone(),
        files: std::iter::once(&loaded.name)
            .chain(sources.iter().skip(1).map(|source| &source.name))
            .cloned()
            .collect(),
        lines: (0..loaded.program.positions()).map(line).collect(),
    }
}
