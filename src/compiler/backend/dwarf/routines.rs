//! The program's routines as a debugger's functions, and its labels as symbols.

use std::collections::BTreeMap;

use cranelift_object::ObjectProduct;
use gimli::write::{AttributeValue, DwarfUnit, Range, RangeList};
use object::write::Symbol;
use object::{SymbolFlags, SymbolKind, SymbolScope};

use super::add_global;
use super::layout::{Layout, Start};
use crate::ir::Position;

/// What the code that is in no routine is called.
const MAIN: &str = "program";

/// Each routine is the stretches of its positions, wherever those lie.
pub fn describe(dwarf: &mut DwarfUnit, layout: &Layout<'_>, variables: &[&str]) {
    let entry = layout.entry();
    let mut routines = BTreeMap::<Option<Position>, Vec<Range>>::new();
    for (index, function) in layout.functions.iter().enumerate() {
        let range = |start: u32, end: u32| Range::StartLength {
            begin: function.symbol.plus(start),
            length: (end - start).into(),
        };
        let ends = function.stretches.iter().skip(1).map(|next| next.offset).chain([function.length]);
        for (stretch, end) in function.stretches.iter().zip(ends) {
            let routine = layout.shadow_stack.and_then(|stack| stack.routines[stretch.source]);
            let ranges = routines.entry(routine).or_default();
            // gdb takes a function's first range for its entry.
            let here = Start { function: index, offset: stretch.offset };
            let is_entry = routine.or(entry).is_some_and(|first| layout.starts.get(&first) == Some(&here));
            ranges.insert(if is_entry { 0 } else { ranges.len() }, range(stretch.offset, end));
        }
        let prologue = function.stretches.first().map_or(function.length, |first| first.offset);
        routines.entry(None).or_default().push(range(0, prologue));
    }
    for (routine, ranges) in routines {
        let ranges =
            (gimli::DW_AT_ranges, AttributeValue::RangeListRef(dwarf.unit.ranges.add(RangeList(ranges))));
        // A backtrace ends at the main function, and `start` stops there.
        let is_main = routine.is_none().then_some((gimli::DW_AT_main_subprogram, AttributeValue::Flag(true)));
        let mut name = routine.map_or_else(|| MAIN.to_owned(), |first| name_of(layout, first));
        // A routine called `hi` must not hide that register. Its label is still a symbol to stop at.
        if variables.contains(&&*name) {
            name += "_routine";
        }
        add_global(dwarf, gimli::DW_TAG_subprogram, &name, is_main.into_iter().chain([ranges]));
    }
}

fn name_of(layout: &Layout<'_>, first: Position) -> String {
    match layout.map.labels.get(&first) {
        Some(labels) => labels[0].clone(),
        None => format!("line_{}", layout.line(first).map_or(0, |(_, line)| line)),
    }
}

/// gdb finds DWARF's own labels only inside the function that it has stopped in. It finds a symbol at any time.
pub fn add_labels(product: &mut ObjectProduct, layout: &Layout<'_>) {
    // gdb knows that a backtrace has reached the main function by that function's symbol.
    let main = [MAIN.to_owned()];
    let labels = layout.map.labels.iter().map(|(&position, labels)| (position, &labels[..]));
    for (position, labels) in labels.chain(layout.entry().map(|entry| (entry, &main[..]))) {
        let Some(&start) = layout.starts.get(&position) else { continue };
        let section = product.object.symbol(layout.functions[start.function].id).section;
        for label in labels {
            product.object.add_symbol(Symbol {
                name: label.clone().into_bytes(),
                value: layout.in_section(product, start),
                size: 0,
                kind: SymbolKind::Text,
                scope: SymbolScope::Compilation,
                weak: false,
                section,
                flags: SymbolFlags::None,
            });
        }
    }
}
