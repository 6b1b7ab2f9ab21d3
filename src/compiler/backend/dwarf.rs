//! Debug information: which line each stretch of code came from, and where the registers are.

use cranelift_object::ObjectProduct;
use gimli::write::{
    Address, AttributeValue, DwarfUnit, Expression, LineProgram, LineString, Range, RangeList,
    RelocationTarget, Sections, UnitEntryId,
};
use object::write::SymbolId;
use object::{BinaryFormat, RelocationKind, SectionKind};

use super::Code;
use super::section::{Outcome, Section, for_object};
use super::symbols::Symbols;
use crate::ir::{Position, SpilledRegister, Type};

const ENCODING: gimli::Encoding =
    gimli::Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 8 };

pub struct SourceMap {
    /// The folder that relative names start from.
    pub directory: String,
    /// The names of the source files, the main file first.
    pub files: Vec<String>,
    /// The file and line of each position.
    pub lines: Vec<Option<(usize, usize)>>,
}

pub fn add(
    product: &mut ObjectProduct,
    map: &SourceMap,
    functions: &[Code],
    spilled_registers: &[SpilledRegister],
    symbols: &Symbols,
) -> Outcome {
    // gimli refers to a symbol by its index in this list.
    let mut targets: Vec<SymbolId> = functions.iter().map(|code| product.function_symbol(code.id)).collect();
    targets.extend(
        spilled_registers
            .first()
            .map(|register| product.data_symbol(symbols.region(register.address.region))),
    );

    let mut dwarf = DwarfUnit::new(ENCODING);
    dwarf.unit.line_program = line_program(map, functions);
    let extent = |(symbol, code): (usize, &Code)| Range::StartLength {
        begin: Address::Symbol { symbol, addend: 0 },
        length: code.bytes.len() as u64,
    };
    let ranges = dwarf.unit.ranges.add(RangeList(functions.iter().enumerate().map(extent).collect()));
    let root = dwarf.unit.root();
    for (attribute, value) in [
        (gimli::DW_AT_producer, string(concat!("gfsc ", env!("CARGO_PKG_VERSION")))),
        // With C, gdb takes expressions such as `r1 + 1`.
        (gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99)),
        (gimli::DW_AT_name, string(&map.files[0])),
        (gimli::DW_AT_comp_dir, string(&map.directory)),
        (gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0))),
        (gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges)),
    ] {
        dwarf.unit.get_mut(root).set(attribute, value);
    }
    for (symbol, code) in functions.iter().enumerate() {
        let start = (gimli::DW_AT_low_pc, AttributeValue::Address(Address::Symbol { symbol, addend: 0 }));
        let length = (gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.len() as u64));
        let name = if symbol == 0 { "program".to_owned() } else { format!("program_part_{}", symbol + 1) };
        add_entry(&mut dwarf, gimli::DW_TAG_subprogram, &name, [start, length]);
    }
    let words = [Type::I32, Type::I64].map(|ty| {
        let signed = (gimli::DW_AT_encoding, AttributeValue::Encoding(gimli::DW_ATE_signed));
        let size = (gimli::DW_AT_byte_size, AttributeValue::Udata(ty.bytes() as u64));
        add_entry(&mut dwarf, gimli::DW_TAG_base_type, &format!("int{}_t", ty.bits()), [signed, size])
    });
    for register in spilled_registers {
        let mut location = Expression::new();
        location.op_addr(Address::Symbol {
            symbol: functions.len(),
            addend: 8 * register.address.fixed().unwrap_or(0),
        });
        let ty = (gimli::DW_AT_type, AttributeValue::UnitRef(words[register.ty as usize]));
        add_entry(
            &mut dwarf,
            gimli::DW_TAG_variable,
            &register.name,
            [ty, (gimli::DW_AT_location, AttributeValue::Exprloc(location))],
        );
    }
    write_sections(product, &mut dwarf, &targets)
}

