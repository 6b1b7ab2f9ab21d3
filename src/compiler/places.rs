//! What an executable and its debug information say about the source.

use std::collections::BTreeMap;

use super::backend::SourceMap;
use super::options::DebugInfo;
use crate::ir::{Position, Type};
use crate::lang::Loaded;
use crate::machine::Place;

/// The table from which the runtime reports a fault: a location and an instruction for each position.
pub fn table(loaded: &Loaded) -> Vec<u8> {
    let mut table = String::new();
    for position in 0..loaded.program.positions() {
        let description = loaded.describe_position(position);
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
    SourceMap {
        labels: labels(loaded),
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

/// The labels of instructions. One that is read in either case comes as it is written, too.
fn labels(loaded: &Loaded) -> BTreeMap<Position, Vec<String>> {
    let (program, all, mut labels) = (&loaded.program, loaded.labels(), BTreeMap::new());
    let data = program.data_positions();
    for position in (0..program.positions()).filter(|position| data.binary_search(position).is_err()) {
        let mut names: Vec<String> = all.all_of(position).map(str::to_owned).collect();
        // A line may have many positions, and its labels are on the first.
        let place = program.place(position);
        if names.is_empty() || (position > 0 && place == program.place(position - 1)) {
            continue;
        }
        if let (Some(label), Some(Place::Source(span))) = (program.label(position), place) {
            let written =
                loaded.sources.text(span).split_whitespace().find(|word| word.eq_ignore_ascii_case(label));
            names.splice(..0, written.filter(|&word| word != label).map(str::to_owned));
        }
        labels.insert(position, names);
    }
    labels
}
