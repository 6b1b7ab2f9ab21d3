//! Lays out and writes a console program for x86-64 Windows.

use object::write::pe::{NtHeaders, Writer};
use object::{LittleEndian, U32, pe};

use super::Outcome;
use super::image::{Image, Kind, Place};
use super::inputs::Inputs;
use super::program::Program;

const ORDER: [Kind; 6] = [Kind::Code, Kind::Constants, Kind::Frames, Kind::Imports, Kind::Data, Kind::Zeros];
/// The preferred load address. Windows picks another address, and applies the base relocations.
const BASE: u64 = 0x1_4000_0000;
const PAGE: u32 = 0x1000;
const FILE_ALIGNMENT: u32 = 0x200;
/// The stack's size is what Linux usually gives, so that a recursion goes as deep before it needs a replay.
const STACK: u64 = 8 << 20;
const LIBRARY: &[u8] = b"KERNEL32.dll";

pub fn link(inputs: &Inputs<'_>, debug_info: bool) -> Outcome<Vec<u8>> {
    let mut program = Program::place(inputs, &ORDER, debug_info)?;
    let imports = ImportTables::reserve(&mut program.image, &program.imports);
    let mut file = Vec::new();
    let mut names = Names::default();
    let mut writer = Writer::new(true, PAGE, FILE_ALIGNMENT, &mut file);
    assign_addresses(&mut program, &mut writer, &mut names)?;
    program.relocate(BASE)?;
    imports.fill(&mut program.image, &mut writer);
    sort_unwind_table(&mut program.image, &mut writer);

    writer.write_dos_header_and_stub()?;
    let signature = writer.nt_headers_offset() as usize;
    writer.write_nt_headers(headers(relative(&program.image, program.entry)));
    writer.write_section_headers();
    for section in &program.image.sections {
        writer.write_section(section.offset as u32, &section.bytes);
    }
    writer.write_reloc_section();
    if debug_info {
        append_symbols(&mut file, signature, &program, names)?;
    }
    Ok(file)
}

/// An address as PE's tables have it, from the start of the executable.
fn relative(image: &Image, place: Place) -> u32 {
    (image.address(place) - BASE) as u32
}

/// Gives each section its address. Windows refuses an empty section, so those are left out.
fn assign_addresses(program: &mut Program<'_>, writer: &mut Writer<'_>, names: &mut Names) -> Outcome<()> {
    let is_loaded = |place: &Place| !matches!(program.image.sections[place.section].kind, Kind::Debug(_));
    let absolute: Vec<Place> = program.absolute_fields().filter(is_loaded).collect();
    let count = program.image.sections.iter().filter(|section| section.size > 0).count();
    writer.reserve_dos_header_and_stub();
    writer.reserve_nt_headers(pe::IMAGE_NUMBEROF_DIRECTORY_ENTRIES);
    writer.reserve_section_headers(count as u16 + u16::from(!absolute.is_empty()));
    for section in program.image.sections.iter_mut().filter(|section| section.size > 0) {
        let (name, flags) = attributes(&section.kind);
        let size = section.size.try_into()?;
        let stored = section.bytes.len().try_into()?;
        let range = writer.reserve_section(names.of_section(name), flags, size, stored);
        section.offset = range.file_offset.into();
        section.address = BASE + u64::from(range.virtual_address);
    }
    let mut absolute: Vec<u32> = absolute.into_iter().map(|place| relative(&program.image, place)).collect();
    absolute.sort_unstable();
    for &address in absolute.iter() {
        writer.add_reloc(address, pe::IMAGE_REL_BASED_DIR64);
    }
    if writer.has_relocs() {
        writer.reserve_reloc_section();
    }
    Ok(())
}

/// A section's name and flags.
fn attributes(kind: &Kind) -> (&str, u32) {
    const STORED: u32 = pe::IMAGE_SCN_CNT_INITIALIZED_DATA | pe::IMAGE_SCN_MEM_READ;
    match kind {
        Kind::Code => (".text", pe::IMAGE_SCN_CNT_CODE | pe::IMAGE_SCN_MEM_READ | pe::IMAGE_SCN_MEM_EXECUTE),
        Kind::Constants | Kind::FrameIndex => (".rdata", STORED),
        Kind::Frames => (".pdata", STORED),
        Kind::Imports => (".idata", STORED | pe::IMAGE_SCN_MEM_WRITE),
        Kind::Data => (".data", STORED | pe::IMAGE_SCN_MEM_WRITE),
        Kind::Zeros => {
            (".bss", pe::IMAGE_SCN_CNT_UNINITIALIZED_DATA | pe::IMAGE_SCN_MEM_READ | pe::IMAGE_SCN_MEM_WRITE)
        }
        Kind::Debug(name) => (name, STORED | pe::IMAGE_SCN_MEM_DISCARDABLE),
    }
}

fn headers(entry: u32) -> NtHeaders {
    NtHeaders {
        machine: pe::IMAGE_FILE_MACHINE_AMD64,
        // The same program always gives the same bytes.
        time_date_stamp: 0,
        characteristics: pe::IMAGE_FILE_EXECUTABLE_IMAGE | pe::IMAGE_FILE_LARGE_ADDRESS_AWARE,
        major_linker_version: 0,
        minor_linker_version: 0,
        address_of_entry_point: entry,
        image_base: BASE,
        // A later version would make the loader ask for a security cookie, which only a C library has.
        major_operating_system_version: 6,
        minor_operating_system_version: 0,
        major_image_version: 0,
        minor_image_version: 0,
        major_subsystem_version: 6,
        minor_subsystem_version: 0,
        subsystem: pe::IMAGE_SUBSYSTEM_WINDOWS_CUI,
        dll_characteristics: pe::IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA
            | pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
            | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT
            | pe::IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
        size_of_stack_reserve: STACK,
        size_of_stack_commit: PAGE.into(),
        size_of_heap_reserve: 1 << 20,
        size_of_heap_commit: PAGE.into(),
    }
}

