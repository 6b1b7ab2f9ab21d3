//! A section that gimli writes, on its way into the object file.

use gimli::write::{EndianVec, RelocateWriter, Relocation};
use object::write::SymbolId;
use object::{RelocationEncoding, RelocationFlags, RelocationKind};

pub type Outcome = Result<(), Box<dyn std::error::Error>>;

#[derive(Clone)]
pub struct Section {
    pub bytes: EndianVec<gimli::LittleEndian>,
    pub relocations: Vec<Relocation>,
}

impl Section {
    pub fn new() -> Self {
        Self { bytes: EndianVec::new(gimli::LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<gimli::LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

pub fn for_object(
    relocation: &Relocation,
    symbol: SymbolId,
    kind: RelocationKind,
) -> object::write::Relocation {
    let flags =
        RelocationFlags::Generic { kind, encoding: RelocationEncoding::Generic, size: 8 * relocation.size };
    object::write::Relocation { offset: relocation.offset as u64, symbol, addend: relocation.addend, flags }
}
