//! The two object files, and which of their sections an executable needs.

use gfsc_runtime::host::IMPORT_PREFIX;
use object::{
    File, Object, ObjectSection, ObjectSymbol, Relocation, RelocationFlags, RelocationTarget, Section,
    SectionIndex, SectionKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Outcome;
use super::image::Kind;

/// The program's object is the first, and the runtime's the second.
pub const PROGRAM: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SectionId {
    pub object: usize,
    pub index: SectionIndex,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Location {
    pub section: SectionId,
    pub offset: u64,
}

/// What a symbol stands for.
#[derive(Clone, Copy)]
pub enum Referent<'a> {
    Defined(Location),
    /// The slot for the address of this function of Windows.
    Import(&'a str),
}

/// A place that has to be given an address, or a distance to one.
pub struct Fixup<'a> {
    pub at: Location,
    pub referent: Referent<'a>,
    pub addend: i64,
    pub flags: RelocationFlags,
}

pub struct Reached<'a> {
    pub sections: Vec<SectionId>,
    pub fixups: Vec<Fixup<'a>>,
}

pub struct Inputs<'a> {
    pub objects: Vec<File<'a>>,
    globals: FxHashMap<&'a str, Location>,
}

impl<'a> Inputs<'a> {
    pub fn parse(program: &'a [u8], runtime: &'a [u8]) -> Outcome<Self> {
        let objects = vec![File::parse(program)?, File::parse(runtime)?];
        let mut globals = FxHashMap::default();
        for (object, file) in objects.iter().enumerate() {
            for symbol in file.symbols().filter(ObjectSymbol::is_global) {
                if let Some(index) = symbol.section_index() {
                    let section = SectionId { object, index };
                    globals.insert(symbol.name()?, Location { section, offset: symbol.address() });
                }
            }
        }
        Ok(Self { objects, globals })
    }

    pub fn section(&self, id: SectionId) -> Outcome<Section<'a, '_>> {
        Ok(self.objects[id.object].section_by_index(id.index)?)
    }

    pub fn global(&self, name: &str) -> Outcome<Location> {
        Ok(*self.globals.get(name).ok_or_else(|| format!("undefined symbol {name}"))?)
    }

    /// The sections that `start` leads to, and their relocations.
    ///
    /// With `debug_info` the search starts from the program's debug sections too, and from the unwind tables.
    /// Those lead to all the code that they describe.
    pub fn reach(&self, start: SectionId, debug_info: bool) -> Outcome<Reached<'a>> {
        let mut sections = vec![start];
        if debug_info {
            sections.extend(self.debug_sections()?);
        }
        let mut seen: FxHashSet<SectionId> = sections.iter().copied().collect();
        let mut fixups = Vec::new();
        let mut next = 0;
        while let Some(&id) = sections.get(next) {
            next += 1;
            let section = self.section(id)?;
            for (offset, relocation) in section.relocations() {
                let referent = self.referent(id.object, relocation.target())?;
                if let Referent::Defined(target) = referent
                    && seen.insert(target.section)
                {
                    sections.push(target.section);
                }
                let addend = addend(&relocation, &section, offset)?;
                fixups.push(Fixup {
                    at: Location { section: id, offset },
                    referent,
                    addend,
                    flags: relocation.flags(),
                });
            }
        }
        Ok(Reached { sections, fixups })
    }

    /// The program's debug sections, and the unwind tables of both objects.
    fn debug_sections(&self) -> Outcome<Vec<SectionId>> {
        let mut sections = Vec::new();
        for (object, file) in self.objects.iter().enumerate() {
            for section in file.sections() {
                match kind_of(&section)? {
                    Kind::Debug(_) if object != PROGRAM => {}
                    Kind::Debug(_) | Kind::Frames => {
                        sections.push(SectionId { object, index: section.index() })
                    }
                    _ => {}
                }
            }
        }
        Ok(sections)
    }

    fn referent(&self, object: usize, target: RelocationTarget) -> Outcome<Referent<'a>> {
        let RelocationTarget::Symbol(index) = target else {
            return Err("relocation without a symbol".into());
        };
        let symbol = self.objects[object].symbol_by_index(index)?;
        if let Some(index) = symbol.section_index() {
            return Ok(Referent::Defined(Location {
                section: SectionId { object, index },
                offset: symbol.address(),
            }));
        }
        let name = symbol.name()?;
        Ok(match name.strip_prefix(IMPORT_PREFIX) {
            Some(function) => Referent::Import(function),
            None => Referent::Defined(self.global(name)?),
        })
    }
}

/// A relocation's addend. ELF has it in the relocation, and COFF has most of it in the bytes that are to be
/// replaced.
fn addend(relocation: &Relocation, section: &Section<'_, '_>, offset: u64) -> Outcome<i64> {
    if !relocation.has_implicit_addend() {
        return Ok(relocation.addend());
    }
    let field = section.data()?.get(offset as usize..).unwrap_or_default();
    let in_place = match relocation.size() {
        32 => field.first_chunk().map(|&bytes| i32::from_le_bytes(bytes).into()),
        64 => field.first_chunk().map(|&bytes| i64::from_le_bytes(bytes)),
        _ => None,
    };
    Ok(relocation.addend() + in_place.ok_or("relocation of an unknown size")?)
}

/// Where in the executable a section belongs.
pub fn kind_of(section: &Section<'_, '_>) -> Outcome<Kind> {
    let name = section.name()?;
    Ok(match section.kind() {
        _ if name == ".eh_frame" || name.starts_with(".pdata") => Kind::Frames,
        _ if name.starts_with(".debug_") => Kind::Debug(name.to_owned()),
        SectionKind::Text => Kind::Code,
        SectionKind::UninitializedData => Kind::Zeros,
        SectionKind::Data => Kind::Data,
        _ => Kind::Constants,
    })
}