/// The tables that tell the loader which functions to put in the import slots.
struct ImportTables {
    /// A copy of the slots, which the loader leaves alone. Both lists end with a zero.
    lookup: Place,
    /// An entry for the library, and an empty one.
    directory: Place,
    library: Place,
    /// For each function, a hint of where to find it and then its name.
    functions: Vec<Place>,
}

const DIRECTORY_SIZE: u32 = 2 * size_of::<pe::ImageImportDescriptor>() as u32;

impl ImportTables {
    fn reserve(image: &mut Image, names: &[&str]) -> Self {
        image.reserve(Kind::Imports, 8, 8);
        let lookup = image.reserve(Kind::Imports, 8 * (names.len() as u64 + 1), 8);
        let directory = image.reserve(Kind::Imports, DIRECTORY_SIZE.into(), 4);
        let mut add_string = |bytes: &[u8]| {
            let place = image.reserve(Kind::Imports, bytes.len() as u64 + 1, 2);
            image.patch(place, bytes);
            place
        };
        let functions = names.iter().map(|name| add_string(&[b"\0\0", name.as_bytes()].concat())).collect();
        Self { lookup, directory, library: add_string(LIBRARY), functions }
    }

    fn fill(&self, image: &mut Image, writer: &mut Writer<'_>) {
        let slots = image.start(&Kind::Imports);
        let list: Vec<u8> =
            self.functions.iter().flat_map(|&name| u64::from(relative(image, name)).to_le_bytes()).collect();
        image.patch(slots, &list);
        image.patch(self.lookup, &list);
        let entry = pe::ImageImportDescriptor {
            original_first_thunk: relative(image, self.lookup).into(),
            time_date_stamp: 0.into(),
            forwarder_chain: 0.into(),
            name: relative(image, self.library).into(),
            first_thunk: relative(image, slots).into(),
        };
        image.patch(self.directory, object::bytes_of(&entry));
        writer.set_data_directory(
            pe::IMAGE_DIRECTORY_ENTRY_IMPORT,
            relative(image, self.directory),
            DIRECTORY_SIZE,
        );
        writer.set_data_directory(
            pe::IMAGE_DIRECTORY_ENTRY_IAT,
            relative(image, slots),
            list.len() as u32 + 8,
        );
    }
}

/// Sorts `.pdata`, on which Windows does a binary search. An entry is a function's start, its end and where
/// its description is.
fn sort_unwind_table(image: &mut Image, writer: &mut Writer<'_>) {
    let table = image.start(&Kind::Frames);
    let entries = image.bytes(table).as_chunks_mut::<12>().0;
    entries.sort_unstable_by_key(|entry| entry.first_chunk().copied().map(u32::from_le_bytes));
    if let size @ 1.. = size_of_val(entries) as u32 {
        writer.set_data_directory(pe::IMAGE_DIRECTORY_ENTRY_EXCEPTION, relative(image, table), size);
    }
}

/// The string table, for names of more than eight bytes. It follows the symbols. DWARF's sections have such
/// names.
#[derive(Default)]
struct Names(Vec<u8>);

impl Names {
    /// Offsets count from the four bytes of length that will come first.
    fn add(&mut self, name: &str) -> u32 {
        let offset = 4 + self.0.len() as u32;
        self.0.extend(name.bytes().chain([0]));
        offset
    }

    fn of_section(&mut self, name: &str) -> [u8; 8] {
        let short = if name.len() > 8 { &format!("/{}", self.add(name)) } else { name };
        let mut field = [0; 8];
        field[..short.len()].copy_from_slice(short.as_bytes());
        field
    }
}

/// Adds the table of symbols that gdb reads. Windows ignores it, and so does the `object` crate's writer.
fn append_symbols(
    file: &mut Vec<u8>,
    signature: usize,
    program: &Program<'_>,
    mut names: Names,
) -> Outcome<()> {
    let start = file.len() as u32;
    for function in &program.functions {
        let symbol = pe::ImageSymbol {
            name: (u64::from(names.add(function.name)) << 32).to_le_bytes(),
            value: (function.place.offset as u32).into(),
            // Code is the first section.
            section_number: 1.into(),
            typ: (pe::IMAGE_SYM_DTYPE_FUNCTION << pe::IMAGE_SYM_DTYPE_SHIFT).into(),
            storage_class: pe::IMAGE_SYM_CLASS_EXTERNAL,
            number_of_aux_symbols: 0,
        };
        file.extend(object::bytes_of(&symbol));
    }
    file.extend((4 + names.0.len() as u32).to_le_bytes());
    file.extend(names.0);
    let (header, _) = object::from_bytes_mut::<pe::ImageFileHeader>(&mut file[signature + 4..])
        .map_err(|()| "the file has no header")?;
    header.pointer_to_symbol_table = U32::new(LittleEndian, start);
    header.number_of_symbols = U32::new(LittleEndian, program.functions.len() as u32);
    Ok(())
}