fn string(text: &str) -> AttributeValue {
    AttributeValue::String(text.into())
}

fn add_entry(
    dwarf: &mut DwarfUnit,
    tag: gimli::DwTag,
    name: &str,
    attributes: [(gimli::DwAt, AttributeValue); 2],
) -> UnitEntryId {
    let id = dwarf.unit.add(dwarf.unit.root(), tag);
    let common = [(gimli::DW_AT_name, string(name)), (gimli::DW_AT_external, AttributeValue::Flag(true))];
    for (attribute, value) in common.into_iter().chain(attributes) {
        dwarf.unit.get_mut(id).set(attribute, value);
    }
    id
}

fn line_program(map: &SourceMap, functions: &[Code]) -> LineProgram {
    // gimli refuses an empty name.
    let name = |text: &str| LineString::String(if text.is_empty() { "." } else { text }.into());
    let mut program =
        LineProgram::new(ENCODING, Default::default(), name(&map.directory), None, name(&map.files[0]), None);
    let files: Vec<_> = map
        .files
        .iter()
        .map(|file| program.add_file(name(file), program.default_directory(), None))
        .collect();
    for (symbol, code) in functions.iter().enumerate() {
        program.begin_sequence(Some(Address::Symbol { symbol, addend: 0 }));
        let line = |&(offset, position): &(u32, Position)| Some((offset, (*map.lines.get(position)?)?));
        let mut rows: Vec<_> = code.positions.iter().filter_map(line).collect();
        rows.dedup_by_key(|&mut (_, line)| line);
        // gdb takes the first row for the prologue, and moves a breakpoint in it to the second.
        let prologue = rows.first().map(|&(_, line)| (0, line));
        for (offset, (file, line)) in prologue.into_iter().chain(rows) {
            let row = program.row();
            row.address_offset = offset.into();
            row.file = files[file];
            row.line = line as u64;
            program.generate_row();
        }
        program.end_sequence(code.bytes.len() as u64);
    }
    program
}

fn write_sections(product: &mut ObjectProduct, dwarf: &mut DwarfUnit, targets: &[SymbolId]) -> Outcome {
    let mut sections = Sections::new(Section::new());
    dwarf.write(&mut sections)?;
    let object = &mut product.object;
    let mut added = Vec::new();
    sections.for_each(|id, section| -> Outcome {
        if !section.bytes.slice().is_empty() {
            let name = if object.format() == BinaryFormat::MachO {
                id.name().replace('.', "__")
            } else {
                id.name().to_owned()
            };
            let segment = object.segment_name(object::write::StandardSegment::Debug).to_vec();
            let target = object.add_section(segment, name.into(), SectionKind::Debug);
            object.set_section_data(target, section.bytes.slice().to_vec(), 1);
            added.push((id, target, section.relocations.clone()));
        }
        Ok(())
    })?;
    for (_, section, relocations) in &added {
        for relocation in relocations {
            let (symbol, kind) = match relocation.target {
                RelocationTarget::Symbol(index) => (targets[index], RelocationKind::Absolute),
                // Apple's linker never joins debug sections, so an offset into one is already final.
                RelocationTarget::Section(_) if object.format() == BinaryFormat::MachO => {
                    let field = &mut object.section_mut(*section).data_mut()[relocation.offset..][..4];
                    field.copy_from_slice(&(relocation.addend as u32).to_le_bytes());
                    continue;
                }
                RelocationTarget::Section(wanted) => {
                    let target =
                        added.iter().find(|(id, ..)| *id == wanted).ok_or("a debug section is missing")?;
                    // ELF gives debug sections the address zero, and Windows does not.
                    let is_coff = object.format() == BinaryFormat::Coff;
                    let kind = if is_coff { RelocationKind::SectionOffset } else { RelocationKind::Absolute };
                    (object.section_symbol(target.1), kind)
                }
            };
            object.add_relocation(*section, for_object(relocation, symbol, kind))?;
        }
    }
    Ok(())
}
