//! Debug information, in DWARF.
//!
//! The machine code has a few native functions, which are no routines of the program's. So `layout` works out which
//! stretches of it each line and each routine have become, and `lines` and `routines` describe those. `variables` says where the
//! registers and memory are, and `frames` makes a stack of frames out of the [shadow stack](crate::ir::ShadowStack).

mod frames;
mod layout;
mod lines;
mod routines;
mod sections;
mod variables;

use cranelift_codegen::isa::TargetIsa;
use cranelift_object::ObjectProduct;
use gimli::SectionId;
use gimli::write::{Address, AttributeValue, DwarfUnit, Range, RangeList, Sections, UnitEntryId};
use object::BinaryFormat;

pub use layout::SourceMap;

use super::Code;
use super::section::{Outcome, Section};
use super::symbols::Symbols;
use crate::ir::Module;
use layout::Layout;
use sections::Targets;

const ENCODING: gimli::Encoding =
    gimli::Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 8 };

pub fn add(
    product: &mut ObjectProduct,
    map: &SourceMap,
    functions: &[Code],
    module: &Module,
    symbols: &Symbols,
    isa: &dyn TargetIsa,
) -> Outcome {
    let (format, mut targets) = (product.object.format(), Targets::default());
    let layout = Layout::of(product, &mut targets, map, functions, module.shadow_stack.as_ref());
    let mut dwarf = DwarfUnit::new(ENCODING);
    dwarf.unit.line_program = lines::program(&layout);
    describe_unit(&mut dwarf, &layout, format);
    let variables: Vec<&str> =
        module.spilled_registers.iter().map(|register| &*register.name).chain(["memory"]).collect();
    routines::describe(&mut dwarf, &layout, &variables);
    // Apple's linker takes each symbol for the start of a function, which it may move or drop.
    if format != BinaryFormat::MachO {
        routines::add_labels(product, &layout);
    }
    let mut region = |region| Some(targets.add(product.data_symbol(symbols.declared_region(region)?)));
    let macros = variables::describe(&mut dwarf, map, module, &mut region);
    let shadow_stack = module.shadow_stack.as_ref().and_then(|stack| region(stack.region));

    let mut written = Sections::new(Section::new());
    dwarf.write(&mut written)?;
    if let Some(stack) = shadow_stack.filter(|_| format == BinaryFormat::Elf) {
        frames::table(product, &mut targets, &layout, stack, isa)
            .write_debug_frame(&mut written.debug_frame)?;
    }
    let mut all = vec![(SectionId::DebugMacinfo, macros)];
    written.for_each(|id, section| -> Outcome {
        all.push((id, section.clone()));
        Ok(())
    })?;
    sections::add(product, all, &targets)
}

fn describe_unit(dwarf: &mut DwarfUnit, layout: &Layout<'_>, format: BinaryFormat) {
    let extents = layout.functions.iter().map(|function| Range::StartLength {
        begin: function.symbol.plus(0),
        length: function.length.into(),
    });
    let ranges = dwarf.unit.ranges.add(RangeList(extents.collect()));
    // This constant stands for any assembly language. gdb still takes C's expressions, such as `r1 + 1`, but no longer
    // moves a breakpoint past what it takes for a routine's prologue. Apple's debugger is left with C.
    let language =
        if format == BinaryFormat::MachO { gimli::DW_LANG_C99 } else { gimli::DW_LANG_Mips_Assembler };
    let root = dwarf.unit.root();
    for (attribute, value) in [
        (gimli::DW_AT_producer, string(concat!("gfsc ", env!("CARGO_PKG_VERSION")))),
        (gimli::DW_AT_language, AttributeValue::Language(language)),
        (gimli::DW_AT_name, string(&layout.map.files[0])),
        (gimli::DW_AT_comp_dir, string(&layout.map.directory)),
        (gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0))),
        (gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges)),
    ] {
        dwarf.unit.get_mut(root).set(attribute, value);
    }
}

fn string(text: &str) -> AttributeValue {
    AttributeValue::String(text.into())
}

fn add_entry(
    dwarf: &mut DwarfUnit,
    parent: UnitEntryId,
    tag: gimli::DwTag,
    attributes: impl IntoIterator<Item = (gimli::DwAt, AttributeValue)>,
) -> UnitEntryId {
    let id = dwarf.unit.add(parent, tag);
    for (attribute, value) in attributes {
        dwarf.unit.get_mut(id).set(attribute, value);
    }
    id
}

/// An entry that the whole program can see by its name.
fn add_global(
    dwarf: &mut DwarfUnit,
    tag: gimli::DwTag,
    name: &str,
    attributes: impl IntoIterator<Item = (gimli::DwAt, AttributeValue)>,
) -> UnitEntryId {
    let common = [(gimli::DW_AT_name, string(name)), (gimli::DW_AT_external, AttributeValue::Flag(true))];
    add_entry(dwarf, dwarf.unit.root(), tag, common.into_iter().chain(attributes))
}
