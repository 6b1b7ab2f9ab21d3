//! The table of lines.

use gimli::write::{LineProgram, LineString};

use super::ENCODING;
use super::layout::{Layout, Stretch};

pub fn program(layout: &Layout<'_>) -> LineProgram {
    let map = layout.map;
    // gimli refuses an empty name.
    let name = |text: &str| LineString::String(if text.is_empty() { "." } else { text }.into());
    let mut program =
        LineProgram::new(ENCODING, Default::default(), name(&map.directory), None, name(&map.files[0]), None);
    let files: Vec<_> = map
        .files
        .iter()
        .map(|file| program.add_file(name(file), program.default_directory(), None))
        .collect();
    for function in &layout.functions {
        program.begin_sequence(Some(function.symbol.plus(0)));
        // A debugger stops only at a row that is a statement. The prologue and the return points are none.
        let prologue = function.stretches.first().map(|&first| (Stretch { offset: 0, ..first }, false));
        let rows = function.stretches.iter().map(|&stretch| (stretch, stretch.position == stretch.source));
        let mut latest = None;
        for (stretch, is_statement) in prologue.into_iter().chain(rows) {
            let Some((file, line)) = layout.line(stretch.source) else { continue };
            if latest.replace((file, line, is_statement)) != Some((file, line, is_statement)) {
                let row = program.row();
                row.address_offset = stretch.offset.into();
                row.file = files[file];
                row.line = line as u64;
                row.is_statement = is_statement;
                program.generate_row();
            }
        }
        program.end_sequence(function.length.into());
    }
    program
}
