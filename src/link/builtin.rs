//! A static linker for exactly our two x86-64 ELF objects: it keeps the sections that `_start` can reach,
//! gives them addresses and applies their relocations.

use object::read::elf::{ElfFile64, ElfSection64};
use object::{
    LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget, SectionIndex,
    SectionKind, elf,
};
use rustc_hash::FxHashMap;

use super::elf::{Image, Kind, Place, Symbol};
use super::unwind;

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// An object's number, and one of its sections.
type SectionId = (usize, SectionIndex);
/// A section and an offset into it.
type Location = (SectionId, u64);

struct Linker<'a> {
    objects: Vec<ElfFile64<'a, LittleEndian>>,
    globals: FxHashMap<&'a str, Location>,
}

struct Fixup {
    at: Location,
    target: Location,
    addend: i64,
    kind: u32,
}

/// With `debug_info` it keeps the unwind tables, and so all the code that they describe, and every function's name.
pub fn link(objects: [&[u8]; 2], debug_info: bool) -> Outcome<Vec<u8>> {
    let mut linker = Linker {
        objects: objects.into_iter().map(ElfFile64::parse).collect::<Result<_, _>>()?,
        globals: FxHashMap::default(),
    };
    for (number, object) in linker.objects.iter().enumerate() {
        for symbol in object.symbols().filter(ObjectSymbol::is_global) {
            if let Some(section) = symbol.section_index() {
                linker.globals.insert(symbol.name()?, ((number, section), symbol.address()));
            }
        }
    }
    let start = linker.global("_start")?;
    let (kept, fixups) = linker.reachable(start.0, debug_info)?;

    let mut image = Image::default();
    let mut placed = FxHashMap::default();
    for &id in &kept {
        let section = linker.section(id)?;
        let kind = match section.kind() {
            _ if is_unwind_table(&section) => Kind::Frames,
            SectionKind::Text => Kind::Code,
            SectionKind::UninitializedData => Kind::Zeros,
            SectionKind::Data => Kind::Data,
            _ if is_debug(&section) => Kind::Debug(section.name()?.to_owned()),
            _ => Kind::Constants,
        };
        // Padding between unwind tables would read as their end.
        let alignment = if kind == Kind::Frames { 1 } else { section.align() };
        placed.insert(id, image.add(kind, section.data()?, section.size(), alignment));
    }
    // The prebuilt `core` calls through a table of addresses, as position-independent code does.
    let mut slots = FxHashMap::default();
    for fixup in fixups.iter().filter(|fixup| uses_table(fixup.kind)) {
        slots.entry(fixup.target).or_insert_with(|| image.add(Kind::Constants, &[0; 8], 8, 8));
    }
    let index = debug_info.then(|| reserve_unwind_index(&mut image)).transpose()?;
    image.assign_addresses();

    let locate = |(section, offset): Location| placed[&section].plus(offset);
    for Fixup { at, target, addend, kind } in fixups {
        let mut address = image.address(locate(target));
        if uses_table(kind) {
            image.patch(slots[&target], &address.to_le_bytes());
            address = image.address(slots[&target]);
        }
        let value = address as i64 + addend;
        match kind {
            elf::R_X86_64_64 => image.patch(locate(at), &value.to_le_bytes()),
            elf::R_X86_64_32 | elf::R_X86_64_32S => {
                image.patch(locate(at), &i32::try_from(value)?.to_le_bytes())
            }
            _ if uses_table(kind) || matches!(kind, elf::R_X86_64_PC32 | elf::R_X86_64_PLT32) => {
                let distance = i32::try_from(value - image.address(locate(at)) as i64)?;
                image.patch(locate(at), &distance.to_le_bytes());
            }
            _ => return Err(format!("relocation of type {kind}").into()),
        }
    }

    if let Some(index) = index {
        let (frames, address) = image.contents(&Kind::Frames);
        let bytes = unwind::index(&unwind::entries(frames, address)?, address, image.address(index));
        image.patch(index, &bytes);
    }

    // A profiler needs at least the names of the program's functions and of the services.
    let mut symbols = Vec::new();
    for (number, object) in linker.objects.iter().enumerate() {
        for symbol in object.symbols().filter(|symbol| {
            symbol.kind() == object::SymbolKind::Text && (debug_info || number == 0 || symbol.is_global())
        }) {
            if let Some(place) = symbol.section_index().and_then(|section| placed.get(&(number, section))) {
                symbols.push(Symbol {
                    name: symbol.name()?,
                    place: place.plus(symbol.address()),
                    size: symbol.size(),
                });
            }
        }
    }
    Ok(image.write(locate(start), &symbols)?)
}

/// Ends the unwind tables, and makes room for their index.
fn reserve_unwind_index(image: &mut Image) -> Outcome<Place> {
    image.add(Kind::Frames, &[0; 4], 4, 1);
    let zeros = vec![0; unwind::index(&unwind::entries(image.contents(&Kind::Frames).0, 0)?, 0, 0).len()];
    Ok(image.add(Kind::FrameIndex, &zeros, zeros.len() as u64, 1))
}

fn is_unwind_table(section: &ElfSection64<'_, '_, LittleEndian>) -> bool {
    section.name() == Ok(".eh_frame")
}

fn uses_table(kind: u32) -> bool {
    matches!(kind, elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX)
}

fn is_debug(section: &ElfSection64<'_, '_, LittleEndian>) -> bool {
    section.name().is_ok_and(|name| name.starts_with(".debug_"))
}

impl<'a> Linker<'a> {
    fn section(&self, (object, index): SectionId) -> Outcome<ElfSection64<'a, '_, LittleEndian>> {
        Ok(self.objects[object].section_by_index(index)?)
    }

    fn global(&self, name: &str) -> Outcome<Location> {
        Ok(*self.globals.get(name).ok_or_else(|| format!("undefined symbol {name}"))?)
    }

    /// The sections that `start` and the program's debug information lead to, and their relocations.
    fn reachable(&self, start: SectionId, debug_info: bool) -> Outcome<(Vec<SectionId>, Vec<Fixup>)> {
        let mut kept = vec![start];
        for (number, object) in self.objects.iter().enumerate().filter(|_| debug_info) {
            let wanted = object
                .sections()
                .filter(|section| is_unwind_table(section) || (number == 0 && is_debug(section)));
            kept.extend(wanted.map(|section| (number, section.index())));
        }
        let mut seen: rustc_hash::FxHashSet<SectionId> = kept.iter().copied().collect();
        let mut fixups = Vec::new();
        let mut next = 0;
        while let Some(&id) = kept.get(next) {
            next += 1;
            for (offset, relocation) in self.section(id)?.relocations() {
                let (RelocationTarget::Symbol(index), RelocationFlags::Elf { r_type }) =
                    (relocation.target(), relocation.flags())
                else {
                    return Err("relocation without a symbol".into());
                };
                let symbol = self.objects[id.0].symbol_by_index(index)?;
                let target = match symbol.section_index() {
                    Some(section) => ((id.0, section), symbol.address()),
                    None => self.global(symbol.name()?)?,
                };
                kept.extend(seen.insert(target.0).then_some(target.0));
                fixups.push(Fixup { at: (id, offset), target, addend: relocation.addend(), kind: r_type });
            }
        }
        Ok((kept, fixups))
    }
}
