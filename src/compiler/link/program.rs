//! The part of linking that every format shares: placing the sections that are needed, and relocating them.

use object::{Architecture, Object, ObjectSection, ObjectSymbol, SymbolKind};
use rustc_hash::FxHashMap;

use super::Outcome;
use super::image::{Image, Kind, Place};
use super::inputs::{self, Inputs, Location, PROGRAM, Referent, SectionId};
use super::relocation::{Field, IN_PAGE, Origin, Rule};

/// An executable that still needs its addresses.
pub struct Program<'a> {
    pub architecture: Architecture,
    pub image: Image,
    pub entry: Place,
    pub functions: Vec<Function<'a>>,
    /// The functions of Windows that the program calls. [`Kind::Imports`] starts with a slot for each, in
    /// this order.
    pub imports: Vec<&'a str>,
    patches: Vec<Patch>,
}

pub struct Function<'a> {
    pub name: &'a str,
    pub place: Place,
    pub size: u64,
}

struct Patch {
    at: Place,
    target: Place,
    addend: i64,
    origin: Origin,
    field: Field,
}

impl<'a> Program<'a> {
    /// Places what `_start` can reach. `order` is the sections that the format has.
    pub fn place(inputs: &Inputs<'a>, order: &[Kind], debug_info: bool) -> Outcome<Self> {
        let start = inputs.global("_start")?;
        let reached = inputs.reach(start.section, debug_info)?;
        let mut image = Image::new(order);
        let mut placed = FxHashMap::default();
        for id in reached.sections {
            let section = inputs.section(id)?;
            let kind = inputs::kind_of(&section)?;
            // Padding between unwind tables would read as their end.
            let alignment = if kind == Kind::Frames { 1 } else { section.align() };
            let place = image.reserve(kind, section.size(), alignment);
            image.patch(place, section.data()?);
            placed.insert(id, place);
        }
        let locate = |location: Location| placed[&location.section].plus(location.offset);
        let mut program = Self {
            architecture: inputs.objects[PROGRAM].architecture(),
            image,
            entry: locate(start),
            functions: functions(inputs, &placed, debug_info)?,
            imports: Vec::new(),
            patches: Vec::new(),
        };
        let mut table = FxHashMap::default();
        for fixup in reached.fixups {
            let Rule { is_through_table, origin, field } = Rule::of(program.architecture, fixup.flags)?;
            let mut addend = fixup.addend;
            let at = locate(fixup.at);
            let target = match fixup.referent {
                Referent::Import(name) => program.import_slot(name),
                Referent::Defined(location) if is_through_table => {
                    // On AArch64 the addend is part of the address in the slot. On x86-64 it is part of the
                    // distance to the slot.
                    let is_inside = program.architecture == Architecture::Aarch64;
                    let inside = if is_inside { std::mem::take(&mut addend) } else { 0 };
                    *table
                        .entry((location, inside))
                        .or_insert_with(|| program.slot_for(locate(location), inside))
                }
                Referent::Defined(location) => locate(location),
            };
            program.patches.push(Patch { at, target, addend, origin, field });
        }
        Ok(program)
    }

    fn slot_for(&mut self, target: Place, addend: i64) -> Place {
        let at = self.image.reserve(Kind::Constants, 8, 8);
        self.patches.push(Patch { at, target, addend, origin: Origin::Zero, field: Field::Word64 });
        at
    }

    fn import_slot(&mut self, name: &'a str) -> Place {
        match self.imports.iter().position(|&known| known == name) {
            Some(index) => self.image.start(&Kind::Imports).plus(8 * index as u64),
            None => {
                self.imports.push(name);
                self.image.reserve(Kind::Imports, 8, 8)
            }
        }
    }

    /// Fills in every field, once the sections have addresses. `base` is the address of the whole executable.
    pub fn relocate(&mut self, base: u64) -> Outcome<()> {
        for &Patch { at, target, addend, origin, field } in &self.patches {
            let address = self.image.address(target) as i64 + addend;
            let here = self.image.address(at) as i64;
            let value = match origin {
                Origin::Zero => address,
                Origin::Here => address - here,
                Origin::Page => (address & !IN_PAGE) - (here & !IN_PAGE),
                Origin::Executable => address - base as i64,
                Origin::Section => target.offset as i64 + addend,
            };
            field.write(value, self.image.bytes(at))?;
        }
        Ok(())
    }

    /// The fields that would be wrong if the executable were loaded at another address.
    pub fn absolute_fields(&self) -> impl Iterator<Item = Place> {
        self.patches.iter().filter(|patch| patch.origin == Origin::Zero).map(|patch| patch.at)
    }
}

/// The functions to name in the symbol table. A profiler needs at least the program's functions and the
/// services.
fn functions<'a>(
    inputs: &Inputs<'a>,
    placed: &FxHashMap<SectionId, Place>,
    debug_info: bool,
) -> Outcome<Vec<Function<'a>>> {
    let mut functions = Vec::new();
    for (object, file) in inputs.objects.iter().enumerate() {
        for symbol in file.symbols() {
            if symbol.kind() == SymbolKind::Text
                && (debug_info || object == PROGRAM || symbol.is_global())
                && let Some(index) = symbol.section_index()
                && let Some(section) = placed.get(&SectionId { object, index })
            {
                let place = section.plus(symbol.address());
                functions.push(Function { name: symbol.name()?, place, size: symbol.size() });
            }
        }
    }
    Ok(functions)
}
