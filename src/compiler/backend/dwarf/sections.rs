//! Puts the debug sections in the object file, with their relocations.

use cranelift_object::ObjectProduct;
use gimli::SectionId;
use gimli::write::RelocationTarget;
use object::write::SymbolId;
use object::{BinaryFormat, RelocationKind, SectionKind};

use crate::compiler::backend::section::{Outcome, Section, for_object};

/// gimli refers to a symbol by its index in this list.
#[derive(Default)]
pub struct Targets(Vec<SymbolId>);

impl Targets {
    pub fn add(&mut self, symbol: SymbolId) -> Symbol {
        self.0.push(symbol);
        Symbol(self.0.len() - 1)
    }
}

#[derive(Clone, Copy)]
pub struct Symbol(usize);

impl Symbol {
    pub fn plus(self, addend: impl Into<i64>) -> gimli::write::Address {
        gimli::write::Address::Symbol { symbol: self.0, addend: addend.into() }
    }
}

pub fn add(product: &mut ObjectProduct, sections: Vec<(SectionId, Section)>, targets: &Targets) -> Outcome {
    let object = &mut product.object;
    let mut added = Vec::new();
    for (id, section) in sections.into_iter().filter(|(_, section)| !section.bytes.slice().is_empty()) {
        let is_apple = object.format() == BinaryFormat::MachO;
        let name = if is_apple { id.name().replace('.', "__") } else { id.name().to_owned() };
        let segment = object.segment_name(object::write::StandardSegment::Debug).to_vec();
        let target = object.add_section(segment, name.into(), SectionKind::Debug);
        object.set_section_data(target, section.bytes.into_vec(), 1);
        added.push((id, target, section.relocations));
    }
    for (_, section, relocations) in &added {
        for relocation in relocations {
            let (symbol, kind) = match relocation.target {
                RelocationTarget::Symbol(index) => (targets.0[index], RelocationKind::Absolute),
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
