//! The machine's registers and its memory, as a debugger's variables.

use gimli::write::{Address, AttributeValue, DwarfUnit, EndianVec, Expression, UnitEntryId};

use super::layout::SourceMap;
use super::sections::Symbol;
use super::{add_entry, add_global};
use crate::compiler::backend::section::Section;
use crate::ir::{Module, Region, Type};

/// `symbol_of` gives nothing for a region that no code names. The result is the section of macros.
pub fn describe(
    dwarf: &mut DwarfUnit,
    map: &SourceMap,
    module: &Module,
    mut symbol_of: impl FnMut(Region) -> Option<Symbol>,
) -> Section {
    let [byte, int32, int64] = [1, 4, 8].map(|bytes| integer(dwarf, bytes));
    let word = |ty| if ty == Type::I32 { int32 } else { int64 };
    for register in &module.spilled_registers {
        if let Some(slots) = symbol_of(register.address.region) {
            variable(
                dwarf,
                &register.name,
                word(register.ty),
                slots.plus(8 * register.address.fixed().unwrap_or(0)),
            );
        }
    }
    let mut macros = Section::new();
    let memory = module.regions.iter().find(|(_, data)| data.name == "memory");
    let Some((start, size)) =
        memory.and_then(|(region, data)| Some((symbol_of(region)?.plus(0), data.size() as u64)))
    else {
        return macros;
    };
    match map.last_word_of_reversed_memory {
        None => {
            let cells = array(dwarf, word(map.word), size / map.word.bytes() as u64);
            variable(dwarf, "memory", cells, start);
        }
        // gdb indexes an array as C does, whatever stride DWARF gives it. But it expands C's macros.
        Some(last) => {
            let bytes = array(dwarf, byte, size);
            variable(dwarf, "reversed_memory", bytes, start);
            let definition =
                format!("word(address) (*(int{}_t *) &reversed_memory[{last} - (address)])", map.word.bits());
            macros.bytes = macro_section(&definition);
            let root = dwarf.unit.root();
            dwarf
                .unit
                .get_mut(root)
                .set(gimli::DW_AT_macro_info, AttributeValue::DebugMacinfoRef(gimli::DebugMacinfoOffset(0)));
        }
    }
    macros
}

fn integer(dwarf: &mut DwarfUnit, bytes: u64) -> UnitEntryId {
    let signed = (gimli::DW_AT_encoding, AttributeValue::Encoding(gimli::DW_ATE_signed));
    let size = (gimli::DW_AT_byte_size, AttributeValue::Udata(bytes));
    add_global(dwarf, gimli::DW_TAG_base_type, &format!("int{}_t", 8 * bytes), [signed, size])
}

fn array(dwarf: &mut DwarfUnit, element: UnitEntryId, length: u64) -> UnitEntryId {
    let element = (gimli::DW_AT_type, AttributeValue::UnitRef(element));
    let array = add_entry(dwarf, dwarf.unit.root(), gimli::DW_TAG_array_type, [element]);
    let bounds = [
        (gimli::DW_AT_lower_bound, AttributeValue::Udata(0)),
        (gimli::DW_AT_count, AttributeValue::Udata(length)),
    ];
    add_entry(dwarf, array, gimli::DW_TAG_subrange_type, bounds);
    array
}

fn variable(dwarf: &mut DwarfUnit, name: &str, ty: UnitEntryId, address: Address) {
    let mut location = Expression::new();
    location.op_addr(address);
    let attributes = [
        (gimli::DW_AT_type, AttributeValue::UnitRef(ty)),
        (gimli::DW_AT_location, AttributeValue::Exprloc(location)),
    ];
    add_global(dwarf, gimli::DW_TAG_variable, name, attributes);
}

/// `.debug_macinfo`, which gimli cannot write. The macro is defined at line 0, which is before the main file starts.
fn macro_section(definition: &str) -> EndianVec<gimli::LittleEndian> {
    use gimli::write::Writer;
    let define = [&[gimli::DW_MACINFO_define.0, 0], definition.as_bytes(), &[0]].concat();
    let main_file = [gimli::DW_MACINFO_start_file.0, 0, 1, gimli::DW_MACINFO_end_file.0];
    let mut bytes = EndianVec::new(gimli::LittleEndian);
    bytes.write(&[&define[..], &main_file, &[0]].concat()).expect("a vector takes any bytes");
    bytes
}
